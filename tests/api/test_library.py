"""The library's functions: answers, hints, explanations and batches."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial

import pytest
from helpers import (
    CORRIDOR,
    ENDLESS,
    ENGINES,
    EXAMPLES,
    JAMMED,
    LEVEL1,
    WALLED_OFF,
    cli,
    helltaker,
    lara_text,
    task_of,
    trap,
)

import tileplan
from tileplan.engines.asp import AspEngine
from tileplan.engines.search import SearchEngine


@pytest.mark.slow
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_is_solvable(path):
    level = tileplan.load(path)
    solution = tileplan.solve(level)
    assert tileplan.check(level, solution.text).cost == solution.cost > 0


def test_the_helltaker_examples_use_every_sign():
    grids = [path.read_text().split("\n", 2)[2] for path in EXAMPLES if path.parent.name == "helltaker"]
    assert set("".join(grids)) == set("HD# BMKLSTUOPQ\n")


def test_the_budget_is_only_a_ceiling():
    engine = AspEngine(task_of(helltaker("HB   ", "#   D", budget=5000)), lambda _: None)
    assert engine.find_shortest_plan().cost == 5
    assert engine.program.horizon < 20


@pytest.mark.parametrize("engine", ENGINES)
def test_the_same_plan_in_every_process(engine):
    """The level has eight shortest plans. Each new interpreter orders its sets by another hash seed."""
    runs = [cli("solve", LEVEL1, "--engine", engine, env={"PYTHONHASHSEED": seed}) for seed in "12"]
    in_a_used_worker = tileplan.solve(tileplan.load(LEVEL1), engine=engine).text
    assert [run.stdout for run in runs] == [f"{in_a_used_worker}\n"] * 2


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "text", [JAMMED, WALLED_OFF, "A:0,0 >\nA:1,1\nv:2,0\n<:2,2\n^:0,2\n>:0,0", "R.A\n...\n..B"]
)
def test_an_unsolvable_level_ends_by_itself(text, engine):
    level = tileplan.loads(text)
    solution = tileplan.solve(level, engine=engine, timeout=60)
    assert (solution.status, solution.cost, solution.plan) == ("unsolvable", None, None)


# The symbolic engine has no use for the encoding's lower bound, and these squares are too many for it.
@pytest.mark.parametrize("engine", [engine for engine in ENGINES if engine != "symbolic"])
@pytest.mark.parametrize("spoiler", ["twin:20,0 >\ntwin:0,6", "lost:20,0 >\nlost:20,-1"])
def test_a_lost_square_is_seen_without_visiting_every_state(spoiler, engine):
    # A second goal on one cell; a goal above, where nothing can come to face up.
    text = ENDLESS if "twin" in spoiler else ENDLESS.replace("^", ">")
    assert tileplan.solve(tileplan.loads(text + spoiler), engine=engine, timeout=60).status == "unsolvable"


@pytest.mark.parametrize("engine", ENGINES)
def test_listing_ends_after_the_last_plan_whatever_the_budget(engine):
    # Once clicked, B circles for ever: there are paths of every length, but one plan.
    level = tileplan.loads("A:0,0 >\nA:1,0\nB:3,0 >\nB:3,0\n>:4,0\nv:5,0\n<:5,1\n^:4,1")
    assert list(tileplan.plans(level, engine=engine, budget=100_000, timeout=60)) == [(1, ("a",))]


@pytest.mark.parametrize("engine", [None, "circuit"])
def test_counting_lists_nothing(engine):
    # Walks on three cells that first reach the third at step 2k: one for each k.
    assert tileplan.count(helltaker("H  D", budget=2000), engine=engine) == 1000
    assert tileplan.count(tileplan.load(LEVEL1), budget=45, engine=engine) > 10**9


@pytest.mark.parametrize("engine", ENGINES)
def test_far_apart_squares_need_no_board(engine):
    level = tileplan.loads("A:-5000,-5000 >\nA:-4998,-5000\nB:5000,5000 ^\nB:5000,4999")
    assert tileplan.solve(level, engine=engine, max_memory=150 << 20).cost == 3


@pytest.mark.parametrize("wrong", [(3, "rrl"), (2, "rrr"), (1, "u"), (7, "rlrlrrr")])
def test_a_plan_that_the_rules_reject_is_never_an_answer(monkeypatch, wrong):
    monkeypatch.setattr(
        SearchEngine, "_find_shortest_plan", lambda _: tileplan.Plan(wrong[0], tuple(wrong[1]))
    )
    with pytest.raises(tileplan.InternalError, match="the rules reject"):
        SearchEngine(task_of(tileplan.loads(CORRIDOR)), lambda _: None).find_shortest_plan()


@pytest.mark.parametrize("engine", ENGINES)
def test_going_on_from_moves_made(engine):
    level = tileplan.loads(CORRIDOR)
    assert tileplan.solve(level, after="r", engine=engine)[1:4] == ("solved", 2, ("r", "r"))
    assert tileplan.solve(level, after="rrr", engine=engine)[1:4] == ("solved", 0, ())
    assert tileplan.count(level, after="r", engine=engine) == 3
    assert tileplan.solve(level, after="rlrlrrr", engine=engine).status == "unsolvable"
    assert [tileplan.first_mistake(level, moves, engine=engine) for moves in ("rl", "rlrlr")] == [None, 4]
    assert tileplan.first_mistake(level, "r", budget=2, engine=engine) == 0
    with pytest.raises(tileplan.PlanError, match=r"move 3 .* wall"):
        tileplan.solve(level, after="rll", engine=engine)


def test_the_counting_engines_agree_past_64_bits():
    level = tileplan.load(LEVEL1)
    assert tileplan.count(level, budget=80, engine="circuit") == tileplan.count(level, budget=80) > 2**64


@pytest.mark.parametrize("engine", [None, "asp", "circuit"])
def test_explain(engine):
    level, explain = helltaker("H S D", "M####", budget=6), partial(tileplan.explain, engine=engine)
    found = explain(level)
    assert (found.cost, found.slack, found.needs_budget, found.unique) == (4, 2, 4, True)
    assert found.plans_by_cost == {4: 1, 5: 1, 6: 1}
    assert (found.opening, found.removable) == ((), ("mob at row 2, column 1",))
    assert explain(level, budget=4).opening == ("r", "r", "r")
    tight = explain(level, budget=3)
    assert (tight.cost, tight.needs_budget, tight.plans_by_cost, tight.opening) == (None, 4, {}, ())
    assert explain(tileplan.loads(JAMMED)).needs_budget is None


def test_explain_takes_pieces_from_every_game():
    assert tileplan.explain(tileplan.loads("....B\nR..A.\n.....")).removable == ("robot B",)
    squares = tileplan.loads("A:0,0 >\nv:1,0\nA:1,1\nB:3,3 ^\n<:2,2")
    assert tileplan.explain(squares).removable == ("b square", "arrow at 2,2")
    lara = tileplan.loads(lara_text([[1, 2, 3, 4]], traps=[trap("Snake", 3, None)], spears=[2]))
    assert tileplan.explain(lara).removable == ("snake on tile 3", "spear on tile 2")


@pytest.mark.slow
@pytest.mark.parametrize("executor", [nullcontext, ThreadPoolExecutor, ProcessPoolExecutor])
def test_many_levels_on_any_executor(write, executor):
    sources = [LEVEL1, write("?", "bad.txt"), tileplan.loads(ENDLESS), tileplan.loads(WALLED_OFF), LEVEL1]
    with executor() as pool:
        found = list(tileplan.solve_many(sources, executor=pool, max_memory=40 << 20))
    assert [solution.status for solution in found] == ["solved", "error", "limit", "unsolvable", "solved"]
    assert (found[0].cost, type(found[1].error)) == (23, tileplan.LevelError)


def test_a_batch_of_played_levels_gets_the_plans_of_single_calls():
    levels = [tileplan.load(path) for path in EXAMPLES if path.name.startswith(("01", "1_"))] * 2
    alone = [tileplan.solve(level).plan for level in levels]
    assert all(tileplan.check(level, plan).valid for level, plan in zip(levels, alone, strict=True))
    assert [solution.plan for solution in tileplan.solve_many(levels)] == alone
