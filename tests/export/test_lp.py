"""Emitted programs run in clingo by themselves, with one answer set for each plan."""

import runpy
import shutil
import sys

import clingo
import pytest
from helpers import EXAMPLES, GAMES, LEVEL1, ROOT, WALLED_OFF, count_answer_sets
from random_levels import draw

import tileplan


@pytest.fixture(params=["pip", "debian"])
def solver(request):
    if request.param == "pip":
        return [sys.executable, "-m", "clingo"]
    return [shutil.which("clingo") or pytest.skip("the clingo command is not installed")]


def program(level, **options):
    return tileplan.emit(level, **options)["level.lp"]


@pytest.mark.parametrize("game", GAMES)
@pytest.mark.slow
def test_random_levels(solver, game):
    for seed in range(12):
        text, budget, plans = draw(game, seed)
        assert count_answer_sets(solver, program(tileplan.loads(text), budget=budget)) == len(plans), text


@pytest.mark.slow
@pytest.mark.parametrize(("number", "plans"), list(enumerate([8, 3, 1, 2, 26, 39, 2, 4, 2], 1)))
def test_the_games_nine_levels(solver, shared, number, plans):
    level = tileplan.load(shared / "levels" / "helltaker" / "game" / f"level{number}.txt")
    assert count_answer_sets(solver, program(level)) == plans


@pytest.mark.parametrize("horizon", [0, 22, 23, 25])
def test_the_horizon_changes_the_budget(solver, horizon):
    level = tileplan.load(LEVEL1)
    found = count_answer_sets(solver, program(level), "-c", f"horizon={horizon}")
    assert found == tileplan.count(level, budget=horizon)


@pytest.mark.parametrize(
    ("text", "plans"),
    [
        (WALLED_OFF, 0),
        ("Won\n0\nHD", 1),
        ("A:0,0 <\nA:1,0", 0),
        ("A:0,0 >\nA:0,0", 1),
        ("R..A.", 1),
        ("R....", 0),
    ],
)
def test_the_smallest_cases(solver, text, plans):
    assert count_answer_sets(solver, program(tileplan.loads(text))) == plans


def test_it_shows_the_plan_as_do_atoms():
    control = clingo.Control()
    control.add(program(tileplan.loads("Spikes\n3\nHS D")))
    control.ground()
    shown = []
    control.solve(on_model=lambda model: shown.extend(map(str, model.symbols(shown=True))))
    assert sorted(shown) == ["do(r,1)", "do(r,3)"]


@pytest.mark.parametrize("name", ['*% #include "x". %*', "%* open", '"), a("', "back\\", "\x1b[31m é"])
def test_users_text_stays_text(solver, name):
    assert count_answer_sets(solver, program(tileplan.loads(f"{name}\n2\nH D"))) == 1
    assert count_answer_sets(solver, program(tileplan.loads(f"{name}:0,0 >\n{name}:2,0"))) == 1


def test_asp_solutions_is_fresh():
    fresh = runpy.run_path(str(ROOT / "scripts" / "update_asp_solutions.py"))["emit_programs"]()
    stored = {path: path.read_text(encoding="utf-8") for path in ROOT.glob("asp_solutions/*/*")}
    assert len(fresh) == len(EXAMPLES)
    stale = [path.name for path in fresh.keys() | stored.keys() if fresh.get(path) != stored.get(path)]
    assert not stale, "run python scripts/update_asp_solutions.py"


def test_a_users_game_with_the_programs_own_names(solver, write):
    game = """step(1..2).  check(T) :- step(T).  action(go(T)) :- check(T).  #const horizon = 9.
    #program step(k).  holds(t(T), k) :- % a comment :- k.
        do(go(T), k), "k :- ." != k(1).  holds(on, k).  :- not turn(k).
    #heuristic holds(on, k). [1, true]
    #program check(now).  won(now) :- holds(t(2), now), holds(t(1), now - 1)."""
    level = tileplan.loads("given.", name="level.lp", game=write(game, "names.lp"))
    assert count_answer_sets(solver, program(level, budget=3)) == tileplan.count(level, budget=3) == 3
