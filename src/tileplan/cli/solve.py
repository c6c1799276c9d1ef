"""The commands ``solve``, ``count`` and ``enumerate``."""

import time
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from itertools import islice

from tileplan.api import solve as library  # not through `tileplan`, which would import all of its functions
from tileplan.api.solution import Solution, get_error_status
from tileplan.api.solve import PlanSteps, describe_plan, describe_solution, make_search_context
from tileplan.api.solve_many import try_to_solve
from tileplan.cli import batch, console
from tileplan.cli.batch import LevelOutcome
from tileplan.cli.options import Options
from tileplan.cli.reporting import (
    StatsCollector,
    collect_stats,
    describe_why_none_listed,
    format_moves_and_pushes,
    name_level_in_errors,
)
from tileplan.cli.streams import OutputClosed
from tileplan.errors import LimitError, TileplanError
from tileplan.loading.level import Level, get_context, get_search_context
from tileplan.loading.load import LevelEntry
from tileplan.model.context import PlanContext
from tileplan.model.game import Plan
from tileplan.model.progress import ProgressCallback
from tileplan.printable import format_count


def solve(paths: Sequence[str], options: Options) -> int:
    """Print a shortest plan for each level, and return the exit code."""
    return batch.run(_solve_level, *batch.find_levels(paths, options), options)


def count(paths: Sequence[str], options: Options) -> int:
    """Print the number of plans of each level, and return the exit code."""
    return batch.run(_count_plans, *batch.find_levels(paths, options), options)


def enumerate_plans(path: str, options: Options) -> int:
    """Print the plans of a level as they are found, and return the exit code."""
    started, listed = time.monotonic(), 0
    with name_level_in_errors(path), collect_stats(path, options) as stats:
        level = options.load_level(path)
        context = make_search_context(level, options.budget, options.after, options.get_limits())
        _check_steps_option(level, options)
        # The context has the budget and the moves already made, so they are not passed again.
        arguments = options._replace(budget=None, after=None).get_listing_arguments()
        rest = Level(context, level.source, level.title)
        with closing(library.plans(rest, stats=stats.callback, **arguments)) as plans:
            try:
                for plan in islice(plans, options.limit):
                    listed += 1
                    _print_plan(context, plan, listed, options, started)
            except OutputClosed:
                return console.EXIT_YES
        if not listed:
            message, _ = describe_why_none_listed(level, options, started)
            console.print_message(f"{path}: {message}")
            return console.EXIT_NO
    at_limit = ", as many as --limit allows" if listed == options.limit else ""
    console.print_message(format_count(listed, "plan") + at_limit)
    return console.EXIT_YES


def _check_steps_option(level: Level, options: Options) -> None:
    """Raise a UsageError before the search begins, if ``--steps`` could not put a plan into words."""
    if options.steps:
        get_context(level)


def _print_plan(context: PlanContext, plan: Plan, number: int, options: Options, started: float) -> None:
    """Print one of the plans that ``enumerate`` lists."""
    steps = None
    if options.steps:
        steps = describe_plan(context, plan, options.json, options.get_limits().remaining_since(started))
    if options.json:
        steps_fields = {} if steps is None else _make_steps_fields(steps)
        console.print_json({"cost": plan.cost, "plan": plan.actions, **steps_fields})
    elif steps is None:
        console.print_result(context.format_plan(plan.actions))
    else:
        blank_line = "\n" if number > 1 else ""
        heading = f"{blank_line}Plan {number}, cost {plan.cost}: {context.format_plan(plan.actions)}"
        console.print_result("\n".join([heading, *map(str, steps.lines)]))


def _make_steps_fields(steps: PlanSteps | None) -> dict[str, object]:
    """Return the fields that ``--steps`` adds to a JSON record. They are null if there is no plan."""
    if steps is None:
        return {"steps": None, "cells": None}
    return {"steps": [line.text for line in steps.lines], "cells": steps.cells}


def _solve_level(
    options: Options, progress: ProgressCallback, entry: LevelEntry, stats: StatsCollector
) -> LevelOutcome:
    started, counts_pushes = time.monotonic(), False
    try:
        level = options.load_level(entry)
        _check_steps_option(level, options)
    except TileplanError as error:
        solution = Solution(entry.name, get_error_status(error), error=error)
    else:
        counts_pushes = get_search_context(level).task.game.notation.counts_pushes
        arguments = options.get_search_arguments(progress)
        solver = partial(
            library.solve, any_plan=options.any_plan, after=options.after, stats=stats.callback, **arguments
        )
        solution = try_to_solve(level, solver, options.engine)
    steps = None
    if options.steps and solution:
        try:
            steps = describe_solution(solution, options.json, options.get_limits())
        except TileplanError as error:
            if isinstance(error, LimitError):
                error.best = Plan(solution.cost or 0, solution.plan or ())
            solution = solution._replace(
                status=get_error_status(error), cost=None, plan=None, text=None, error=error
            )
    fields = ("level", "game", "title", "engine", "status", "cost", "plan")
    record = {field: getattr(solution, field) for field in fields} | {"seconds": round(solution.seconds, 3)}
    if solution.status == "unsolvable":
        record |= _make_unsolvable_fields(level, options._replace(shortest=True), started, progress)
    if options.any_plan:
        record["lower_bound"] = solution.lower_bound
    if solution.status == "limit":
        record["best"] = solution.best and {"cost": solution.best.cost, "plan": solution.best.actions}
    if solution.optimization is not None:
        record["optimization"] = solution.optimization
    if counts_pushes:
        record["pushes"] = solution.pushes
    result = solution.text
    if options.steps:
        record |= _make_steps_fields(steps)
        result = None if steps is None else "\n".join(map(str, steps.lines))
    return LevelOutcome(record, result, _summarize(solution), solution.error)


def _summarize(solution: Solution) -> str:
    """Return the line that says what is proven about a solution's plan. It is empty if there is no plan."""
    if solution.plan is None:
        return ""
    is_shortest = solution.status == "solved"
    proof = "proven shortest" if is_shortest else f"with a proven lower bound of {solution.lower_bound}"
    summary = f"{solution.title}: cost {solution.cost}, {proof} ({solution.engine}, {solution.seconds:.2f} s)"
    if solution.pushes is not None:
        summary += f"; {format_moves_and_pushes(len(solution.plan), solution.pushes)}"
    if solution.optimization:
        summary += f"; optimization {' '.join(map(str, solution.optimization))}, proven optimal"
    return summary


def _count_plans(
    options: Options, progress: ProgressCallback, entry: LevelEntry, stats: StatsCollector
) -> LevelOutcome:
    started = time.monotonic()
    record: dict[str, object]
    try:
        level = options.load_level(entry)
        number = library.count(level, stats=stats.callback, **options.get_listing_arguments(progress))
    except TileplanError as error:
        record = {"level": entry.name, "status": get_error_status(error), "count": None}
        return LevelOutcome(record, None, error=error)
    record = {"level": entry.name, "status": "solved" if number else "unsolvable", "count": number}
    if not number:
        record |= _make_unsolvable_fields(level, options, started, progress)
    return LevelOutcome(record, str(number))


def _make_unsolvable_fields(
    level: Level, options: Options, started: float, progress: ProgressCallback
) -> dict[str, object]:
    """Return the fields of the JSON record that say why a level has no plan."""
    # The search for the losing move has no progress worth showing. But under --jobs, `progress` raises an
    # exception once the run is cancelled, and nothing else can stop the search.
    message, move = describe_why_none_listed(level, options, started, progress if options.jobs > 1 else None)
    return {"message": message, "first_mistake": move} if options.after else {"message": message}
