% These rules forbid a move that undoes the move before it.
opposite(l, r; r, l; u, d; d, u).

#program step(t).
:- do(A, t), do(B, t-1), opposite(A, B).
