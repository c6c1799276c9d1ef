"""A level being played: the moves so far, with undo and hints."""

from typing import Any

from tileplan.errors import LimitError
from tileplan.jobs.level import Level, setting_of
from tileplan.jobs.solving import ANALYSING_ENGINE, engine_for, first_mistake, solve
from tileplan.model.frames import frame_of
from tileplan.model.game import EngineName, Refused
from tileplan.model.notation import Gesture
from tileplan.model.replay import Step, advance, advance_in_budget, as_written, first_step
from tileplan.model.scene import Frame
from tileplan.printable import counted


class Playthrough:
    def __init__(
        self, level: Level, budget: int | None, engine: EngineName | None, timeout: float, max_memory: int
    ) -> None:
        self.level, self.setting = level, setting_of(level, budget)
        # A default that is left unnamed may hand over to a stronger engine.
        is_default = engine is None and engine_for(level, None) == engine_for(level, None, ANALYSING_ENGINE)
        self._engine = None if is_default else engine_for(level, engine, ANALYSING_ENGINE)
        self._timeout, self._max_memory = timeout, max_memory
        task = self.setting.task
        self.gestures = {task.game.notation.gesture(action): action for action in task.rules.actions}
        self._steps = [first_step(task)]
        self._abandoned: list[list[Step]] = []
        self.message = ""
        """What there is to say of the last thing that the player did."""

    @property
    def moves(self) -> tuple[str, ...]:
        return self.setting.spell(as_written(self.setting.task, self._steps))

    @property
    def frame(self) -> Frame:
        return frame_of(self.setting, self._steps[-1], self._steps[-2] if self.moves else None)

    def choices(self) -> list[str]:
        """The pieces that arrows can steer, and the actions without an arrow that are possible now."""
        offered = (
            gesture for gesture, action in self.gestures.items() if gesture.direction or self._allows(action)
        )
        return list(dict.fromkeys(gesture.piece for gesture in offered if gesture.piece))

    def action_for(self, piece: str, direction: str) -> str | None:
        return self.gestures.get(Gesture(piece, direction)) or self.gestures.get(Gesture("", direction))

    def _allows(self, action: str) -> bool:
        try:
            advance(self.setting.task, self._steps[-1], action)
        except Refused:
            return False
        return True

    def play(self, action: str) -> None:
        try:
            self._steps.append(advance_in_budget(self.setting.task, self._steps[-1], action))
            self.message = ""
        except Refused as refusal:
            self.message = f"Not possible: {refusal}."

    def resume(self, moves: str) -> None:
        """Begin after these moves. They can be undone like any others."""
        self._steps = self.setting.steps_along(self.setting.read(moves))

    def undo(self) -> None:
        if len(self._steps) > 1:
            self.message, self._steps = "Undone.", self._steps[:-1]
        elif self._abandoned:
            self.message, self._steps = "The restart is undone.", self._abandoned.pop()
        else:
            self.message = "There is nothing to undo."

    def restart(self) -> None:
        if len(self._steps) > 1:
            self._abandoned.append(self._steps)
        self.message, self._steps = "Restarted. Undo takes that back.", self._steps[:1]

    def hint(self) -> str | None:
        """Put the next move of a cheapest way to win in the message, and return it if there is one."""
        task, moves = self.setting.task, self.moves
        run: dict[str, Any] = {
            "engine": self._engine,
            "timeout": self._timeout,
            "max_memory": self._max_memory,
        }
        try:
            solution = solve(self.level, budget=task.budget, after=moves, **run)
            mistake = (
                first_mistake(self.level, moves, budget=task.budget, **run) if solution.plan is None else None
            )
        except LimitError as error:
            self.message = f"No hint: {error}."
            return None
        if solution.plan:
            action, state = self.setting.read(solution.plan[0])[0], self._steps[-1].state
            story = task.rules.story(state, action, advance_in_budget(task, self._steps[-1], action).state)
            self.message = f"Hint: {solution.plan[0]} ({story}). A win costs {solution.cost} more."
            return action
        if mistake:
            self.message = (
                f"No win is left since move {mistake}. Undo {counted(len(moves) - mistake + 1, 'move')}."
            )
        else:
            self.message = "There is no way to win this level." if solution.plan is None else ""
        return None
