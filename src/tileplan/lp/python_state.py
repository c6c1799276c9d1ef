"""See a state of a user's rules as a state of the built-in game that they change, as far as that is possible.

The Python rules of that game take no part in solving such a level. But they know how to draw a state and how
to describe a move, and they can still do so wherever the user's rules have the same effects as they do.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from contextlib import suppress
from functools import cache
from typing import Any

from clingo import Symbol

from tileplan.lp.statements import parse_rules
from tileplan.lp.terms import get_name, to_python
from tileplan.lp.undefined_names import find_defined_fluents
from tileplan.model.game import IllegalAction, Task
from tileplan.model.source import read_built_in

INVALID_STATE_ERRORS = (IllegalAction, LookupError, TypeError, ValueError)
"""A game's Python code may raise these on a state that it does not know, such as one without a hero."""


def make_python_state(python_task: Task, fluents: Iterable[Symbol]) -> Any:
    """Return the Python rules' state in which the fluents hold, or raise one of INVALID_STATE_ERRORS."""
    game, rules, _, _ = python_task
    if game.asp.state_from_fluents is None:
        raise LookupError(f"the game {game.name} cannot read fluents")
    by_name = defaultdict(list)
    for fluent in sorted(filter(get_name, fluents)):
        arguments = tuple(map(to_python, fluent.arguments))
        by_name[fluent.name].append(arguments[0] if len(arguments) == 1 else arguments)
    return game.asp.state_from_fluents(rules, by_name)


def find_python_action(python_task: Task, term: str) -> str:
    """Return the action of the Python rules that has this term in ``do/2``, or raise a LookupError."""
    make_term = python_task.game.asp.make_action_term
    return {make_term(action): action for action in python_task.rules.actions}[term]


def list_added_fluents(python_task: Task, fluents: Iterable[Symbol]) -> list[Symbol]:
    """Return those of the fluents that the built-in game's encoding does not have."""
    built_in_names = _find_fluent_names(python_task.game.name)
    return [fluent for fluent in fluents if get_name(fluent) not in built_in_names]


def find_idle_fluents(python_task: Task, fluents: Sequence[Symbol], skipped: Set[Symbol]) -> set[Symbol]:
    """Return the game's own fluents without which the Python state is the same, except the `skipped`."""
    idle = set()
    for fluent in set(fluents) - skipped - set(list_added_fluents(python_task, fluents)):
        with suppress(*INVALID_STATE_ERRORS):
            if make_python_state(python_task, set(fluents) - {fluent}) == make_python_state(
                python_task, fluents
            ):
                idle.add(fluent)
    return idle


@cache
def _find_fluent_names(game: str) -> set[str]:
    return find_defined_fluents(parse_rules([read_built_in(f"{game}.lp")]))
