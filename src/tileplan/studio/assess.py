"""Analyse a level, and word the results as the lines of text beside the board. This runs in a worker."""

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from tileplan.api.analysis import Blocker, LevelAnalysis, list_rule_hints
from tileplan.api.engine_choice import EngineFactory, hand_over_sooner
from tileplan.api.reachable_cells import find_reachable_cells
from tileplan.api.strategies_job import OfferedPlan, offer_plans
from tileplan.errors import LimitError
from tileplan.loading.level import Level, get_context
from tileplan.model.context import PlanContext
from tileplan.model.game import Piece
from tileplan.model.progress import Bounds, Notice, Progress, ProgressCallback, Statistics, ignore_progress
from tileplan.model.scene import Point
from tileplan.printable import format_count, format_rough_count

_SHORT_TRY_SECONDS = 0.5


class Finding(NamedTuple):
    """One line of the studio's report on a level."""

    topic: Literal[
        "solvable",
        "unsolvable",
        "found",
        "cost",
        "plans",
        "idle",
        "strategy",
        "blocker",
        "walls",
        "reach",
        "remark",
        "warning",
    ]
    """The kind of line. ``found`` gives a plan that may not be shortest, and stands until ``solvable`` or a
    better one follows. ``cost`` says what budget an unsolvable level needs, ``plans`` counts the shortest
    plans, and ``reach`` says where a player can get to. ``walls`` names a wall that acts as a blocker. For
    ``idle``, ``strategy`` and ``blocker``, see the glossary."""
    text: str
    cells: Sequence[Point] = ()
    """The cells that the page marks for this line."""
    cost: int | None = None
    """The level's least cost, even if that is over the budget."""
    plan: str | None = None
    """This is a shortest plan if the topic is ``solvable``, the best plan so far if it is ``found``, and the
    strategy's cheapest plan if it is ``strategy``."""

    @property
    def is_verdict(self) -> bool:
        """Whether this finding says for good if the level is solvable."""
        return self.topic in ("solvable", "unsolvable")


class _OutOfTime(Exception):
    """A search has run past its deadline."""


def assess(make_engine: EngineFactory, level: Level, report: ProgressCallback) -> Iterator[Finding]:
    """Yield the findings about a level: any warnings and notices, whether it is solvable, then the details.

    Each finding is proven when it is yielded, so it stays true if a limit cuts off the rest.
    """
    yield from (Finding("warning", warning) for warning in level.warnings)
    context, notices = get_context(level), list[Finding]()

    def handle_progress(progress: Progress | Statistics) -> None:
        if isinstance(progress, Notice):
            notices.append(Finding("remark", f"{_capitalize(progress.text)}."))
        elif isinstance(progress, Progress):
            report(progress)

    task = hand_over_sooner(context.task)  # A* gives way to the next engine after fewer states
    analysis = LevelAnalysis(task, make_engine, handle_progress)
    analysis.start_engine(wants_early_plans=True)
    yield from notices
    if (shortest := analysis.find_shortest_plan()) is None:
        yield from _assess_unsolvable(analysis)
        return
    cost = shortest.cost
    yield describe_best_plan(level, Bounds(cost, shortest))
    if task.budget is not None and task.budget > cost:
        yield Finding("remark", f"The budget has {task.budget - cost} to spare.")
    plans = analysis.build_plan_graph(cost).count_by_cost()[cost]
    yield Finding("plans", f"{format_rough_count(plans, 'shortest plan').capitalize()}.")
    if task.game.remove_each_piece:  # not every game can make a copy of a level without a piece
        yield from _describe_idle_pieces(analysis.find_idle_pieces(cost))
    if plans > 1 or (task.budget or 0) > cost:
        del analysis  # the search for the strategies needs its memory
        # That search starts again from nothing, so its bounds on the cost are not reported.
        offered = offer_plans(
            make_engine, context._replace(task=task), False, lambda _: report(Progress(cost, cost))
        )
        yield from _describe_strategies(context, offered)


def describe_best_plan(level: Level, bounds: Bounds) -> Finding:
    """Return the finding that a level is solvable, given bounds that have a plan."""
    context, (at_least, plan) = get_context(level), bounds
    assert plan is not None
    written = context.format_plan(context.spell_actions(plan.actions))
    if bounds.have_met:
        return Finding("solvable", f"Solvable. The least cost is {plan.cost}.", cost=plan.cost, plan=written)
    text = f"Solvable by a plan of cost {plan.cost}, which may not be the shortest."
    return Finding("found", f"{text} No plan costs less than {at_least}.", plan=written)


def _assess_unsolvable(analysis: LevelAnalysis) -> Iterator[Finding]:
    task = analysis.task
    within = "" if task.budget is None else f" within the budget of {task.budget}"
    yield Finding("unsolvable", f"Unsolvable{within}.")
    yield from (Finding("remark", hint) for hint in list_rule_hints(task))
    # The least budget that allows a plan is found by a search without a budget, which may never end.
    # So try it briefly now. If that is not enough, try again after all the other findings.
    is_least_budget_unknown = task.budget is not None
    if is_least_budget_unknown:
        with suppress(_OutOfTime):
            yield _describe_least_budget(analysis.find_least_budget(_stop_after(_SHORT_TRY_SECONDS)))
            is_least_budget_unknown = False
    blockers = analysis.find_blocking_pieces()
    yield from _describe_blockers("blocker", blockers)
    if task.game.remove_each_piece and not blockers:
        yield Finding("remark", "No one piece is to blame.")
    if reachable := find_reachable_cells(task):
        at_least = "" if reachable.is_complete else "at least "
        for player, cells in reachable.cells.items():
            text = f"{_capitalize(player)} can get to {at_least}{format_count(len(cells), 'cell')}."
            yield Finding("reach", text, sorted(cells))
    if not blockers:
        yield from _describe_blockers("walls", analysis.find_blocking_walls() or ())
    if is_least_budget_unknown:
        yield _describe_least_budget(analysis.find_least_budget(ignore_progress))


def _describe_least_budget(budget: int | None) -> Finding:
    if budget is None:
        return Finding("cost", "No budget would do.")
    return Finding("cost", f"The least cost is {budget}, so the budget is too small.", cost=budget)


def _describe_idle_pieces(pieces: Iterable[Piece]) -> Iterator[Finding]:
    """Yield a finding for each idle piece as soon as it is known, or a remark if there is none."""
    piece = None
    for piece in pieces:
        yield Finding("idle", piece.name, piece.cells)
    if piece is None:
        yield Finding("remark", "No piece is idle.")


def _describe_blockers(topic: Literal["blocker", "walls"], blockers: Iterable[Blocker]) -> Iterator[Finding]:
    return (Finding(topic, f"{piece.name}: cost {cost} without it", piece.cells) for piece, cost in blockers)


def _describe_strategies(context: PlanContext, offered: Iterable[OfferedPlan]) -> Iterator[Finding]:
    """Yield a finding with a plan for each strategy, and a remark if there may be more."""
    try:
        for number, (cost, plan, differences) in enumerate(offered, 1):
            text = ": ".join(filter(None, [f"Strategy {number}, cost {cost}", "; ".join(differences)]))
            yield Finding("strategy", text, plan=context.format_plan(plan))
    except LimitError as error:
        yield Finding("remark", f"{_capitalize(str(error))}.")


def _stop_after(seconds: float) -> ProgressCallback:
    """Return a progress callback that ends the search by raising _OutOfTime once the seconds have passed."""
    deadline = time.monotonic() + seconds

    def report(_: Progress) -> None:
        if time.monotonic() > deadline:
            raise _OutOfTime

    return report


def _capitalize(text: str) -> str:
    """Return the text with a capital first letter. Unlike ``str.capitalize``, this keeps the rest."""
    return text[0].upper() + text[1:]
