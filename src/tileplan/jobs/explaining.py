"""What a level needs and allows, for its designer."""

from functools import partial
from typing import NamedTuple

from tileplan.engines import engine_class
from tileplan.engines.engine import Engine
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of
from tileplan.jobs.level import Level, setting_of
from tileplan.jobs.solving import ANALYSING_ENGINE, planner_for
from tileplan.model.game import EngineName, Task
from tileplan.model.progress import Report
from tileplan.model.setting import Setting
from tileplan.running import pool


class Explanation(NamedTuple):
    """Use its fields by name: more may be added."""

    budget: int | None
    needs_budget: int | None
    """The least budget that would do, or None if none would."""
    plans_by_cost: dict[int, int]
    opening: tuple[str, ...]
    """The actions that all plans begin with."""
    removable: tuple[str, ...]
    """Each piece that can be taken away, alone, without changing `needs_budget`."""

    @property
    def cost(self) -> int | None:
        """The least cost, or None if no plan is within the budget."""
        return min(self.plans_by_cost, default=None)

    @property
    def slack(self) -> int | None:
        return None if self.budget is None or self.cost is None else self.budget - self.cost

    @property
    def unique(self) -> bool | None:
        """Whether just one plan has the least cost."""
        return None if self.cost is None else self.plans_by_cost[self.cost] == 1


def explain(
    level: Level,
    *,
    engine: EngineName | None = None,
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
) -> Explanation:
    """Analyse a level. ``asp`` and ``sat`` find the least costs, and leave the counting to search."""
    setting, planner = setting_of(level, budget), planner_for(level, engine, ANALYSING_ENGINE)
    return pool.result(
        partial(_explain, planner, setting), limits_of(timeout, max_memory, progress), progress
    )


def _explain(planner: type[Engine], setting: Setting, report: Report) -> Explanation:
    task = setting.task
    main = planner(task._replace(budget=None), report)
    if (best := main.cheapest()) is None:
        return Explanation(task.budget, None, {}, (), ())

    def still_working(_: object) -> None:
        report(main.progress)

    def keeps_the_cost(changed: Task) -> bool:
        plan = planner(changed, still_working).cheapest()
        return plan is not None and plan.cost == best.cost

    graph = main.graph(best.cost if task.budget is None else task.budget)
    counts, opening = graph.counts(), setting.spell(graph.opening())
    del graph
    if main.name != planner.name:  # search has handed over, and would again for most pieces
        planner = engine_class(main.name)
    pieces = task.game.pieces(task.rules, task.start) if task.game.pieces else ()
    removable = tuple(
        name for name, rules, start in pieces if keeps_the_cost(Task(task.game, rules, start, best.cost))
    )
    return Explanation(task.budget, best.cost, counts, opening, removable)
