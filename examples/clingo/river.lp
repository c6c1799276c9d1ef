% Take a wolf, a goat and a cabbage across a river. This is an incremental program for plain clingo.
#include <incmode>.

cargo(wolf; goat; cabbage).
eats(wolf, goat; goat, cabbage).
opposite(near, far; far, near).
at(boat, near, 0).
at(C, near, 0) :- cargo(C).

#program step(t).
{ carry(C, t) : cargo(C); carry(nothing, t) } = 1.
:- carry(C, t), at(C, S, t-1), not at(boat, S, t-1).

crosses(boat, t).
crosses(C, t) :- carry(C, t).
at(X, R, t) :- at(X, S, t-1), crosses(X, t), opposite(S, R).
at(X, S, t) :- at(X, S, t-1), not crosses(X, t).
:- eats(X, Y), at(X, S, t), at(Y, S, t), not at(boat, S, t).

#program check(t).
:- query(t), cargo(C), not at(C, far, t).

#show carry/2.
