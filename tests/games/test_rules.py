"""Each rule of each game, in the Python rules and in every engine."""

import pytest
from helpers import ENGINES
from rule_cases import FAILURES, SHORTEST, WINS

import tileplan


def shortest(level, engine):
    return sorted(
        (plan.cost, level.format_plan(plan.actions))
        for plan in tileplan.plans(level, engine=engine, shortest=True)
    )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("rule", SHORTEST)
def test_shortest_plans(rule, engine):
    level, cost, plans = SHORTEST[rule]
    assert shortest(level, engine) == [(cost, plan) for plan in plans]


@pytest.mark.parametrize("rule", FAILURES)
def test_failures(rule):
    level, plan, step, reason = FAILURES[rule]
    verdict = tileplan.check(level, plan)
    assert (verdict.valid, verdict.cost, verdict.step) == (False, None, step)
    assert reason in verdict.reason


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("rule", WINS)
def test_wins(rule, engine):
    level, plan = WINS[rule]
    actions = tuple(plan.split())
    assert (len(actions), actions) in list(tileplan.plans(level, engine=engine, budget=len(actions)))
