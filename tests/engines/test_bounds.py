"""Every bound that an engine reports is true, and the bounds of other engines never change its answer.

The thresholds are made tiny, so that small random tasks take the paths of large ones.
"""

import pytest
import random_games
from helpers import GAMES, task_of
from random_levels import SEEDS, draw

import tileplan
from tileplan.api.engine_choice import import_engine
from tileplan.engines import horizon, sat
from tileplan.engines.circuit import beam
from tileplan.engines.engine import EarlyPlans, EngineOptions
from tileplan.model.progress import Bounds

few_then_the_rest = pytest.mark.parametrize(
    "seeds", [SEEDS[:4], pytest.param(SEEDS[4::2], marks=pytest.mark.slow)], ids=str
)


@pytest.fixture(autouse=True)
def tiny_thresholds(monkeypatch):
    monkeypatch.setattr(horizon, "_MIN_EFFORT_PER_STEP", 0.2)
    monkeypatch.setattr(sat, "_CONFLICTS_PER_PAUSE", 1)
    monkeypatch.setattr(beam, "_URGENT_HEAD_START", 0)
    monkeypatch.setattr(beam, "_FIRST_WIDTH", 1)


def solve(name, task, shared_bounds=None):
    """Return an engine's shortest plan and its reports, with an effort of one conflict."""
    task = task._replace(game=task.game._replace(solver=task.game.solver._replace(first_effort=1)))
    reports = []
    engine = import_engine(name)(task, reports.append)
    engine.configure(EngineOptions(False, EarlyPlans.URGENT, lambda: shared_bounds))
    return engine.find_shortest_plan(), reports


def assert_bounds_hold(name, task, plans):
    """Check an engine against the sorted list of all plans, alone and with bounds from a rival."""
    shortest = [plan for plan in plans if plan[0] == plans[0][0]]
    plan, reports = solve(name, task)
    assert plan in (shortest or [None])
    if not plans:
        return
    assert all(report.at_least <= plan.cost for report in reports)
    cost_by_actions = {actions: cost for cost, actions in plans}
    for early in filter(None, (report.new_plan for report in reports)):
        assert cost_by_actions[early.actions] <= early.cost <= task.budget
    longest = tileplan.Plan(*plans[-1])
    for bounds in (Bounds(plan.cost), Bounds(0, longest), Bounds(max(0, plan.cost - 1), longest)):
        assert solve(name, task, bounds)[0] in shortest, bounds


@pytest.mark.parametrize("engine", ["asp", "circuit", "search"])
@pytest.mark.parametrize("game", GAMES)
@few_then_the_rest
def test_on_random_levels(game, engine, seeds):
    for seed in seeds:
        text, budget, plans = draw(game, seed)
        assert_bounds_hold(engine, task_of(tileplan.loads(text), budget), plans)


@few_then_the_rest
def test_on_random_games(write, seeds):
    runs = 0
    for game in map(random_games.random_game, seeds):
        try:
            level = tileplan.loads(game.level, name="level.lp", game=write(game.rules, "game.lp"))
        except tileplan.UsageError:
            continue
        plans = random_games.one_shot_plans(game)
        for engine in ("asp", "circuit", "sat"):
            try:
                assert_bounds_hold(engine, task_of(level, game.budget), plans)
                runs += 1
            except tileplan.UsageError:
                assert engine != "asp"
    assert runs >= len(seeds)


@pytest.mark.parametrize("engine", ["asp", "circuit", "search", "sat"])
def test_an_engine_stops_once_the_bounds_of_others_have_met(engine):
    task = task_of(tileplan.loads("Two ways\n9\nH  \n  D"))
    for last_action in ("r", "d"):
        plan = tileplan.Plan(2, ("r", last_action))
        assert solve(engine, task, Bounds(2, plan))[0] is plan
