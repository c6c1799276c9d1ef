% Rush Hour: slide the cars along their lanes until the red one, A, stands at the right edge.
% A move slides one car by any distance.

name("A", a;  "B", b;  "C", c;  "D", d;  "E", e;  "F", f;  "G", g;  "H", h;  "I", i;  "J", j;  "K", k).
name("L", l;  "M", m;  "N", n;  "O", o;  "P", p).
sign(".", floor).
sign(Letter, (floor; car(Car))) :- name(Letter, Car).
picture_style(car(a), square, red).

car(Car) :- on(car(Car), _).
error("a level needs a red car (A)") :- not car(a).

% A car moves along the direction (I, J) in which it lies.
lane(Car, 1, 0) :- on(car(Car), (X, Y)), on(car(Car), (X+1, Y)).
lane(Car, 0, 1) :- on(car(Car), (X, Y)), on(car(Car), (X, Y+1)).
error("a car must be a straight row of cells") :- car(Car), not 1 { lane(Car, I, J) } 1.

% The shift S of a car says how far right of or below its place in the level it is. With that shift, it would
% cover the cells in shifted/3. The shifts with which it fits on the board are in shift/2.
shifted(Car, S, (X+S*I, Y+S*J)) :- on(car(Car), (X, Y)), lane(Car, I, J), size(W, H), S = -W-H..W+H.
shift(Car, S)     :- shifted(Car, S, _), on(floor, C) : shifted(Car, S, C).
covers(Car, S, C) :- shift(Car, S), shifted(Car, S, C).

action(slide(Car, New-Old)) :- shift(Car, Old), shift(Car, New), New != Old.
init(at(Car, 0))     :- car(Car).
inertial(at(Car, S)) :- shift(Car, S).

#program step(t).

moves(Car, Old, Old+By, t) :- do(slide(Car, By), t), holds(at(Car, Old), t-1).
holds(at(Car, New), t)     :- moves(Car, _, New, t), shift(Car, New).
ends(at(Car, Old), t)      :- moves(Car, Old, _, t).
:- moves(Car, _, New, t), not shift(Car, New).  %! the car would leave the board

passes(Car, C, t) :- moves(Car, Old, New, t), covers(Car, (Old..New; New..Old), C).
:- passes(Car, C, t), holds(at(Other, S), t-1), covers(Other, S, C), Other != Car.  %! a car is in the way

#program check(t).

won(t) :- holds(at(a, S), t), size(W, _), covers(a, S, (W, _)).

picture(car(Car), C, t) :- holds(at(Car, S), t), covers(Car, S, C).
