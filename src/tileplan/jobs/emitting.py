"""Write a level as a problem for another solver."""

from functools import partial

from tileplan.engines import engine_class
from tileplan.export import FORMATS, WITH_HORIZON, Exporter, FormatName, exporter_for
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of, one_of
from tileplan.jobs.level import Level, setting_of
from tileplan.jobs.solving import ANALYSING_ENGINE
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
    """The problem's files, by name: ``level.lp``, ``level.cnf``, or ``domain.pddl`` and ``problem.pddl``."""
    format, task = one_of(FORMATS, format, "format"), setting_of(level, budget).task
    job = partial(_emit, exporter_for(format), format in WITH_HORIZON, task, printable(level.title))
    return pool.result(job, limits_of(timeout, max_memory, progress), progress)


def _emit(exporter: Exporter, has_horizon: bool, task: Task, title: str, report: Report) -> dict[str, str]:
    if task.budget is None and has_horizon:
        # Without a budget, "every plan" means every shortest one. With no plan, any horizon will do.
        plan = engine_class(ANALYSING_ENGINE, is_default=True)(task, report).cheapest()
        task = task._replace(budget=0 if plan is None else plan.cost)
    return exporter(task, title)
