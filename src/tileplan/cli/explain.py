"""The command ``explain``, which puts the library's explanation of a level into words."""

import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial

import tileplan
from tileplan import Explanation
from tileplan.api.analysis import list_rule_hints
from tileplan.api.solution import get_error_status
from tileplan.cli import batch
from tileplan.cli.batch import LevelOutcome
from tileplan.cli.options import Options
from tileplan.cli.reporting import StatsCollector
from tileplan.errors import LimitError, TileplanError
from tileplan.loading.level import Level, get_context, run_replay
from tileplan.loading.load import LevelEntry
from tileplan.model.game import Task
from tileplan.model.progress import ProgressCallback
from tileplan.printable import format_count, format_rough_count, make_printable
from tileplan.workers import pool

_MAX_COSTS_LISTED = 6
"""If the plans have at most this many different costs, each cost gets a line."""
_COSTS_BEFORE_TOTAL = 3
"""With more costs than `_MAX_COSTS_LISTED`, the lowest this many get a line each, and the rest share one."""


def explain(paths: Sequence[str], options: Options) -> int:
    """Explain each level, and return the exit code."""
    entries, as_table = batch.find_levels(paths, options)
    return batch.run(partial(_explain_level, as_table), entries, as_table, options)


def _explain_level(
    as_row: bool, options: Options, progress: ProgressCallback, entry: LevelEntry, stats: StatsCollector
) -> LevelOutcome:
    started = time.monotonic()
    try:
        level = options.load_level(entry)
        arguments = options.get_search_arguments(progress)
        found = tileplan.explain(level, engine=options.engine, stats=stats.callback, **arguments)
    except TileplanError as error:
        return LevelOutcome({"level": entry.name, "status": get_error_status(error)}, None, error=error)
    status = "unsolvable" if found.cost is None else "solved"
    record: dict[str, object] = {"level": entry.name, "status": status, "cost": found.cost}
    record |= {"slack": found.slack, "unique": found.unique, **found._asdict(), "plan": found.plan}
    record["cost_breakdown"] = found.cost_breakdown
    if found.cost is None:
        record |= {"blockers": found.blockers, "blocking_walls": found.blocking_walls}
        record["cost_without"] = dict(found.cost_without)
    if as_row or options.json:
        return LevelOutcome(record, "\t".join(_list_columns(found)))
    lines = list(map(make_printable, _describe_level(level, found)))
    if found.cost is None:
        # Add clues to why there is no plan: what a user's rules may lack, and which cells can be reached.
        task = get_context(level, options.budget).task
        if not found.needs_budget:  # no budget is enough, so the clues ignore the budget
            task = task._replace(budget=None)
        limits = options.get_limits().remaining_since(started)
        with suppress(LimitError):
            hints = run_replay(get_context(level), partial(list_rule_hints, task), limits)
            lines += map(make_printable, hints)
            lines += pool.run_function(partial(_draw_reachable_cells, task, sys.stdout.isatty()), limits)
    return LevelOutcome(record, "\n".join(lines))


def _list_columns(found: Explanation) -> Iterator[str]:
    """Yield the columns of a level's row, for the table of several levels."""
    if found.cost is None:
        yield "unsolvable"
        yield "no budget would do" if found.needs_budget is None else f"needs budget {found.needs_budget}"
        yield "blockers unknown" if found.blockers is None else format_count(len(found.blockers), "blocker")
    else:
        yield f"cost {found.cost}"
        yield "no budget" if found.slack is None else f"slack {found.slack}"
        yield format_rough_count(found.plans_by_cost[found.cost], "shortest plan")
        yield f"{len(found.removable)} removable"


def _describe_level(level: Level, found: Explanation) -> Iterator[str]:
    """Yield the lines of the full report on a single level."""
    game = get_context(level).task.game
    has_pieces = game.remove_each_piece is not None
    yield level.title
    if found.needs_budget is None:
        yield "There is no plan, and no budget would do."
    elif found.cost is None:
        yield f"The budget of {found.budget} is too small. The least that would do is {found.needs_budget}."
    else:
        yield from _describe_plans(level, found)
    if found.cost_breakdown:
        *parts, last_part = (f"{cost} on {purpose}" for purpose, cost in found.cost_breakdown.items())
        plan = "A plan of that cost" if found.cost is None else "It"
        yield f"{plan} spends {', '.join(parts)} and {last_part}."
    if found.removable:
        yield "Each of these can be taken away, alone, without changing the least cost:"
        yield from (f"  {piece}" for piece in found.removable)
    elif has_pieces and found.cost is not None:
        yield "No piece can be taken away without changing the least cost."
    if found.cost is None and has_pieces:
        yield from _describe_blockers(found, has_walls=game.remove_each_wall is not None)


def _describe_plans(level: Level, found: Explanation) -> Iterator[str]:
    has_budget = found.budget is not None
    budget = f"Budget: {found.budget}. Slack: {found.slack}." if has_budget else "There is no budget."
    yield f"Least cost: {found.cost}. {budget}"
    yield f"The shortest plan is {'unique' if found.unique else 'not unique'}."
    yield from _describe_costs(found.plans_by_cost)
    opening = level.format_plan(found.opening)
    yield f"These plans all begin with: {opening}" if opening else "These plans share no opening."
    if found.plan:
        yield f"A shortest plan: {level.format_plan(found.plan)}"


def _describe_costs(plans_by_cost: Mapping[int, int]) -> Iterator[str]:
    costs = sorted(plans_by_cost)
    shown = len(costs) if len(costs) <= _MAX_COSTS_LISTED else _COSTS_BEFORE_TOTAL
    yield from (f"  cost {cost}: {format_rough_count(plans_by_cost[cost], 'plan')}" for cost in costs[:shown])
    if others := costs[shown:]:
        total = sum(plans_by_cost[cost] for cost in others)
        yield f"  costs {others[0]} to {others[-1]}: {format_rough_count(total, 'plan')}"


def _describe_blockers(found: Explanation, has_walls: bool) -> Iterator[str]:
    within = "" if found.budget is None else " within the budget"
    if found.blockers is None:
        yield "A limit was reached in looking for the pieces to blame."
    elif found.blockers:
        yield f"Without any one of these there would be a plan{within}:"
    else:
        yield f"Taking one piece away would not give a plan{within}."
        if found.blocking_walls is None:
            yield "A limit was reached in looking for the walls to blame."
        elif found.blocking_walls:
            yield "Opening any one of these walls would:"
        elif has_walls:
            yield "Nor would opening one wall."
    for name in found.blockers or found.blocking_walls or ():
        yield f"  {name}: cost {found.cost_without[name]} without it"


def _draw_reachable_cells(task: Task, use_colour: bool) -> list[str]:
    """Return the lines of a board for each player (a piece like the hero), marking the cells it can reach."""
    from tileplan.api.reachable_cells import find_reachable_cells
    from tileplan.cli.show import make_text_renderer
    from tileplan.views.terminal import TextBoard

    if not (reachable := find_reachable_cells(task)) or not (scenes := reachable.make_scenes()):
        return []
    lines, render, board = [], make_text_renderer(use_colour), TextBoard(list(scenes.values()))
    within = "" if task.budget is None else " within the budget"
    others = "" if reachable.is_complete else ", and perhaps to others"
    for player, scene in scenes.items():
        heading = f"{player[0].upper()}{player[1:]} can get to the cells with a +{within}{others}:"
        lines += ["", make_printable(heading), render(board.draw(scene))]
    return [*lines, "", *map(render, [*board.draw_legend(), *board.describe_links().values()])]
