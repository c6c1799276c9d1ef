% Examtaker, a mod for Helltaker: dodge the lasers, kick the terminal, and then reach the demoness.

% - signs -------------------------------------------------------------
% A laser is a wall with an emitter on it. The terminal stands on the floor.
sign("^", laser(u);  "v", laser(d);  "<", laser(l);  ">", laser(r)).
counts_as(S, "#") :- sign(S, laser(_)).
sign("X", terminal).

% on/2 gives a column and a row, and coordinates/2 turns those into Helltaker's number for the cell.
laser(C, D) :- on(laser(D), P), coordinates(C, P).
terminal(C) :- on(terminal, P), coordinates(C, P).

inertial(lasers_off).

#program step(t).

% - the terminal ------------------------------------------------------
% The hero kicks it as he kicks whatever bars his way, and nothing slides onto it.
barred(C, t) :- terminal(C).
taken(C, t)  :- terminal(C).
holds(lasers_off, t) :- kicks(C, D, t), terminal(C).

#program check(t).

% - lasers ------------------------------------------------------------
% A beam runs over the floor until it meets a block or the terminal.
shades(C, t) :- holds(block(C), t).
shades(C, t) :- terminal(C).
beam(C+O, D, t) :- laser(C, D), offset(D, O), cell(C+O), not shades(C+O, t), not holds(lasers_off, t).
beam(B, D, t)   :- beam(C, D, t), next(C, D, B), not shades(B, t).

:- holds(hero(C), t), beam(C, D, t).              %! a laser would hit the hero
:- won(t), terminal(C), not holds(lasers_off, t). %! the hero must kick the terminal first

% - the picture -------------------------------------------------------
picture(beam, P, t) :- beam(C, D, t), coordinates(C, P).

#program base.
picture_style(laser(D), arrow(D), red) :- sign(_, laser(D)).
picture_style(beam, dot, red;  terminal, lever, cyan).
