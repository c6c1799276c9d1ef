"""The circuit runs any deterministic step exactly, from the ASP alone."""

import os
from collections import Counter
from os.path import commonprefix

import numpy as np
import pytest
from bare_games import circuit_for, random_encoding, solver_plans
from helpers import GAMES, task_of
from random_levels import draw

import tileplan
from tileplan.engines import circuit
from tileplan.engines.circuit import ceilings, machine, step
from tileplan.engines.circuit.states import States

SEEDS = range(int(os.environ.get("TILEPLAN_SEEDS", 60)))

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
# Each has its least cost, and its number of plans of that cost, worked out by hand.
FEATURES = {
    "plain": (WALK, 2, 1),
    "costly action": (WALK + "holds(rest, t) :- do(two, t).  skips(t) :- holds(rest, t-1).", 3, 2),
    "win while paying": (
        "action(a).  #program step(t).  holds(rest, t) :- do(a, t).  skips(t) :- holds(rest, t-1)."
        "won(t) :- skips(t).",
        *(2, 1),
    ),
    "win by an action": (WALK + "won(t) :- do(one, t), holds(on(0), t-1).", 1, 1),
    "count": (SWITCHES + "won(t) :- #count { I : holds(up(I), t) } = 3.", 3, 24),
    "sum": (SWITCHES + "won(t) :- #sum { I : holds(up(I), t) } = 5.", 2, 4),
    "large weights": (SWITCHES + "won(t) :- #sum { I*100000001 : holds(up(I), t) } > 600000006.", 2, 2),
    "negative weights": (SWITCHES + "won(t) :- #sum { 5-2*I : holds(up(I), t) } = -4.", 2, 2),
    "assignment": (SWITCHES + "total(N, t) :- N = #sum { I : holds(up(I), t) }.  won(t) :- total(9, t).", 3, 6),
    "conditional literal": (SWITCHES + "won(t) :- holds(up(1), t), holds(up(I+1), t) : holds(up(I), t), I < 3.", 3, 6),
    "conditional effect": (
        SWITCHES + "holds(ok, t) :- holds(up(3), t), holds(up(I-1), t) : holds(up(I), t), I > 1."
        "won(t) :- holds(ok, t).",
        *(3, 6),
    ),
    "positive loop": (
        SWITCHES + "lit(1, t) :- holds(up(1), t).  won(t) :- lit(3, t)."
        "lit(J, t) :- lit(I, t), item(J), |I-J| = 1, holds(up(J), t).",
        *(3, 6),
    ),
    "loop that nothing feeds": (WALK + "a(t) :- b(t).  b(t) :- a(t).  a(t) :- do(two, t).  :- b(t).", 4, 1),
    "loop through a count": (
        SWITCHES + "lit(I, t) :- holds(up(I), t).  lit(I, t) :- item(I), 2 { lit(J, t) : item(J) }."
        "won(t) :- lit(I, t) : item(I).",
        *(2, 12),
    ),
    "loop among the facts": (
        WALK + ":- do(two, t), good(2).  #program base.  good(1) :- not good(0).  "
        "good(2) :- good(1).  good(1) :- good(2).  good(0) :- not good(-1), given(3).",
        *(4, 1),
    ),
    "counter without an end": (
        "action(up).  init(n(0)).  #program step(t).  holds(n(N+1), t) :- do(up, t), holds(n(N), t-1)."
        "won(t) :- holds(n(5), t).",
        *(5, 1),
    ),
    "view of the state": (WALK + ":- low(t-1), do(two, t).  #program check(t).  low(t) :- holds(on(0..1), t).", 3, 1),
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
    "unread clock": (WALK + "late(t) :- t > 1.", 2, 1),
    "needs by the clock": (WALK + "needs(2-t, t) :- holds(on(1), t), t < 2.", 2, 1),
    "tuning by the clock": (WALK + ":- tuned, holds(on(S), t), S > 2*t.", 2, 1),
    "tuning by a timetable": (WALK + ":- tuned, given(t), holds(on(1), t).", 2, 1),
    "tuning that negates the clock": (WALK + "begun(t) :- tuned, t > 0.  :- tuned, turn(t), not begun(t).", 2, 1),
    "tuning with a choice": (WALK + "1 { side(1..2, t) } 1 :- tuned.  :- tuned, not 1 { side(S, t) }.", 2, 1),
    "tuning with a fluent": (WALK + "holds(mark, t) :- tuned.  :- tuned, not holds(mark, t).", 2, 1),
    "tuning that the game reads": (
        WALK + "slow(t) :- tuned, turn(t).  :- slow(t), not turn(t).  idle(t) :- not slow(t), not turn(t)."
        ":- idle(t), do(one, t).  :- tuned, turn(t), not slow(t).",
        *(2, 1),
    ),
    "tuning by its constant": (WALK + "on(t) :- tuning = on.  :- tuned, not on(t).", 2, 1),
    "a fact beside tuning": (WALK + ":- given(2), do(two, t).  #program base.  given(1) :- tuned.", 4, 1),
}  # fmt: skip


@pytest.fixture(params=["roomy", "cramped"])
def room(request, monkeypatch):
    """Cramped, a small task goes all the ways that a large one does."""
    if request.param == "cramped":
        monkeypatch.setattr(circuit, "_FIRST_FLUENTS", 1)
        monkeypatch.setattr(machine, "_WIDE", 0)
        monkeypatch.setattr(step, "_BEST_WIDTH", 1)
        for name in ("_FIRST_TRY", "_FIRST_TRY_WITH_BUDGET", "_STATES_PER_LAYER"):
            monkeypatch.setattr(ceilings, name, 1)


def assert_finds(make, plans, budget):
    costs = Counter(cost for cost, _ in plans)
    listed = list(make().plans(shortest=False))
    assert sorted(listed) == plans
    assert [plan.cost for plan in listed] == sorted(costs.elements())
    engine = make()
    assert (best := engine.cheapest()) in (plans or [None])
    assert (best and best.cost) == min(costs, default=None)
    graph = engine.graph(budget)
    assert graph.counts() == costs
    assert graph.opening() == tuple(commonprefix([actions for _, actions in plans]))


@pytest.mark.parametrize("feature", FEATURES)
def test_features(monkeypatch, room, feature):
    text, cost, number = FEATURES[feature]
    assert circuit_for(monkeypatch, text).count(shortest=True) == ({cost: number} if number else {})
    assert_finds(lambda: circuit_for(monkeypatch, text, 5), solver_plans(text, 5), 5)


def test_random_encodings(monkeypatch, room):
    longest = Counter()
    for seed in SEEDS:
        plans = solver_plans(text := random_encoding(seed), 4)
        assert sorted(circuit_for(monkeypatch, text, 4).plans(shortest=False)) == plans, text
        longest[plans[-1][0] if plans else None] += 1
    assert longest[None] and longest[4] > len(SEEDS) / 10


@pytest.mark.parametrize("room", ["cramped"], indirect=True)
@pytest.mark.parametrize("game", GAMES)
def test_the_games_when_cramped(room, game):
    for seed in SEEDS[::10]:
        text, budget, plans = draw(game, seed)
        task = task_of(tileplan.loads(text), budget)
        assert_finds(lambda: circuit.CircuitEngine(task, lambda _: None), plans, budget)  # noqa: B023


def test_counts_go_past_64_bits(monkeypatch):
    text = """action(1..3).  init(n(0)).  #program step(t).
              holds(n(N+1), t) :- holds(n(N), t-1), N < 100.  won(t) :- holds(n(100), t)."""
    assert circuit_for(monkeypatch, text).count(shortest=False) == {100: 3**100}


def test_listing_is_lazy(monkeypatch):
    plans = circuit_for(monkeypatch, SWITCHES + "won(t) :- 4 { holds(up(I), t) }.", 100_000).plans(False)
    assert [next(plans).cost for _ in range(25)] == [4] * 24 + [6]


def test_a_wrong_guess_at_exclusive_fluents_is_taken_back(monkeypatch, room):
    # One bead at the start, a second one late, and the win needs both.
    text = """action(go).  init(bead(0)).  #program step(t).
              holds(bead(N+1), t) :- holds(bead(N), t-1), N < 100.  holds(bead(0), t) :- holds(bead(70), t).
              won(t) :- holds(bead(90), t), holds(bead(20), t)."""
    engine = circuit_for(monkeypatch, text)
    assert engine.cheapest().cost == 90
    assert engine._wrong_guesses == {("bead", 1, ())}


@pytest.mark.parametrize("room", ["cramped"], indirect=True)
@pytest.mark.parametrize("guard", ["", "tuned,"])
def test_needs_is_the_bound(monkeypatch, room, guard):
    text = f"""action(1..6).  init(n(0)).  #program step(t).  won(t) :- holds(n(30), t).
               holds(n(N+1), t) :- holds(n(N), t-1), N < 30.  holds(junk(A), t) :- do(A, t).
               needs(30-N, t) :- {guard} holds(n(N), t), N < 30.  needs(9-t, t) :- {guard} t < 9."""
    proven = []
    assert circuit_for(monkeypatch, text, report=proven.append).cheapest().cost == 30
    assert {progress.at_least for progress in proven} <= {0, 1, 2, 30}


def test_a_tuned_constraint_prunes(monkeypatch):
    # Without it, the search would go on to the budget.
    text = """action(up).  init(n(0)).  #program step(t).  won(t) :- holds(n(-1), t).
              holds(n(N+1), t) :- holds(n(N), t-1).  :- tuned, holds(n(N), t), N > 3."""
    assert (engine := circuit_for(monkeypatch, text, 5000)).cheapest() is None
    assert engine.progress.at_least < 10


@pytest.mark.parametrize("words", [1, 3])
@pytest.mark.parametrize("hash_values", [2**12, 3])
def test_states_are_told_apart_whatever_their_hash(monkeypatch, words, hash_values):
    home = States._home
    monkeypatch.setattr(States, "_home", lambda self, states: home(self, states) % hash_values)
    rng, states, numbers = np.random.default_rng(0), States(words), {}
    for size in (1, 0, 50, 3000, 3000, 3000):
        batch = rng.integers(0, 8 if words > 1 else 500, (words, size), np.uint64) << np.uint64(55)
        found, is_new = states.add(batch)
        rows, known = list(map(tuple, batch.T.tolist())), set(numbers)
        assert [numbers.setdefault(*pair) for pair in zip(rows, found, strict=True)] == list(found)
        assert sorted(rows[index] for index in np.flatnonzero(is_new)) == sorted(numbers.keys() - known)
    assert sorted(numbers.values()) == list(range(1, states.end))
