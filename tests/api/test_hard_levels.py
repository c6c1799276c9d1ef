"""A level that is too hard for a proof still gets a plan, which is never called shortest."""

import math

import pytest
from helpers import CORRIDOR, ENDLESS, JAMMED, LEVEL1, cli, records
from own_games import TAKE_ALL, TAKE_ALL_WITHOUT_PROOF

import tileplan
from tileplan.api import hints
from tileplan.api.engine_choice import choose_engines
from tileplan.loading.level import get_context
from tileplan.model.options import Limits

ITEMS = 28
# The lamps make far too many states for the circuit. A solver sees at once that the win needs twelve presses.
NOISY = """action(press(1..40)).  #program step(t).
holds(lit(I), t) :- do(press(I), t), not holds(lit(I), t-1).
holds(lit(I), t) :- holds(lit(I), t-1), not do(press(I), t).
holds(row(1), t) :- do(press(1), t).  holds(row(I), t) :- holds(row(I-1), t-1), do(press(I), t).
won(t) :- holds(row(12), t)."""


@pytest.fixture
def files(write):
    return write(f"item(1..{ITEMS}).", "items.lp"), "--game", write(TAKE_ALL_WITHOUT_PROOF, "take.lp")


@pytest.fixture
def level(files):
    return tileplan.load(files[0], game=files[2])


@pytest.fixture(params=[None, "asp", "circuit", "sat"])
def engine_and_level(request, write):
    """An engine or the default race, with a level on which it finds a plan but no proof."""
    game = write(TAKE_ALL if request.param else TAKE_ALL_WITHOUT_PROOF, "take.lp")
    return request.param, tileplan.loads(f"item(1..{ITEMS}).", name="items.lp", game=game)


def test_any_plan_is_valid_and_comes_with_a_lower_bound(engine_and_level):
    engine, level = engine_and_level
    solution = tileplan.solve(level, any_plan=True, engine=engine, timeout=60)
    assert solution and solution.status == "found"
    assert solution.lower_bound < ITEMS <= solution.cost == tileplan.check(level, solution).cost


def test_any_plan_is_called_shortest_if_that_is_proven():
    solution = tileplan.solve(tileplan.loads(CORRIDOR), any_plan=True, budget=3)
    assert (solution.status, solution.cost, solution.lower_bound) == ("solved", 3, 3)
    assert tileplan.solve(tileplan.loads(CORRIDOR), any_plan=True, budget=2).status == "unsolvable"


def test_any_plan_goes_on_from_the_moves_made(level):
    [solution] = tileplan.solve_many(level, any_plan=True, after="take(1) take(2)", timeout=60)
    assert tileplan.check(level, ["take(1)", "take(2)", *solution.plan]).cost == solution.cost + 2


def test_any_on_the_command_line(files, level):
    done = cli("solve", *files, "--any")
    assert (done.returncode, "with a proven lower bound of" in done.stderr) == (0, True)
    assert "shortest" not in done.stderr and tileplan.check(level, done.stdout)
    [record] = records(cli("solve", *files, "--any", "--json"))
    assert record["status"] == "found" and record["lower_bound"] < record["cost"] == len(record["plan"])


def test_a_limit_keeps_the_best_plan(engine_and_level, time_out_once_a_plan_is_found):
    engine, level = engine_and_level
    with pytest.raises(tileplan.LimitError, match=r"time ran out.*the best plan so far is take") as caught:
        tileplan.solve(level, engine=engine, budget=ITEMS, timeout=60)
    best = caught.value.best
    assert tileplan.check(level, best).cost == best.cost
    assert "shortest" not in str(caught.value) and "--any" in str(caught.value)
    assert ("leave out --engine" in str(caught.value)) == (engine is not None)


@pytest.mark.parametrize("items", range(22, 31, 2))
def test_clingo_finds_the_plan_at_a_tight_budget_though_the_proof_is_out_of_reach(write, items):
    level = tileplan.loads(f"item(1..{items}).", name="items.lp", game=write(TAKE_ALL, "take.lp"))
    assert tileplan.solve(level, any_plan=True, engine="asp", budget=items, timeout=60).cost == items


def test_a_limit_in_a_batch_keeps_the_best_plan(level, time_out_once_a_plan_is_found):
    [solution] = tileplan.solve_many(level, timeout=60)
    assert (bool(solution), solution.status, solution.plan, solution.cost) == (False, "limit", None, None)
    assert tileplan.check(level, solution.best)


def test_a_limit_on_the_command_line_prints_the_best_plan_only_as_such(files, level):
    command = ["solve", *files, "--engine", "circuit", "--max-memory", "150M"]
    done = cli(*command)
    assert (done.returncode, done.stdout) == (3, "")
    assert tileplan.check(level, done.stderr.partition("the best plan so far is ")[2])
    [record] = records(cli(*command, "--json"))
    assert (record["status"], record["plan"], record["cost"]) == ("limit", None, None)
    assert tileplan.check(level, record["best"]["plan"]).cost == record["best"]["cost"]


def test_a_limit_without_a_plan_has_no_best(write):
    done = cli("solve", write(ENDLESS), "--any", "--json", "--timeout", 0.2)
    [record] = records(done)
    assert (done.returncode, record["status"], record["best"]) == (3, "limit", None)
    assert record["message"].endswith("try a longer --timeout")


def test_a_rival_wins_where_the_default_engine_is_lost(write):
    files = write("level.", "level.lp"), "--game", write(NOISY, "noisy.lp")
    [record] = records(cli("solve", *files, "--json", "--stats", "--timeout", 60))
    assert (record["status"], record["cost"], record["engines"][0]) == ("solved", 12, "circuit")
    assert record["winner"] == record["engine"] in record["engines"][1:]
    assert ("relation nodes" if record["winner"] == "symbolic" else "conflicts") in record["stats"]
    assert cli("count", *files, "--timeout", 60).stdout == "1\n"
    assert len(cli("enumerate", *files, "--timeout", 60).stdout.splitlines()) == 1


def test_the_symbolic_engine_joins_the_race(write):
    files = write(f"item(1..{ITEMS}).", "items.lp"), "--game", write(TAKE_ALL, "take.lp")
    [record] = records(cli("solve", *files, "--json", "--stats", "--timeout", 60))
    assert (record["status"], record["cost"], "symbolic" in record["engines"]) == ("solved", ITEMS, True)
    assert cli("count", *files, "--timeout", 60).stdout == f"{math.factorial(ITEMS)}\n"


@pytest.mark.parametrize(("options", "engine"), [([], "asp"), (["--engine", "sat"], "sat")])
def test_stats_name_the_only_engine_on_an_easy_level(options, engine):
    assert f": {engine} ran; {engine} won\n" in cli("solve", LEVEL1, "--stats", *options).stderr


def test_a_tiny_level_without_a_plan_needs_no_rivals(write):
    [record] = records(cli("solve", write(JAMMED), "--stats", "--json"))
    assert (record["status"], record["engines"]) == ("unsolvable", ["asp"])


def test_a_named_engine_gets_no_rivals(write):
    done = cli("solve", write(ENDLESS), "--engine", "asp", "--stats", "--json", "--timeout", 1.5)
    [record] = records(done)
    assert (record["engines"], record["winner"]) == (["asp"], None)


def test_hints_follow_one_plan_and_say_that_it_may_not_be_the_shortest(level, monkeypatch):
    monkeypatch.setattr(hints, "_PATIENCE", 0)
    engines = choose_engines(level, is_analysis=True)
    finder = hints.HintFinder(get_context(level), engines, Limits(60, 2 << 30))
    first = finder.find_hint([])
    assert first.message.endswith(f"{first.rest.cost + 1} more this way, which may not be the shortest.")
    assert tileplan.check(level, [first.action, *first.rest.actions])
    monkeypatch.setattr(hints, "_PATIENCE_WITH_KNOWN_PLAN", 0.01)
    second = finder.find_hint([first.action])
    assert (second.action, *second.rest.actions) == first.rest.actions


@pytest.mark.slow
@pytest.mark.parametrize(
    ("level", "game", "cost"), [("stacks12.lp", "stacks.lp", 12), ("tray18.lp", "slide.lp", 18)]
)
@pytest.mark.parametrize("engine", [None, "asp"])
def test_puzzles_that_suit_one_engine(shared, level, game, cost, engine):
    level = tileplan.load(shared / "puzzles" / level, game=shared / "puzzles" / game)
    assert tileplan.solve(level, engine=engine, timeout=60).cost == cost


@pytest.mark.slow
@pytest.mark.parametrize(
    ("level", "game", "cost"), [("english.txt", "pegs.lp", 31), ("korf79.lp", "tiles.lp", 42)]
)
def test_puzzles_that_get_a_plan_without_a_proof(shared, level, game, cost):
    level = tileplan.load(shared / "puzzles" / level, game=shared / "puzzles" / game)
    solution = tileplan.solve(level, any_plan=True, timeout=60)
    assert solution.lower_bound <= cost <= solution.cost == tileplan.check(level, solution).cost
