% Lunar Lockout: slide the robots until the red one stops on the port.
%
% Facts. A cell is a pair (X, Y), with Y growing downward.
%   box(L, T, R, B)   the smallest rectangle around the robots, which none can leave
%   port(C)           the port is on cell C
%   red(R)            R is the red robot
%   init(at(R, C))    robot R starts on cell C

#program base.

offset(u, 0, -1;  d, 0, 1;  l, -1, 0;  r, 1, 0).

cell((L..R, T..B)) :- box(L, T, R, B).
towards((X, Y), D, (X+DX, Y+DY)) :- cell((X, Y)), offset(D, DX, DY).
next(C, D, B) :- towards(C, D, B), cell(B).

robot(R) :- init(at(R, _)).
action(slide(R, D)) :- robot(R), offset(D, _, _).

% Which robot is in the way never matters, so taken cells are fluents of their own.
% What the solver learns about them holds for all helpers at once.
init(taken(C)) :- init(at(_, C)).
inertial(taken(C); at(R, C)) :- robot(R), cell(C).

#program step(t).

% - slides ------------------------------------------------------------
moves(R, t)   :- do(slide(R, D), t).
heading(D, t) :- do(slide(R, D), t).
leaves(C, t)  :- moves(R, t), holds(at(R, C), t-1).

% Some robot must lie that way, and not right ahead.
sees(C, D, t)      :- next(C, D, B), holds(taken(B), t-1).
sees(C, D, t)      :- next(C, D, B), sees(B, D, t).
can_slide(C, D, t) :- next(C, D, B), sees(B, D, t), not holds(taken(B), t-1).

:- leaves(C, t), heading(D, t), not can_slide(C, D, t).

% The robot passes over free cells, and stops before the first taken one.
passes(B, D, t) :- leaves(C, t), heading(D, t), next(C, D, B), not holds(taken(B), t-1).
passes(B, D, t) :- passes(C, D, t), next(C, D, B), not holds(taken(B), t-1).
stops(C, t)     :- passes(C, D, t), next(C, D, B), holds(taken(B), t-1).

% - effects -----------------------------------------------------------
holds(at(R, C), t) :- moves(R, t), stops(C, t).
ends(at(R, C), t)  :- moves(R, t), holds(at(R, C), t-1).

holds(taken(C), t) :- stops(C, t).
ends(taken(C), t)  :- leaves(C, t).

#program check(t).

% - goal --------------------------------------------------------------
won(t) :- red(R), port(C), holds(at(R, C), t).

% - redundant ---------------------------------------------------------
#program step(t).

% One robot moves from one cell to one cell, and every robot takes one cell.
:- tuned, 2 { leaves(C, t) }.
:- tuned, 2 { stops(C, t) }.
:- tuned, turn(t), not stops(C, t) : cell(C).
:- tuned, leaves(C, t), not holds(taken(C), t-1).
:- tuned, leaves(C, t), not can_slide(C, D, t) : offset(D, _, _).
:- tuned, leaves(C, t), holds(at(R, C), t-1), not moves(R, t).
:- tuned, holds(at(R, C), t), not holds(taken(C), t).
:- tuned, red(R), not 1 { holds(at(R, C), t) } 1.

% Outside the port's row and column, the red robot is two slides away.
needs(2, t) :- tuned, red(R), holds(at(R, (X, Y)), t), port((PX, PY)), X != PX, Y != PY.

% Under --heuristic=Domain, play forward, and choose a cell, whichever robot is on it.
#heuristic leaves(C, t) : tuned, cell(C). [2000-2*t, true]
#heuristic heading(D, t) : tuned, offset(D, _, _). [1999-2*t, true]
