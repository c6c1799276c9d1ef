"""Search as a default hands a large task to the circuit, and the answers stay the same."""

import pytest
from helpers import LEVEL1, LEVELS, task_of

import tileplan
from tileplan.engines import search_then_circuit
from tileplan.engines.circuit import grounding
from tileplan.engines.search import SearchEngine
from tileplan.engines.search_then_circuit import SearchThenCircuit
from tileplan.model.context import PlanContext


def impatient(budget, handover_states=0, path=LEVEL1, **settings):
    task = task_of(tileplan.load(path), budget)
    solver = task.game.solver._replace(handover_states=handover_states, **settings)
    return task._replace(game=task.game._replace(solver=solver))


def ignore(_):
    pass


def test_it_changes_hands_between_two_costs():
    task, names = impatient(26, handover_states=1100), []
    engine, plans = SearchThenCircuit(task, ignore), []
    for plan in engine.list_plans(shortest=False):
        plans.append(plan)
        names.append(engine.name)
    assert (names[0], names[-1]) == ("search", "circuit")
    assert sorted(plans) == sorted(SearchEngine(task, ignore).list_plans(shortest=False))


@pytest.mark.parametrize(
    "limit", [None, (search_then_circuit, "_MAX_FACTS"), (grounding, "FIRST_FLUENT_LIMIT")]
)
def test_a_large_board_stays_with_search(monkeypatch, limit):
    if limit:
        monkeypatch.setattr(*limit, 10)
    engine = SearchThenCircuit(task := impatient(30), ignore)
    assert engine.count_plans(shortest=False) == SearchEngine(task, ignore).count_plans(shortest=False)
    assert engine.name == ("search" if limit else "circuit")


def test_a_solution_names_the_engine_that_found_it():
    task = impatient(None, path=LEVELS / "helltaker" / "08_warehouse.txt", default_engine="search")
    level = tileplan.Level(PlanContext(task, "udlr"), "", "")
    by_default, by_name = tileplan.solve(level), tileplan.solve(level, engine="search")
    assert (by_default.engine, by_name.engine, by_default.cost) == ("circuit", "search", by_name.cost)


def test_an_explanation_is_the_same_after_a_hand_over():
    level = tileplan.Level(PlanContext(impatient(24), "udlr"), "", "")
    statistics = []
    handed_over = tileplan.explain(level, stats=statistics.append)
    by_search = tileplan.explain(level, engine="search")
    assert "gates" in statistics[-1]  # only the circuit engine has any
    assert handed_over == by_search
    # Equality leaves the plan out, and the two engines may pick different ones among the shortest.
    shortest = {plan.actions for plan in tileplan.plans(level, shortest=True, engine="asp")}
    assert {handed_over.plan, by_search.plan} <= shortest
