% Level: Long haul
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
%     0 1 2 3 4
%   0 . R . . B
%   1 Y . . . .
%   2 . . * . G
%   3 . . . P .
%   4 . . O . .
%
%   Y helper,  P helper,  O helper,  G helper,  B helper,  R red robot,  * port
%
% You may edit the level's facts. The tuning, which is all that depends on `tuned`, only saves time,
% and turns itself off if it no longer fits them. But it assumes these very rules.
% If you change a rule, it can hide plans. Then turn it off:
%   clingo FILE -c tuning=off

#const horizon = 13.
#const story = off.

check(0..horizon).  step(1..horizon).  query(horizon).

% = the level =========================================================

port((2,2)).
red("R").
init(at("R",(1,0))). init(at("B",(4,0))). init(at("G",(4,2))). init(at("O",(2,4))).
init(at("P",(3,3))). init(at("Y",(0,1))).

% No robot can leave the smallest rectangle around all of them.
box(L, T, R, B) :- L = #min { X : init(at(_, (X, _))) }, T = #min { Y : init(at(_, (_, Y))) },
                   R = #max { X : init(at(_, (X, _))) }, B = #max { Y : init(at(_, (_, Y))) }.

% = lunar.lp ==========================================================

% Lunar Lockout: slide the robots until the red one stops on the port.
%
% Facts. A cell is a pair (X, Y), with Y growing downward.
%   box(L, T, R, B)   the smallest rectangle around the robots, which none can leave
%   port(C)           the port is on cell C
%   red(R)            R is the red robot
%   init(at(R, C))    robot R starts on cell C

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

% - slides ------------------------------------------------------------
moves(R, T')   :- step(T'), do(slide(R, D), T').
heading(D, T') :- step(T'), do(slide(R, D), T').
leaves(C, T')  :- step(T'), moves(R, T'), holds(at(R, C), T'-1).

% Some robot must lie that way, and not right ahead.
sees(C, D, T')      :- step(T'), next(C, D, B), holds(taken(B), T'-1).
sees(C, D, T')      :- step(T'), next(C, D, B), sees(B, D, T').
can_slide(C, D, T') :- step(T'), next(C, D, B), sees(B, D, T'), not holds(taken(B), T'-1).

:- step(T'), leaves(C, T'), heading(D, T'), not can_slide(C, D, T').

% The robot passes over free cells, and stops before the first taken one.
passes(B, D, T') :- step(T'), leaves(C, T'), heading(D, T'), next(C, D, B), not holds(taken(B), T'-1).
passes(B, D, T') :- step(T'), passes(C, D, T'), next(C, D, B), not holds(taken(B), T'-1).
stops(C, T')     :- step(T'), passes(C, D, T'), next(C, D, B), holds(taken(B), T'-1).

% - effects -----------------------------------------------------------
holds(at(R, C), T') :- step(T'), moves(R, T'), stops(C, T').
ends(at(R, C), T')  :- step(T'), moves(R, T'), holds(at(R, C), T'-1).

holds(taken(C), T') :- step(T'), stops(C, T').
ends(taken(C), T')  :- step(T'), leaves(C, T').

% - goal --------------------------------------------------------------
won(T') :- check(T'), red(R), port(C), holds(at(R, C), T').

% = the story =========================================================

% With -c story=on, an answer also shows each event(Time, What).

% Robot R slides from cell A to cell B.
#show event(T, slide(R, A, B)) : story = on, moves(R, T), leaves(A, T), stops(B, T).

% = planning.lp =======================================================

% The planning skeleton that all games share.
%
% Time is cost: step T' is the T'-th unit of the budget. After the win nothing
% happens, so query(T') asks for a plan that costs T' or less.
%
% A game defines:
%   init(F)       fluent F holds at the start
%   action(A)     A is an action; the game's constraints say when it is possible
%   holds(F, T')   the effects of do(A, T')
%   inertial(F)   F goes on holding ...
%   ends(F, T')    ... until it ends
%   won(T')        the state at T' is a win
%   skips(T')      step T' pays for a costly action, and has no action of its own
%   needs(N, T')   a win is at least N steps away from the state at T'
%
% It may read:
%   do(A, T')      A is the action of step T'
%   turn(T')       step T' has an action
%   tuned         redundant rules are wanted

#const tuning = on.
#defined init/1.  #defined action/1.  #defined inertial/1.
#defined ends/2.  #defined skips/1.  #defined needs/2.

holds(F, 0) :- init(F).

% Rules that depend on `tuned` are redundant: they only save time.
% With -c tuning=off the plans are the same, and so are the states along them.
tuned :- not unfit, tuning = on.

% - actions -----------------------------------------------------------
turn(T') :- step(T'), not won(T'-1), not skips(T').
{ do(A, T') : action(A) } = 1 :- step(T'), turn(T').

% - frame -------------------------------------------------------------
holds(F, T') :- step(T'), holds(F, T'-1), inertial(F), not ends(F, T').

% - goal --------------------------------------------------------------
won(T') :- check(T'), won(T'-1).
:- check(T'), query(T'), not won(T').

% = the tuning ========================================================

% The tuning was made for just these facts. After any edit of them, it is unfit and stays off.
unfit :- not 12 { init(_) } 12.
unfit :- X = ((0,1); (1,0); (2,4); (3,3); (4,0); (4,2)), not init(taken(X)).
unfit :- (X1, X2) = ("B",(4,0); "G",(4,2); "O",(2,4); "P",(3,3); "R",(1,0); "Y",(0,1)), not init(at(X1, X2)).
unfit :- not 1 { port(_) } 1.
unfit :- X = ((2,2)), not port(X).
unfit :- not 1 { red(_) } 1.
unfit :- X = ("R"), not red(X).

% - from lunar.lp -----------------------------------------------------
% One robot moves from one cell to one cell, and every robot takes one cell.
:- step(T'), tuned, 2 { leaves(C, T') }.
:- step(T'), tuned, 2 { stops(C, T') }.
:- step(T'), tuned, turn(T'), not stops(C, T') : cell(C).
:- step(T'), tuned, leaves(C, T'), not holds(taken(C), T'-1).
:- step(T'), tuned, leaves(C, T'), not can_slide(C, D, T') : offset(D, _, _).
:- step(T'), tuned, leaves(C, T'), holds(at(R, C), T'-1), not moves(R, T').
:- step(T'), tuned, holds(at(R, C), T'), not holds(taken(C), T').
:- step(T'), tuned, red(R), not 1 { holds(at(R, C), T') } 1.

% Outside the port's row and column, the red robot is two slides away.
needs(2, T') :- step(T'), tuned, red(R), holds(at(R, (X, Y)), T'), port((PX, PY)), X != PX, Y != PY.

% Under --heuristic=Domain, play forward, and choose a cell, whichever robot is on it.
#heuristic leaves(C, T') : step(T'), tuned, cell(C). [2000-2*T', true]
#heuristic heading(D, T') : step(T'), tuned, offset(D, _, _). [1999-2*T', true]

% - from planning.lp --------------------------------------------------
% A distance shrinks by one a step at most. Read backward from the query,
% this rules out every state that is too far from a win.
needs(N-1, T') :- check(T'), tuned, needs(N, T'-1), N > 1.
:- check(T'), tuned, won(T'), needs(N, T'), N > 0.

#show do/2.
