% The 15-puzzle. The cells are numbered from 0 to 15, row by row, and tile N belongs on cell N.
% An action moves the gap, which is written as tile 0.
%
% Facts:
%   row(R, A, B, C, D)   row R, counted from 0, starts with the tiles A, B, C and D

cell(0..15).
tile(1..15).
action(u; d; l; r).

neighbour(C, u, C-4) :- cell(C), C > 3.
neighbour(C, d, C+4) :- cell(C), C < 12.
neighbour(C, l, C-1) :- cell(C), C \ 4 > 0.
neighbour(C, r, C+1) :- cell(C), C \ 4 < 3.

init(at(A, 4*R); at(B, 4*R+1); at(C, 4*R+2); at(D, 4*R+3)) :- row(R, A, B, C, D).

% This is the Manhattan distance from cell C to the cell on which tile N belongs.
distance(N, C, |N/4 - C/4| + |N\4 - C\4|) :- tile(N), cell(C).

#program step(t).

% The gap changes places with the tile beside it, and every other tile stays where it is.
holds(at(0, To), t)   :- do(A, t), holds(at(0, From), t-1), neighbour(From, A, To).
holds(at(N, From), t) :- holds(at(N, To), t-1), tile(N), neighbour(From, _, To),
                         holds(at(0, From), t-1), holds(at(0, To), t).
holds(at(N, C), t)    :- holds(at(N, C), t-1), tile(N), not holds(at(0, C), t).
:- do(A, t), holds(at(0, C), t-1), not neighbour(C, A, _).

#program check(t).

won(t) :- holds(at(N, N), t) : tile(N).

% A move brings one tile at most one cell closer, so the sum of the distances is a lower bound.
needs(Sum, t) :- Sum = #sum { D, N : holds(at(N, C), t), distance(N, C, D) }.
