"""The real Fast Downward finds our least cost, and its plan file passes `check`."""

import os
import re
import subprocess
from importlib.util import find_spec
from pathlib import Path

import pddl
import pytest
from helpers import CORRIDOR, GAMES, JAMMED, LEVELS, cli, records, task_of
from random_levels import draw
from rule_cases import SHORTEST, WINS

import tileplan
from tileplan.model.plans.solver_output import read_pddl_plan

UNSOLVABLE = 11  # the search's exit code


def fast_downward(folder):
    """Return the optimal cost. The planner's two stages are called directly, as its driver starts slowly."""
    package = find_spec("up_fast_downward") or pytest.skip("up-fast-downward is not installed")
    from fast_downward.translate import main, options

    domain, problem, translated = (folder / name for name in ("domain.pddl", "problem.pddl", "output.sas"))
    options.set_options([str(domain), str(problem), "--sas-file", str(translated)])
    main.main()
    search = Path(package.origin).parent / "downward" / "builds" / "release" / "bin" / "downward"
    command = [search, "--search", "astar(blind())"]
    done = subprocess.run(command, input=translated.read_text(), cwd=folder, capture_output=True, text=True)
    assert done.returncode in (0, UNSOLVABLE), done.stdout + done.stderr
    return None if done.returncode else int(re.search(r"Plan cost: (\d+)", done.stdout)[1])


def assert_round_trip(level, folder):
    for name, text in tileplan.emit(level, format="pddl").items():
        (folder / name).write_text(text, encoding="utf-8")
    cost = fast_downward(folder)
    assert cost == tileplan.solve(level, engine="search", budget=1000).cost
    if cost is not None:
        actions = read_pddl_plan(task_of(level), (folder / "sas_plan").read_text())
        assert tileplan.check(level, actions, budget=cost) == (True, cost, None, None)


@pytest.mark.parametrize("rule", [*SHORTEST, *WINS])
def test_each_rule(rule, tmp_path):
    assert_round_trip((SHORTEST | WINS)[rule][0], tmp_path)


@pytest.mark.parametrize("game", GAMES)
@pytest.mark.parametrize("seed", range(int(os.environ.get("TILEPLAN_SEEDS", 60)) // 10))
@pytest.mark.slow
def test_random_levels(game, seed, tmp_path):
    assert_round_trip(tileplan.loads(draw(game, seed)[0]), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(LEVELS.glob("lara/*")), ids=lambda path: path.stem)
def test_lara_with_several_mechanics_at_once(path, tmp_path):
    assert_round_trip(tileplan.load(path), tmp_path)


@pytest.mark.parametrize("text", [JAMMED, "a) (b\n1\nH D", "a) (b é:0,0 >\na) (b é:2,0"])
def test_unsolvable_and_oddly_named(text, tmp_path):
    assert_round_trip(tileplan.loads(text), tmp_path)


def test_the_round_trip_on_the_command_line(write, tmp_path):
    level = write(CORRIDOR)
    assert cli("emit", level, "--format", "pddl", "-o", tmp_path / "out").returncode == 0
    assert fast_downward(tmp_path / "out") == 3
    done = cli("check", level, "--plan-file", tmp_path / "out" / "sas_plan", "--json")
    assert (done.returncode, records(done)[0]["cost"]) == (0, 3)


@pytest.mark.parametrize("step", ["(click square_1 r)", "(walk x a b)", "(walk)", "rr"])
def test_a_foreign_step_is_refused_by_its_line(write, step):
    done = cli("check", write(CORRIDOR), "--plan-file", write(f"(walk r a b)\n{step}\n", "plan"))
    assert done.returncode == 2
    assert "line 2" in done.stderr


@pytest.mark.parametrize("game", GAMES)
def test_a_strict_parser_takes_domain_and_problem(game, write):
    files = tileplan.emit(tileplan.load(max(LEVELS.glob(f"{game}/*"))), format="pddl")
    domain = pddl.parse_domain(write(files["domain.pddl"], "domain.pddl"))
    problem = pddl.parse_problem(write(files["problem.pddl"], "problem.pddl"))
    problem.check(domain)
    assert problem.domain_name == domain.name == game


def test_a_squares_plan_from_the_domain_without_turn_steps_still_reads():
    level = tileplan.loads("A:0,0 >\nB:1,0 ^\nB:2,0")
    steps = "(click square_1 r x_0 x_1 y_0 y_0)\n(push square_1 square_2 r x_1 x_2 y_0 y_0)\n"
    steps += "(land square_2 r x_2 y_0)"
    assert read_pddl_plan(task_of(level), steps) == ["a"]
