"""The jobs that find plans: solve, list, count, and name the move that lost a level."""

import time
from bisect import bisect_left
from collections.abc import Generator, Iterator, Sequence
from functools import partial

from tileplan.engines import ENGINES, engine_class
from tileplan.engines.engine import Engine
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of, one_of
from tileplan.jobs.level import Level, setting_of
from tileplan.jobs.solution import PlanLike, Solution, moves_made, text_of
from tileplan.model.game import EngineName, Plan, Task
from tileplan.model.progress import Progress, Report
from tileplan.model.setting import Setting
from tileplan.running import pool

ANALYSING_ENGINE: EngineName = "search"
"""The default in every game for counting, explaining and hints."""


def engine_for(level: Level, engine: EngineName | None, default: EngineName | None = None) -> EngineName:
    """The engine that was asked for, or else the job's default, or else the game's."""
    if engine is None:
        return default or setting_of(level).task.game.default_engine
    return one_of(ENGINES, engine, "engine")


def planner_for(level: Level, engine: EngineName | None, default: EngineName | None = None) -> type[Engine]:
    return engine_class(engine_for(level, engine, default), is_default=engine is None)


def solve(
    level: Level,
    *,
    engine: EngineName | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
) -> Solution:
    """Find a cheapest plan, or prove that there is none within the budget."""
    started = time.monotonic()
    setting = setting_of(level, budget).after(moves_made(after))
    job = partial(_cheapest, planner_for(level, engine), setting.task)
    plan, engine = pool.result(job, limits_of(timeout, max_memory, progress), progress)
    solution = Solution(level.source, "unsolvable", game=level.game, title=level.title, engine=engine)
    solution = solution._replace(seconds=time.monotonic() - started)
    if plan is not None:
        actions = setting.spell(plan.actions)
        solution = solution._replace(
            status="solved", cost=plan.cost, plan=actions, text=setting.write(actions)
        )
        solution._start = Level(setting, level.source, level.title)
    return solution


def _cheapest(planner: type[Engine], task: Task, report: Report) -> tuple[Plan | None, EngineName]:
    engine = planner(task, report)
    return engine.cheapest(), engine.name


def plans(
    level: Level,
    *,
    shortest: bool = False,
    engine: EngineName | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
) -> Generator[Plan, None, None]:
    """Every plan within the budget, cheapest first, as it is found. Without a budget: every cheapest plan."""
    setting = setting_of(level, budget).after(moves_made(after))
    job = partial(_plans, planner_for(level, engine), setting, bool(shortest))
    return pool.stream(job, limits_of(timeout, max_memory, progress), progress)


def _plans(planner: type[Engine], setting: Setting, shortest: bool, report: Report) -> Iterator[Plan]:
    for plan in planner(setting.task, report).plans(shortest):
        yield Plan(plan.cost, setting.spell(plan.actions))


def count(
    level: Level,
    *,
    shortest: bool = False,
    engine: EngineName | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
) -> int:
    """How many plans `plans` would yield. Only ``asp`` and ``sat`` list them to find out."""
    task = setting_of(level, budget).after(moves_made(after)).task
    job = partial(_count, planner_for(level, engine, ANALYSING_ENGINE), task, bool(shortest))
    return pool.result(job, limits_of(timeout, max_memory, progress), progress)


def _count(planner: type[Engine], task: Task, shortest: bool, report: Report) -> int:
    return sum(planner(task, report).count(shortest).values())


def first_mistake(
    level: Level,
    moves: PlanLike,
    *,
    engine: EngineName | None = None,
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
) -> int | None:
    """The first move, from 1, after which no win was left: 0 if there never was one, None if one is left."""
    setting = setting_of(level, budget)
    tasks = setting.tasks_along(setting.read(text_of(moves)))
    job = partial(_first_lost, planner_for(level, engine), tasks)
    number = pool.result(job, limits_of(timeout, max_memory, progress), progress)
    return None if number == len(tasks) else number


def _first_lost(planner: type[Engine], tasks: Sequence[Task], report: Report) -> int:
    def is_lost(task: Task) -> bool:
        return planner(task, lambda _: report(Progress())).cheapest() is None

    return bisect_left(tasks, True, key=is_lost)
