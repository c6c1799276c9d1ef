"""Small encodings, one for each thing that a deterministic step can hold."""

WALK = """
action(one; two).  rise(one, 1; two, 2).  init(on(0)).
#program check(t).
won(t) :- holds(on(4), t).
#program step(t).
holds(on(S+R), t) :- do(A, t), rise(A, R), holds(on(S), t-1), S+R <= 4.
holds(on(S), t) :- skips(t), holds(on(S), t-1).
:- not 1 { holds(on(S), t) }.
"""
SWITCHES = """
item(1..4).  action(flip(I)) :- item(I).  inertial(up(I)) :- item(I).
#program step(t).
holds(up(I), t) :- do(flip(I), t), not holds(up(I), t-1).
ends(up(I), t) :- do(flip(I), t).
#program check(t).
"""
# Each with its least cost, and its number of plans of that cost.
FEATURES = {
    "plain": (WALK, 2, 1),
    "costly action": (WALK + "holds(rest, t) :- do(two, t).  skips(t) :- holds(rest, t-1).", 3, 2),
    "win while paying": (
        "action(a).  #program step(t).  holds(rest, t) :- do(a, t).  skips(t) :- holds(rest, t-1)."
        "won(t) :- skips(t).",
        2,
        1,
    ),
    "win by an action": (WALK + "won(t) :- do(one, t), holds(on(0), t-1).", 1, 1),
    "count": (SWITCHES + "won(t) :- #count { I : holds(up(I), t) } = 3.", 3, 24),
    "sum": (SWITCHES + "won(t) :- #sum { I : holds(up(I), t) } = 5.", 2, 4),
    "large weights": (SWITCHES + "won(t) :- #sum { I*100000001 : holds(up(I), t) } > 600000006.", 2, 2),
    "negative weights": (SWITCHES + "won(t) :- #sum { 5-2*I : holds(up(I), t) } = -4.", 2, 2),
    "assignment": (
        SWITCHES + "total(N, t) :- N = #sum { I : holds(up(I), t) }.  won(t) :- total(9, t).",
        3,
        6,
    ),
    "conditional literal": (
        SWITCHES + "won(t) :- holds(up(1), t), holds(up(I+1), t) : holds(up(I), t), I < 3.",
        3,
        6,
    ),
    "conditional effect": (
        SWITCHES + "holds(ok, t) :- holds(up(3), t), holds(up(I-1), t) : holds(up(I), t), I > 1."
        "won(t) :- holds(ok, t).",
        3,
        6,
    ),
    "positive loop": (
        SWITCHES + "lit(1, t) :- holds(up(1), t).  won(t) :- lit(3, t)."
        "lit(J, t) :- lit(I, t), item(J), |I-J| = 1, holds(up(J), t).",
        3,
        6,
    ),
    "recursion through a condition": (
        SWITCHES + "ok(I, t) :- holds(up(I), t), holds(up(J+1), t) : ok(J, t), J < I."
        "won(t) :- ok(4, t), ok(2, t).",
        3,
        6,
    ),
    "recursion through a sum": (
        SWITCHES + "ok(I, t) :- holds(up(I), t), #sum { 3-2*J : ok(J, t), J < I } != -1."
        "won(t) :- ok(4, t), ok(2, t).",
        3,
        6,
    ),
    "loop that nothing feeds": (WALK + "a(t) :- b(t).  b(t) :- a(t).  a(t) :- do(two, t).  :- b(t).", 4, 1),
    "loop through a count": (
        SWITCHES + "lit(I, t) :- holds(up(I), t).  lit(I, t) :- item(I), 2 { lit(J, t) : item(J) }."
        "won(t) :- lit(I, t) : item(I).",
        2,
        12,
    ),
    "loop among the facts": (
        WALK + ":- do(two, t), good(2).  #program base.  good(1) :- not good(0).  "
        "good(2) :- good(1).  good(1) :- good(2).  good(0) :- not good(-1), given(3).",
        4,
        1,
    ),
    "counter without an end": (
        "action(up).  init(n(0)).  #program step(t).  holds(n(N+1), t) :- do(up, t), holds(n(N), t-1)."
        "won(t) :- holds(n(5), t).",
        5,
        1,
    ),
    "view of the state": (
        WALK + ":- low(t-1), do(two, t).  #program check(t).  low(t) :- holds(on(0..1), t).",
        3,
        1,
    ),
    "time in front": (WALK + ":- low(t-1, yes), do(two, t).  low(t, yes) :- holds(on(2), t).", 3, 2),
    "look at the start": (WALK + ":- do(two, t), holds(on(S), t-1), holds(on(S), 0).", 3, 2),
    "another name for the time": (WALK + '#program step(now).  :- do(two, now), t != "now".', 4, 1),
    "classical negation": (WALK + "-fast(t) :- holds(on(2), t).  fast(t) :- do(two, t).", 3, 2),
    "negated head": (WALK + "not holds(on(2), t) :- turn(t).", 3, 1),
    "pools": (WALK + "seen(1, t; 1, 2, t) :- holds(on(1; 3), t).  :- seen(1, 2, t), do(one, t).", 2, 1),
    "constant": ("#const worst = two." + WALK + ":- do(worst, t).", 4, 1),
    "won at the start": (WALK + "#program check(t).  won(t) :- holds(on(0), t).", 0, 1),
    "won, with no legal move": (WALK + ":- given(2).  #program check(t).  won(t) :- holds(on(0), t).", 0, 1),
    "illegal start": (WALK + "#program check(t).  won(t) :- holds(on(0), t).  :- holds(on(0), t).", None, 0),
    "no action": ("init(x).  #program check(t).  won(t) :- not holds(x, t).", None, 0),
    "no fluent": ("action(a; b).  #program step(t).  won(t) :- do(b, t).", 1, 1),
    "time limits that never tip": (WALK + ":- do(two, t), 0 < t, t <= horizon.  :- do(one, t), t < 1.", 4, 1),
    "unread clock": (WALK + "late(t) :- t > 1.", 2, 1),
    "needs by the clock": (WALK + "needs(2-t, t) :- holds(on(1), t), t < 2.", 2, 1),
    "needs by a timetable": ("needs(9, 2)." + WALK, 2, 1),
    "tuning by the clock": (WALK + ":- tuned, holds(on(S), t), S > 2*t.", 2, 1),
    "tuning by a timetable": (WALK + ":- tuned, given(t), holds(on(1), t).", 2, 1),
    "tuning that negates the clock": (
        WALK + "begun(t) :- tuned, t > 0.  :- tuned, turn(t), not begun(t).",
        2,
        1,
    ),
    "tuning with a choice": (WALK + "1 { side(1..2, t) } 1 :- tuned.  :- tuned, not 1 { side(S, t) }.", 2, 1),
    "tuning with a fluent": (WALK + "holds(mark, t) :- tuned.  :- tuned, not holds(mark, t).", 2, 1),
    "tuning that the game reads": (
        WALK + "slow(t) :- tuned, turn(t).  :- slow(t), not turn(t).  idle(t) :- not slow(t), not turn(t)."
        ":- idle(t), do(one, t).  :- tuned, turn(t), not slow(t).",
        2,
        1,
    ),
    "tuning by its constant": (WALK + "on(t) :- tuning = on.  :- tuned, not on(t).", 2, 1),
    "a fact beside tuning": (WALK + ":- given(2), do(two, t).  #program base.  given(1) :- tuned.", 4, 1),
}
