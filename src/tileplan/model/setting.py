"""A task together with the letters in which its plans are read and written."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from tileplan.errors import PlanError
from tileplan.fork_safety import setting_up
from tileplan.model.game import Refused, Task
from tileplan.model.replay import Step, advance, first_step
from tileplan.printable import printable
from tileplan.reading.text import tidy


class Setting(NamedTuple):
    task: Task
    letters: str
    source: str = ""
    """The level's name, by which its plan is found among those of others."""

    def read(self, plan: str) -> tuple[str, ...]:
        """The game's own notation comes first, since a colour may look like anything."""
        with suppress(PlanError):
            return self.task.game.notation.read(tidy(plan), self.task.rules.actions, self.letters)
        with setting_up("the readers of plans"):
            from tileplan.model.plans import read_any

        return tuple(read_any(self.task, tidy(plan), self.letters, self.source))

    def spell(self, actions: Sequence[str]) -> tuple[str, ...]:
        return self.task.game.notation.spell(actions, self.letters)

    def write(self, actions: Sequence[str]) -> str:
        """A plan's text, from actions that are already spelled in the right letters."""
        return self.task.game.notation.separator.join(map(printable, actions))

    def steps_along(self, actions: Sequence[str]) -> list[Step]:
        """The start and each move that was made, whatever the budget."""
        task, steps = self.task, [first_step(self.task)]
        for number, action in enumerate(actions, 1):
            try:
                steps.append(advance(task, steps[-1], action))
            except Refused as refusal:
                raise PlanError(
                    f"move {number} of those made is not possible: {printable(str(refusal))}"
                ) from None
        return steps

    def tasks_along(self, actions: Sequence[str]) -> list[Task]:
        """What is left to do at the start and after each move. An overspent budget is negative."""
        task = self.task
        return [
            task._replace(start=step.state, budget=None if task.budget is None else task.budget - step.spent)
            for step in self.steps_along(actions)
        ]

    def after(self, plan: str) -> "Setting":
        return self._replace(task=self.tasks_along(self.read(plan))[-1]) if plan else self
