"""The library's function `emit`."""

from functools import partial

from tileplan.api.engine_choice import EngineFactory, choose_engine
from tileplan.export import FORMATS, FORMATS_WITH_HORIZON, Exporter, FormatName, import_exporter
from tileplan.loading.level import Level, get_context
from tileplan.loading.options import DEFAULT_MAX_MEMORY, check_choice, make_limits
from tileplan.model.game import Task
from tileplan.model.progress import ProgressCallback
from tileplan.printable import make_printable
from tileplan.workers import pool


def emit(
    level: Level,
    *,
    format: FormatName = "lp",
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: ProgressCallback | None = None,
) -> dict[str, str]:
    """Translate a level into a problem for another solver, and return the text of each file by its name.

    The format ``lp`` gives ``level.lp``, ``facts`` gives ``facts.lp``, ``dimacs`` gives ``level.cnf``,
    and ``pddl`` gives ``domain.pddl`` and ``problem.pddl``.
    """
    format, task = check_choice(FORMATS, format, "format"), get_context(level, budget).task
    needs_horizon = task.budget is None and format in FORMATS_WITH_HORIZON
    make_engine = choose_engine(level, is_analysis=True) if needs_horizon else None
    job = partial(_emit, import_exporter(format), make_engine, task, make_printable(level.title))
    return pool.run_job(job, make_limits(timeout, max_memory, progress), progress)


def _emit(
    exporter: Exporter, make_engine: EngineFactory | None, task: Task, title: str, report: ProgressCallback
) -> dict[str, str]:
    if make_engine:
        # The level has no budget, so the horizon is its least cost. If it has no plan, any horizon will do.
        plan = make_engine(task, report).find_shortest_plan()
        task = task.replace_budget(0 if plan is None else plan.cost)
    return exporter(task, title)
