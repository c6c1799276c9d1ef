"""Answer a designer's questions about a level. Both `explain` and the studio get their answers here."""

from collections.abc import Iterator

from tileplan.api.engine_choice import EngineFactory, choose_engine_for_similar_tasks
from tileplan.api.solve import start_engine
from tileplan.engines.engine import Engine, PlanGraph
from tileplan.model.game import Piece, Plan, Task
from tileplan.model.progress import Progress, ProgressCallback, WorkerCallback

_MOST_FLUENTS_NAMED = 8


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

    def start_engine(self, ignore_budget: bool = False) -> None:
        """Set up the engine for `task`. With `ignore_budget`, its plans may exceed the budget."""
        task = self.task._replace(budget=None) if ignore_budget else self.task
        self._engine = start_engine(self._make_engine, task, self._wants_statistics, self._report)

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
        results = self._solve_without_each_piece(self.task._replace(budget=least_cost))
        return (piece for piece, plan in results if plan is not None and plan.cost == least_cost)

    def find_blocking_pieces(self) -> Iterator[Piece]:
        """For a level with no plan, yield each piece whose removal alone allows a plan within the budget."""
        return (piece for piece, plan in self._solve_without_each_piece(self.task) if plan is not None)

    def find_least_budget(self, report: ProgressCallback) -> int | None:
        """Return the least budget under which the level has a plan, or None if no budget is enough."""
        plan = self._solve_similar_task(self.task._replace(budget=None), report)
        return None if plan is None else plan.cost

    def _report_statistics(self, engine: Engine) -> None:
        if self._wants_statistics:
            self._report(engine.get_statistics())

    def _solve_without_each_piece(self, task: Task) -> Iterator[tuple[Piece, Plan | None]]:
        # These searches bound the cost of changed levels, so the original level's bounds are reported.
        progress = self._engine.progress if self._engine else Progress()
        remove_each_piece = task.game.remove_each_piece
        for piece, rules, start in remove_each_piece(task.rules, task.start) if remove_each_piece else ():
            smaller = task._replace(rules=rules, start=start)
            yield piece, self._solve_similar_task(smaller, lambda _: self._report(progress))

    def _solve_similar_task(self, task: Task, report: ProgressCallback) -> Plan | None:
        """Return a shortest plan for the level with a piece or its budget taken away, or None."""
        make_engine = self._make_engine
        if self._engine:
            make_engine = choose_engine_for_similar_tasks(self._engine, make_engine)
        return make_engine(task, report).find_shortest_plan()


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
