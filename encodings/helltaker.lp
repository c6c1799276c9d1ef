% Helltaker: get next to a demoness before the budget runs out.
%
% Facts. A cell is a number that reads as its row, then its column.
%   offset(D, O)       the neighbour of cell C in direction D is C+O
%   cell(C)            C has no wall and no demoness
%   goal(C)            C is next to a demoness
%   key(C), spikes(C)  what lies on C
%   trap(C, P)         C has a trap, raised after an `even` or `odd` number of flips
%   init(F)            F is hero(C), block(C), mob(C), lock(C), has_key or flipped
%   route(C, K, A, N)  with K `no_key` or `with_key`, the hero cannot be on C before
%                      step A, nor win from there in fewer than N steps

#defined goal/1.  #defined key/1.  #defined spikes/1.  #defined trap/2.  #defined route/4.

#program base.

action(D) :- offset(D, _).

next(C, D, C+O) :- cell(C), offset(D, O), cell(C+O).
wall(C, D)      :- cell(C), offset(D, O), not cell(C+O).

inertial(block(C); mob(C); lock(C)) :- cell(C).
inertial(has_key; flipped).

#program step(t).

% - presses -----------------------------------------------------------
:- do(D, t), holds(hero(H), t-1), wall(H, D).
ahead(C, t) :- do(D, t), holds(hero(H), t-1), next(H, D, C), not goal(H).

% What bars the hero's way gets a kick. Otherwise he steps ahead.
barred(C, t) :- holds(block(C), t-1).
barred(C, t) :- holds(mob(C), t-1).
barred(C, t) :- holds(lock(C), t-1), not holds(has_key, t-1).

stays(t) :- ahead(C, t), barred(C, t).
stays(t) :- not turn(t).

holds(hero(C), t) :- ahead(C, t), not barred(C, t), in_time(C, t).
holds(hero(C), t) :- holds(hero(C), t-1), stays(t), in_time(C, t).

% - blocks and mobs ---------------------------------------------------
taken(C, t) :- holds(block(C), t-1).
taken(C, t) :- holds(mob(C), t-1).
taken(C, t) :- holds(lock(C), t-1).

% A kicked block slides one cell, if that cell is free.
slides(C, B, t) :- do(D, t), holds(hero(H), t-1), next(H, D, C), not goal(H),
                   holds(block(C), t-1), next(C, D, B), not taken(B, t).
holds(block(B), t) :- slides(C, B, t).
ends(block(C), t)  :- slides(C, B, t).

% A kicked mob always leaves its cell. It lives if the next one is free and safe.
holds(mob(B), t) :- do(D, t), holds(hero(H), t-1), next(H, D, C), not goal(H),
                    holds(mob(C), t-1), next(C, D, B), not taken(B, t), not sharp(B, t).
ends(mob(C), t)  :- holds(mob(C), t-1), ahead(C, t).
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
holds(hurt, t) :- turn(t), holds(hero(C), t), sharp(C, t), not goal(C).
skips(t) :- holds(hurt, t-1).

#program check(t).

% - goal --------------------------------------------------------------
won(t) :- holds(hero(C), t), goal(C).

% - redundant ---------------------------------------------------------
#program step(t).

% Ground the hero only where he can be by now and still win within the budget.
in_time(C, t) :- tuned, route(C, _, A, N), A <= t, t + N <= horizon.
in_time(C, t) :- not tuned, cell(C).

needs(N, t) :- tuned, holds(hero(C), t), route(C, with_key, _, N), N > 0.
needs(N, t) :- tuned, holds(hero(C), t), route(C, no_key, _, N), N > 0, not holds(has_key, t).

% There is one hero, he does not jump, and no cell holds two things.
:- tuned, not 1 { holds(hero(C), t) } 1.
:- tuned, holds(hero(C), t-1), not holds(hero(C), t), not holds(hero(C+O), t) : offset(D, O).
:- tuned, slides(C, B, t), not holds(hero(2*C - B), t).
:- tuned, holds(hero(C), t), holds(block(C), t).
:- tuned, holds(hero(C), t), holds(mob(C), t).
:- tuned, holds(mob(C), t), holds(block(C), t).

% Under --heuristic=Domain, decide where things are before how the hero gets to them.
#heuristic holds(block(C), t) : tuned, cell(C). [1, level]
#heuristic holds(mob(C), t) : tuned, cell(C). [1, level]
#heuristic holds(has_key, t) : tuned. [1, level]
