"""A task together with what is needed to read and write its plans."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tileplan.errors import PlanError
from tileplan.fork_safety import block_forks
from tileplan.model.game import IllegalAction, Task
from tileplan.model.notation import ChosenPlan
from tileplan.model.replay import PlanStep, play_actions
from tileplan.printable import make_printable
from tileplan.reading.text import normalize_text


class PlanContext(NamedTuple):
    """A task, and the letters in which the user reads and writes its plans."""

    task: Task
    letters: str
    level_name: str = ""
    """The level's name. It picks the right plan out of a file that has the plans of many levels."""

    def choose_plan(self, text: str) -> ChosenPlan:
        """Return the plan in a text, or one of several, in its standard spelling. Else raise a PlanError."""
        text = normalize_text(text)
        if len(text.strip().splitlines()) <= 1:  # this is the usual case, and mostly needs no further import
            actions = self.task.game.notation.try_to_read(text, self.task.rules.actions, self.letters)
            if actions is not None:
                return ChosenPlan(actions)
        with block_forks("the readers of plans"):
            from tileplan.model.plans import read_first_plan

        return read_first_plan(self.task, text, self.letters, self.level_name)

    def parse_plan(self, text: str) -> tuple[str, ...]:
        """Return the actions of the plan that `choose_plan` takes from a text."""
        return self.choose_plan(text).actions

    def spell_actions(self, actions: Sequence[str]) -> tuple[str, ...]:
        """Return the actions in the user's letters, given their standard spelling."""
        return self.task.game.notation.spell(actions, self.letters)

    def format_plan(self, actions: Sequence[str]) -> str:
        """Return a plan's text, given actions that are already in the user's letters."""
        return self.task.game.notation.separator.join(map(make_printable, actions))

    def replay_moves(self, actions: Sequence[str]) -> Iterator[PlanStep]:
        """Yield the start and a step for each action, ignoring the budget. Raise if one is illegal."""
        number = 0
        try:
            for step in play_actions(self.task._replace(budget=None), actions):
                yield step
                number = step.number
        except IllegalAction as illegal:
            reason = make_printable(str(illegal))
            raise PlanError(f"move {number + 1} of those made is not possible: {reason}") from None

    def list_remaining_tasks(self, actions: Sequence[str]) -> list[Task]:
        """Return a task from each state along the actions, with the budget left, which may be negative."""
        return list(map(self._make_remaining_task, self.replay_moves(actions)))

    def continue_after(self, actions: Sequence[str]) -> "PlanContext":
        """Return the context whose task starts where the actions lead."""
        [last] = deque(self.replay_moves(actions), maxlen=1)
        return self._replace(task=self._make_remaining_task(last))

    def _make_remaining_task(self, step: PlanStep) -> Task:
        budget = self.task.budget
        return self.task._replace(start=step.state, budget=None if budget is None else budget - step.spent)
