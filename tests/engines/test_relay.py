"""Search as a default hands a large task to the circuit, and the answers stay the same."""

import pytest
from helpers import LEVEL1, LEVELS, task_of

import tileplan
from tileplan.engines import relay
from tileplan.engines.circuit import grounding
from tileplan.engines.relay import RelayEngine
from tileplan.engines.search import SearchEngine
from tileplan.model.setting import Setting


def impatient(budget, head_start=0, path=LEVEL1):
    task = task_of(tileplan.load(path), budget)
    return task._replace(game=task.game._replace(head_start=head_start))


def ignore(_):
    pass


def test_it_changes_hands_between_two_costs():
    task, names = impatient(26, head_start=1100), []
    engine, plans = RelayEngine(task, ignore), []
    for plan in engine.plans(shortest=False):
        plans.append(plan)
        names.append(engine.name)
    assert (names[0], names[-1]) == ("search", "circuit")
    assert sorted(plans) == sorted(SearchEngine(task, ignore).plans(shortest=False))


@pytest.mark.parametrize("limit", [None, (relay, "_MOST_FACTS"), (grounding, "_FIRST_FLUENTS")])
def test_a_large_board_stays_with_search(monkeypatch, limit):
    if limit:
        monkeypatch.setattr(*limit, 10)
    engine = RelayEngine(task := impatient(30), ignore)
    assert engine.count(shortest=False) == SearchEngine(task, ignore).count(shortest=False)
    assert engine.name == ("search" if limit else "circuit")


def test_a_solution_names_the_engine_that_found_it():
    task = impatient(None, path=LEVELS / "helltaker" / "08_warehouse.txt")
    level = tileplan.Level(
        Setting(task._replace(game=task.game._replace(default_engine="search")), "udlr"), "", ""
    )
    by_default, by_name = tileplan.solve(level), tileplan.solve(level, engine="search")
    assert (by_default.engine, by_name.engine, by_default.cost) == ("circuit", "search", by_name.cost)


def test_an_explanation_is_the_same_after_a_hand_over():
    level = tileplan.Level(Setting(impatient(24), "udlr"), "", "")
    assert tileplan.explain(level) == tileplan.explain(level, engine="search")
