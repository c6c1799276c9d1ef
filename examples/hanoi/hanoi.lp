% The Towers of Hanoi: move a tower of discs from the first peg to the last, one disc at a time.
% A disc may never lie on a smaller one.
%
% Facts:
%   discs(N)   there are N discs, of which disc 1 is the smallest
%   pegs(K)    there are K pegs

disc(1..N) :- discs(N).
peg(1..K)  :- pegs(K).
action(move(D, P)) :- disc(D), peg(P).

% The state says only which peg each disc is on. The order on a peg follows from the sizes.
init(on(D, 1))     :- disc(D).
inertial(on(D, P)) :- disc(D), peg(P).

#program step(t).

% A peg is closed to a disc if it has a smaller one.
closed(P, D, t) :- holds(on(Smaller, P), t-1), disc(D), Smaller < D.

leaves(D, P, t) :- do(move(D, _), t), holds(on(D, P), t-1).
:- leaves(D, P, t), closed(P, D, t).        %! a smaller disc lies on top of it
:- do(move(D, P), t), closed(P, D, t).      %! it would lie on a smaller disc
:- do(move(D, P), t), leaves(D, P, t).      %! the disc is on that peg already

holds(on(D, P), t) :- do(move(D, P), t).
ends(on(D, P), t)  :- leaves(D, P, t).

#program check(t).

won(t) :- pegs(Last), holds(on(D, Last), t) : disc(D).
