"""A game that gives only what it must is solved, and what it leaves out is refused in words."""

import pytest
from helpers import ENGINES

import tileplan
from tileplan.api.engine_choice import import_engine
from tileplan.model.context import PlanContext
from tileplan.model.frames import make_presentation
from tileplan.model.game import AspTranslation, Game, Rules, Task
from tileplan.model.plans.solver_output import read_pddl_plan
from tileplan.model.source import SKELETON, AspFile, AspSource, read_built_in

STAIRS_IN_ASP = """
action(one; two).  rise(one, 1; two, 2).
#program step(t).
holds(on(S+R), t) :- do(A, t), rise(A, R), holds(on(S), t-1).
:- holds(on(S), t), S > 3.
#program check(t).
won(t) :- holds(on(3), t).
"""


class Stairs(Rules):
    actions = ("one", "two")

    def successors(self, stair):
        return [(action, stair + rise, 1) for rise, action in enumerate(self.actions, 1) if stair + rise <= 3]

    def is_won(self, stair):
        return stair == 3


def facts(rules, start):
    return [f"init(on({start}))"]


def make_source(task):
    files = read_built_in(SKELETON), AspFile("stairs.lp", STAIRS_IN_ASP)
    return AspSource(tuple(task.make_facts()), files, task.max_cost)


TASK = Task(Game("stairs", AspTranslation(facts, make_source=make_source)), Stairs(), 0, budget=3)
CONTEXT = PlanContext(TASK, "udlr")
LEVEL = tileplan.Level(CONTEXT, "stairs.txt", "Stairs")


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_plays_it(engine):
    plans = import_engine(engine)(TASK, lambda _: None).list_plans(shortest=False)
    assert sorted(plans) == [(2, ("one", "two")), (2, ("two", "one")), (3, ("one", "one", "one"))]


def test_it_is_checked_and_explained():
    assert tileplan.check(LEVEL, "One, two").cost == 2
    assert tileplan.check(LEVEL, "two two").reason == "the rules do not allow two here"
    assert tileplan.explain(LEVEL) == (3, 2, {2: 2, 3: 1}, (), ())


def test_it_has_no_pddl_and_no_picture():
    with pytest.raises(tileplan.UsageError, match="stairs has no PDDL"):
        tileplan.emit(LEVEL, format="pddl")
    assert read_pddl_plan(TASK, "(one)") is None
    with pytest.raises(tileplan.UsageError, match="stairs has no picture"):
        make_presentation(CONTEXT, "Stairs", [])
    assert LEVEL._repr_svg_() is None
