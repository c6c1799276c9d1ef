"""Write a level as a problem for another solver."""

from functools import partial

from tileplan.engines import Planner
from tileplan.export import FORMATS, WITH_HORIZON, Exporter, FormatName, exporter_for
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of, one_of
from tileplan.jobs.level import Level, setting_of
from tileplan.jobs.solving import ANALYSING_ENGINE, planner_for
from tileplan.model.game import Task
from tileplan.model.progress import Report
from tileplan.printable import printable
from tileplan.running import pool


def emit(
    level: Level,
    *,
    format: FormatName = "lp",
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
) -> dict[str, str]:
    """The problem's files, by name: ``level.lp``, ``facts.lp``, ``level.cnf``, or those of PDDL."""
    format, task = one_of(FORMATS, format, "format"), setting_of(level, budget).task
    needs_horizon = task.budget is None and format in WITH_HORIZON
    planner = planner_for(level, None, ANALYSING_ENGINE) if needs_horizon else None
    job = partial(_emit, exporter_for(format), planner, task, printable(level.title))
    return pool.result(job, limits_of(timeout, max_memory, progress), progress)


def _emit(
    exporter: Exporter, planner: Planner | None, task: Task, title: str, report: Report
) -> dict[str, str]:
    if planner:
        # Without a budget, "every plan" means every shortest one. With no plan, any horizon will do.
        plan = planner(task, report).cheapest()
        task = task.with_budget(0 if plan is None else plan.cost)
    return exporter(task, title)
