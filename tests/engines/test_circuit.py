"""The circuit runs any deterministic step exactly, from the ASP alone."""

from collections import Counter
from itertools import takewhile

import numpy as np
import pytest
from bare_games import circuit_for, random_encoding, solver_plans, veiled
from features import FEATURES, SWITCHES
from helpers import GAMES, task_of
from random_levels import SEEDS, draw

import tileplan
from tileplan.engines.circuit import CircuitEngine, grounding, layers, machine, step
from tileplan.engines.circuit.states import States


@pytest.fixture(params=["roomy", "cramped"])
def room(request, monkeypatch):
    """Cramped, a small task goes all the ways that a large one does."""
    if request.param == "cramped":
        monkeypatch.setattr(grounding, "_FIRST_FLUENTS", 1)
        monkeypatch.setattr(machine, "_WIDE", 0)
        monkeypatch.setattr(step, "_BEST_WIDTH", 1)
        for name in ("_FIRST_TRY", "_FIRST_TRY_WITH_BUDGET", "_STATES_PER_LAYER"):
            monkeypatch.setattr(layers, name, 1)
    return request.param


def assert_finds(make, plans, budget):
    costs = Counter(cost for cost, _ in plans)
    listed = list(make().plans(shortest=False))
    assert sorted(listed) == plans
    assert [plan.cost for plan in listed] == sorted(costs.elements())
    engine = make()
    assert (best := engine.find_shortest_plan()) in (plans or [None])
    assert (best and best.cost) == min(costs, default=None)
    graph = engine.graph(budget)
    assert graph.counts() == costs
    columns = map(set, zip(*(actions for _, actions in plans), strict=False))
    assert [{action} for action in graph.opening()] == list(takewhile(lambda each: len(each) == 1, columns))


@pytest.mark.parametrize("feature", FEATURES)
def test_features(monkeypatch, room, feature):
    text, cost, number = FEATURES[feature]
    assert circuit_for(monkeypatch, text).count(shortest=True) == ({cost: number} if number else {})
    assert_finds(lambda: circuit_for(monkeypatch, text, 5), solver_plans(text, 5), 5)


def test_random_encodings(monkeypatch, room):
    longest = Counter()
    for seed in SEEDS[room == "cramped" :: 2]:
        plans = solver_plans(text := random_encoding(seed), 4)
        assert sorted(circuit_for(monkeypatch, veiled(text), 4).plans(shortest=False)) == plans, text
        longest[plans[-1][0] if plans else None] += 1
    assert longest[None] and longest[4] > len(SEEDS) / 10


@pytest.mark.slow
def test_a_tangled_encoding_is_refused_or_run_exactly(monkeypatch):
    refused = 0
    for seed in SEEDS:
        text = random_encoding(seed, is_tangled=True)
        try:
            plans = sorted(circuit_for(monkeypatch, veiled(text), 3).plans(shortest=False))
        except tileplan.UsageError as error:
            assert "loop through negation" in str(error)
            refused += 1
        else:
            assert plans == solver_plans(text, 3), text
    assert 0 < refused < len(SEEDS)


@pytest.mark.slow
@pytest.mark.parametrize("room", ["cramped"], indirect=True)
@pytest.mark.parametrize("game", GAMES)
def test_the_games_when_cramped(room, game):
    for seed in SEEDS[::15]:
        text, budget, plans = draw(game, seed)
        task = task_of(tileplan.loads(text), budget)
        assert_finds(lambda: CircuitEngine(task, lambda _: None), plans, budget)  # noqa: B023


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
    assert engine.find_shortest_plan().cost == 90
    assert engine._wrong_guesses == {("bead", 1, ())}


@pytest.mark.parametrize("room", ["cramped"], indirect=True)
@pytest.mark.parametrize("guard", ["", "tuned,"])
def test_needs_is_the_bound(monkeypatch, room, guard):
    text = f"""action(1..6).  init(n(0)).  #program step(t).  won(t) :- holds(n(30), t).
               holds(n(N+1), t) :- holds(n(N), t-1), N < 30.  holds(junk(A), t) :- do(A, t).
               needs(30-N, t) :- {guard} holds(n(N), t), N < 30.  needs(9-t, t) :- {guard} t < 9."""
    proven = []
    assert circuit_for(monkeypatch, text, report=proven.append).find_shortest_plan().cost == 30
    assert {progress.at_least for progress in proven} <= {0, 1, 2, 30}


def test_a_tuned_constraint_prunes(monkeypatch):
    # Without it, the search would go on to the budget.
    text = """action(up).  init(n(0)).  #program step(t).  won(t) :- holds(n(-1), t).
              holds(n(N+1), t) :- holds(n(N), t-1).  :- tuned, holds(n(N), t), N > 3."""
    assert (engine := circuit_for(monkeypatch, text, 5000)).find_shortest_plan() is None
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
