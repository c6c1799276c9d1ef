"""Convert the fluents of a changed built-in game to a state of its Python rules, as far as that is possible.

The Python rules take no part in solving a level of such a game. But they know how to draw a state, how
to find its pieces and how to describe a move.
"""

from collections import defaultdict
from collections.abc import Iterable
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


def list_added_fluents(python_task: Task, fluents: Iterable[Symbol]) -> list[Symbol]:
    """Return those of the fluents that the built-in game's encoding does not have."""
    built_in_names = find_fluent_names(python_task.game.name)
    return [fluent for fluent in fluents if get_name(fluent) not in built_in_names]


@cache
def find_fluent_names(game: str) -> set[str]:
    """Return the names of the fluents in a built-in game's encoding."""
    return find_defined_fluents(parse_rules([read_built_in(f"{game}.lp")]))
