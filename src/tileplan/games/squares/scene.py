"""A picture of a Game About Squares state."""

from collections.abc import Sequence
from typing import get_args

from tileplan.games.squares.rules import Squares, State
from tileplan.model.scene import FLOOR, Colour, Look, Point, Scene, Sprite

_ARROW = Look("arrow: turns a square that enters it", "arrow", "")
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUWXYZ"  # a v would look like an arrow
_PALETTE: tuple[Colour, ...] = get_args(Colour)
_PAINTS: dict[str, Colour] = {**{colour: colour for colour in _PALETTE}, "black": "ink", "gray": "grey"}


def players(rules: Squares, state: State) -> list[tuple[str, Point]]:
    squares = zip(rules.colours, state[0], rules.goals, strict=True)
    return [(f"the {name} square", rules.position(cell)) for name, cell, goal in squares if goal]


def scene(rules: Squares, state: State) -> Scene:
    arrows = [Sprite(_ARROW, at, facing=direction) for at, direction in rules.arrows.items()]
    goals, squares = [], []
    for index, (name, letter) in enumerate(zip(rules.colours, _letters(rules.colours), strict=True)):
        paint = _PAINTS.get(name, _PALETTE[(index + 1) % len(_PALETTE)])
        if (goal := rules.goals[index]) is not None:
            goals.append(Sprite(Look(f"{name} goal", "ring", letter.lower(), paint, lettered=True), goal))
        look = Look(f"{name} square", "square", letter, paint, lettered=True)
        squares.append(Sprite(look, rules.position(state[0][index]), facing=state[1][index], piece=name))
    return Scene((*arrows, *goals, *squares), backdrop=FLOOR)


def _letters(names: Sequence[str]) -> list[str]:
    """A different letter for each colour, from its name if possible."""
    unused = list(_LETTERS)
    chosen = []
    for number, name in enumerate(names):
        letter = next((letter for letter in name.upper() + _LETTERS if letter in unused), f"S{number}")
        unused = [other for other in unused if other != letter]
        chosen.append(letter)
    return chosen
