"""The symbolic engine runs what the circuit runs, and relies on nothing that it has not proven."""

import gc
import math
import os
import random
import subprocess
import sys
from functools import partial
from itertools import product

import pytest
import sokoban
from bare_games import (
    assert_engine_finds,
    disguise_heads,
    list_plans_by_clingo,
    make_circuit_engine,
    make_random_encoding,
)
from features import FEATURES
from helpers import CORRIDOR, ENDLESS, TILEPLAN, cli, eventually, records, task_of
from own_games import EXAMPLES, TAKE_ALL
from random_levels import SEEDS

import tileplan
from tileplan.engines.circuit import grounding
from tileplan.engines.symbolic import SymbolicEngine, diagrams, invariants, relation

MB = 1 << 20
HANOI = EXAMPLES / "hanoi" / "hanoi.lp"
# A counter that takes 20 steps to reach its end, which is further than the guesses about invariants look.
LONG_WALK = """action(go).  init(at(0)).  #program step(t).
holds(at(N+1), t) :- holds(at(N), t-1), N < 20.
"""


@pytest.fixture
def make_engine(monkeypatch):
    return partial(make_circuit_engine, monkeypatch, engine_type=SymbolicEngine)


@pytest.fixture(params=["normal", "tiny"])
def thresholds(request, monkeypatch):
    """Run a test with the normal thresholds, and with tiny ones, under which most guesses are wrong."""
    if request.param == "tiny":
        monkeypatch.setattr(grounding, "FIRST_FLUENT_LIMIT", 1)
        monkeypatch.setattr(invariants, "_SAMPLE_STEPS", 0)
        monkeypatch.setattr(relation, "_MAX_PART_NODES", 1)
        monkeypatch.setattr(diagrams, "_MAX_CLUSTER_NODES", 1)
    return request.param


@pytest.mark.parametrize("feature", FEATURES)
def test_features(make_engine, thresholds, feature):
    text, cost, number = FEATURES[feature]
    assert make_engine(text).count_plans(shortest=True) == ({cost: number} if number else {})
    assert_engine_finds(lambda: make_engine(text, 5), list_plans_by_clingo(text, 5), 5)


@pytest.mark.parametrize("seeds", [SEEDS[:8], pytest.param(SEEDS[8:60], marks=pytest.mark.slow)], ids=str)
def test_random_encodings(make_engine, thresholds, seeds):
    for text in map(make_random_encoding, seeds[thresholds == "tiny" :: 2]):
        plans = list_plans_by_clingo(text, 4)
        assert_engine_finds(partial(make_engine, disguise_heads(text), 4), plans, 4)


def make_random_token_game(seed):
    """Return a game whose tokens look like groups, and whose moves may lose a token or double it."""
    rng = random.Random(seed)
    fluents = [f"{name}({place})" for name in ("red", "blue") for place in (1, 2, 3)]

    def draw_literal(*times):
        return f"{rng.choice(['', '', 'not '])}holds({rng.choice(fluents)}, {rng.choice(times)})"

    rules = ["action(a; b; c).  init(red(1); blue(2)).  inertial(red(1..3); blue(1..3)).  #program step(t)."]
    for action, name in product("abc", ("red", "blue")):
        if rng.random() < 0.6:
            leaves = f"do({action}, t), holds({name}(P), t-1)"
            rules.append(f"holds({name}((P + {rng.randint(0, 1)}) \\ 3 + 1), t) :- {leaves}.")
            exception = f", {draw_literal('t-1')}" if rng.random() < 0.3 else ""
            rules.append(f"ends({name}(P), t) :- {leaves}{exception}.")
    for number in range(rng.randint(0, 3)):
        rules.append(f"seen({number}, t) :- {draw_literal('t')}, {draw_literal('t', 't', 't-1')}.")
        rules.append(f":- do({rng.choice('abc')}, t), {rng.choice(['', 'not '])}seen({number}, t).")
    rules.append(f"won(t) :- {draw_literal('t')}, {draw_literal('t')}, {draw_literal('t', 't-1')}.")
    return "\n".join(rules)


@pytest.mark.parametrize("seeds", [range(30), pytest.param(range(30, 300), marks=pytest.mark.slow)], ids=str)
def test_random_games_with_doubtful_groups(make_engine, thresholds, seeds):
    for text in map(make_random_token_game, seeds[thresholds == "tiny" :: 2]):
        assert sorted(make_engine(text, 4).list_plans(shortest=False)) == list_plans_by_clingo(text, 4), text


@pytest.mark.parametrize(
    "seed", [*SEEDS[:2], *(pytest.param(n, marks=pytest.mark.slow) for n in SEEDS[2:20])]
)
def test_random_sokoban_boards(thresholds, seed):
    text = sokoban.random_board(seed)
    engine = SymbolicEngine(task_of(tileplan.loads(text, game="sokoban")), lambda _: None)
    plans = sorted("".join(plan.actions) for plan in engine.list_plans(shortest=True))
    assert plans == sokoban.shortest_plans(text)


@pytest.mark.parametrize(
    "rules",
    [
        pytest.param(
            "holds(coin(1), t) :- holds(at(20), t).  holds(coin(2), t) :- holds(at(20), t-1)."
            "inertial(coin(1..2)).  won(t) :- holds(coin(1), t-1), holds(coin(2), t-1).",
            id="a count",
        ),
        pytest.param(
            "holds(at(3), t) :- holds(at(20), t-1).  holds(at(7), t) :- holds(at(20), t-1)."
            "won(t) :- holds(at(3), t-1), holds(at(7), t-1).",
            id="a group",
        ),
        pytest.param(
            "holds(ghost(N-1), t) :- holds(at(N), t), N > 0.  holds(at(0), t) :- holds(at(20), t-1)."
            "holds(ghost(0), t) :- holds(at(20), t-1).  won(t) :- holds(at(N), t-1), holds(ghost(N), t-1).",
            id="a mutex between kinds",
        ),
    ],
)
def test_a_guess_that_fails_only_late_is_not_relied_on(make_engine, rules):
    assert make_engine(LONG_WALK + rules).count_plans(shortest=True) == {22: 1}


def test_a_guess_falls_with_another_that_its_proof_has_assumed(make_engine):
    # No alarm rings as long as no bell does, and no bell rings as long as no candle burns.
    rules = """holds(alarm(1..2), t) :- holds(bell(_), t-1).  holds(bell(1..2), t) :- holds(candle(_), t-1).
               holds(candle(1..2), t) :- holds(at(18), t-1).  won(t) :- holds(alarm(1), t-1)."""
    text = LONG_WALK + rules + "holds(at(20), t) :- holds(at(20), t-1)."
    assert make_engine(text).count_plans(shortest=True) == {22: 1}


def test_an_illegal_move_that_would_break_a_group_stays_illegal(make_engine):
    # The token is at one place at most, but only because the constraint forbids "copy".
    text = """action(copy; wait).  init(at(2)).  inertial(at(1..2)).  #program step(t).
              holds(at(1), t) :- do(copy, t), holds(at(2), t-1).  :- do(copy, t), holds(at(1), t).
              holds(at(2), t) :- do(wait, t).  holds(late, t).  won(t) :- holds(late, t-1)."""
    assert_engine_finds(lambda: make_engine(text, 3), [(2, ("wait", "wait"))], 3)


def test_a_move_that_is_legal_only_because_it_breaks_a_group_is_kept(make_engine):
    text = """action(copy; wait).  init(at(2)).  inertial(at(1..2)).  #program step(t).
              holds(at(1), t) :- do(copy, t), holds(at(2), t-1).  holds(at(2), t) :- do(wait, t).
              both(t) :- holds(at(1), t), holds(at(2), t).  :- do(copy, t), not both(t).
              won(t) :- holds(at(1), t)."""
    assert_engine_finds(lambda: make_engine(text, 2), [(1, ("copy",)), (2, ("wait", "copy"))], 2)


def test_invariants_are_found_and_end_the_backward_search(make_engine):
    # A token moves between two lamps, so the two are never lit together. The 30 items do not matter.
    text = """action(swap; take(1..30)).  init(lit(1)).  inertial(lit(1..2); got(1..30)).  #program step(t).
              holds(lit(3-I), t) :- do(swap, t), holds(lit(I), t-1).
              ends(lit(I), t) :- do(swap, t), holds(lit(I), t-1).  holds(got(I), t) :- do(take(I), t).
              won(t) :- holds(lit(1), t), holds(lit(2), t)."""
    engine = make_engine(text)
    assert engine.find_shortest_plan() is None
    assert engine.get_statistics()["forward layers"] == 1


def test_the_answer_is_the_same_if_no_proof_can_be_afforded(monkeypatch):
    level = tileplan.loads("#######\n#@ $ .#\n#  $ .#\n#######\n", game="sokoban")
    with_proofs = SymbolicEngine(task_of(level), lambda _: None)
    counts = with_proofs.count_plans(shortest=True)
    monkeypatch.setattr(invariants, "_MAX_PROOF_WORK", -1)
    without_proofs = SymbolicEngine(task_of(level), lambda _: None)
    assert without_proofs.count_plans(shortest=True) == counts != {}
    assert without_proofs.get_statistics()["invariants"] < with_proofs.get_statistics()["invariants"]


def test_plans_are_counted_exactly_where_the_states_are_too_many_to_list(write):
    level = tileplan.loads("item(1..25).", name="items.lp", game=write(TAKE_ALL, "take.lp"))
    assert tileplan.count(level, engine="symbolic") == math.factorial(25)
    assert tileplan.count(level, engine="symbolic", after="take(7) take(9)") == math.factorial(23)
    assert tileplan.solve(level, engine="symbolic", budget=24).status == "unsolvable"


def test_a_sum_in_needs_does_not_make_the_relation_large(write):
    needs = r"""apart(I, J, t) :- holds(got(I), t), item(J), not holds(got(J), t), (I*I*J + J*J) \ 11 < 2.
                needs(1, t) :- #count { I, J : apart(I, J, t) } > 20."""
    level = tileplan.loads("item(1..28).", name="items.lp", game=write(TAKE_ALL + needs, "take.lp"))
    assert tileplan.solve(level, engine="symbolic").cost == 28


@pytest.mark.parametrize("first", [1, 2, 3])
def test_counting_notices_a_lower_bound_that_claims_too_much(write, first):
    def load(claim):
        """Return a level with a claim about the plans that begin with one item. They need two more steps."""
        needs = f"needs({claim}, t) :- do(take({first}), t), 1 {{ holds(got(I), t) }} 1."
        return tileplan.loads("item(1..3).", name="items.lp", game=write(TAKE_ALL + needs, "take.lp"))

    assert tileplan.count(load(2), engine="symbolic", budget=4) == tileplan.count(
        load(2), engine="asp", budget=4
    )
    with pytest.raises(tileplan.UsageError, match="needs/2 claims too much"):
        tileplan.count(load(3), engine="symbolic")


def test_a_relation_that_grows_too_large_is_a_limit(write):
    done = cli("solve", write(ENDLESS), "--engine", "symbolic", "--json")
    [record] = records(done)
    assert (done.returncode, record["status"]) == (3, "limit")
    assert "the transition relation is too large for the symbolic engine" in record["message"]


def test_time_runs_out_and_the_bound_is_reported():
    level = tileplan.loads("discs(40). pegs(3).", name="tall.lp", game=HANOI)

    def stop_at_a_bound(progress):
        if progress.at_least > 5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        tileplan.solve(level, engine="symbolic", progress=stop_at_a_bound, timeout=60)
    with pytest.raises(tileplan.LimitError, match="time ran out"):
        tileplan.solve(level, engine="symbolic", timeout=0.5)


def test_memory_runs_out():
    level = tileplan.loads("discs(25). pegs(4).", name="tall.lp", game=HANOI)
    with pytest.raises(tileplan.LimitError, match="memory ran out"):
        tileplan.solve(level, engine="symbolic", max_memory=40 * MB, timeout=100)


def test_stats_describe_the_diagrams(write):
    [record] = records(cli("solve", write(CORRIDOR), "--engine", "symbolic", "--stats", "--json"))
    assert record["stats"]["forward layers"] + record["stats"]["backward layers"] == record["cost"] + 1
    assert min(record["stats"][name] for name in ("state bits", "relation nodes", "nodes created")) > 0


@pytest.mark.skipif(sys.platform != "linux", reason="this needs Linux's limit on addresses")
def test_it_runs_under_a_limit_on_addresses(write):
    import resource

    limit = partial(resource.setrlimit, resource.RLIMIT_AS, (2048 * MB, 2048 * MB))
    command = [*TILEPLAN, "solve", write(CORRIDOR), "--engine", "symbolic"]
    assert subprocess.run(command, preexec_fn=limit, capture_output=True, text=True).stdout == "rrr\n"


@pytest.mark.skipif(sys.platform != "linux", reason="this counts the threads in /proc")
def test_a_finished_search_leaves_no_threads_behind(make_engine):
    text, _, _ = FEATURES["plain"]
    threads_before = len(os.listdir("/proc/self/task"))
    for _ in range(30):
        make_engine(text).find_shortest_plan()
    gc.collect()
    assert eventually(lambda: len(os.listdir("/proc/self/task")) < threads_before + 10)


@pytest.mark.slow
@pytest.mark.parametrize(("board", "cost"), [("xsokoban_0001", 230), ("sasquatch_0007", 199)])
def test_boards_beyond_the_circuit(shared, board, cost):
    solution = tileplan.solve(tileplan.load(shared / "puzzles" / "sokoban" / f"{board}.xsb"), timeout=200)
    assert (solution.status, solution.cost, solution.engine) == ("solved", cost, "symbolic")
