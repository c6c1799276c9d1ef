"""Find a hint for a player who is stuck. Both the command ``play`` and the studio use this."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from tileplan.api.engine_choice import EngineChoice, EngineFactory
from tileplan.api.solve import find_first_unsolvable, start_engine
from tileplan.engines.engine import EarlyPlans
from tileplan.errors import LimitError
from tileplan.model.context import PlanContext
from tileplan.model.game import Plan, Task
from tileplan.model.options import Limits
from tileplan.model.progress import ProgressCallback, WorkerCallback
from tileplan.printable import format_count
from tileplan.workers import pool

_PATIENCE = 5.0
"""After this many seconds, a hint is taken from the best plan so far, which may not be a shortest one."""
_PATIENCE_WITH_KNOWN_PLAN = 1.0
"""If an earlier hint has left such a plan, a better one is looked for only this long."""


class Hint(NamedTuple):
    """A message for a player who is stuck, and the action that it advises, if any."""

    message: str
    action: str | None = None
    mistake: int | None = None
    """The number of the first move after which no win was left, counted from 1."""
    rest: Plan | None = None
    """The rest of the plan after `action`."""


class HintFinder:
    """Finds the hints for one level.

    It remembers a plan that may not be shortest. Otherwise each hint could come from a different plan, and
    lead the player in a circle.
    """

    def __init__(self, context: PlanContext, engines: EngineChoice, limits: Limits) -> None:
        self._context, self._engines, self._limits = context, engines, limits
        self._known_plans: dict[tuple[str, ...], Plan | None] = {}
        """The rest of the plan, by the actions played, for the states before and after the hinted move."""

    def find_hint(self, actions: Sequence[str], report: ProgressCallback | None = None) -> Hint:
        """Return the hint after some actions. Raise a LimitError if no plan is found within the limits."""
        known, limits = self._known_plans.get(tuple(actions)), self._limits
        if known is not None:
            limits = limits._replace(timeout=min(limits.timeout, _PATIENCE_WITH_KNOWN_PLAN))
        race = self._engines.make_race(_find_hint, limits, self._context, actions)
        race.accept_unproven_after = _PATIENCE
        try:
            return race.run(report)
        except LimitError:
            bounds = race.bounds.tighten(0, known)
            if (plan := bounds.best_plan) is None:
                raise
        describe = partial(_describe_plan_after, self._context, actions, plan, bounds.have_met)
        hint = pool.run_function(describe, self._limits, report)
        self._known_plans = {tuple(actions): plan, (*actions, hint.action or ""): hint.rest}
        return hint


def _find_hint(
    make_engine: EngineFactory, context: PlanContext, actions: Sequence[str], report: WorkerCallback
) -> Hint:
    """Return a hint with the first move of a shortest plan after `actions`. This runs as a job.

    If no plan is left, the hint names the first mistake. If the level is already won, the hint is empty.
    """
    *earlier, task = context.list_remaining_tasks(actions)
    engine = start_engine(make_engine, task, False, report, EarlyPlans.USEFUL)
    if (plan := engine.find_shortest_plan()) is None:
        if not (mistake := find_first_unsolvable(make_engine, earlier, report)):
            return Hint("There is no way to win this level.")
        undone = format_count(len(actions) - mistake + 1, "move")
        return Hint(f"No win is left since move {mistake}. Undo {undone}.", mistake=mistake)
    return _describe_plan(context, task, plan, is_shortest=True)


def _describe_plan_after(context: PlanContext, actions: Sequence[str], plan: Plan, is_shortest: bool) -> Hint:
    return _describe_plan(context, context.list_remaining_tasks(actions)[-1], plan, is_shortest)


def _describe_plan(context: PlanContext, task: Task, plan: Plan, is_shortest: bool) -> Hint:
    """Return the hint that advises the first move of a plan for `task`, which is the rest of the level."""
    if not plan.actions:
        return Hint("")
    [written] = context.spell_actions(plan.actions[:1])
    [action] = context.parse_plan(written)
    after, cost = task.rules.apply(task.start, action)
    caveat = "" if is_shortest else " this way, which may not be the shortest"
    description = task.rules.describe_move(task.start, action, after)
    message = f"Hint: {written} ({description}). A win costs {plan.cost} more{caveat}."
    return Hint(message, action, rest=Plan(plan.cost - cost, plan.actions[1:]))
