% Measure an amount of water with jugs. This is a single-shot program for plain clingo.
% An instance gives size(Jug, Litres) and wanted(Litres).
#const n = 10.
time(1..n).

jug(J) :- size(J, _).
action(fill(J); empty(J)) :- jug(J).
action(pour(J, K)) :- jug(J), jug(K), J != K.
has(J, 0, 0) :- jug(J).

{ do(A, T) : action(A) } = 1 :- time(T).

poured(J, K, M, T) :- do(pour(J, K), T), has(J, X, T-1), has(K, Y, T-1), size(K, S), M = #min { X; S-Y }.
becomes(J, S, T)   :- do(fill(J), T), size(J, S).
becomes(J, 0, T)   :- do(empty(J), T).
becomes(J, X-M, T) :- poured(J, _, M, T), has(J, X, T-1), M <= X.
becomes(K, Y+M, T) :- poured(_, K, M, T), has(K, Y, T-1), size(K, S), Y+M <= S.

has(J, X, T) :- becomes(J, X, T).
has(J, X, T) :- has(J, X, T-1), not becomes(J, _, T), time(T).

:- wanted(X), not has(_, X, n).

#show do/2.
