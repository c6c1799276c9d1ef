"""Play a level move by move, with undo and hints. Both the command ``play`` and the studio use this."""

import re
from collections.abc import Sequence

from tileplan.api.hints import Hint
from tileplan.model.context import PlanContext
from tileplan.model.frames import make_frame
from tileplan.model.game import IllegalAction
from tileplan.model.notation import KeyInput
from tileplan.model.replay import PlanStep, format_actions, make_first_step, replay
from tileplan.model.scene import Frame, Point


class Playthrough:
    """A level that is being played, with the moves that have been made so far."""

    def __init__(self, context: PlanContext, steps: Sequence[PlanStep] = ()) -> None:
        """Begin at the start, or after `steps`: the start and the moves so far, which can be undone."""
        self.context, task = context, context.task
        self.key_inputs = {task.game.notation.get_key_input(action): action for action in task.rules.actions}
        """Each action, by the choice and the arrow key that play it."""
        self.steps = list(steps) or [make_first_step(task)]
        self._steps_before_restarts: list[list[PlanStep]] = []
        self.message = ""
        """The answer to the last thing that the player did, such as a hint or the reason for a refusal."""

    @property
    def actions(self) -> list[str]:
        """The actions that have been played, spelled as the rules take them, whatever the user's letters."""
        return [step.action for step in self.steps[1:]]

    @property
    def moves(self) -> tuple[str, ...]:
        """The actions that have been played, as a printed plan spells them."""
        return self.context.spell_actions(format_actions(self.context.task, self.steps))

    @property
    def frame(self) -> Frame:
        """The picture of the current state, with the last move."""
        return make_frame(self.context, self.steps[-1], self.steps[-2] if len(self.steps) > 1 else None)

    def list_choices(self) -> list[str]:
        """Return the names that the player can pick from a list.

        A choice is a piece to steer with the arrow keys, or a legal action that has no arrow key.
        `KeyInput.piece` holds either kind.
        """
        offered = (
            key_input
            for key_input, action in self.key_inputs.items()
            if key_input.direction or self._allows(action)
        )
        return list(dict.fromkeys(key_input.piece for key_input in offered if key_input.piece))

    def find_choice_at(self, point: Point) -> str:
        """Return the choice that a click on a cell picks, or an empty string.

        That is a piece that stands on the cell, or an action that names the cell, such as ``press(2,3)``.
        """
        there = {sprite.piece for sprite in self.frame.scene.pieces if sprite.at == point}
        names_it = re.compile(rf"\w+\(\(?{point[0]},{point[1]}\)?\)").fullmatch
        pieces = (key_input.piece for key_input in self.key_inputs if key_input.piece)
        return next((piece for piece in pieces if piece in there or names_it(piece)), "")

    def find_action(self, piece: str, direction: str) -> str | None:
        """Return the action for a choice and an arrow key, or None. Pass "" for no choice or no key."""
        return self.key_inputs.get(KeyInput(piece, direction)) or self.key_inputs.get(KeyInput("", direction))

    def _allows(self, action: str) -> bool:
        """Return whether the rules allow an action now, whatever is left of the budget."""
        return replay(self.context.task._replace(budget=None), [action], self.steps[-1:]) is None

    def play(self, action: str) -> bool:
        """Play an action if it is possible, and return whether it was. If not, `message` says why."""
        illegal = replay(self.context.task, [action], self.steps)  # appends the step if it is legal
        self.message = describe_illegal(illegal) if illegal else ""
        return illegal is None

    def undo(self) -> None:
        """Take back the last move, or a restart if no move has been made since."""
        if len(self.steps) > 1:
            self.message, self.steps = "Undone.", self.steps[:-1]
        elif self._steps_before_restarts:
            self.message, self.steps = "The restart is undone.", self._steps_before_restarts.pop()
        else:
            self.message = "There is nothing to undo."

    def restart(self) -> None:
        """Go back to the start, in a way that `undo` can take back."""
        if len(self.steps) > 1:
            self._steps_before_restarts.append(self.steps)
        self.message, self.steps = "Restarted. Undo takes that back.", self.steps[:1]

    def take_hint(self, hint: Hint) -> str | None:
        """Put a hint into `message`, and return the action that it advises, if any."""
        self.message = hint.message
        return hint.action


def describe_illegal(illegal: IllegalAction) -> str:
    """Return the sentence that tells a player why an action was not played."""
    return f"Not possible: {str(illegal).removesuffix('.')}."
