"""The jobs that find plans: solve, list, count, and name the move that lost a level."""

import time
from bisect import bisect_left
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from tileplan.engines import ENGINES, Planner, planner_named
from tileplan.engines.engine import Engine
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of, one_of
from tileplan.jobs.level import Level, replaying, setting_of
from tileplan.jobs.solution import PlanLike, Solution, moves_made, text_of
from tileplan.model.game import EngineName, Plan, Task
from tileplan.model.progress import Channel, Notice, Progress, Report, WorkReport
from tileplan.model.scene import Run
from tileplan.model.setting import Setting
from tileplan.model.walkthrough import walkthrough
from tileplan.running import pool
from tileplan.running.worker import Limits

ANALYSING_ENGINE: EngineName = "search"
"""The default in every game for counting, explaining and hints."""


def engine_for(level: Level, engine: EngineName | None, default: EngineName | None = None) -> EngineName:
    """The engine that was asked for, or else the job's default, or else the game's."""
    if engine is None:
        game = setting_of(level).task.game
        return game.only_default or default or game.default_engine
    return one_of(ENGINES, engine, "engine")


def planner_for(level: Level, engine: EngineName | None, default: EngineName | None = None) -> Planner:
    return planner_named(engine_for(level, engine, default), is_default=engine is None)


@contextmanager
def at_work(planner: Planner, task: Task, is_measured: bool, channel: Channel) -> Iterator[Engine]:
    """An engine. A measured one sends its work with each report, so that a limit does not lose it."""
    if not is_measured:
        yield planner(task, channel)
        return

    def report(progress: Progress) -> None:
        if not isinstance(progress, Notice):  # a notice may come before the engine is set up
            channel(engine.work())
        channel(progress)

    engine = planner(task, report)
    engine.is_measured = True
    channel(engine.work())
    yield engine
    channel(engine.work())


def setting_after(level: Level, budget: int | None, after: PlanLike | None, limits: Limits) -> Setting:
    setting, moves = setting_of(level, budget), moves_made(after)
    return replaying(setting, partial(setting.after, moves), limits) if moves else setting


def solve(
    level: Level,
    *,
    engine: EngineName | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
    stats: WorkReport | None = None,
) -> Solution:
    """Find a cheapest plan, or prove that there is none within the budget."""
    started, limits = time.monotonic(), limits_of(timeout, max_memory, progress, stats)
    setting = setting_after(level, budget, after, limits)
    job = partial(_cheapest, planner_for(level, engine), setting.task, bool(stats))
    plan, engine = pool.result(job, limits, progress, stats)
    solution = Solution(level.source, "unsolvable", game=level.game, title=level.title, engine=engine)
    solution = solution._replace(seconds=time.monotonic() - started)
    if plan is not None:
        actions = setting.spell(plan.actions)
        solution = solution._replace(
            status="solved", cost=plan.cost, plan=actions, text=setting.write(actions)
        )
        solution._start = Level(setting, level.source, level.title)
    return solution


def steps_of(solution: Solution, limits: Limits) -> tuple[Run, ...]:
    """A solved solution's plan, as a walkthrough."""
    assert solution._start
    setting = setting_of(solution._start)
    return replaying(setting, partial(_walk_through, setting, text_of(solution)), limits)


def _walk_through(setting: Setting, plan: str) -> tuple[Run, ...]:
    return walkthrough(setting.task.rules, setting.steps_along(setting.read(plan)))


def _cheapest(
    planner: Planner, task: Task, is_measured: bool, channel: Channel
) -> tuple[Plan | None, EngineName]:
    with at_work(planner, task, is_measured, channel) as engine:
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
    stats: WorkReport | None = None,
) -> Generator[Plan, None, None]:
    """Every plan within the budget, cheapest first, as it is found. Without a budget: every cheapest plan."""
    limits = limits_of(timeout, max_memory, progress, stats)
    setting = setting_after(level, budget, after, limits)
    job = partial(_plans, planner_for(level, engine), setting, bool(shortest), bool(stats))
    return pool.stream(job, limits, progress, stats)


def _plans(
    planner: Planner, setting: Setting, shortest: bool, is_measured: bool, channel: Channel
) -> Iterator[Plan]:
    with at_work(planner, setting.task, is_measured, channel) as engine:
        for plan in engine.plans(shortest):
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
    stats: WorkReport | None = None,
) -> int:
    """How many plans `plans` would yield. Only ``asp`` and ``sat`` list them to find out."""
    limits = limits_of(timeout, max_memory, progress, stats)
    task = setting_after(level, budget, after, limits).task
    job = partial(_count, planner_for(level, engine, ANALYSING_ENGINE), task, bool(shortest), bool(stats))
    return pool.result(job, limits, progress, stats)


def _count(planner: Planner, task: Task, shortest: bool, is_measured: bool, channel: Channel) -> int:
    with at_work(planner, task, is_measured, channel) as engine:
        return sum(engine.count(shortest).values())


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
    setting, limits = setting_of(level, budget), limits_of(timeout, max_memory, progress)
    tasks = replaying(setting, partial(setting.tasks_along, setting.read(text_of(moves))), limits)
    job = partial(first_lost, planner_for(level, engine), tasks)
    number = pool.result(job, limits, progress)
    return None if number == len(tasks) else number


def first_lost(planner: Planner, tasks: Sequence[Task], report: Report) -> int:
    def is_lost(task: Task) -> bool:
        return planner(task, lambda _: report(Progress())).cheapest() is None

    return bisect_left(tasks, True, key=is_lost)
