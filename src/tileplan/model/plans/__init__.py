"""Read a plan that is not one line in the game's own notation. docs/plans.md lists the accepted forms.

Start with `read_first_plan` below, which tries each reader in turn. `solver_output` reads what programs
print, and `prose` reads what people write.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from tileplan.errors import PlanError
from tileplan.model.game import Task
from tileplan.model.notation import ChosenPlan, PlanTooLong
from tileplan.model.plans import prose, solver_output
from tileplan.model.replay import Verdict, check_plan

_COUNT_AT_LINE_END = r"[0-9][ \t]*[\r\n]\s*\S"
_PLAN_COUNT_SUMMARY = r"[0-9]+ plans?\b"
"""This matches the line that ``enumerate`` writes to standard error after its plans."""


def read_first_plan(task: Task, text: str, letters: str, level: str) -> ChosenPlan:
    """Return the plan in a text, or the first of several plans, or raise a PlanError.

    `level` is the name that the level was loaded under. It selects the plan from a file about several levels.
    """
    reader = _PlanReader(task, letters, level)
    if listed := reader.read_list_of_plans(text):
        return listed
    try:
        written = reader.read_any_format(text)
    except PlanTooLong:
        raise
    except PlanError:
        if saved := reader.read_saved_plan(text):
            return saved
        raise
    # In "r3" above "d", a person means rrrd. A program that has wrapped a long line means rddd.
    if re.search(_COUNT_AT_LINE_END, text) and re.fullmatch(r"[\w()\s]*", text):
        with suppress(PlanError):
            if (saved := reader.read_saved_plan(text)) and saved.actions != written.actions:
                return max(written, saved, key=reader.measure_success)
    return written


class _PlanReader(NamedTuple):
    """The readers for the plans of one level."""

    task: Task
    letters: str
    level: str

    def read_list_of_plans(self, text: str) -> ChosenPlan | None:
        """Return the first plan if each line is a plan of its own, as ``enumerate`` prints them. Else None.

        One plan may be spread over several lines too. But it ends with its win, so only a replay can tell.
        """
        lines = [line for line in map(str.strip, text.splitlines()) if line]
        if lines and re.match(_PLAN_COUNT_SUMMARY, lines[-1]):
            lines.pop()
        if len(lines) < 2:
            return None
        try:
            first, second, last = (self._read_notation(lines[index]) for index in (0, 1, -1))
        except PlanError:
            return None
        if self._replay(first):
            # A few moves after a win are a mistake in one plan, and no second plan.
            is_list = len(second) >= len(first) or self._replay(second).valid
        else:
            is_list = self._replay(last).valid and self._replay(first + second).failure == "illegal_move"
        return ChosenPlan(first, len(lines)) if is_list else None

    def read_any_format(self, text: str) -> ChosenPlan:
        """Return the plan in the game's notation, in a solver's output or in words."""
        # The game's own notation is tried first, since an action's name may look like any other format.
        actions = self.task.game.notation.try_to_read(text, self.task.rules.actions, self.letters)
        if actions is not None:
            return ChosenPlan(actions)
        if answer_set := solver_output.read_answer_set(self.task, text):
            return answer_set
        if (steps := solver_output.read_pddl_plan(self.task, text)) is not None:
            return ChosenPlan(tuple(steps))
        if listed := solver_output.read_json_plan(text, self.level):
            return listed._replace(actions=self._read_words(" ".join(listed.actions)))
        return ChosenPlan(self._read_words(text))

    def read_saved_plan(self, text: str) -> ChosenPlan | None:
        """Return the plan as one of the game's own programs has saved it, or None if the text is not that."""
        read = self.task.game.notation.read_saved_plans
        if read is None or (saved := read(text, self.task.make_facts(), self.level)) is None:
            return None
        first, count = saved
        return ChosenPlan(self._read_notation(first), count)

    def measure_success(self, plan: ChosenPlan) -> tuple[bool, float]:
        """Return a value that is highest for a plan that wins, and else grows with its legal moves."""
        verdict = self._replay(plan.actions)
        return verdict.valid, (verdict.step or 0) if verdict.failure == "illegal_move" else math.inf

    def _replay(self, actions: Sequence[str]) -> Verdict:
        return check_plan(self.task._replace(budget=None), actions)

    def _read_notation(self, text: str) -> tuple[str, ...]:
        return self.task.game.notation.read(text, self.task.rules.actions, self.letters)

    def _read_words(self, text: str) -> tuple[str, ...]:
        """Return the actions in the notation or in prose. An error says if other letters would fit."""
        try:
            return self._read_notation_or_prose(text)
        except PlanTooLong:
            raise
        except PlanError as error:
            for other in self.task.game.notation.list_other_letters(self.letters):
                if self._replace(letters=other)._can_read(text):
                    raise PlanError(
                        f"{error}; the plan seems to be in {other} letters: use --letters {other}"
                    ) from None
            raise

    def _read_notation_or_prose(self, text: str) -> tuple[str, ...]:
        try:
            return self._read_notation(text)
        except PlanError as error:
            notation_error = error
        if (actions := prose.read_written_plan(self.task, text, self.letters)) is None:
            raise notation_error
        return tuple(actions)

    def _can_read(self, text: str) -> bool:
        with suppress(PlanError):
            self._read_notation_or_prose(text)
            return True
        return False
