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

#program base.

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

#program step(t).

% - levers ------------------------------------------------------------
:- do(lever, t), holds(lara(A), t-1), not lever(A).

switched(C, t)        :- do(lever, t), holds(lara(A), t-1), switches(A, C).
holds(inactive(C), t) :- switched(C, t), not holds(inactive(C), t-1).
ends(inactive(C), t)  :- switched(C, t).

% - throws ------------------------------------------------------------
speared(I, t) :- do(throw(C), t), holds(stands(I, C), t-1), animal(I).

:- do(throw(C), t), not holds(armed, t-1).
:- do(throw(C), t), holds(lara(A), t-1), not reaches(A, C).
:- do(throw(C), t), not speared(I, t) : animal(I).

ends(armed, t) :- do(throw(C), t).

% - moves and falls ---------------------------------------------------
walks(t) :- do(D, t), direction(D).

% Lara enters a tile after K falls, and lands on the first that is not cracked.
enters(B, 0, t)   :- do(D, t), holds(lara(A), t-1), link(A, D, B).
enters(B, K+1, t) :- enters(A, K, t), holds(cracked(A), t-1), drop(A, B), drops(N), K < N.
lands(C, t)       :- enters(C, K, t), not holds(cracked(C), t-1).

:- walks(t), not lands(C, t) : tile(C).
:- enters(C, K, t), holds(inactive(C), t-1).
:- enters(C, K, t), holds(broken(C), t-1).

holds(lara(C), t) :- lands(C, t).
ends(lara(C), t)  :- walks(t), holds(lara(C), t-1).

% She kills the animals on each tile that she enters. What is left there, or faces it, kills her.
slain(I, K, t) :- enters(C, K, t), holds(stands(I, C), t-1), animal(I).
slain(I, t)    :- slain(I, K, t).

:- enters(C, K, t), holds(stands(I, C), t-1), not animal(I).
:- enters(C, K, t), holds(faces(I, C), t-1), not trap(I, saw), not slain(I, J, t) : J = 0..K.

% With empty hands, she takes the first spear that she comes to.
finds(S, K, t) :- enters(C, K, t), holds(spear(S, C), t-1), not holds(armed, t-1).
takes(S, t)    :- finds(S, K, t), not finds(R, J, t) : spear(R), J = 0..K, (J, R) < (K, S).

holds(armed, t)      :- takes(S, t).
ends(spear(S, C), t) :- takes(S, t), holds(spear(S, C), t-1).

% - the traps' turn ---------------------------------------------------
% Traps act in the order of their numbers, so one may be dead before its turn.
acts(I, t) :- walks(t), holds(stands(I, C), t-1), not slain(I, t), not cut_early(I, t).

% Every trap that moves steps onto the tile it faced, and turns to a new one.
% The kinds differ only in which.
steps(I, t) :- turns_to(I, C, t).

now_on(I, C, t)    :- holds(faces(I, C), t-1), steps(I, t).
now_on(I, C, t)    :- holds(stands(I, C), t-1), not steps(I, t).
now_faces(I, C, t) :- turns_to(I, C, t).
now_faces(I, C, t) :- holds(faces(I, C), t-1), not steps(I, t).

holds(stands(I, C), t) :- now_on(I, C, t), not dies(I, t).
holds(faces(I, C), t)  :- now_faces(I, C, t), not dies(I, t).

dies(I, t) :- speared(I, t).
dies(I, t) :- slain(I, t).
dies(I, t) :- cut_early(I, t).
dies(I, t) :- cut_late(I, t).
dies(I, t) :- fallen(I, t).

% A saw kills Lara on the tile where it stands. Any other trap kills her on the tile it faces.
:- acts(I, t), trap(I, saw), now_on(I, C, t), lands(C, t).
:- acts(I, t), not trap(I, saw), now_faces(I, C, t), lands(C, t), not fallen(I, t).

% - saws and spiders --------------------------------------------------
stalled(I, t) :- holds(stands(I, C), t-1), holds(inactive(C), t-1).

turns_to(I, B, t) :- acts(I, t), round(I, P, A, B), holds(place(I, P), t-1), holds(faces(I, A), t-1),
                     not stalled(I, t), not holds(inactive(B), t-1).

holds(place(I, (P+1) \ N), t) :- steps(I, t), holds(place(I, P), t-1), period(I, N).
ends(place(I, P), t)          :- steps(I, t), holds(place(I, P), t-1).

% A saw cuts the animals on the tile that it faces: before their turn, or after it.
cuts(J, C, t)   :- acts(J, t), trap(J, saw), now_faces(J, C, t).
cut_early(I, t) :- cuts(J, C, t), animal(I), J < I, holds(stands(I, C), t-1).
cut_late(I, t)  :- cuts(J, C, t), animal(I), J >= I, now_on(I, C, t).

% - lizards -----------------------------------------------------------
% A lizard follows Lara's trail two moves behind her. One fluent holds all that
% it needs of the past: the tile it remembers. Asleep, it remembers none.
turns_to(I, C, t) :- acts(I, t), holds(remembers(I, C), t-1).

holds(remembers(I, C), t) :- acts(I, t), wakes(I, C), lands(C, t).
holds(remembers(I, C), t) :- steps(I, t), trap(I, lizard), lands(C, t).
ends(remembers(I, C), t)  :- steps(I, t), holds(remembers(I, C), t-1).

% - cracks ------------------------------------------------------------
% Lara comes first: she breaks a cracked tile, and cracks a whole one.
gone(C, t) :- holds(broken(C), t-1).
gone(C, t) :- enters(C, K, t), holds(cracked(C), t-1).

treads(I, C, t) :- steps(I, t), heavy(I), holds(faces(I, C), t-1), fragile(C), not gone(C, t).

% The tile under an animal is weak if it was cracked, or someone has trodden on it in this turn.
weak(I, C, t) :- treads(I, C, t), holds(cracked(C), t-1).
weak(I, C, t) :- treads(I, C, t), lands(C, t).
weak(I, C, t) :- treads(I, C, t), treads(J, C, t), J < I.

% With nothing below, it breaks under the first who finds it weak.
falls(I, C, t) :- weak(I, C, t), bottomless(C), not weak(J, C, t) : heavy(J), J < I.
fallen(I, t)   :- falls(I, C, t).

holds(broken(C), t)  :- gone(C, t).
holds(broken(C), t)  :- falls(I, C, t).
holds(cracked(C), t) :- lands(C, t), fragile(C), not holds(broken(C), t).
holds(cracked(C), t) :- treads(I, C, t), not holds(broken(C), t).
ends(cracked(C), t)  :- holds(broken(C), t).

#program check(t).

% - goal --------------------------------------------------------------
won(t) :- holds(lara(C), t), goal(C).

% - redundant ---------------------------------------------------------
#program base.

leads_to_goal(C) :- distance(C, _).

#program step(t).

needs(N, t) :- tuned, holds(lara(C), t), distance(C, N), N > 0.
:- tuned, holds(lara(C), t), not leads_to_goal(C).

% Lara is on one tile, and a trap has one place in its sequence and faces one tile.
:- tuned, not 1 { holds(lara(C), t) } 1.
:- tuned, period(I, _), not 1 { holds(place(I, P), t) } 1.
:- tuned, trap(I, _), 2 { holds(faces(I, C), t) }.
