"""The schedule of horizons finds the least cost, and no hard horizon can stall it."""

from types import SimpleNamespace

import pytest
from helpers import LEVEL1, task_of

import tileplan
from tileplan.engines.asp import AspEngine
from tileplan.engines.engine import EarlyPlans, EngineOptions
from tileplan.engines.horizon import OutOfEffort


class ScriptedEngine(AspEngine):
    """An engine whose solver needs a given effort for each horizon, and then knows the answer."""

    def __init__(self, least_cost, get_needed_effort, budget=None):
        task = task_of(tileplan.loads("Next door\n1\nHD"))._replace(budget=budget)
        solver = task.game.solver._replace(first_stride=1, first_effort=500)
        self.reports, self.calls = [], []
        super().__init__(task._replace(game=task.game._replace(solver=solver)), self.reports.append)
        self._least_cost, self._get_needed_effort = least_cost, get_needed_effort
        self._validate = lambda plan: plan

    def _solve_at(self, horizon, exactly, effort=None):
        needed = self._get_needed_effort(horizon)
        self.calls.append(SimpleNamespace(horizon=horizon, effort=min(effort, needed)))
        if effort < needed:
            raise OutOfEffort
        if horizon >= self._least_cost:
            yield tileplan.Plan(horizon, ())


def test_easy_horizons_are_tried_in_growing_strides():
    engine = ScriptedEngine(18, lambda _: 1)
    assert engine.find_shortest_plan().cost == 18
    horizons = [call.horizon for call in engine.calls]
    assert horizons[:6] == [0, 1, 3, 7, 15, 31]
    assert not any(report.is_large for report in engine.reports)


@pytest.mark.parametrize("least_cost", [16, 18, 25, 33])
def test_horizons_past_the_least_cost_get_less_effort_than_single_steps_would_take(least_cost):
    def get_needed_effort(horizon):
        return round(5 * 1.3**horizon)

    engine = ScriptedEngine(least_cost, get_needed_effort)
    assert engine.find_shortest_plan().cost == least_cost
    assert any(report.is_large for report in engine.reports)
    further = sum(call.effort for call in engine.calls if call.horizon > least_cost)
    assert 0 < further <= sum(map(get_needed_effort, range(least_cost + 1)))


@pytest.mark.parametrize("early_plans", [EarlyPlans.USEFUL, EarlyPlans.URGENT])
def test_an_easy_far_horizon_gives_a_plan_before_a_hard_near_one_is_decided(early_plans):
    engine = ScriptedEngine(20, lambda horizon: 10**7 if 12 <= horizon < 24 else 1)
    engine.configure(EngineOptions(early_plans=early_plans))
    assert engine.find_shortest_plan().cost == 20
    first = next(report for report in engine.reports if report.new_plan)
    assert first.at_least == 12 < 24 <= first.new_plan.cost


def test_no_horizon_exceeds_the_budget():
    engine = ScriptedEngine(30, lambda horizon: 2**horizon, budget=20)
    assert engine.find_shortest_plan() is None
    assert max(call.horizon for call in engine.calls) == 20


def test_a_users_limit_for_clingo_ends_the_run():
    with pytest.raises(tileplan.LimitError, match="clingo stopped at a limit in its options"):
        tileplan.solve(tileplan.load(LEVEL1, clingo="--solve-limit=1"), budget=40)
