"""Describe a move that clingo has played, in a built-in game's own words wherever those still fit.

They fit if the game's Python rules give the move the same result and the same cost as the user's rules do.
Any other move, and every move of a game without Python rules, is described by the fluents that it changes.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from clingo import Symbol

from tileplan.lp.python_state import INVALID_STATE_ERRORS, list_added_fluents, make_python_state
from tileplan.lp.simulator import StepState
from tileplan.lp.wording import describe_changes, is_visible, list_main_events
from tileplan.model.game import DIRECTIONS, MoveSummary, Task

_PythonMove = tuple[Any, str, Any]
"""A state of the Python rules, one of their actions, and the state after it."""


class PlayedMove(NamedTuple):
    """A legal move under a user's rules."""

    action: str
    term: str
    """The action's term in ``do/2``."""
    cost: int
    before: StepState
    after: StepState
    python_task: Task | None
    """The level under the Python rules of the built-in game that has read it, if any."""

    def describe(self) -> str:
        """Return a few words on what happens in the move."""
        if not self.python_task or not (move := self._translate_if_same(self.python_task)):
            return describe_changes(*self._list_relevant_fluents())
        description = self.python_task.rules.describe_move(*move)
        before, after = self._list_added_fluents(self.python_task)
        return description if before == after else f"{description}; {describe_changes(before, after)}"

    def summarize(self) -> MoveSummary:
        """Return the words for the move in a walkthrough."""
        if not self.python_task or not (move := self._translate_if_same(self.python_task)):
            return MoveSummary(
                DIRECTIONS.get(self.action, self.action), list_main_events(*self._list_relevant_fluents())
            )
        summary = self.python_task.rules.summarize_move(*move)
        added_events = list_main_events(*self._list_added_fluents(self.python_task))
        return summary._replace(events=[*summary.events, *added_events])

    def split_cost(self) -> Mapping[str, int]:
        """Return what the Python rules say the move's cost goes to, or nothing if they cannot tell."""
        with suppress(*INVALID_STATE_ERRORS):
            if self.python_task:
                return self.python_task.rules.split_cost(*self._translate(self.python_task), self.cost)
        return {}

    def _translate(self, task: Task) -> _PythonMove:
        """Return the move in the terms of the Python rules, or raise one of INVALID_STATE_ERRORS."""
        action_by_term = {task.game.asp.make_action_term(action): action for action in task.rules.actions}
        before, after = (make_python_state(task, state.fluents) for state in (self.before, self.after))
        return before, action_by_term[self.term], after

    def _translate_if_same(self, task: Task) -> _PythonMove | None:
        """Return the translated move if the Python rules give it the same result and cost, or else None."""
        with suppress(*INVALID_STATE_ERRORS):
            before, action, after = move = self._translate(task)
            if (
                task.rules.apply(before, action) == (after, self.cost)
                and task.rules.is_won(after) == self.after.is_won
            ):
                return move
        return None

    def _list_added_fluents(self, task: Task) -> list[list[Symbol]]:
        """Return the visible fluents that the user has added to the game, before the move and after it."""
        return [list_added_fluents(task, list_visible_fluents(state)) for state in (self.before, self.after)]

    def _list_relevant_fluents(self) -> tuple[list[Symbol], list[Symbol]]:
        """Return the visible fluents before and after the move, without meaningless changes.

        One such change is that of Helltaker's ``flipped`` on a level without traps.
        """
        before, after = list_visible_fluents(self.before), list_visible_fluents(self.after)
        if task := self.python_task:
            changed = set(before) ^ set(after)
            before = [
                each
                for each in before
                if each not in changed or _is_significant(task, each, self.before.fluents)
            ]
            after = [
                each
                for each in after
                if each not in changed or _is_significant(task, each, self.after.fluents)
            ]
        return before, after


def list_visible_fluents(state: StepState) -> list[Symbol]:
    """Return the part of a state that is shown to a player."""
    return [*state.fluents, *filter(is_visible, state.other_state)]


def _is_significant(task: Task, fluent: Symbol, fluents: Sequence[Symbol]) -> bool:
    """Return whether a fluent is the user's, or makes a difference to the state of the Python rules."""
    with suppress(*INVALID_STATE_ERRORS):
        if not list_added_fluents(task, [fluent]):
            return bool(make_python_state(task, set(fluents) - {fluent}) != make_python_state(task, fluents))
    return True
