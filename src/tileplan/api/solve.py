"""The library's functions that search for plans: `solve`, `plans`, `count` and `first_mistake`."""

import time
from bisect import bisect_left
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from tileplan.api.engine_choice import EngineFactory, choose_engines
from tileplan.api.solution import PlanLike, Solution, get_after_text, get_plan_text
from tileplan.engines.engine import EarlyPlans, Engine, EngineOptions
from tileplan.errors import LimitError, get_reason, make_limit_error
from tileplan.loading.level import Level, get_context, get_search_context, run_replay
from tileplan.loading.options import DEFAULT_MAX_MEMORY, make_limits
from tileplan.model.context import PlanContext
from tileplan.model.frames import list_visited_cells, make_walkthrough
from tileplan.model.game import EngineName, Plan, Task, get_optimization
from tileplan.model.options import Limits
from tileplan.model.progress import (
    Bounds,
    Notice,
    Progress,
    ProgressCallback,
    StatisticsCallback,
    WorkerCallback,
)
from tileplan.model.scene import Point, WalkthroughLine
from tileplan.workers import worker
from tileplan.workers.process import get_shared_bounds


def start_engine(
    make_engine: EngineFactory,
    task: Task,
    wants_statistics: bool,
    report: WorkerCallback,
    early_plans: EarlyPlans = EarlyPlans.UNWANTED,
) -> Engine:
    """Set an engine up for a job's main task, and return it. In a race, it takes in its rivals' bounds.

    If `wants_statistics`, the engine's statistics are reported now and with each progress report. So the
    caller has them even if a limit ends the worker.
    """

    def report_with_statistics(progress: Progress) -> None:
        if not isinstance(progress, Notice):  # a message to the user may come before `engine` is assigned
            report(engine.get_statistics())
        report(progress)

    engine = make_engine(task, report_with_statistics if wants_statistics else report)
    engine.configure(EngineOptions(wants_statistics, early_plans, get_shared_bounds))
    if wants_statistics:
        report(engine.get_statistics())
    return engine


@contextmanager
def running_engine(
    make_engine: EngineFactory,
    task: Task,
    wants_statistics: bool,
    report: WorkerCallback,
    early_plans: EarlyPlans = EarlyPlans.UNWANTED,
) -> Iterator[Engine]:
    """Start an engine for a `with` block. If `wants_statistics`, report them again when the block ends."""
    engine = start_engine(make_engine, task, wants_statistics, report, early_plans)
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


def make_search_context(
    level: Level, budget: int | None, after: PlanLike | None, limits: Limits
) -> PlanContext:
    """Return what `make_context_after` does, but also for a standalone program if no moves have been made."""
    if get_after_text(after):
        return make_context_after(level, budget, after, limits)
    return get_search_context(level, budget)


def _continue_after(context: PlanContext, moves: str) -> tuple[PlanContext, str]:
    plan = context.choose_plan(moves)
    return context.continue_after(plan.actions), plan.describe_choice("played")


def solve(
    level: Level,
    *,
    any_plan: bool = False,
    engine: EngineName | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: ProgressCallback | None = None,
    stats: StatisticsCallback | None = None,
) -> Solution:
    """Find a plan of the least cost, or prove that no plan is within the budget.

    With `any_plan`, return the first plan found. Its status is ``found`` unless it is proven shortest.
    `after` gives moves that have been made already, and the plan then goes on from there. Reaching
    `timeout` or `max_memory` raises a LimitError, whose attribute `best` has the best plan so far.
    """
    started, limits = time.monotonic(), make_limits(timeout, max_memory, progress, stats)
    context = make_search_context(level, budget, after, limits)
    program = context.task.game.standalone
    must_optimize = bool(program and program.has_minimize) and not any_plan
    early_plans = EarlyPlans.URGENT if any_plan else EarlyPlans.USEFUL
    engines = choose_engines(level, engine)
    race = engines.make_race(
        _find_shortest_plan, limits, context.task, early_plans, must_optimize, bool(stats)
    )
    if any_plan:
        race.accept_unproven_after = 0
    try:
        plan, winner = race.run(progress, stats)
        lower_bound = None if plan is None else plan.cost
    except LimitError as error:
        (lower_bound, plan), winner = race.bounds, race.best_plan_finder or engines.name
        if plan is not None and race.bounds.have_met and must_optimize:
            raise _make_unproven_optimum_error(error, context, plan) from None
        if plan is None or not (any_plan or race.bounds.have_met):
            raise _add_best_plan(error, context, race.bounds, any_plan, engine is not None) from None
    solution = Solution(level.source, "unsolvable", game=level.game, title=level.title, engine=winner)
    solution = solution._replace(seconds=time.monotonic() - started)
    if plan is not None:
        actions = context.spell_actions(plan.actions)
        solution = solution._replace(
            status="solved" if plan.cost == lower_bound else "found",
            cost=plan.cost,
            plan=actions,
            text=context.format_plan(actions),
        )
        solution.lower_bound = lower_bound
        solution.optimization = get_optimization(plan) if must_optimize else None
        solution._start = Level(context, level.source, level.title)
        if context.task.game.notation.counts_pushes:
            solution.pushes = sum(map(str.isupper, plan.actions))
    return solution


def _add_best_plan(
    error: LimitError, context: PlanContext, bounds: Bounds, any_plan: bool, has_named_engine: bool
) -> LimitError:
    """Return the error for a limit in `solve`, with the best plan so far and with more advice."""
    if not error.reason:
        return error
    at_least, best = bounds
    advice = [error.advice]
    if has_named_engine:
        advice.append("leave out --engine to try all engines")
    if not any_plan:
        advice.append("use --any to take the first plan that is found")
    ending = ", or ".join(filter(None, advice))
    if best is not None:
        best = Plan(best.cost, context.spell_actions(best.actions))
        ending += f"; the best plan so far is {context.format_plan(best.actions)}"
    limit = make_limit_error(error.reason, Progress(at_least, best and best.cost), ending)
    limit.advice, limit.best = error.advice, best
    return limit


def _make_unproven_optimum_error(error: LimitError, context: PlanContext, best: Plan) -> LimitError:
    """Return the error for a limit that is reached while ``#minimize`` chooses among the shortest plans."""
    sums = " ".join(map(str, get_optimization(best))) or "0"
    proven = f"the least horizon, {best.cost}, is proven, but the optimum of #minimize is not"
    ending = f"the best plan so far has the optimization {sums}: {context.format_plan(best.actions)}"
    limit = make_limit_error(get_reason(error), proven, "; ".join(filter(None, [error.advice, ending])))
    limit.advice, limit.best = error.advice, Plan(*best)
    return limit


def _note_ignored_minimize(task: Task) -> None:
    if task.game.standalone and task.game.standalone.has_minimize:
        worker.show_notice("#minimize only chooses the plan of solve; all answer sets count here")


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
    make_engine: EngineFactory,
    task: Task,
    early_plans: EarlyPlans,
    must_optimize: bool,
    wants_statistics: bool,
    report: WorkerCallback,
) -> tuple[Plan | None, EngineName]:
    with running_engine(make_engine, task, wants_statistics, report, early_plans) as engine:
        plan = engine.find_shortest_plan()
        return (engine.optimize(plan) if plan and must_optimize else plan), engine.name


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

    With `shortest`, or if there is no budget, only the plans of the least cost are yielded. The plans of a
    program for plain clingo are its answer sets at one horizon, which is the budget or else the least one.
    """
    limits = make_limits(timeout, max_memory, progress, stats)
    context = make_search_context(level, budget, after, limits)
    _note_ignored_minimize(context.task)
    engines = choose_engines(level, engine)
    race = engines.make_streaming_race(_list_plans, limits, context, bool(shortest), bool(stats))
    return race.stream(progress, stats)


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

    The engines ``search``, ``circuit`` and ``symbolic`` count the plans on their graph of states. ``asp``
    and ``sat`` have to find each plan to count it.
    """
    limits = make_limits(timeout, max_memory, progress, stats)
    task = make_search_context(level, budget, after, limits).task
    _note_ignored_minimize(task)
    engines = choose_engines(level, engine, is_analysis=True)
    return engines.make_race(_count_plans, limits, task, bool(shortest), bool(stats)).run(progress, stats)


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
    return choose_engines(level, engine).make_race(_find_first_mistake, limits, context, text).run(progress)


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
