% Sokoban: push boxes until each stands on a goal.
%
% Facts. A cell is a pair (X, Y): its column and its row, both from 1.
%   on(K, C)   the level puts a wall, floor, goal, box or player on cell C
% The fluents are player(C) and box(C).

#program base.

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

#program step(t).

% - moves -------------------------------------------------------------
enters(B, D, t)     :- do(D, t), holds(player(A), t-1), next(A, D, B).
holds(player(B), t) :- enters(B, D, t).

hits_a_wall(t) :- turn(t), not 1 { holds(player(C), t) }.
:- hits_a_wall(t).  %! a wall is in the way

% - pushes ------------------------------------------------------------
pushes(A, D, t)  :- enters(A, D, t), holds(box(A), t-1).
lands(B, t)      :- pushes(A, D, t), next(A, D, B), not holds(box(B), t-1).
holds(box(B), t) :- lands(B, t).
ends(box(A), t)  :- pushes(A, D, t).

box_is_blocked(t) :- 1 { pushes(A, D, t) }, not 1 { lands(B, t) }.
:- box_is_blocked(t).  %! the box is blocked by a wall or another box

% A plan writes a push in upper case.
upper_case(t) :- pushes(A, D, t).

#program check(t).

% - goal --------------------------------------------------------------
won(t) :- holds(box(C), t) : on(goal, C).

% - redundant ---------------------------------------------------------
#program base.

% A cell is live if a box there, alone on the board, can be pushed to a goal.
live(C) :- tuned, on(goal, C).
live(B) :- push(A, B, C).
push(A, B, C) :- next(A, D, B), next(B, D, C), live(C).

% A box on B pins one on A if it is in the way of every push that leaves A's alive.
pins(B, A) :- live(A), next(A, D, B), live(B), #false : push(P, A, C), P != B, C != B.

% The four cells of a square that has a live one, by its top left corner.
square((X-I, Y-J), (X-I+K, Y-J+L)) :- live((X, Y)), I = 0..1, J = 0..1, K = 0..1, L = 0..1.

#program step(t).

:- tuned, holds(box(C), t), not live(C).

% Boxes are frozen if two pin each other, or if they and the walls fill a square.
:- pins(A, B), pins(B, A), holds(box(A), t), holds(box(B), t), not on(goal, A).
:- square(S, A), live(A), not on(goal, A), holds(box(C), t) : square(S, C), cell(C).

% These help a solver. A circuit has no use for them, and leaves out what mentions the clock.
:- tuned, t > 0, 2 { holds(player(C), t) }.
:- tuned, t > 0, holds(player(C), t), holds(box(C), t).
