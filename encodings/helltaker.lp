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

#program base.

action(D) :- offset(D, _).

towards(C, D, C+O) :- cell(C), offset(D, O).
next(C, D, B)      :- towards(C, D, B), cell(B).

inertial(block(C); mob(C); lock(C)) :- cell(C).
inertial(has_key; flipped).

% The first and last step at which the hero can be on a cell. Tuning narrows it.
window(C, 0, horizon) :- cell(C), not tuned.

#program step(t).

% - presses -----------------------------------------------------------
% What bars the hero's way gets a kick. Otherwise he steps ahead.
barred(C, t) :- holds(block(C), t-1).
barred(C, t) :- holds(mob(C), t-1).
barred(C, t) :- holds(lock(C), t-1), not holds(has_key, t-1).

kicks(C, D, t)    :- do(D, t), holds(hero(H), t-1), next(H, D, C), barred(C, t).
holds(hero(C), t) :- do(D, t), holds(hero(H), t-1), next(H, D, C), not barred(C, t),
                     not goal(H), window(C, First, Last), First <= t, t <= Last.

% He stays where he is when he kicks, while he is hurt, and once he has won.
holds(hero(H), t) :- kicks(C, D, t), next(H, D, C), window(H, _, Last), t <= Last.
holds(hero(C), t) :- holds(hurt(C), t-1).
holds(hero(C), t) :- holds(hero(C), t-1), goal(C).

% A press into a wall would leave him nowhere.
:- not 1 { holds(hero(C), t) } 1.

% - blocks and mobs ---------------------------------------------------
taken(C, t) :- holds(block(C), t-1).
taken(C, t) :- holds(mob(C), t-1).
taken(C, t) :- holds(lock(C), t-1).

% A kicked block slides one cell, if that cell is free.
slides(C, B, t)    :- kicks(C, D, t), holds(block(C), t-1), next(C, D, B), not taken(B, t).
holds(block(B), t) :- slides(C, B, t).
ends(block(C), t)  :- slides(C, B, t).

% A kicked mob always leaves its cell. It lives if the next one is free and safe.
holds(mob(B), t) :- kicks(C, D, t), holds(mob(C), t-1), next(C, D, B),
                    not taken(B, t), not sharp(B, t).
ends(mob(C), t)  :- holds(mob(C), t-1), kicks(C, D, t).
ends(mob(C), t)  :- holds(mob(C), t-1), sharp(C, t).

% - keys and locks ----------------------------------------------------
holds(has_key, t) :- holds(hero(C), t), key(C).
ends(lock(C), t)  :- holds(hero(C), t), holds(lock(C), t-1).

% - spikes and traps --------------------------------------------------
% Every press flips the traps.
holds(flipped, t) :- turn(t), not holds(flipped, t-1).
ends(flipped, t)  :- turn(t).

sharp(C, t) :- spikes(C).
sharp(C, t) :- trap(C, odd), holds(flipped, t).
sharp(C, t) :- trap(C, even), not holds(flipped, t).

% A press that hurts costs two, so it takes the next step as well.
holds(hurt(C), t) :- turn(t), holds(hero(C), t), sharp(C, t), not goal(C).
skips(t) :- holds(hurt(C), t-1).

#program check(t).

% - goal --------------------------------------------------------------
won(t) :- holds(hero(C), t), goal(C).

% - redundant ---------------------------------------------------------
#program base.

% Ground the hero only where he can be by now and still win within the budget.
window(C, A, horizon-N) :- tuned, route(C, A, N).

% On a large board, some aids cost more to ground than they save.
small :- tuned, #count { C : cell(C) } <= 200.

#program step(t).

needs(N, t) :- tuned, holds(hero(C), t), route(C, A, N), N > 0.
needs(N, t) :- tuned, holds(hero(C), t), detour(C, N), not holds(has_key, t).

% No cell holds two things, and the hero does not jump.
:- tuned, holds(hero(C), t), holds(block(C), t).
:- tuned, holds(hero(C), t), holds(mob(C), t).
:- tuned, holds(mob(C), t), holds(block(C), t).
:- small, holds(hero(C), t-1), not holds(hero(C), t), not holds(hero(B), t) : next(C, D, B).
:- small, holds(hero(C), t-1), do(D, t), towards(C, D, B), not cell(B).

% Under --heuristic=Domain, decide where things are before how the hero gets to them.
#heuristic holds(block(C), t) : small, cell(C). [1, level]
#heuristic holds(mob(C), t) : small, cell(C). [1, level]
#heuristic holds(has_key, t) : small. [1, level]
