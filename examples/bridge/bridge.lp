% Bridge and torch: get everyone across by night. One or two cross at a time, with the only torch,
% and at the pace of the slower.
%
% Facts:
%   pace(P, N)   person P takes N minutes to cross

error("a crossing takes a whole number of minutes, from 1 to 100") :- pace(P, N), not minutes(N).
minutes(1..100).

takes(cross(P), P)         :- pace(P, _).
takes(cross(P, Q), (P; Q)) :- pace(P, _), pace(Q, _), P < Q.
action(A)                  :- takes(A, _).
lasts(A, N)                :- action(A), N = #max { M : takes(A, P), pace(P, M) }.

inertial(across(torch)).
inertial(across(P)) :- pace(P, _).

#program step(t).

% Those who cross must be on the torch's side, and change sides with it.
crosses(P, t)     :- do(A, t), takes(A, P).
crosses(torch, t) :- turn(t).
:- crosses(P, t), holds(across(P), t-1), not holds(across(torch), t-1).
:- crosses(P, t), not holds(across(P), t-1), holds(across(torch), t-1).

holds(across(P), t) :- crosses(P, t), not holds(across(P), t-1).
ends(across(P), t)  :- crosses(P, t).

% A step is a minute. The rest of a crossing takes steps without an action.
holds(to_go(N-1), t) :- do(A, t), lasts(A, N), N > 1.
holds(to_go(N-1), t) :- holds(to_go(N), t-1), N > 1.
skips(t)             :- holds(to_go(N), t-1).

#program check(t).

on_the_bridge(t) :- holds(to_go(N), t).
won(t) :- not on_the_bridge(t), holds(across(P), t) : pace(P, _).
