% This game has a ring of 128 lamps. An action turns the ring by one place, or switches one of two lamps.
% Any lamps may be lit together, so the circuit cannot store a state in fewer than 128 bits.
% A level says with init(lit(L)) which lamps are lit at the start.
lamp(0..127).  action(left; right; near; far).
step(left, 127; right, 1; near, 0; far, 0).  flips(near, 0; far, 64).

#program step(t).
turned((L+S) \ 128, t) :- do(A, t), step(A, S), holds(lit(L), t-1).
flipped(L, t) :- do(A, t), flips(A, L).
holds(lit(L), t) :- turned(L, t), not flipped(L, t).
holds(lit(L), t) :- flipped(L, t), not turned(L, t).

#program check(t).
% Lighting every lamp takes far more steps than a search can reach.
won(t) :- holds(lit(L), t) : lamp(L).
