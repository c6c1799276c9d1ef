"""The library's function `check`."""

from contextlib import suppress
from functools import partial

from tileplan.api.solution import PlanLike, get_plan_text
from tileplan.errors import PlanError
from tileplan.loading.level import Level, get_context, run_replay
from tileplan.loading.options import DEFAULT_MAX_MEMORY, make_limits
from tileplan.model.context import PlanContext
from tileplan.model.replay import Verdict, check_plan, make_invalid_verdict


def check(
    level: Level,
    plan: PlanLike | None,
    *,
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Verdict:
    """Replay a plan by the game's rules, and return a Verdict that is true if it wins within the budget.

    Raise a PlanError if the plan cannot be read or is None, as the `plan` of an unsolved Solution is.
    """
    context = get_context(level, budget)
    return run_replay(
        context, partial(_check, context, get_plan_text(plan)), make_limits(timeout, max_memory)
    )


def _check(context: PlanContext, text: str) -> Verdict:
    verdict = check_plan(context.task, context.parse_plan(text))
    if verdict:
        return verdict
    # The user may have meant other letters: in Helltaker, d is "down" in English and "droite" in French.
    for letters in context.task.game.notation.list_other_letters(context.letters):
        with suppress(PlanError):
            if check_plan(context.task, context._replace(letters=letters).parse_plan(text)):
                reason = f"{verdict.reason} (it wins with --letters {letters})"
                return make_invalid_verdict(verdict.failure, verdict.step, reason)
    return verdict
