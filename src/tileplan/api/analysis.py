"""Answer a designer's questions about a level. Both `explain` and the studio get their answers here."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from tileplan.api.engine_choice import EngineFactory, choose_engine_for_similar_tasks
from tileplan.api.solve import start_engine
from tileplan.engines.engine import EarlyPlans, Engine, PlanGraph
from tileplan.model.game import Piece, Plan, RemoveEach, Task
from tileplan.model.progress import Progress, ProgressCallback, WorkerCallback
from tileplan.model.replay import play_actions

_MOST_FLUENTS_NAMED = 8
_MOST_CELLS, _MOST_CELLS_IN_ASP = 2500, 400
"""The walls of a larger board are not tried. Without Python rules, each try has to ground the level anew."""


class Blocker(NamedTuple):
    """A piece or a wall, and the level's least cost once it is taken away."""

    piece: Piece
    cost: int


class LevelAnalysis:
    """The searches that explain one task. They may take long, so an analysis runs in a worker.

    Call `start_engine` and `find_shortest_plan` first. If there is a plan, `build_plan_graph` and
    `find_idle_pieces` say more about it. If there is none, the other methods look for the reason.
    """

    def __init__(
        self, task: Task, make_engine: EngineFactory, report: WorkerCallback, wants_statistics: bool = False
    ) -> None:
        self.task = task
        self._make_engine, self._report, self._wants_statistics = make_engine, report, wants_statistics
        self._engine: Engine | None = None

    def start_engine(self, ignore_budget: bool = False, wants_early_plans: bool = False) -> None:
        """Set up the engine for `task`. With `ignore_budget`, its plans may exceed the budget.

        With `wants_early_plans`, it spends some work on finding a plan before it can prove one shortest.
        """
        early_plans = EarlyPlans.USEFUL if wants_early_plans else EarlyPlans.UNWANTED
        task = self.task._replace(budget=None) if ignore_budget else self.task
        self._engine = start_engine(
            self._make_engine, task, self._wants_statistics, self._report, early_plans
        )

    def find_shortest_plan(self) -> Plan | None:
        """Return a plan of the least cost, or None if there is none."""
        assert self._engine is not None
        plan = self._engine.find_shortest_plan()
        self._report_statistics(self._engine)
        return plan

    def build_plan_graph(self, max_cost: int) -> PlanGraph:
        """Return the graph of all plans up to a cost, from which they can be counted."""
        assert self._engine is not None
        graph = self._engine.build_plan_graph(max_cost)
        self._report_statistics(self._engine)
        return graph

    def find_idle_pieces(self, least_cost: int) -> Iterator[Piece]:
        """Yield each piece that can be taken away, alone, without changing the least cost."""
        task = self.task._replace(budget=least_cost)
        results = self._solve_without_each(task.game.remove_each_piece, task)
        return (piece for piece, cost in results if cost == least_cost)

    def find_blocking_pieces(self) -> list[Blocker]:
        """For a level with no plan, return the pieces whose removal alone allows one, the best first."""
        results = self._solve_without_each(self.task.game.remove_each_piece, self.task)
        return sorted(results, key=lambda blocker: blocker.cost)

    def find_blocking_walls(self) -> list[Blocker] | None:
        """For a level with no plan, return the walls whose removal alone allows one, the best first.

        Return None if the board is too large to solve the level once for each wall.
        """
        game, rules, start, _ = self.task
        if game.remove_each_wall and game.display.make_scene:
            cells = {sprite.at for sprite in game.display.make_scene(rules, start).sprites}
            if len(cells) > (_MOST_CELLS if game.has_python_rules else _MOST_CELLS_IN_ASP):
                return None
        return sorted(self._solve_without_each(game.remove_each_wall, self.task), key=lambda wall: wall.cost)

    def find_least_budget(self, report: ProgressCallback) -> int | None:
        """Return the least budget under which the level has a plan, or None if no budget is enough."""
        plan = self._solve_similar_task(self.task._replace(budget=None), report)
        return None if plan is None else plan.cost

    def _report_statistics(self, engine: Engine) -> None:
        if self._wants_statistics:
            self._report(engine.get_statistics())

    def _solve_without_each(self, remove_each: RemoveEach | None, task: Task) -> Iterator[Blocker]:
        """Yield each piece or wall without which the task has a plan, with the least cost of such a plan."""
        # These searches bound the cost of changed levels, so the original level's bounds are reported.
        progress = self._engine.progress if self._engine else Progress()
        for piece, rules, start in remove_each(task.rules, task.start) if remove_each else ():
            smaller = task._replace(rules=rules, start=start)
            if (plan := self._solve_similar_task(smaller, lambda _: self._report(progress))) is not None:
                yield Blocker(piece, plan.cost)

    def _solve_similar_task(self, task: Task, report: ProgressCallback) -> Plan | None:
        """Return a shortest plan for the level with a piece or its budget taken away, or None."""
        make_engine = self._make_engine
        if self._engine:
            make_engine = choose_engine_for_similar_tasks(self._engine, make_engine)
        return make_engine(task, report).find_shortest_plan()


def break_down_cost(task: Task, plan: Plan) -> dict[str, int] | None:
    """Return how much of a plan's cost goes to each purpose, or None if the game cannot tell."""
    if task.game.notation.counts_pushes:
        pushes, moves = sum(map(str.isupper, plan.actions)), len(plan.actions)
        return {"walking": moves - pushes, "pushes": pushes} if plan.cost == moves > 0 else None
    total = Counter[str]()
    for before, step in pairwise(play_actions(task._replace(budget=None), plan.actions)):
        parts = task.rules.split_cost(before.state, step.action, step.state, step.spent - before.spent)
        if not parts:
            return None
        total.update(parts)
    return dict(total) if total and total.total() == plan.cost else None


def list_rule_hints(task: Task) -> list[str]:
    """For a level with no plan, return sentences on fluents that a user's rules may fail to keep true."""
    if not (source := task.make_source()).has_user_rules:
        return []
    from tileplan.lp.undefined_names import find_lost_fluents

    if not (fluents := find_lost_fluents(source)):
        return []
    named, others = fluents[:_MOST_FLUENTS_NAMED], fluents[_MOST_FLUENTS_NAMED:]
    more = f" and {len(others)} more" if others else ""
    return [
        f"These fluents hold at the start and are never carried on: {', '.join(named)}{more}.",
        "A fluent F lasts until ends(F, t) only if the game says inertial(F).",
    ]
