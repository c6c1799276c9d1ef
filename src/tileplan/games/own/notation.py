"""Name an encoding's actions, and find the keys that play them."""

import re
from collections.abc import Mapping, Sequence
from functools import partial

from tileplan.model.game import DIRECTIONS, Task
from tileplan.model.notation import Gesture, Notation


def notation_for(
    actions: Sequence[str], original: Task | None, keeps_names: bool
) -> tuple[Notation, dict[str, str]]:
    """How plans are written, and each action's term. A built-in game's names are always read."""
    game = original and original.game
    built_in = {game.action_term(name): name for name in original.rules.actions} if original and game else {}
    names = {term: term for term in actions} | (built_in if keeps_names else {})
    gestures = {names[term]: _gesture(term) for term in names}
    notation = Notation()
    if game:
        gestures |= {
            names[term]: game.notation.gesture(name) for term, name in built_in.items() if term in names
        }
        notation = game.notation if keeps_names else Notation(spellings=game.notation.spellings)
    others = {
        (term if keeps_names else name): names[term] for term, name in built_in.items() if term in names
    }
    notation = notation._replace(
        gesture=partial(_look_up, gestures),
        separator="" if all(len(name) == 1 and name.isalpha() for name in gestures) else " ",
        aliases={alias: name for alias, name in others.items() if alias != name},
    )
    if keeps_names and game and game.notation.separator:
        notation = notation._replace(separator=game.notation.separator)
    return notation, {name: term for term, name in names.items()}


def _gesture(term: str) -> Gesture:
    """In ``go(red,u)``, the player picks ``go(red)`` and presses an arrow."""
    if steered := re.fullmatch(r"(.*?)(,?)([udlr])\)", term):
        head, comma, direction = steered.groups()
        if comma or head.endswith("("):
            return Gesture(f"{head})" if comma else head[:-1], direction)
    return Gesture(direction=term) if term in DIRECTIONS else Gesture(piece=term)


def _look_up(gestures: Mapping[str, Gesture], action: str) -> Gesture:
    return gestures.get(action, Gesture(piece=action))
