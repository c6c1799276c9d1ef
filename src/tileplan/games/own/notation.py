"""Give names to an encoding's actions, and find the keys that play them."""

import re
from collections.abc import Mapping, Sequence
from functools import partial

from tileplan.model.game import DIRECTIONS, Task
from tileplan.model.notation import KeyInput, Notation


def make_notation(
    action_terms: Sequence[str], python_task: Task | None, keeps_names: bool
) -> tuple[Notation, dict[str, str]]:
    """Return the notation for plans, and a map from each action's name to its term in ``do/2``.

    An action is named by its term. If the level belongs to a built-in game, `python_task` is the level under
    that game's Python rules, which may have other names for the actions. Plans are written with those names
    if `keeps_names` is true. Both kinds of name are always read.
    """
    built_in = Notation()
    built_in_names: dict[str, str] = {}
    if python_task:
        built_in, make_term = python_task.game.notation, python_task.game.asp.make_action_term
        built_in_names = {make_term(name): name for name in python_task.rules.actions}
    names = {term: term for term in action_terms}
    if keeps_names:
        names |= built_in_names

    key_inputs: dict[str, KeyInput] = {}
    aliases: dict[str, str] = {}
    for term, name in names.items():
        is_built_in = term in built_in_names
        key_inputs[name] = (
            built_in.get_key_input(built_in_names[term]) if is_built_in else _guess_key_input(term)
        )
        for alias in (term, built_in_names.get(term, term)):
            if alias != name:
                aliases[alias] = name

    has_only_letters = all(len(name) == 1 and name.isalpha() for name in key_inputs)
    # One-letter actions are written without spaces, unless the built-in game's plans have a separator.
    keeps_separator = keeps_names and bool(built_in_names) and bool(built_in.separator)
    notation = (
        built_in
        if keeps_names
        else Notation(spellings=built_in.spellings, list_nicknames=built_in.list_nicknames)
    )
    notation = notation._replace(
        get_key_input=partial(_get_key_input, key_inputs),
        separator="" if has_only_letters and not keeps_separator else " ",
        aliases=aliases,
    )
    return notation, {name: term for term, name in names.items()}


def _guess_key_input(term: str) -> KeyInput:
    """Return how an action is played from the keyboard, to judge by its term.

    ``u``, ``d``, ``l`` and ``r`` are the arrow keys. For ``go(red,u)`` the player picks ``go(red)`` and
    presses "up", and for ``go(u)`` the player picks ``go``. Any other action is picked from a menu.
    """
    if found := re.fullmatch(r"(.*?)(,?)([udlr])\)", term):
        head, comma, direction = found.groups()
        if comma:
            return KeyInput(f"{head})", direction)
        if head.endswith("("):
            return KeyInput(head.removesuffix("("), direction)
    return KeyInput(direction=term) if term in DIRECTIONS else KeyInput(piece=term)


def _get_key_input(key_inputs: Mapping[str, KeyInput], action: str) -> KeyInput:
    return key_inputs.get(action, KeyInput(piece=action))
