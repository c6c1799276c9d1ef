% Level: 6_grand_tour
%
% Each answer set is one plan, as do(Action, Time) atoms. Time is the budget spent.
% Every action costs 1, so there is no gap in the times.
%   clingo FILE                    one plan
%   clingo FILE -n0                every plan
%   clingo FILE -n0 -c horizon=N   every plan that costs N or less
%   clingo FILE -c story=on        also what happens in each step
%
% The level. Each cell is a pair (X, Y), with X along the top and Y down the side:
%
%       0   1   2   3   4
%   0   >   .   .   r   Bvv
%   1   .   .   .   .   R<
%   2   .   .   .   .   b
%   3   .   .   .   .   .
%   4   ^   .   .   .   <
%
%   R red square,  B blue square,  r red goal,  b blue goal,  ^ v < > arrow
%
% You may edit the level's facts. The tuning, which is all that depends on `tuned`, only saves time,
% and turns itself off if it no longer fits them. But it assumes these very rules.
% If you change a rule, it can hide plans. Then turn it off:
%   clingo FILE -c tuning=off

#const horizon = 34.
#const story = off.

check(0..horizon).  step(1..horizon).  query(horizon).

% = the level =========================================================

square("blue"). square("red").
goal("blue",x,4). goal("blue",y,2). goal("red",x,3). goal("red",y,0).
arrow(4,4,l). arrow(0,0,r). arrow(0,4,u). arrow(4,0,d).
init(at("blue",x,4)). init(at("blue",y,0)). init(facing("blue",d)). init(at("red",x,4)).
init(at("red",y,1)). init(facing("red",l)).

squares(N) :- N = #count { S : square(S) }.

% The board is the rectangle around all squares, goals and arrows, with a margin of one cell for each square.
board(x, L-N, H+N) :- squares(N), L = #min { X : init(at(_, x, X)); X : goal(_, x, X); X : arrow(X, _, _) },
                                  H = #max { X : init(at(_, x, X)); X : goal(_, x, X); X : arrow(X, _, _) }.
board(y, L-N, H+N) :- squares(N), L = #min { Y : init(at(_, y, Y)); Y : goal(_, y, Y); Y : arrow(_, Y, _) },
                                  H = #max { Y : init(at(_, y, Y)); Y : goal(_, y, Y); Y : arrow(_, Y, _) }.

% = squares.lp ========================================================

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

% Direction D adds O on axis A.
offset(u, y, -1;  d, y, 1;  l, x, -1;  r, x, 1).
across(x, y;  y, x).

action(click(S)) :- square(S).

inertial(facing(S, D)) :- square(S), offset(D, _, _).

% - pushes ------------------------------------------------------------
heading(D, T) :- step(T), do(click(S), T), holds(facing(S, D), T-1).

% On axis A, square R is O past square S.
past(S, R, A,  O, T) :- step(T), holds(at(S, A, V), T-1), O = -1..1, holds(at(R, A, V+O), T-1), S < R.
past(R, S, A, -O, T) :- step(T), past(S, R, A, O, T), S < R.

in_the_way(S, R, T) :- step(T), heading(D, T), offset(D, A, O), past(S, R, A, O, T),
                       across(A, B), past(S, R, B, 0, T).

% The clicked square is first in a row of squares that all move.
in_row(S, 1, T)   :- step(T), do(click(S), T).
in_row(R, K+1, T) :- step(T), in_row(S, K, T), in_the_way(S, R, T), squares(N), K < N.
moves(S, T)       :- step(T), in_row(S, K, T).

% - moves -------------------------------------------------------------
shifts(S, A, O, T) :- step(T), moves(S, T), heading(D, T), offset(D, A, O).
shifts(S, A, 0, T) :- step(T), square(S), across(A, _), not shifts(S, A, -1, T), not shifts(S, A, 1, T).

% With a shift of 0, this is also the frame axiom for positions.
holds(at(S, A, V+O), T) :- step(T), holds(at(S, A, V), T-1), shifts(S, A, O, T),
                           board(A, L, H), L <= V+O, V+O <= H.

% No square may leave the board.
:- step(T), shifts(S, A, -1, T), board(A, L, H), holds(at(S, A, L), T-1).
:- step(T), shifts(S, A,  1, T), board(A, L, H), holds(at(S, A, H), T-1).

% - arrows ------------------------------------------------------------
turns(S, D, T) :- step(T), moves(S, T), arrow(X, Y, D), holds(at(S, x, X), T), holds(at(S, y, Y), T).

holds(facing(S, D), T) :- step(T), turns(S, D, T).
ends(facing(S, D), T)  :- step(T), turns(S, E, T), offset(D, _, _), D != E.

% - goal --------------------------------------------------------------
won(T) :- check(T), holds(at(S, A, V), T) : goal(S, A, V).

% = the story =========================================================

% With -c story=on, an answer also shows each event(Time, What).

% Square S moves in direction D, or is pushed that way, or is turned to face it.
#show event(T, move(S, D)) : story = on, do(click(S), T), heading(D, T).
#show event(T, push(S, D)) : story = on, moves(S, T), heading(D, T), not do(click(S), T).
#show event(T, face(S, D)) : story = on, turns(S, D, T), not holds(facing(S, D), T-1).

% = planning.lp =======================================================

% The planning skeleton that all games share.
%
% Time is cost: step T is the T-th unit of the budget. After the win nothing
% happens, so query(T) asks for a plan that costs T or less.
%
% A game defines:
%   init(F)       fluent F holds at the start
%   action(A)     A is an action; the game's constraints say when it is possible
%   holds(F, T)   the effects of do(A, T)
%   inertial(F)   F goes on holding ...
%   ends(F, T)    ... until it ends
%   won(T)        the state at T is a win
%   skips(T)      step T pays for a costly action, and has no action of its own
%   needs(N, T)   a win is at least N steps away from the state at T
%
% It may read:
%   do(A, T)      A is the action of step T
%   turn(T)       step T has an action
%   tuned         redundant rules are wanted

#const tuning = on.
#defined init/1.  #defined action/1.  #defined inertial/1.
#defined ends/2.  #defined skips/1.  #defined needs/2.

holds(F, 0) :- init(F).

% Rules that depend on `tuned` are redundant: they only save time.
% With -c tuning=off the plans are the same, and so are the states along them.
tuned :- not unfit, tuning = on.

% - actions -----------------------------------------------------------
turn(T) :- step(T), not won(T-1), not skips(T).
{ do(A, T) : action(A) } = 1 :- step(T), turn(T).

% - frame -------------------------------------------------------------
holds(F, T) :- step(T), holds(F, T-1), inertial(F), not ends(F, T).

% - goal --------------------------------------------------------------
won(T) :- check(T), won(T-1).
:- check(T), query(T), not won(T).

% = the tuning ========================================================

% The tuning was made for just these facts. After any edit of them, it is unfit and stays off.
unfit :- not 4 { arrow(_, _, _) } 4.
unfit :- (X1, X2, X3) = (0,0,r; 0,4,u; 4,0,d; 4,4,l), not arrow(X1, X2, X3).
unfit :- not 4 { goal(_, _, _) } 4.
unfit :- (X1, X2, X3) = ("blue",x,4; "blue",y,2; "red",x,3; "red",y,0), not goal(X1, X2, X3).
unfit :- not 6 { init(_) } 6.
unfit :- (X1, X2) = ("blue",d; "red",l), not init(facing(X1, X2)).
unfit :- (X1, X2, X3) = ("blue",x,4; "blue",y,0; "red",x,4; "red",y,1), not init(at(X1, X2, X3)).
unfit :- not 2 { square(_) } 2.
unfit :- X = ("blue"; "red"), not square(X).

% - from squares.lp ---------------------------------------------------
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

% A square has one place and one facing, and a click has one direction.
:- step(T), tuned, square(S), across(A, _), not 1 { holds(at(S, A, V), T) } 1.
:- step(T), tuned, square(S), not 1 { holds(facing(S, D), T) } 1.
:- step(T), tuned, 2 { heading(D, T) }.
:- step(T), tuned, turn(T), not heading(D, T) : offset(D, _, _).

% Only a click in direction D moves anything that way. So count the clicks
% still due in each direction, and add them up. Sums past 30 prune little.
due(D, (W-V)*O, T) :- step(T), tuned, goal(S, A, W), holds(at(S, A, V), T), offset(D, A, O), (W-V)*O > 0.
due(D, K-1, T)     :- step(T), due(D, K, T), K > 1.
needs(N, T)        :- step(T), tuned, N = 1..30, N <= #count { D, K : due(D, K, T) }.

% A square is stranded K cells behind the last arrow D, and must go in direction D.
% Then a square that faces D has to be pushed back past it, by opposite clicks.
stranded(D, -V*O-M, T) :- step(T), tuned, goal(S, A, W), holds(at(S, A, V), T), offset(D, A, O),
                          (W-V)*O > 0, last_arrow(D, M), -V*O > M.
helper(D, -V*O-M, T)   :- step(T), tuned, holds(facing(S, D), T), holds(at(S, A, V), T), offset(D, A, O),
                          last_arrow(D, M), -V*O > M.
helper(D, K-1, T)      :- step(T), helper(D, K, T), K > 1.
due(E, K+2-J, T)       :- step(T), stranded(D, K, T), opposite(D, E), J = 1..K, not helper(D, J, T).

% That takes a third square. And without an arrow, a direction that none faces is gone for good.
:- step(T), stranded(D, K, T), not helper(D, K, T), squares(N), N < 3.
:- step(T), due(D, 1, T), not has_arrow(D), not holds(facing(S, D), T) : square(S).

% Under --heuristic=Domain, play forward: a learned clause then rules out a whole state.
#heuristic do(A, T) : step(T), tuned, action(A). [1000-T, true]

% - from planning.lp --------------------------------------------------
% A distance shrinks by one a step at most. Read backward from the query,
% this rules out every state that is too far from a win.
needs(N-1, T) :- check(T), tuned, needs(N, T-1), N > 1.
:- check(T), tuned, won(T), needs(N, T), N > 0.

#show do/2.
