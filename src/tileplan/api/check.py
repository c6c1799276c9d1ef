"""The library's function `check`."""

from contextlib import suppress
from functools import partial

from tileplan.api.solution import PlanLike, get_plan_text
from tileplan.errors import PlanError
from tileplan.loading.level import Level, get_context, run_replay
from tileplan.loading.options import DEFAULT_MAX_MEMORY, make_limits
from tileplan.model.context import PlanContext
from tileplan.model.notation import ChosenPlan
from tileplan.model.options import Limits
from tileplan.model.replay import Verdict, check_plan, make_invalid_verdict
from tileplan.workers import worker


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
    return check_and_count_moves(context, get_plan_text(plan), make_limits(timeout, max_memory))[0]


def check_and_count_moves(context: PlanContext, text: str, limits: Limits) -> tuple[Verdict, int]:
    """Return the verdict on the plan in a text, and the number of the plan's moves.

    If the text has several plans, a notice tells the user which one was checked.
    """
    verdict, plan = run_replay(context, partial(_check_text, context, text), limits)
    if note := plan.describe_choice("checked"):
        worker.show_notice(note)
    return verdict, len(plan.actions)


def _check_text(context: PlanContext, text: str) -> tuple[Verdict, ChosenPlan]:
    task, plan = context.task, context.choose_plan(text)
    verdict = check_plan(task, plan.actions)
    if not verdict:
        return _suggest_other_letters(context, text, verdict), plan
    if task.game.notation.counts_pushes:
        verdict.pushes = task.rules.count_upper_case(task.start, plan.actions)
    return verdict, plan


def _suggest_other_letters(context: PlanContext, text: str, verdict: Verdict) -> Verdict:
    """Return the verdict on a plan that fails, with a hint if it would win in other letters."""
    # In Helltaker, d is "down" in English and "droite" in French.
    for letters in context.task.game.notation.list_other_letters(context.letters):
        with suppress(PlanError):
            if check_plan(context.task, context._replace(letters=letters).parse_plan(text)):
                reason = f"{verdict.reason} (it wins with --letters {letters})"
                return make_invalid_verdict(verdict.failure, verdict.step, reason)
    return verdict
