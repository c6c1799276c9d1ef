"""Replay a user's plan."""

from contextlib import suppress
from functools import partial

from tileplan.errors import PlanError
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of
from tileplan.jobs.level import Level, replaying, setting_of
from tileplan.jobs.solution import PlanLike, text_of
from tileplan.model.notation import LETTERS
from tileplan.model.replay import Verdict, judge, make_invalid_verdict
from tileplan.model.setting import Setting


def check(
    level: Level,
    plan: PlanLike | None,
    *,
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Verdict:
    """Replay a plan by the game's rules. None, the plan of an unsolved Solution, is a PlanError."""
    setting = setting_of(level, budget)
    return replaying(setting, partial(_check, setting, text_of(plan)), limits_of(timeout, max_memory))


def _check(setting: Setting, text: str) -> Verdict:
    verdict = judge(setting.task, setting.read(text))
    if verdict or not setting.task.game.notation.spellings:
        return verdict
    # The letter d is "down" in one alphabet and "right" in the other.
    for letters in LETTERS:
        with suppress(PlanError):
            if letters != setting.letters and judge(
                setting.task, setting._replace(letters=letters).read(text)
            ):
                return make_invalid_verdict(
                    verdict.failure, verdict.step, f"{verdict.reason} (it wins with --letters {letters})"
                )
    return verdict
