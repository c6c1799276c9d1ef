"""The circuit runs any deterministic step exactly, from the ASP alone."""

import math
from collections import Counter

import numpy as np
import pytest
from bare_games import (
    assert_engine_finds,
    disguise_heads,
    list_plans_by_clingo,
    make_circuit_engine,
    make_random_encoding,
)
from features import FEATURES, SWITCHES
from helpers import GAMES, task_of
from random_levels import SEEDS, draw

import tileplan
from tileplan.engines.circuit import CircuitEngine, beam, evaluation, grounding, layers, preconditions, step
from tileplan.engines.circuit.states import StateTable


@pytest.fixture(params=["normal", "tiny"])
def thresholds(request, monkeypatch):
    """Run a test with the normal thresholds, and with tiny ones that send a small task down the paths of a
    large one.
    """
    if request.param == "tiny":
        monkeypatch.setattr(grounding, "FIRST_FLUENT_LIMIT", 1)
        monkeypatch.setattr(evaluation, "_MIN_ARRAY_WIDTH", 0)
        monkeypatch.setattr(step, "_BEST_WIDTH", 1)
        for name in ("_FIRST_MAX_STATES", "_FIRST_MAX_STATES_WITH_BUDGET", "_MIN_STATES_PER_LAYER"):
            monkeypatch.setattr(layers, name, 1)
    return request.param


@pytest.mark.parametrize("feature", FEATURES)
def test_features(monkeypatch, thresholds, feature):
    text, cost, number = FEATURES[feature]
    assert make_circuit_engine(monkeypatch, text).count_plans(shortest=True) == (
        {cost: number} if number else {}
    )
    assert_engine_finds(lambda: make_circuit_engine(monkeypatch, text, 5), list_plans_by_clingo(text, 5), 5)


@pytest.mark.parametrize("seeds", [SEEDS[:24], pytest.param(SEEDS, marks=pytest.mark.slow)], ids=str)
def test_random_encodings(monkeypatch, thresholds, seeds):
    longest = Counter()
    for seed in seeds[thresholds == "tiny" :: 2]:
        plans = list_plans_by_clingo(text := make_random_encoding(seed), 4)
        assert (
            sorted(make_circuit_engine(monkeypatch, disguise_heads(text), 4).list_plans(shortest=False))
            == plans
        ), text
        longest[plans[-1][0] if plans else None] += 1
    assert longest[None] and longest[4] > len(seeds) / 10


@pytest.mark.slow
def test_an_encoding_with_a_backward_rule_is_refused_or_run_exactly(monkeypatch):
    refused = 0
    for seed in SEEDS:
        text = make_random_encoding(seed, has_backward_rule=True)
        try:
            plans = sorted(
                make_circuit_engine(monkeypatch, disguise_heads(text), 3).list_plans(shortest=False)
            )
        except tileplan.UsageError as error:
            assert "loop through negation" in str(error)
            refused += 1
        else:
            assert plans == list_plans_by_clingo(text, 3), text
    assert 0 < refused < len(SEEDS)


@pytest.mark.slow
@pytest.mark.parametrize("thresholds", ["tiny"], indirect=True)
@pytest.mark.parametrize("game", GAMES)
def test_the_games_under_tiny_thresholds(thresholds, game):
    for seed in SEEDS[::15]:
        text, budget, plans = draw(game, seed)
        task = task_of(tileplan.loads(text), budget)
        assert_engine_finds(lambda: CircuitEngine(task, lambda _: None), plans, budget)  # noqa: B023


@pytest.fixture
def eager_preconditions(monkeypatch):
    """Use the preconditions from the first batch on, whether or not they save work."""
    monkeypatch.setattr(step, "_MANY_CHOICES", 0)
    monkeypatch.setattr(step, "_WORK_BEFORE_TUNING", -1)
    monkeypatch.setattr(step, "_MAX_PASSING_SHARE", math.inf)


@pytest.mark.parametrize("feature", FEATURES)
def test_features_with_preconditions(monkeypatch, eager_preconditions, feature):
    text, _, _ = FEATURES[feature]
    assert_engine_finds(lambda: make_circuit_engine(monkeypatch, text, 4), list_plans_by_clingo(text, 4), 4)


@pytest.mark.parametrize("allowance", [10, 0])
@pytest.mark.parametrize("seeds", [SEEDS[:8], pytest.param(SEEDS[8:], marks=pytest.mark.slow)], ids=str)
def test_random_encodings_with_preconditions(monkeypatch, eager_preconditions, seeds, allowance):
    monkeypatch.setattr(preconditions, "_COFACTORS_PER_GATE", allowance)
    monkeypatch.setattr(preconditions, "_FEW_CHOICES", 1)
    for text in map(make_random_encoding, seeds):
        plans = make_circuit_engine(monkeypatch, text, 4).list_plans(shortest=False)
        assert sorted(plans) == list_plans_by_clingo(text, 4), text


@pytest.mark.parametrize("game", GAMES)
@pytest.mark.parametrize("seeds", [SEEDS[:1], pytest.param(SEEDS[1::6], marks=pytest.mark.slow)], ids=str)
def test_the_games_with_preconditions(eager_preconditions, game, seeds):
    for seed in seeds:
        text, budget, plans = draw(game, seed)
        engine = CircuitEngine(task_of(tileplan.loads(text), budget), lambda _: None)
        assert sorted(engine.list_plans(shortest=False)) == plans, text


def test_preconditions_leave_only_the_possible_moves(monkeypatch, eager_preconditions):
    text = """action(walk(A, A+1); walk(A+1, A)) :- A = 0..99.  init(at(50)).  #program step(t).
              :- do(walk(A, _), t), not holds(at(A), t-1).  holds(at(B), t) :- do(walk(_, B), t).
              won(t) :- holds(at(100), t)."""
    engine = make_circuit_engine(monkeypatch, text)
    assert engine.find_shortest_plan().cost == 50
    circuit = engine._step
    tried = {circuit.choices[move] for move in circuit._preconditions.find_moves(circuit.start)}
    assert tried == {"walk(50,49)", "walk(50,51)"}


@pytest.mark.parametrize(
    "guide",
    [
        "won(t) :- holds(up(I), t) : action(I).",
        "open(t) :- action(I), not holds(up(I), t).  won(t) :- not open(t).",
        "won(t) :- 30 { holds(up(I), t) }.",
        "needs(30-N, t) :- N = { holds(up(I), t) }.  won(t) :- holds(over, t).  "
        "holds(over, t) :- 30 { holds(up(I), t) }.",
    ],
    ids=["all", "none left", "a count", "needs"],
)
def test_the_beam_follows_the_goal_or_needs(monkeypatch, guide):
    monkeypatch.setattr(beam, "_FIRST_WIDTH", 1)
    text = f"""action(1..30).  #program step(t).  holds(up(I), t) :- do(I, t), not holds(up(I), t-1).
               holds(up(I), t) :- holds(up(I), t-1), not do(I, t).  {guide}"""
    search = beam.BeamSearch(make_circuit_engine(monkeypatch, text)._step)
    *unfinished, plan = (search.advance(max_cost=100) for _ in range(30))
    assert not any(unfinished) and sorted(map(int, plan)) == list(range(1, 31))


def test_counts_go_past_64_bits(monkeypatch):
    text = """action(1..3).  init(n(0)).  #program step(t).
              holds(n(N+1), t) :- holds(n(N), t-1), N < 100.  won(t) :- holds(n(100), t)."""
    assert make_circuit_engine(monkeypatch, text).count_plans(shortest=False) == {100: 3**100}


def test_listing_is_lazy(monkeypatch):
    plans = make_circuit_engine(
        monkeypatch, SWITCHES + "won(t) :- 4 { holds(up(I), t) }.", 100_000
    ).list_plans(False)
    assert [next(plans).cost for _ in range(25)] == [4] * 24 + [6]


def test_a_refuted_mutex_group_is_dropped(monkeypatch, thresholds):
    # One bead at the start, a second one late, and the win needs both.
    text = """action(go).  init(bead(0)).  #program step(t).
              holds(bead(N+1), t) :- holds(bead(N), t-1), N < 100.  holds(bead(0), t) :- holds(bead(70), t).
              won(t) :- holds(bead(90), t), holds(bead(20), t)."""
    engine = make_circuit_engine(monkeypatch, text)
    assert engine.find_shortest_plan().cost == 90
    assert engine._refuted_mutexes == {("bead", 1, ())}


@pytest.mark.parametrize("thresholds", ["tiny"], indirect=True)
@pytest.mark.parametrize("guard", ["", "tuned,"])
def test_needs_is_the_lower_bound(monkeypatch, thresholds, guard):
    text = f"""action(1..6).  init(n(0)).  #program step(t).  won(t) :- holds(n(30), t).
               holds(n(N+1), t) :- holds(n(N), t-1), N < 30.  holds(junk(A), t) :- do(A, t).
               needs(30-N, t) :- {guard} holds(n(N), t), N < 30.  needs(9-t, t) :- {guard} t < 9."""
    proven = []
    assert make_circuit_engine(monkeypatch, text, report=proven.append).find_shortest_plan().cost == 30
    assert {progress.at_least for progress in proven} <= {0, 1, 2, 30}


def test_a_tuned_constraint_prunes(monkeypatch):
    # Without it, the search would go on to the budget.
    text = """action(up).  init(n(0)).  #program step(t).  won(t) :- holds(n(-1), t).
              holds(n(N+1), t) :- holds(n(N), t-1).  :- tuned, holds(n(N), t), N > 3."""
    assert (engine := make_circuit_engine(monkeypatch, text, 5000)).find_shortest_plan() is None
    assert engine.progress.at_least < 10


@pytest.mark.parametrize("words", [1, 3])
@pytest.mark.parametrize("hash_values", [2**12, 3])
def test_states_are_told_apart_whatever_their_hash(monkeypatch, words, hash_values):
    real_hash = StateTable._hash
    monkeypatch.setattr(StateTable, "_hash", lambda self, states: real_hash(self, states) % hash_values)
    rng, states, numbers = np.random.default_rng(0), StateTable(words), {}
    for size in (1, 0, 50, 3000, 3000, 3000):
        batch = rng.integers(0, 8 if words > 1 else 500, (words, size), np.uint64) << np.uint64(55)
        found, is_new = states.add(batch)
        rows, known = list(map(tuple, batch.T.tolist())), set(numbers)
        assert [numbers.setdefault(*pair) for pair in zip(rows, found, strict=True)] == list(found)
        assert sorted(rows[index] for index in np.flatnonzero(is_new)) == sorted(numbers.keys() - known)
    assert sorted(numbers.values()) == list(range(1, states.end))
