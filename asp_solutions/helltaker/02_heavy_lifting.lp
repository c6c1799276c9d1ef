% Level: Heavy lifting
%
% Each answer set is one plan, as do(Action, Time) atoms. Time is the budget spent.
% A gap in the times, such as from 1 to 3, means that the action before it cost more than 1.
% In Helltaker that is damage: a press that leaves the hero on spikes costs 2.
%   clingo FILE                    one plan
%   clingo FILE -n0                every plan
%   clingo FILE -n0 -c horizon=N   every plan that costs N or less
%   clingo FILE -c story=on        also what happens in each step
%
% The level, with the number of each cell:
%
%   ### ### ### ### ### ### ###
%   ### 22H 23B 24  25  26  ###
%   ### 32  33  ### 35B 36  ###
%   ### 42  43  44B 45  46  ###
%   ### ### ### ### 55B 56D ###
%   ### ### ### ### ### ### ###
%
%   H hero,  D demoness,  B block,  # wall
%
% You may edit the level's facts. The tuning, which is all that depends on `tuned`, only saves time,
% and turns itself off if it no longer fits them. But it assumes these very rules.
% If you change a rule, it can hide plans. Then turn it off:
%   clingo FILE -c tuning=off

#const horizon = 10.
#const story = off.

check(0..horizon).  step(1..horizon).  query(horizon).

% = the level =========================================================

offset(u,-10). offset(d,10). offset(l,-1). offset(r,1).
cell(22). cell(23). cell(24). cell(25). cell(26). cell(32). cell(33). cell(35). cell(36). cell(42).
cell(43). cell(44). cell(45). cell(46). cell(55).
goal(46). goal(55).
init(hero(22)). init(block(23)). init(block(35)). init(block(44)). init(block(55)).

% A wall next to a demoness becomes a goal if you open it, by adding its fact cell(C).
goal(C) :- cell(C), C = (57; 66).

% = helltaker.lp ======================================================

% Helltaker: get next to a demoness before the budget runs out.
%
% Facts. A cell is a number that reads as its row, then its column.
%   offset(D, O)       the neighbour of cell C in direction D is C+O
%   cell(C)            C has no wall and no demoness
%   goal(C)            C is next to a demoness
%   key(C), spikes(C)  what lies on C
%   trap(C, P)         C has a trap, raised after an `even` or `odd` number of flips
%   init(F)            F is hero(C), block(C), mob(C), lock(C), has_key or flipped
%   route(C, A, N)     the hero cannot be on C before step A, nor win from there in fewer than N steps
%   detour(C, N)       without a key, he needs N steps
% One more fluent, hurt(C), holds in the step in which spikes or a trap on C hurt the hero.

#defined goal/1.  #defined key/1.  #defined spikes/1.  #defined trap/2.
#defined route/3.  #defined detour/2.

action(D) :- offset(D, _).

towards(C, D, C+O) :- cell(C), offset(D, O).
next(C, D, B)      :- towards(C, D, B), cell(B).

inertial(block(C); mob(C); lock(C)) :- cell(C).
inertial(has_key; flipped).

% The first and last step at which the hero can be on a cell. Tuning narrows it.
window(C, 0, horizon) :- cell(C), not tuned.

% - presses -----------------------------------------------------------
% What bars the hero's way gets a kick. Otherwise he steps ahead.
barred(C, T) :- step(T), holds(block(C), T-1).
barred(C, T) :- step(T), holds(mob(C), T-1).
barred(C, T) :- step(T), holds(lock(C), T-1), not holds(has_key, T-1).

kicks(C, D, T)    :- step(T), do(D, T), holds(hero(H), T-1), next(H, D, C), barred(C, T).
holds(hero(C), T) :- step(T), do(D, T), holds(hero(H), T-1), next(H, D, C), not barred(C, T),
                     not goal(H), window(C, First, Last), First <= T, T <= Last.

% He stays where he is when he kicks, while he is hurt, and once he has won.
holds(hero(H), T) :- step(T), kicks(C, D, T), next(H, D, C), window(H, _, Last), T <= Last.
holds(hero(C), T) :- step(T), holds(hurt(C), T-1).
holds(hero(C), T) :- step(T), holds(hero(C), T-1), goal(C).

% A press into a wall would leave him nowhere.
:- step(T), not 1 { holds(hero(C), T) } 1.

% - blocks and mobs ---------------------------------------------------
taken(C, T) :- step(T), holds(block(C), T-1).
taken(C, T) :- step(T), holds(mob(C), T-1).
taken(C, T) :- step(T), holds(lock(C), T-1).

% A kicked block slides one cell, if that cell is free.
slides(C, B, T)    :- step(T), kicks(C, D, T), holds(block(C), T-1), next(C, D, B), not taken(B, T).
holds(block(B), T) :- step(T), slides(C, B, T).
ends(block(C), T)  :- step(T), slides(C, B, T).

% A kicked mob always leaves its cell. It lives if the next one is free and safe.
holds(mob(B), T) :- step(T), kicks(C, D, T), holds(mob(C), T-1), next(C, D, B),
                    not taken(B, T), not sharp(B, T).
ends(mob(C), T)  :- step(T), holds(mob(C), T-1), kicks(C, D, T).
ends(mob(C), T)  :- step(T), holds(mob(C), T-1), sharp(C, T).

% - keys and locks ----------------------------------------------------
holds(has_key, T) :- step(T), holds(hero(C), T), key(C).
ends(lock(C), T)  :- step(T), holds(hero(C), T), holds(lock(C), T-1).

% - spikes and traps --------------------------------------------------
% Every press flips the traps.
holds(flipped, T) :- step(T), turn(T), not holds(flipped, T-1).
ends(flipped, T)  :- step(T), turn(T).

sharp(C, T) :- step(T), spikes(C).
sharp(C, T) :- step(T), trap(C, odd), holds(flipped, T).
sharp(C, T) :- step(T), trap(C, even), not holds(flipped, T).

% A press that hurts costs two, so it takes the next step as well.
holds(hurt(C), T) :- step(T), turn(T), holds(hero(C), T), sharp(C, T), not goal(C).
skips(T) :- step(T), holds(hurt(C), T-1).

% - goal --------------------------------------------------------------
won(T) :- check(T), holds(hero(C), T), goal(C).

% = the story =========================================================

% With -c story=on, an answer also shows each event(Time, What).

% The hero walks onto cell C, or kicks the thing on C in direction D.
#show event(T, walk(C))           : story = on, turn(T), holds(hero(C), T), not holds(hero(C), T-1).
#show event(T, kick(block, C, D)) : story = on, kicks(C, D, T), holds(block(C), T-1).
#show event(T, kick(mob, C, D))   : story = on, kicks(C, D, T), holds(mob(C), T-1).
#show event(T, kick(lock, C, D))  : story = on, kicks(C, D, T), holds(lock(C), T-1).

% The mob on C dies, of a kick or on a trap that rises.
#show event(T, death(mob, C)) : story = on, kicks(C, D, T), holds(mob(C), T-1), towards(C, D, B),
                                not holds(mob(B), T).
#show event(T, death(mob, C)) : story = on, kicks(C, D, T), holds(mob(C), T-1), next(C, D, B), taken(B, T).
#show event(T, death(mob, C)) : story = on, ends(mob(C), T), not kicks(C, D, T) : action(D).

% On cell C, the hero takes the key, opens a lock, or is hurt.
#show event(T, take(key, C))  : story = on, holds(hero(C), T), key(C), T > 0, not holds(has_key, T-1).
#show event(T, open(lock, C)) : story = on, ends(lock(C), T).
#show event(T, damage(C))     : story = on, holds(hurt(C), T).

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
unfit :- not 15 { cell(_) } 15.
unfit :- X = (22..26; 32..33; 35..36; 42..46; 55), not cell(X).
unfit :- not 2 { goal(_) } 2.
unfit :- X = (46; 55), not goal(X).
unfit :- not 5 { init(_) } 5.
unfit :- X = (23; 35; 44; 55), not init(block(X)).
unfit :- X = (22), not init(hero(X)).
unfit :- key(_).
unfit :- not 4 { offset(_, _) } 4.
unfit :- (X1, X2) = (d,10; l,-1; r,1; u,-10), not offset(X1, X2).
unfit :- spikes(_).
unfit :- trap(_, _).

% tileplan has computed these facts for the tuning.
route(22,0,6). route(23,2,5). route(24,3,4). route(25,4,3). route(26,5,2). route(32,1,5).
route(33,2,4). route(35,6,2). route(36,6,1). route(42,2,4). route(43,3,3). route(44,5,2).
route(45,6,1). route(46,7,0).

% - from helltaker.lp -------------------------------------------------
% Ground the hero only where he can be by now and still win within the budget.
window(C, A, horizon-N) :- tuned, route(C, A, N).

% On a large board, some aids cost more to ground than they save.
small :- tuned, #count { C : cell(C) } <= 200.

needs(N, T) :- step(T), tuned, holds(hero(C), T), route(C, A, N), N > 0.
needs(N, T) :- step(T), tuned, holds(hero(C), T), detour(C, N), not holds(has_key, T).

% No cell holds two things, and the hero does not jump.
:- step(T), tuned, holds(hero(C), T), holds(block(C), T).
:- step(T), tuned, holds(hero(C), T), holds(mob(C), T).
:- step(T), tuned, holds(mob(C), T), holds(block(C), T).
:- step(T), small, holds(hero(C), T-1), not holds(hero(C), T), not holds(hero(B), T) : next(C, D, B).
:- step(T), small, holds(hero(C), T-1), do(D, T), towards(C, D, B), not cell(B).

% Under --heuristic=Domain, decide where things are before how the hero gets to them.
#heuristic holds(block(C), T) : step(T), small, cell(C). [1, level]
#heuristic holds(mob(C), T) : step(T), small, cell(C). [1, level]
#heuristic holds(has_key, T) : step(T), small. [1, level]

% - from planning.lp --------------------------------------------------
% A distance shrinks by one a step at most. Read backward from the query,
% this rules out every state that is too far from a win.
needs(N-1, T) :- check(T), tuned, needs(N, T-1), N > 1.
:- check(T), tuned, won(T), needs(N, T), N > 0.

#show do/2.
