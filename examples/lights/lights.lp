% Lights Out: a press switches a lamp and its neighbours. Put them all out.
sign(".", lamp).  sign("*", (lamp; light)).
picture_style(lamp, floor, grey;  light, square, yellow).
action(press(X, Y)) :- on(lamp, (X, Y)).
init(light(C)) :- on(light, C).

#program step(t).
switched((X, Y), t) :- do(press(I, J), t), on(lamp, (X, Y)), |X-I| + |Y-J| <= 1.
holds(light(C), t)  :- switched(C, t), not holds(light(C), t-1).
holds(light(C), t)  :- holds(light(C), t-1), not switched(C, t).

#program check(t).
won(t) :- not holds(light(C), t) : on(lamp, C).
