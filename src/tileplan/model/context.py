"""A task together with what is needed to read and write its plans."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from tileplan.errors import PlanError
from tileplan.fork_safety import block_forks
from tileplan.model.game import Task
from tileplan.model.replay import PlanStep, replay_from_start
from tileplan.printable import make_printable
from tileplan.reading.text import normalize_text


class PlanContext(NamedTuple):
    """A task, and the letters in which the user reads and writes its plans."""

    task: Task
    letters: str
    level_name: str = ""
    """The level's name. It picks the right plan out of a JSON file that has the results of many levels."""

    def parse_plan(self, plan: str) -> tuple[str, ...]:
        """Return the actions in a plan's text, in their standard spelling, or raise a PlanError."""
        text = normalize_text(plan)
        # The game's own notation is tried first, since an action's name may look like any other format.
        with suppress(PlanError):
            return self.task.game.notation.read(text, self.task.rules.actions, self.letters)
        with block_forks("the readers of plans"):
            from tileplan.model.plans import parse_any_format

        return tuple(parse_any_format(self.task, text, self.letters, self.level_name))

    def spell_actions(self, actions: Sequence[str]) -> tuple[str, ...]:
        """Return the actions in the user's letters, given their standard spelling."""
        return self.task.game.notation.spell(actions, self.letters)

    def format_plan(self, actions: Sequence[str]) -> str:
        """Return a plan's text, given actions that are already in the user's letters."""
        return self.task.game.notation.separator.join(map(make_printable, actions))

    def replay_moves(self, actions: Sequence[str]) -> list[PlanStep]:
        """Return the start and a step for each action, ignoring the budget. Raise if one is illegal."""
        steps, illegal = replay_from_start(self.task._replace(budget=None), actions)
        if illegal:
            reason = make_printable(str(illegal))
            raise PlanError(f"move {len(steps)} of those made is not possible: {reason}")
        return steps

    def list_remaining_tasks(self, actions: Sequence[str]) -> list[Task]:
        """Return a task from each state along the actions, with the budget left, which may be negative."""
        task = self.task
        return [
            task._replace(start=step.state, budget=None if task.budget is None else task.budget - step.spent)
            for step in self.replay_moves(actions)
        ]

    def continue_after(self, plan: str) -> "PlanContext":
        """Return the context whose task starts where the moves in the text `plan` lead."""
        return self._replace(task=self.list_remaining_tasks(self.parse_plan(plan))[-1]) if plan else self
