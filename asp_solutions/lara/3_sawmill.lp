% Level: 3_sawmill
%
% Each answer set is one plan, as do(Action, Time) atoms. Time is the budget spent.
% Every action costs 1, so there is no gap in the times.
%   clingo FILE                    one plan
%   clingo FILE -n0                every plan
%   clingo FILE -n0 -c horizon=N   every plan that costs N or less
%   clingo FILE -c story=on        also what happens in each step
%
% The level, with the number of each cell:
%
%   1L   2         3    4
%   5Y   6    7    8    9W<
%        10   11P> 12!  13
%        14W^           15*
%
%   L Lara,  W saw,  P spider,  ! faced by an animal,  Y lever,  * goal
%
% You may edit the level's facts. The tuning, which is all that depends on `tuned`, only saves time,
% and turns itself off if it no longer fits them. But it assumes these very rules.
% If you change a rule, it can hide plans. Then turn it off:
%   clingo FILE -c tuning=off

#const horizon = 33.
#const story = off.

check(0..horizon).  step(1..horizon).  query(horizon).

% = the level =========================================================

tile(1). tile(2). tile(3). tile(4). tile(5). tile(6). tile(7). tile(8). tile(9). tile(10). tile(11).
tile(12). tile(13). tile(14). tile(15).
link(1,d,5). link(1,r,2). link(2,d,6). link(2,l,1). link(3,d,8). link(3,r,4). link(4,d,9).
link(4,l,3). link(5,u,1). link(5,r,6). link(6,u,2). link(6,d,10). link(6,l,5). link(6,r,7).
link(7,d,11). link(7,l,6). link(7,r,8). link(8,u,3). link(8,d,12). link(8,l,7). link(8,r,9).
link(9,u,4). link(9,d,13). link(9,l,8). link(10,u,6). link(10,d,14). link(10,r,11). link(11,u,7).
link(11,l,10). link(11,r,12). link(12,u,8). link(12,l,11). link(12,r,13). link(13,u,9).
link(13,d,15). link(13,l,12). link(14,u,10). link(15,u,13).
goal(15).
lever(5).
switches(5,2). switches(5,12).
init(lara(1)). init(inactive(2)). init(place(1,0)). init(stands(1,14)). init(faces(1,10)).
init(place(2,0)). init(stands(2,11)). init(faces(2,12)). init(place(3,0)). init(stands(3,9)).
init(faces(3,8)).
trap(1,saw). trap(2,spider). trap(3,saw).
route(1,0,u). route(1,1,u). route(1,2,d). route(1,3,d). route(1,4,d). route(1,5,u). route(2,0,r).
route(2,1,l). route(2,2,l). route(2,3,r). route(3,0,l). route(3,1,l). route(3,2,l). route(3,3,r).
route(3,4,r). route(3,5,r). route(3,6,r). route(3,7,l).
animal(2).

drops(N)     :- N = #count { C : drop(C, _) }.
period(I, N) :- route(I, 0, _), N = #count { P : route(I, P, _) }.

% = lara.lp ===========================================================

% Lara Croft GO: walk to a goal tile, past traps that act after each move.
%
% Facts. Tiles have their ids. Traps and spears are numbered in the file's order.
%   tile(C), goal(C)  C is a tile; it is a goal
%   link(A, D, B)     direction D leads from A to B
%   fragile(C)        C can crack and break
%   drop(C, B)        B lies below C;   drops(N): N tiles have one below
%   reaches(A, B)     a spear thrown from A reaches B
%   lever(A)          a lever is worked from A;   switches(A, C): it switches C
%   trap(I, K)        K is snake, saw, spider or lizard;   animal(I): it can be killed
%   route(I, P, D)    place P in the sequence of I is direction D;   period(I, N): its length
%   wakes(I, C)       lizard I wakes when Lara ends a move on C
%   distance(C, N)    no goal is fewer than N moves from C
%   init(F)           F is lara(C), armed, spear(S, C), inactive(C), cracked(C), broken(C),
%                     stands(I, C), faces(I, C), place(I, P) or remembers(I, C)

#defined link/3.  #defined fragile/1.  #defined drop/2.  #defined reaches/2.
#defined lever/1.  #defined switches/2.  #defined trap/2.  #defined animal/1.
#defined route/3.  #defined period/2.  #defined wakes/2.  #defined distance/2.

direction(u; d; l; r).
action(D)        :- direction(D).
action(lever)    :- lever(_).
action(throw(C)) :- reaches(_, C).

spear(S) :- init(spear(S, _)).
heavy(I) :- trap(I, (spider; lizard)).

upper(C)      :- drop(C, _).
bottomless(C) :- tile(C), not upper(C).

inertial(armed).
inertial(lara(C); inactive(C); cracked(C)) :- tile(C).
inertial(spear(S, C))     :- init(spear(S, C)).
inertial(place(I, P))     :- route(I, P, _).
inertial(remembers(I, C)) :- trap(I, lizard), tile(C).

% The round of a saw or spider: at place P of its sequence it faces A, and next B.
round(I, P, A, B)         :- init(place(I, P)), init(faces(I, A)), route(I, P, D), link(A, D, B).
round(I, (P+1) \ N, B, C) :- round(I, P, A, B), period(I, N), route(I, (P+1) \ N, D), link(B, D, C).

% - levers ------------------------------------------------------------
:- step(T), do(lever, T), holds(lara(A), T-1), not lever(A).

switched(C, T)        :- step(T), do(lever, T), holds(lara(A), T-1), switches(A, C).
holds(inactive(C), T) :- step(T), switched(C, T), not holds(inactive(C), T-1).
ends(inactive(C), T)  :- step(T), switched(C, T).

% - throws ------------------------------------------------------------
speared(I, T) :- step(T), do(throw(C), T), holds(stands(I, C), T-1), animal(I).

:- step(T), do(throw(C), T), not holds(armed, T-1).
:- step(T), do(throw(C), T), holds(lara(A), T-1), not reaches(A, C).
:- step(T), do(throw(C), T), not speared(I, T) : animal(I).

ends(armed, T) :- step(T), do(throw(C), T).

% - moves and falls ---------------------------------------------------
walks(T) :- step(T), do(D, T), direction(D).

% Lara enters a tile after K falls, and lands on the first that is not cracked.
enters(B, 0, T)   :- step(T), do(D, T), holds(lara(A), T-1), link(A, D, B).
enters(B, K+1, T) :- step(T), enters(A, K, T), holds(cracked(A), T-1), drop(A, B), drops(N), K < N.
lands(C, T)       :- step(T), enters(C, K, T), not holds(cracked(C), T-1).

:- step(T), walks(T), not lands(C, T) : tile(C).
:- step(T), enters(C, K, T), holds(inactive(C), T-1).
:- step(T), enters(C, K, T), holds(broken(C), T-1).

holds(lara(C), T) :- step(T), lands(C, T).
ends(lara(C), T)  :- step(T), walks(T), holds(lara(C), T-1).

% She kills the animals on each tile that she enters. What is left there, or faces it, kills her.
slain(I, K, T) :- step(T), enters(C, K, T), holds(stands(I, C), T-1), animal(I).
slain(I, T)    :- step(T), slain(I, K, T).

:- step(T), enters(C, K, T), holds(stands(I, C), T-1), not animal(I).
:- step(T), enters(C, K, T), holds(faces(I, C), T-1), not trap(I, saw), not slain(I, J, T) : J = 0..K.

% With empty hands, she takes the first spear that she comes to.
finds(S, K, T) :- step(T), enters(C, K, T), holds(spear(S, C), T-1), not holds(armed, T-1).
takes(S, T)    :- step(T), finds(S, K, T), not finds(R, J, T) : spear(R), J = 0..K, (J, R) < (K, S).

holds(armed, T)      :- step(T), takes(S, T).
ends(spear(S, C), T) :- step(T), takes(S, T), holds(spear(S, C), T-1).

% - the traps' turn ---------------------------------------------------
% Traps act in the order of their numbers, so one may be dead before its turn.
acts(I, T) :- step(T), walks(T), holds(stands(I, C), T-1), not slain(I, T), not cut_early(I, T).

% Every trap that moves steps onto the tile it faced, and turns to a new one.
% The kinds differ only in which.
steps(I, T) :- step(T), turns_to(I, C, T).

now_on(I, C, T)    :- step(T), holds(faces(I, C), T-1), steps(I, T).
now_on(I, C, T)    :- step(T), holds(stands(I, C), T-1), not steps(I, T).
now_faces(I, C, T) :- step(T), turns_to(I, C, T).
now_faces(I, C, T) :- step(T), holds(faces(I, C), T-1), not steps(I, T).

holds(stands(I, C), T) :- step(T), now_on(I, C, T), not dies(I, T).
holds(faces(I, C), T)  :- step(T), now_faces(I, C, T), not dies(I, T).

dies(I, T) :- step(T), speared(I, T).
dies(I, T) :- step(T), slain(I, T).
dies(I, T) :- step(T), cut_early(I, T).
dies(I, T) :- step(T), cut_late(I, T).
dies(I, T) :- step(T), fallen(I, T).

% A saw kills Lara on the tile where it stands. Any other trap kills her on the tile it faces.
:- step(T), acts(I, T), trap(I, saw), now_on(I, C, T), lands(C, T).
:- step(T), acts(I, T), not trap(I, saw), now_faces(I, C, T), lands(C, T), not fallen(I, T).

% - saws and spiders --------------------------------------------------
stalled(I, T) :- step(T), holds(stands(I, C), T-1), holds(inactive(C), T-1).

turns_to(I, B, T) :- step(T), acts(I, T), round(I, P, A, B), holds(place(I, P), T-1), holds(faces(I, A), T-1),
                     not stalled(I, T), not holds(inactive(B), T-1).

holds(place(I, (P+1) \ N), T) :- step(T), steps(I, T), holds(place(I, P), T-1), period(I, N).
ends(place(I, P), T)          :- step(T), steps(I, T), holds(place(I, P), T-1).

% A saw cuts the animals on the tile that it faces: before their turn, or after it.
cuts(J, C, T)   :- step(T), acts(J, T), trap(J, saw), now_faces(J, C, T).
cut_early(I, T) :- step(T), cuts(J, C, T), animal(I), J < I, holds(stands(I, C), T-1).
cut_late(I, T)  :- step(T), cuts(J, C, T), animal(I), J >= I, now_on(I, C, T).

% - lizards -----------------------------------------------------------
% A lizard follows Lara's trail two moves behind her. One fluent holds all that
% it needs of the past: the tile it remembers. Asleep, it remembers none.
turns_to(I, C, T) :- step(T), acts(I, T), holds(remembers(I, C), T-1).

holds(remembers(I, C), T) :- step(T), acts(I, T), wakes(I, C), lands(C, T).
holds(remembers(I, C), T) :- step(T), steps(I, T), trap(I, lizard), lands(C, T).
ends(remembers(I, C), T)  :- step(T), steps(I, T), holds(remembers(I, C), T-1).

% - cracks ------------------------------------------------------------
% Lara comes first: she breaks a cracked tile, and cracks a whole one.
gone(C, T) :- step(T), holds(broken(C), T-1).
gone(C, T) :- step(T), enters(C, K, T), holds(cracked(C), T-1).

treads(I, C, T) :- step(T), steps(I, T), heavy(I), holds(faces(I, C), T-1), fragile(C), not gone(C, T).

% The tile under an animal is weak if it was cracked, or someone has trodden on it in this turn.
weak(I, C, T) :- step(T), treads(I, C, T), holds(cracked(C), T-1).
weak(I, C, T) :- step(T), treads(I, C, T), lands(C, T).
weak(I, C, T) :- step(T), treads(I, C, T), treads(J, C, T), J < I.

% With nothing below, it breaks under the first who finds it weak.
falls(I, C, T) :- step(T), weak(I, C, T), bottomless(C), not weak(J, C, T) : heavy(J), J < I.
fallen(I, T)   :- step(T), falls(I, C, T).

holds(broken(C), T)  :- step(T), gone(C, T).
holds(broken(C), T)  :- step(T), falls(I, C, T).
holds(cracked(C), T) :- step(T), lands(C, T), fragile(C), not holds(broken(C), T).
holds(cracked(C), T) :- step(T), treads(I, C, T), not holds(broken(C), T).
ends(cracked(C), T)  :- step(T), holds(broken(C), T).

% - goal --------------------------------------------------------------
won(T) :- check(T), holds(lara(C), T), goal(C).

% = the story =========================================================

% With -c story=on, an answer also shows each event(Time, What).

% Lara walks onto tile C, falls through it, or takes the spear that lies there.
#show event(T, walk(C))        : story = on, enters(C, 0, T).
#show event(T, fall(C))        : story = on, enters(C, K, T), not lands(C, T).
#show event(T, take(spear, C)) : story = on, ends(spear(S, C), T).

% A trap of kind K dies, which stood on tile C.
#show event(T, death(K, C)) : story = on, dies(I, T), trap(I, K), holds(stands(I, C), T-1).

% Tile C is switched by a lever, cracks, or breaks.
#show event(T, switch(C)) : story = on, switched(C, T).
#show event(T, crack(C))  : story = on, holds(cracked(C), T), T > 0, not holds(cracked(C), T-1).
#show event(T, break(C))  : story = on, holds(broken(C), T), T > 0, not holds(broken(C), T-1).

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
unfit :- not 1 { animal(_) } 1.
unfit :- X = (2), not animal(X).
unfit :- drop(_, _).
unfit :- fragile(_).
unfit :- not 1 { goal(_) } 1.
unfit :- X = (15), not goal(X).
unfit :- not 11 { init(_) } 11.
unfit :- X = (2), not init(inactive(X)).
unfit :- X = (1), not init(lara(X)).
unfit :- (X1, X2) = (1,10; 2,12; 3,8), not init(faces(X1, X2)).
unfit :- (X1, X2) = (1,0; 2,0; 3,0), not init(place(X1, X2)).
unfit :- (X1, X2) = (1,14; 2,11; 3,9), not init(stands(X1, X2)).
unfit :- not 1 { lever(_) } 1.
unfit :- X = (5), not lever(X).
unfit :- not 38 { link(_, _, _) } 38.
unfit :- (X1, X2, X3) = (1,d,5; 1,r,2; 2,d,6; 2,l,1; 3,d,8; 3,r,4; 4,d,9; 4,l,3; 5,r,6; 5,u,1;
    6,d,10; 6,l,5; 6,r,7; 6,u,2; 7,d,11; 7,l,6; 7,r,8; 8,d,12; 8,l,7; 8,r,9; 8,u,3; 9,d,13; 9,l,8;
    9,u,4; 10,d,14; 10,r,11; 10,u,6; 11,l,10; 11,r,12; 11,u,7; 12,l,11; 12,r,13; 12,u,8; 13,d,15;
    13,l,12; 13,u,9; 14,u,10; 15,u,13), not link(X1, X2, X3).
unfit :- reaches(_, _).
unfit :- not 18 { route(_, _, _) } 18.
unfit :- (X1, X2, X3) = (1,0,u; 1,1,u; 1,2,d; 1,3,d; 1,4,d; 1,5,u; 2,0,r; 2,1,l; 2,2,l; 2,3,r;
    3,0,l; 3,1,l; 3,2,l; 3,3,r; 3,4,r; 3,5,r; 3,6,r; 3,7,l), not route(X1, X2, X3).
unfit :- not 2 { switches(_, _) } 2.
unfit :- (X1, X2) = (5,2; 5,12), not switches(X1, X2).
unfit :- not 15 { tile(_) } 15.
unfit :- X = (1..15), not tile(X).
unfit :- not 3 { trap(_, _) } 3.
unfit :- (X1, X2) = (1,saw; 2,spider; 3,saw), not trap(X1, X2).
unfit :- wakes(_, _).

% tileplan has computed these facts for the tuning.
distance(1,7). distance(2,6). distance(3,4). distance(4,3). distance(5,6). distance(6,5).
distance(7,4). distance(8,3). distance(9,2). distance(10,4). distance(11,3). distance(12,2).
distance(13,1). distance(14,5). distance(15,0).

% - from lara.lp ------------------------------------------------------
leads_to_goal(C) :- distance(C, _).

needs(N, T) :- step(T), tuned, holds(lara(C), T), distance(C, N), N > 0.
:- step(T), tuned, holds(lara(C), T), not leads_to_goal(C).

% Lara is on one tile, and a trap has one place in its sequence and faces one tile.
:- step(T), tuned, not 1 { holds(lara(C), T) } 1.
:- step(T), tuned, period(I, _), not 1 { holds(place(I, P), T) } 1.
:- step(T), tuned, trap(I, _), 2 { holds(faces(I, C), T) }.

% - from planning.lp --------------------------------------------------
% A distance shrinks by one a step at most. Read backward from the query,
% this rules out every state that is too far from a win.
needs(N-1, T) :- check(T), tuned, needs(N, T-1), N > 1.
:- check(T), tuned, won(T), needs(N, T), N > 0.

#show do/2.
