"""The explain command."""

import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial

import tileplan
from tileplan import Explanation
from tileplan.api.analysis import LevelAnalysis
from tileplan.api.engine_choice import choose_engine
from tileplan.api.solution import get_error_status
from tileplan.cli import batch
from tileplan.cli.options import Options
from tileplan.cli.reporting import Stats
from tileplan.errors import LimitError, TileplanError
from tileplan.loading.level import Level, get_context, run_replay
from tileplan.loading.load import LevelEntry
from tileplan.loading.options import make_limits
from tileplan.model.game import Task
from tileplan.model.progress import ProgressCallback, ignore_progress
from tileplan.printable import format_count, format_rough_count, make_printable
from tileplan.workers import pool

_COSTS_IN_FULL, _COSTS_BEFORE_A_SUM = 6, 3


def explain(paths: Sequence[str], options: Options) -> int:
    """Explain each level, and return the exit code."""
    entries, several = batch.entries_in(paths, options)
    return batch.run(partial(_explain, several), entries, several, options)


def _explain(
    as_row: bool, options: Options, progress: ProgressCallback, entry: LevelEntry, stats: Stats
) -> batch.Outcome:
    started = time.monotonic()
    try:
        level = options.load(entry)
        found = tileplan.explain(level, engine=options.engine, **options.run(progress), **stats.argument)
    except TileplanError as error:
        return batch.Outcome({"level": entry.name, "status": get_error_status(error)}, None, error=error)
    status = "unsolvable" if found.cost is None else "solved"
    record: dict[str, object] = {"level": entry.name, "status": status, "cost": found.cost}
    record |= {"slack": found.slack, "unique": found.unique, **found._asdict(), "plan": found.plan}
    if found.cost is None:
        record["blockers"] = found.blockers
    if as_row or options.json:
        return batch.Outcome(record, "\t".join(_row(found)))
    lines = list(map(make_printable, _in_words(level, found)))
    if found.cost is None:
        task = get_context(level, options.budget).task
        task = task if found.needs_budget else task._replace(budget=None)
        limits = make_limits(options.timeout, options.max_memory).remaining_since(started)
        with suppress(LimitError):
            analysis = LevelAnalysis(
                task, choose_engine(level, options.engine, is_analysis=True), ignore_progress
            )
            lines += map(make_printable, run_replay(get_context(level), analysis.list_hints_at_rules, limits))
            lines += pool.run_function(partial(_reach_drawn, task, sys.stdout.isatty()), limits)
    return batch.Outcome(record, "\n".join(lines))


def _row(found: Explanation) -> Iterator[str]:
    if found.cost is None:
        yield "unsolvable"
        yield "no budget would do" if found.needs_budget is None else f"needs budget {found.needs_budget}"
        yield "blockers unknown" if found.blockers is None else format_count(len(found.blockers), "blocker")
    else:
        yield f"cost {found.cost}"
        yield "no budget" if found.slack is None else f"slack {found.slack}"
        yield format_rough_count(found.plans_by_cost[found.cost], "shortest plan")
        yield f"{len(found.removable)} removable"


def _in_words(level: Level, found: Explanation) -> Iterator[str]:
    has_pieces = get_context(level).task.game.remove_each_piece is not None
    yield level.title
    if found.needs_budget is None:
        yield "There is no plan, and no budget would do."
    elif found.cost is None:
        yield f"The budget of {found.budget} is too small. The least that would do is {found.needs_budget}."
    else:
        yield from _about_the_plans(level, found)
    if found.removable:
        yield "Each of these can be taken away, alone, without changing the least cost:"
        yield from (f"  {piece}" for piece in found.removable)
    elif has_pieces and found.needs_budget is not None:
        yield "No piece can be taken away without changing the least cost."
    if found.cost is None and has_pieces:
        yield from _about_the_blockers(found)


def _about_the_plans(level: Level, found: Explanation) -> Iterator[str]:
    has_budget = found.budget is not None
    budget = f"Budget: {found.budget}. Slack: {found.slack}." if has_budget else "There is no budget."
    yield f"Least cost: {found.cost}. {budget}"
    yield f"The shortest plan is {'unique' if found.unique else 'not unique'}."
    yield from _costs(found.plans_by_cost)
    opening = level.format_plan(found.opening)
    yield f"These plans all begin with: {opening}" if opening else "These plans share no opening."
    if found.plan:
        yield f"A shortest plan: {level.format_plan(found.plan)}"


def _costs(plans_by_cost: Mapping[int, int]) -> Iterator[str]:
    costs = sorted(plans_by_cost)
    shown = len(costs) if len(costs) <= _COSTS_IN_FULL else _COSTS_BEFORE_A_SUM
    yield from (f"  cost {cost}: {format_rough_count(plans_by_cost[cost], 'plan')}" for cost in costs[:shown])
    if rest := costs[shown:]:
        total = sum(plans_by_cost[cost] for cost in rest)
        yield f"  costs {rest[0]} to {rest[-1]}: {format_rough_count(total, 'plan')}"


def _about_the_blockers(found: Explanation) -> Iterator[str]:
    within = "" if found.budget is None else " within the budget"
    if found.blockers is None:
        yield "A limit was reached in looking for the pieces to blame."
    elif found.blockers:
        yield f"Without any one of these there would be a plan{within}:"
        yield from (f"  {piece}" for piece in found.blockers)
    else:
        yield f"Taking one piece away would not give a plan{within}."


def _reach_drawn(task: Task, coloured: bool) -> list[str]:
    from tileplan.api.reachable_cells import find_reachable_cells
    from tileplan.cli.show import painter
    from tileplan.views.terminal import TextBoard

    if not (found := find_reachable_cells(task)) or not (scenes := found.make_scenes()):
        return []
    lines, paint, board = [], painter(coloured), TextBoard(list(scenes.values()))
    within = "" if task.budget is None else " within the budget"
    others = "" if found.is_complete else ", and perhaps to others"
    for player, scene in scenes.items():
        heading = f"{player[0].upper()}{player[1:]} can get to the cells with a +{within}{others}:"
        lines += ["", make_printable(heading), paint(board.draw(scene))]
    return [*lines, "", *map(paint, [*board.legend(), *board.links().values()])]
