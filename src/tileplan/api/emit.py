"""The library's function `emit`."""

from functools import partial

from tileplan.api.engine_choice import EngineFactory, choose_engines
from tileplan.api.solve import start_engine
from tileplan.export import FORMATS, FORMATS_WITH_HORIZON, Exporter, FormatName, import_exporter
from tileplan.loading.level import Level, get_context
from tileplan.loading.options import DEFAULT_MAX_MEMORY, check_choice, make_limits
from tileplan.model.game import Task
from tileplan.model.progress import ProgressCallback, WorkerCallback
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
    exporter, title = import_exporter(format), make_printable(level.title)
    limits = make_limits(timeout, max_memory, progress)
    if task.budget is None and format in FORMATS_WITH_HORIZON:
        engines = choose_engines(level, is_analysis=True)
        return engines.make_race(_emit_at_least_cost, limits, exporter, task, title).run(progress)
    return pool.run_function(partial(exporter, task, title), limits, progress)


def _emit_at_least_cost(
    make_engine: EngineFactory, exporter: Exporter, task: Task, title: str, report: WorkerCallback
) -> dict[str, str]:
    """Export a task without a budget, with its least cost as the horizon. Without a plan, any will do."""
    plan = start_engine(make_engine, task, False, report).find_shortest_plan()
    return exporter(task.replace_budget(0 if plan is None else plan.cost), title)
