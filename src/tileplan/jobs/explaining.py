"""What a level needs and allows, for its designer."""

from functools import partial
from typing import NamedTuple

from tileplan.engines import Planner, planner_named
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of
from tileplan.jobs.level import Level, setting_of
from tileplan.jobs.solving import ANALYSING_ENGINE, at_work, planner_for
from tileplan.model.game import EngineName, Task
from tileplan.model.progress import Channel, Report, WorkReport
from tileplan.model.replay import as_written, play_out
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
    stats: WorkReport | None = None,
) -> Explanation:
    """Analyse a level. Given Python rules, ``asp`` and ``sat`` leave the counting to search."""
    job = partial(
        _explain, planner_for(level, engine, ANALYSING_ENGINE), setting_of(level, budget), bool(stats)
    )
    return pool.result(job, limits_of(timeout, max_memory, progress, stats), progress, stats)


def _explain(planner: Planner, setting: Setting, is_measured: bool, report: Channel) -> Explanation:
    task = setting.task
    with at_work(planner, task._replace(budget=None), is_measured, report) as main:
        if (best := main.cheapest()) is None:
            return Explanation(task.budget, None, {}, (), ())
        graph = main.graph(best.cost if task.budget is None else task.budget)
        counts, opening = graph.counts(), graph.opening()
    del graph
    opening = setting.spell(as_written(task, play_out(task, opening)))

    def still_working(_: object) -> None:
        report(main.progress)

    def keeps_the_cost(changed: Task) -> bool:
        plan = planner(changed, still_working).cheapest()
        return plan is not None and plan.cost == best.cost

    if main.name == "circuit":  # search may have handed over, and would again for most pieces
        planner = planner_named(main.name)
    pieces = task.game.pieces(task.rules, task.start) if task.game.pieces else ()
    removable = tuple(
        name for name, rules, start in pieces if keeps_the_cost(Task(task.game, rules, start, best.cost))
    )
    return Explanation(task.budget, best.cost, counts, opening, removable)
