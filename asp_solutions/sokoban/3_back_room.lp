% Level: Back room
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
%     1 2 3 4 5 6 7
%   1 # # # # # # #
%   2 # # #     # #
%   3 #     $   # #
%   4 # @ $ #     #
%   5 #   $ .     #
%   6 # .   # # . #
%   7 # # # # # # #
%
%   @ player,  $ box,  . goal,  # wall
%
% You may edit the level's facts. The tuning, which is all that depends on `tuned`, only saves time,
% and turns itself off if it no longer fits them. But it assumes these very rules.
% If you change a rule, it can hide plans. Then turn it off:
%   clingo FILE -c tuning=off

#const horizon = 30.
#const story = off.

check(0..horizon).  step(1..horizon).  query(horizon).

% = the level =========================================================

size(7,7).
on(wall,(1,1)). on(wall,(2,1)). on(wall,(3,1)). on(wall,(4,1)). on(wall,(5,1)). on(wall,(6,1)).
on(wall,(7,1)). on(wall,(1,2)). on(wall,(2,2)). on(wall,(3,2)). on(floor,(4,2)). on(floor,(5,2)).
on(wall,(6,2)). on(wall,(7,2)). on(wall,(1,3)). on(floor,(2,3)). on(floor,(3,3)). on(box,(4,3)).
on(floor,(4,3)). on(floor,(5,3)). on(wall,(6,3)). on(wall,(7,3)). on(wall,(1,4)). on(floor,(2,4)).
on(player,(2,4)). on(box,(3,4)). on(floor,(3,4)). on(wall,(4,4)). on(floor,(5,4)). on(floor,(6,4)).
on(wall,(7,4)). on(wall,(1,5)). on(floor,(2,5)). on(box,(3,5)). on(floor,(3,5)). on(floor,(4,5)).
on(goal,(4,5)). on(floor,(5,5)). on(floor,(6,5)). on(wall,(7,5)). on(wall,(1,6)). on(floor,(2,6)).
on(goal,(2,6)). on(floor,(3,6)). on(wall,(4,6)). on(wall,(5,6)). on(floor,(6,6)). on(goal,(6,6)).
on(wall,(7,6)). on(wall,(1,7)). on(wall,(2,7)). on(wall,(3,7)). on(wall,(4,7)). on(wall,(5,7)).
on(wall,(6,7)). on(wall,(7,7)).

% A cell is open if it has floor. To open a wall, change its fact to on(floor, C), and the reverse to close it.

% = sokoban.lp ========================================================

% Sokoban: push boxes until each stands on a goal.
%
% Facts. A cell is a pair (X, Y): its column and its row, both from 1.
%   on(K, C)   the level puts a wall, floor, goal, box or player on cell C
% The fluents are player(C) and box(C).

sign("#", wall).
sign((" "; "-"; "_"; "."; "$"; "*"; "@"; "+"), floor).
sign(("."; "*"; "+"), goal).
sign(("$"; "*"), box).
sign(("@"; "+"), player).

number(K, N) :- K = (player; box; goal), N = #count { C : on(K, C) }.
error("a level needs exactly one player (@ or +)") :- not number(player, 1).
error("a level needs as many boxes ($ or *) as goals (. * or +)") :- number(box, N), not number(goal, N).

offset(u, 0, -1;  d, 0, 1;  l, -1, 0;  r, 1, 0).
action(D) :- offset(D, _, _).

% The cells are the floor inside the walls.
cell(C) :- on(player, C).
cell(B) :- next(C, D, B).
next((X, Y), D, (X+I, Y+J)) :- cell((X, Y)), offset(D, I, J), on(floor, (X+I, Y+J)).

init(player(C)) :- on(player, C).
init(box(C))    :- on(box, C).
inertial(box(C)) :- on(floor, C).

picture(floor, C) :- cell(C).

% - moves -------------------------------------------------------------
enters(B, D, T)     :- step(T), do(D, T), holds(player(A), T-1), next(A, D, B).
holds(player(B), T) :- step(T), enters(B, D, T).

hits_a_wall(T) :- step(T), turn(T), not 1 { holds(player(C), T) }.
:- step(T), hits_a_wall(T).  %! a wall is in the way

% - pushes ------------------------------------------------------------
pushes(A, D, T)  :- step(T), enters(A, D, T), holds(box(A), T-1).
lands(B, T)      :- step(T), pushes(A, D, T), next(A, D, B), not holds(box(B), T-1).
holds(box(B), T) :- step(T), lands(B, T).
ends(box(A), T)  :- step(T), pushes(A, D, T).

box_is_blocked(T) :- step(T), 1 { pushes(A, D, T) }, not 1 { lands(B, T) }.
:- step(T), box_is_blocked(T).  %! the box is blocked by a wall or another box

% A plan writes a push in upper case.
upper_case(T) :- step(T), pushes(A, D, T).

% - goal --------------------------------------------------------------
won(T) :- check(T), holds(box(C), T) : on(goal, C).

% = the story =========================================================

% With -c story=on, an answer also shows each event(Time, What).

% The player walks onto cell C, or pushes the box on C in direction D.
#show event(T, walk(C))         : story = on, enters(C, D, T), not pushes(C, D, T).
#show event(T, push(box, C, D)) : story = on, pushes(C, D, T).

% A box comes onto the goal C, or leaves it.
#show event(T, cover(goal, C))   : story = on, lands(C, T), on(goal, C).
#show event(T, uncover(goal, C)) : story = on, pushes(C, D, T), on(goal, C).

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

% The tuning is derived from the facts. It fits any level with one player and a goal for each box.
unfit :- error(_).

% - from sokoban.lp ---------------------------------------------------
% A cell is live if a box there, alone on the board, can be pushed to a goal.
live(C) :- tuned, on(goal, C).
live(B) :- push(A, B, C).
push(A, B, C) :- next(A, D, B), next(B, D, C), live(C).

% A box on B pins one on A if it is in the way of every push that leaves A's alive.
pins(B, A) :- live(A), next(A, D, B), live(B), #false : push(P, A, C), P != B, C != B.

% The four cells of a square that has a live one, by its top left corner.
square((X-I, Y-J), (X-I+K, Y-J+L)) :- live((X, Y)), I = 0..1, J = 0..1, K = 0..1, L = 0..1.

:- step(T), tuned, holds(box(C), T), not live(C).

% Boxes are frozen if two pin each other, or if they and the walls fill a square.
:- step(T), pins(A, B), pins(B, A), holds(box(A), T), holds(box(B), T), not on(goal, A).
:- step(T), square(S, A), live(A), not on(goal, A), holds(box(C), T) : square(S, C), cell(C).

% These help a solver. A circuit has no use for them, and leaves out what mentions the clock.
:- step(T), tuned, T > 0, 2 { holds(player(C), T) }.
:- step(T), tuned, T > 0, holds(player(C), T), holds(box(C), T).

% - from planning.lp --------------------------------------------------
% A distance shrinks by one a step at most. Read backward from the query,
% this rules out every state that is too far from a win.
needs(N-1, T) :- check(T), tuned, needs(N, T-1), N > 1.
:- check(T), tuned, won(T), needs(N, T), N > 0.

#show do/2.
