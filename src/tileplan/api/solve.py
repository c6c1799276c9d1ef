"""The library's functions that search for plans: `solve`, `plans`, `count` and `first_mistake`."""

import time
from bisect import bisect_left
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from tileplan.api.engine_choice import EngineFactory, choose_engine
from tileplan.api.solution import PlanLike, Solution, get_after_text, get_plan_text
from tileplan.engines.engine import Engine
from tileplan.loading.level import Level, get_context, run_replay
from tileplan.loading.options import DEFAULT_MAX_MEMORY, make_limits
from tileplan.model.context import PlanContext
from tileplan.model.frames import list_visited_cells, make_walkthrough
from tileplan.model.game import EngineName, Plan, Task
from tileplan.model.options import Limits
from tileplan.model.progress import Notice, Progress, ProgressCallback, StatisticsCallback, WorkerCallback
from tileplan.model.scene import Point, WalkthroughLine
from tileplan.workers import pool, worker


def start_engine(
    make_engine: EngineFactory, task: Task, wants_statistics: bool, report: WorkerCallback
) -> Engine:
    """Set an engine up inside a worker, and return it.

    If `wants_statistics`, the engine's statistics are reported now and with each progress report. So the
    caller has them even if a limit ends the worker.
    """
    if not wants_statistics:
        return make_engine(task, report)

    def report_with_statistics(progress: Progress) -> None:
        if not isinstance(progress, Notice):  # a message to the user may come before `engine` is assigned
            report(engine.get_statistics())
        report(progress)

    engine = make_engine(task, report_with_statistics)
    engine.is_measured = True
    report(engine.get_statistics())
    return engine


@contextmanager
def running_engine(
    make_engine: EngineFactory, task: Task, wants_statistics: bool, report: WorkerCallback
) -> Iterator[Engine]:
    """Start an engine for a `with` block. If `wants_statistics`, report them again when the block ends."""
    engine = start_engine(make_engine, task, wants_statistics, report)
    yield engine
    if wants_statistics:
        report(engine.get_statistics())


def make_context_after(
    level: Level, budget: int | None, after: PlanLike | None, limits: Limits
) -> PlanContext:
    """Return the level's PlanContext, with `budget` applied and the moves `after` already played."""
    context, moves = get_context(level, budget), get_after_text(after)
    if not moves:
        return context
    context, note = run_replay(context, partial(_continue_after, context, moves), limits)
    if note:
        worker.show_notice(note)
    return context


def _continue_after(context: PlanContext, moves: str) -> tuple[PlanContext, str]:
    plan = context.choose_plan(moves)
    return context.continue_after(plan.actions), plan.describe_choice("played")


def solve(
    level: Level,
    *,
    engine: EngineName | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: ProgressCallback | None = None,
    stats: StatisticsCallback | None = None,
) -> Solution:
    """Find a plan of the least cost, or prove that no plan is within the budget.

    `after` gives moves that have been made already, and the plan then goes on from there. Reaching
    `timeout` or `max_memory` raises a LimitError.
    """
    started, limits = time.monotonic(), make_limits(timeout, max_memory, progress, stats)
    context = make_context_after(level, budget, after, limits)
    job = partial(_find_shortest_plan, choose_engine(level, engine), context.task, bool(stats))
    plan, engine = pool.run_job(job, limits, progress, stats)
    solution = Solution(level.source, "unsolvable", game=level.game, title=level.title, engine=engine)
    solution = solution._replace(seconds=time.monotonic() - started)
    if plan is not None:
        actions = context.spell_actions(plan.actions)
        solution = solution._replace(
            status="solved", cost=plan.cost, plan=actions, text=context.format_plan(actions)
        )
        solution._start = Level(context, level.source, level.title)
        if context.task.game.notation.counts_pushes:
            solution.pushes = sum(map(str.isupper, plan.actions))
    return solution


class PlanSteps(NamedTuple):
    """What ``--steps`` prints about a plan."""

    lines: tuple[WalkthroughLine, ...]
    cells: list[Point | int] | None
    """The cells that the plan visits, if they were asked for and the game has any."""


def describe_solution(solution: Solution, with_cells: bool, limits: Limits) -> PlanSteps:
    """Return the plan of a solved level in words."""
    assert solution._start
    return describe_plan(get_context(solution._start), solution, with_cells, limits)


def describe_plan(context: PlanContext, plan: PlanLike, with_cells: bool, limits: Limits) -> PlanSteps:
    """Return a plan as numbered lines in words, and with `with_cells` also the cells that it visits."""
    return run_replay(context, partial(_describe_plan, context, get_plan_text(plan), with_cells), limits)


def _describe_plan(context: PlanContext, plan: str, with_cells: bool) -> PlanSteps:
    actions = context.parse_plan(plan)
    lines = make_walkthrough(context.task.rules, context.replay_moves(actions))
    return PlanSteps(lines, list_visited_cells(context, actions) if with_cells else None)


def _find_shortest_plan(
    make_engine: EngineFactory, task: Task, wants_statistics: bool, report: WorkerCallback
) -> tuple[Plan | None, EngineName]:
    with running_engine(make_engine, task, wants_statistics, report) as engine:
        return engine.find_shortest_plan(), engine.name


def plans(
    level: Level,
    *,
    shortest: bool = False,
    engine: EngineName | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: ProgressCallback | None = None,
    stats: StatisticsCallback | None = None,
) -> Generator[Plan, None, None]:
    """Yield every plan within the budget, in order of cost, as soon as it is found.

    With `shortest`, or if there is no budget, only the plans of the least cost are yielded.
    """
    limits = make_limits(timeout, max_memory, progress, stats)
    context = make_context_after(level, budget, after, limits)
    job = partial(_list_plans, choose_engine(level, engine), context, bool(shortest), bool(stats))
    return pool.stream_job(job, limits, progress, stats)


def _list_plans(
    make_engine: EngineFactory,
    context: PlanContext,
    shortest: bool,
    wants_statistics: bool,
    report: WorkerCallback,
) -> Iterator[Plan]:
    with running_engine(make_engine, context.task, wants_statistics, report) as engine:
        for plan in engine.list_plans(shortest):
            yield Plan(plan.cost, context.spell_actions(plan.actions))


def count(
    level: Level,
    *,
    shortest: bool = False,
    engine: EngineName | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: ProgressCallback | None = None,
    stats: StatisticsCallback | None = None,
) -> int:
    """Return how many plans `plans` would yield.

    The engines ``search`` and ``circuit`` count the plans on their graph of states. ``asp`` and ``sat``
    have to find each plan to count it.
    """
    limits = make_limits(timeout, max_memory, progress, stats)
    task = make_context_after(level, budget, after, limits).task
    job = partial(
        _count_plans, choose_engine(level, engine, is_analysis=True), task, bool(shortest), bool(stats)
    )
    return pool.run_job(job, limits, progress, stats)


def _count_plans(
    make_engine: EngineFactory, task: Task, shortest: bool, wants_statistics: bool, report: WorkerCallback
) -> int:
    with running_engine(make_engine, task, wants_statistics, report) as engine:
        return sum(engine.count_plans(shortest).values())


def first_mistake(
    level: Level,
    moves: PlanLike,
    *,
    engine: EngineName | None = None,
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: ProgressCallback | None = None,
) -> int | None:
    """Return the number of the first move after which the level could no longer be won, counted from 1.

    The result is 0 if the level never had a plan, and None if it can still be won after all the moves.
    """
    context, limits = get_context(level, budget), make_limits(timeout, max_memory, progress)
    text = get_plan_text(moves)
    return pool.run_job(
        partial(_find_first_mistake, choose_engine(level, engine), context, text), limits, progress
    )


def _find_first_mistake(
    make_engine: EngineFactory, context: PlanContext, moves: str, report: ProgressCallback
) -> int | None:
    tasks = context.list_remaining_tasks(context.parse_plan(moves))
    number = find_first_unsolvable(make_engine, tasks, report)
    return None if number == len(tasks) else number


def find_first_unsolvable(make_engine: EngineFactory, tasks: Sequence[Task], report: ProgressCallback) -> int:
    """Return the index of the first task that has no plan, or the number of tasks if all have one.

    Each task must be what is left of the one before it after a move. Then no solvable task follows an
    unsolvable one, and a binary search is enough.
    """

    def is_unsolvable(task: Task) -> bool:
        # This search's bounds on the cost do not hold for the whole level, so they are not reported.
        return make_engine(task, lambda _: report(Progress())).find_shortest_plan() is None

    return bisect_left(tasks, True, key=is_unsolvable)
