% Game About Squares: click the squares until each goal is covered by its own.
%
% A position is two fluents, one for each axis (x to the right, y downward),
% so the ground program grows with the board's sides and not with its area.
%
% Facts:
%   board(A, L, H)      on axis A the board runs from L to H
%   squares(N)          there are N squares
%   square(S)           S is a square
%   goal(S, A, V)       the goal of S is at V on axis A
%   arrow(X, Y, D)      an arrow on cell X, Y points in direction D
%   init(at(S, A, V))   S starts at V on axis A
%   init(facing(S, D))  S starts facing direction D

#defined arrow/3.

#program base.

% Direction D adds O on axis A.
offset(u, y, -1;  d, y, 1;  l, x, -1;  r, x, 1).
across(x, y;  y, x).

action(click(S)) :- square(S).

inertial(facing(S, D)) :- square(S), offset(D, _, _).

#program step(t).

% - pushes ------------------------------------------------------------
heading(D, t) :- do(click(S), t), holds(facing(S, D), t-1).

% On axis A, square R is O past square S.
past(S, R, A,  O, t) :- holds(at(S, A, V), t-1), O = -1..1, holds(at(R, A, V+O), t-1), S < R.
past(R, S, A, -O, t) :- past(S, R, A, O, t), S < R.

in_the_way(S, R, t) :- heading(D, t), offset(D, A, O), past(S, R, A, O, t),
                       across(A, B), past(S, R, B, 0, t).

% The clicked square is first in a row of squares that all move.
in_row(S, 1, t)   :- do(click(S), t).
in_row(R, K+1, t) :- in_row(S, K, t), in_the_way(S, R, t), squares(N), K < N.
moves(S, t)       :- in_row(S, K, t).

% - moves -------------------------------------------------------------
shifts(S, A, O, t) :- moves(S, t), heading(D, t), offset(D, A, O).
shifts(S, A, 0, t) :- square(S), across(A, _), not shifts(S, A, -1, t), not shifts(S, A, 1, t).

% With a shift of 0, this is also the frame axiom for positions.
holds(at(S, A, V+O), t) :- holds(at(S, A, V), t-1), shifts(S, A, O, t),
                           board(A, L, H), L <= V+O, V+O <= H.

% No square may leave the board.
:- shifts(S, A, -1, t), board(A, L, H), holds(at(S, A, L), t-1).
:- shifts(S, A,  1, t), board(A, L, H), holds(at(S, A, H), t-1).

% - arrows ------------------------------------------------------------
turns(S, D, t) :- moves(S, t), arrow(X, Y, D), holds(at(S, x, X), t), holds(at(S, y, Y), t).

holds(facing(S, D), t) :- turns(S, D, t).
ends(facing(S, D), t)  :- turns(S, E, t), offset(D, _, _), D != E.

#program check(t).

% - goal --------------------------------------------------------------
won(t) :- holds(at(S, A, V), t) : goal(S, A, V).

% - redundant ---------------------------------------------------------
#program base.

% No cell holds two squares.
:- tuned, goal(S, x, X), goal(S, y, Y), goal(R, x, X), goal(R, y, Y), S < R.

% Going in direction D lowers the coordinate -V*O. The last arrow D has the highest.
opposite(D, E)      :- offset(D, A, O), offset(E, A, -O).
arrow_line(D, -X*O) :- arrow(X, Y, D), offset(D, x, O).
arrow_line(D, -Y*O) :- arrow(X, Y, D), offset(D, y, O).
last_arrow(D, M)    :- arrow_line(D, M), not arrow_line(D, N) : arrow_line(D, N), N > M.
has_arrow(D)        :- arrow(X, Y, D).

% Where there is none, a line just past the edge of a small board stands in.
arrow_line(D, -H-1) :- offset(D, A,  1), board(A, L, H), H-L < 30.
arrow_line(D,  L-1) :- offset(D, A, -1), board(A, L, H), H-L < 30.

#program step(t).

% A square has one place and one facing, and a click has one direction.
:- tuned, square(S), across(A, _), not 1 { holds(at(S, A, V), t) } 1.
:- tuned, square(S), not 1 { holds(facing(S, D), t) } 1.
:- tuned, 2 { heading(D, t) }.
:- tuned, turn(t), not heading(D, t) : offset(D, _, _).

% Only a click in direction D moves anything that way. So count the clicks
% still due in each direction, and add them up. Sums past 30 prune little.
due(D, (W-V)*O, t) :- tuned, goal(S, A, W), holds(at(S, A, V), t), offset(D, A, O), (W-V)*O > 0.
due(D, K-1, t)     :- due(D, K, t), K > 1.
needs(N, t)        :- tuned, N = 1..30, N <= #count { D, K : due(D, K, t) }.

% A square is stranded K cells behind the last arrow D, and must go in direction D.
% Then a square that faces D has to be pushed back past it, by opposite clicks.
stranded(D, -V*O-M, t) :- tuned, goal(S, A, W), holds(at(S, A, V), t), offset(D, A, O),
                          (W-V)*O > 0, last_arrow(D, M), -V*O > M.
helper(D, -V*O-M, t)   :- tuned, holds(facing(S, D), t), holds(at(S, A, V), t), offset(D, A, O),
                          last_arrow(D, M), -V*O > M.
helper(D, K-1, t)      :- helper(D, K, t), K > 1.
due(E, K+2-J, t)       :- stranded(D, K, t), opposite(D, E), J = 1..K, not helper(D, J, t).

% That takes a third square. And without an arrow, a direction that none faces is gone for good.
:- stranded(D, K, t), not helper(D, K, t), squares(N), N < 3.
:- due(D, 1, t), not has_arrow(D), not holds(facing(S, D), t) : square(S).

% Under --heuristic=Domain, play forward: a learned clause then rules out a whole state.
#heuristic do(A, t) : tuned, action(A). [1000-t, true]
