% Peg solitaire: a peg jumps over its neighbour into a hole, and the neighbour is taken off the board.
% Leave just one peg, in the hole that is empty at the start.

sign("o", (floor; peg)).
sign(".", (floor; goal)).
picture_style(peg, dot, brown).
error("a level needs exactly one empty hole (.)") :- not 1 { on(goal, C) } 1.

offset(u, 0, -1;  d, 0, 1;  l, -1, 0;  r, 1, 0).
next((X, Y), D, (X+I, Y+J)) :- on(floor, (X, Y)), offset(D, I, J), on(floor, (X+I, Y+J)).
action(jump(From, D)) :- next(From, D, Over), next(Over, D, _).

% Pegs have no names: the state says only which holes are filled.
init(peg(C))     :- on(peg, C).
inertial(peg(C)) :- on(floor, C).

#program step(t).

ends(peg(From; Over), t) :- do(jump(From, D), t), next(From, D, Over).
lands(To, t)             :- do(jump(From, D), t), next(From, D, Over), next(Over, D, To).
holds(peg(C), t)         :- lands(C, t).

:- ends(peg(C), t), not holds(peg(C), t-1).  %! a jump needs a peg to move and a peg to jump over
:- lands(C, t), holds(peg(C), t-1).          %! the hole is not empty

#program check(t).

pegs(N, t) :- N = #count { C : holds(peg(C), t) }.
won(t)     :- pegs(1, t), on(goal, C), holds(peg(C), t).

% Each jump takes one peg off, so the first plan that any engine finds is a shortest one.
needs(N-1, t) :- pegs(N, t).
