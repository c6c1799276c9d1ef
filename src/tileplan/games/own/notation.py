"""Name an encoding's actions, and find the keys that play them."""

import re
from collections.abc import Mapping, Sequence
from functools import partial

from tileplan.model.game import DIRECTIONS, Task
from tileplan.model.notation import KeyInput, Notation


def notation_for(
    actions: Sequence[str], original: Task | None, keeps_names: bool
) -> tuple[Notation, dict[str, str]]:
    """How plans are written, and each action's term. A built-in game's names are always read."""
    stock, known = Notation(), dict[str, str]()
    if original:
        stock = original.game.notation
        known = {original.game.asp.make_action_term(name): name for name in original.rules.actions}
    names = {term: term for term in actions} | (known if keeps_names else {})
    gestures, aliases = dict[str, KeyInput](), dict[str, str]()
    for term, name in names.items():
        gestures[name] = stock.key_input(known[term]) if term in known else _gesture(term)
        aliases |= dict.fromkeys({term, known.get(term, term)} - {name}, name)
    is_compact = all(len(name) == 1 and name.isalpha() for name in gestures)
    notation = (
        stock if keeps_names else Notation(spellings=stock.spellings, nicknames=stock.nicknames)
    )._replace(
        key_input=partial(_look_up, gestures),
        separator="" if is_compact and not (keeps_names and known and stock.separator) else " ",
        aliases=aliases,
    )
    return notation, {name: term for term, name in names.items()}


def _gesture(term: str) -> KeyInput:
    """In ``go(red,u)``, the player picks ``go(red)`` and presses an arrow."""
    if steered := re.fullmatch(r"(.*?)(,?)([udlr])\)", term):
        head, comma, direction = steered.groups()
        if comma or head.endswith("("):
            return KeyInput(f"{head})" if comma else head[:-1], direction)
    return KeyInput(direction=term) if term in DIRECTIONS else KeyInput(piece=term)


def _look_up(gestures: Mapping[str, KeyInput], action: str) -> KeyInput:
    return gestures.get(action, KeyInput(piece=action))
