"""What a level needs and allows, for its designer."""

import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from tileplan.engines import Planner, planner_named
from tileplan.engines.engine import Engine
from tileplan.errors import LimitError
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of
from tileplan.jobs.level import Level, setting_of
from tileplan.jobs.solving import ANALYSING_ENGINE, at_work, planner_for
from tileplan.model.game import EngineName, Piece, Plan, Task
from tileplan.model.progress import Channel, Progress, Report, WorkReport
from tileplan.model.replay import as_written, play_out
from tileplan.model.setting import Setting
from tileplan.running import pool

_MOST_NAMED = 8


class _Fields(NamedTuple):
    budget: int | None
    needs_budget: int | None
    """The least budget that would do, or None if none would."""
    plans_by_cost: dict[int, int]
    opening: tuple[str, ...]
    """The actions that all plans begin with."""
    removable: tuple[str, ...]
    """Each piece that can be taken away, alone, without changing `needs_budget`."""


class Explanation(_Fields):
    """Use its fields by name: more may be added."""

    # As fields, these would change how an explanation compares, prints and unpacks.
    plan: tuple[str, ...] | None = None
    """A shortest plan, if one is within the budget."""
    blockers: tuple[str, ...] | None = ()
    """If there is no plan, each piece without which there would be one. None if a limit cut that short."""

    @property
    def cost(self) -> int | None:
        """The least cost, or None if no plan is within the budget."""
        return min(self.plans_by_cost, default=None)

    @property
    def slack(self) -> int | None:
        return None if self.budget is None or self.cost is None else self.budget - self.cost

    @property
    def unique(self) -> bool | None:
        """Whether just one plan has the least cost."""
        return None if self.cost is None else self.plans_by_cost[self.cost] == 1


def explain(
    level: Level,
    *,
    engine: EngineName | None = None,
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
    stats: WorkReport | None = None,
) -> Explanation:
    """Analyse a level. Given Python rules, ``asp`` and ``sat`` leave the counting to search."""
    planner, setting = planner_for(level, engine, ANALYSING_ENGINE), setting_of(level, budget)
    started, limits = time.monotonic(), limits_of(timeout, max_memory, progress, stats)
    found = pool.result(partial(_explain, planner, setting, bool(stats)), limits, progress, stats)
    if found.cost is None:
        # A level without one of its pieces can be far larger, and a limit there must not undo the proof.
        found.blockers = None
        with suppress(LimitError):
            job = partial(_blockers, planner, setting.task)
            found.blockers = pool.result(job, limits.left_since(started), progress)
    return found


def _explain(planner: Planner, setting: Setting, is_measured: bool, report: Channel) -> Explanation:
    task = setting.task
    # Rules that read the budget are explained under it, if they have a plan there. Past it, they are refused.
    stays_within = task.rules.reads_budget and planner(task, report).cheapest() is not None
    with at_work(planner, task if stays_within else task._replace(budget=None), is_measured, report) as main:
        if (best := main.cheapest()) is None:
            return Explanation(task.budget, None, {}, (), ())
        graph = main.graph(best.cost if task.budget is None else task.budget)
        counts, opening = graph.counts(), graph.opening()
    del graph
    opening = setting.spell(as_written(task, play_out(task, opening)))
    idle = idle_pieces(planner_after(main, planner), task, best.cost, lambda _: report(main.progress))
    found = Explanation(task.budget, best.cost, counts, opening, tuple(piece.name for piece in idle))
    found.plan = setting.spell(best.actions) if counts else None
    return found


def hints_at_the_rules(task: Task) -> list[str]:
    """Return what may be missing from a user's rules, for a task that has no plan. This grounds them."""
    source = task.game.source and task.game.source(task.rules, task.start)
    if not source or not source.is_foreign:
        return []
    from tileplan.lp.spelling import fluents_never_carried_on

    if not (fluents := fluents_never_carried_on(source)):
        return []
    more = f" and {len(fluents) - _MOST_NAMED} more" if len(fluents) > _MOST_NAMED else ""
    named = ", ".join(fluents[:_MOST_NAMED])
    return [
        f"These fluents hold at the start and are never carried on: {named}{more}.",
        "A fluent F lasts until ends(F, t) only if the game says inertial(F).",
    ]


def idle_pieces(planner: Planner, task: Task, cost: int, report: Report) -> Iterator[Piece]:
    outcomes = _without_each_piece(planner, task._replace(budget=cost), report)
    return (piece for piece, plan in outcomes if plan is not None and plan.cost == cost)


def blocking_pieces(planner: Planner, task: Task, report: Report) -> Iterator[Piece]:
    return (piece for piece, plan in _without_each_piece(planner, task, report) if plan is not None)


def planner_after(main: Engine, planner: Planner) -> Planner:
    """Where search has handed over on a level, it would again for most of its pieces."""
    return planner_named(main.name, is_default=True) if main.name == "circuit" else planner


def _blockers(planner: Planner, task: Task, report: Report) -> tuple[str, ...]:
    return tuple(piece.name for piece in blocking_pieces(planner, task, lambda _: report(Progress())))


def _without_each_piece(planner: Planner, task: Task, report: Report) -> Iterator[tuple[Piece, Plan | None]]:
    for piece, rules, start in task.game.pieces(task.rules, task.start) if task.game.pieces else ():
        yield piece, planner(task._replace(rules=rules, start=start), report).cheapest()
