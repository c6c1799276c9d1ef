"""A level being played: the moves so far, with undo and hints."""

import re
from collections.abc import Sequence
from functools import partial

from tileplan.engines import Planner
from tileplan.errors import LimitError
from tileplan.jobs.hinting import hint_after
from tileplan.model.frames import frame_of
from tileplan.model.game import Refused
from tileplan.model.notation import Gesture
from tileplan.model.replay import Step, advance, advance_in_budget, as_written, first_step
from tileplan.model.scene import Frame, Point
from tileplan.model.setting import Setting
from tileplan.running import pool
from tileplan.running.worker import Limits


class Playthrough:
    def __init__(self, setting: Setting, steps: Sequence[Step] = ()) -> None:
        """`steps` begin with the start. They can be undone like any others."""
        self.setting, task = setting, setting.task
        self.gestures = {task.game.notation.gesture(action): action for action in task.rules.actions}
        self.steps = list(steps) or [first_step(task)]
        self._abandoned: list[list[Step]] = []
        self.message = ""
        """What there is to say of the last thing that the player did."""

    @property
    def actions(self) -> list[str]:
        return [step.action for step in self.steps[1:]]

    @property
    def moves(self) -> tuple[str, ...]:
        """The actions as a plan has them."""
        return self.setting.spell(as_written(self.setting.task, self.steps))

    @property
    def frame(self) -> Frame:
        return frame_of(self.setting, self.steps[-1], self.steps[-2] if len(self.steps) > 1 else None)

    def choices(self) -> list[str]:
        """The pieces that arrows can steer, and the actions without an arrow that are possible now."""
        offered = (
            gesture for gesture, action in self.gestures.items() if gesture.direction or self._allows(action)
        )
        return list(dict.fromkeys(gesture.piece for gesture in offered if gesture.piece))

    def choice_at(self, point: Point) -> str:
        """The piece on a cell, or an action that names the cell, as ``press(2,3)`` does."""
        there = {sprite.piece for sprite in self.frame.scene.sprites if sprite.at == point}
        names_it = re.compile(rf"\w+\(\(?{point[0]},{point[1]}\)?\)").fullmatch
        pieces = (gesture.piece for gesture in self.gestures if gesture.piece)
        return next((piece for piece in pieces if piece in there or names_it(piece)), "")

    def action_for(self, piece: str, direction: str) -> str | None:
        return self.gestures.get(Gesture(piece, direction)) or self.gestures.get(Gesture("", direction))

    def _allows(self, action: str) -> bool:
        try:
            advance(self.setting.task, self.steps[-1], action)
        except Refused:
            return False
        return True

    def play(self, action: str) -> bool:
        try:
            self.steps.append(advance_in_budget(self.setting.task, self.steps[-1], action))
            self.message = ""
        except Refused as refusal:
            self.message = f"Not possible: {str(refusal).removesuffix('.')}."
        return not self.message

    def undo(self) -> None:
        if len(self.steps) > 1:
            self.message, self.steps = "Undone.", self.steps[:-1]
        elif self._abandoned:
            self.message, self.steps = "The restart is undone.", self._abandoned.pop()
        else:
            self.message = "There is nothing to undo."

    def restart(self) -> None:
        if len(self.steps) > 1:
            self._abandoned.append(self.steps)
        self.message, self.steps = "Restarted. Undo takes that back.", self.steps[:1]

    def hint(self, planner: Planner, limits: Limits) -> str | None:
        """Put the next move of a cheapest way to win in the message, and return it if there is one."""
        try:
            self.message, action = pool.result(
                partial(hint_after, planner, self.setting, self.actions), limits
            )
        except LimitError as error:
            self.message, action = f"No hint: {error}.", None
        return action
