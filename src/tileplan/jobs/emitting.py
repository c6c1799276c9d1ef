"""Write a level as a problem for another solver."""

from importlib import import_module

from tileplan.engines import engine_class
from tileplan.errors import UsageError
from tileplan.jobs.loading import Level, Setting
from tileplan.model.progress import Report
from tileplan.printable import printable, quote
from tileplan.reading.limits import DEFAULT_MAX_MEMORY
from tileplan.running import worker

FORMATS = ("lp", "dimacs", "pddl")


def emit(
    level: Level,
    *,
    format: str = "lp",
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
) -> dict[str, str]:
    """The problem's files, by name: ``level.lp``, ``level.cnf``, or ``domain.pddl`` and ``problem.pddl``."""
    if format not in FORMATS:
        raise UsageError(f"unknown format {quote(format)}; choose from {', '.join(FORMATS)}")
    setting, exporter = Setting.of(level, budget), import_module(f"tileplan.export.{format}")
    search = engine_class("search")

    def job(report: Report) -> dict[str, str]:
        task = setting.task
        if task.budget is None and exporter.HAS_HORIZON:
            # Without a budget, "every plan" means every shortest one. With no plan, any horizon will do.
            plan = search(task, report).cheapest()
            task = task._replace(budget=0 if plan is None else plan.cost)
        files: dict[str, str] = exporter.files(task, printable(level.title))
        return files

    return worker.result(job, worker.Limits(timeout, max_memory), progress)
