"""A picture of a Game About Squares state."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import get_args

from tileplan.games.squares.rules import Squares, State
from tileplan.model.scene import FLOOR, Appearance, Colour, Point, Scene, Sprite

ARROW = Appearance("arrow: turns a square that enters it", "arrow", "")
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUWXYZ"  # a v would look like an arrow
_PAINTS: dict[str, Colour] = {colour: colour for colour in get_args(Colour)} | {"gray": "grey"}
_SPARE: tuple[Colour, ...] = ("red", "orange", "yellow", "green", "cyan", "blue", "purple", "pink", "brown")


def locate_players(rules: Squares, state: State) -> list[tuple[str, Point]]:
    squares = zip(rules.colours, state[0], rules.goals, strict=True)
    return [(f"the {name} square", rules.position(cell)) for name, cell, goal in squares if goal]


def make_scene(rules: Squares, state: State) -> Scene:
    arrows = [Sprite(ARROW, at, facing=direction) for at, direction in rules.arrows.items()]
    goals, squares = [], []
    for index, (name, square, ring) in enumerate(looks_of(rules.colours)):
        if (goal := rules.goals[index]) is not None:
            goals.append(Sprite(ring, goal))
        squares.append(Sprite(square, rules.position(state[0][index]), facing=state[1][index], piece=name))
    return Scene((*arrows, *goals, *squares), backdrop=FLOOR)


def looks_of(names: Sequence[str]) -> Iterator[tuple[str, Appearance, Appearance]]:
    """Each colour with its square and its goal. A name that is no paint gets one that no other has."""
    named = {_PAINTS.get(name) for name in names}
    spare = cycle([paint for paint in _SPARE if paint not in named] or _SPARE)
    for name, letter in zip(names, _letters(names), strict=True):
        paint = _PAINTS.get(name) or next(spare)
        square = Appearance(f"{name} square", "square", letter, paint, lettered=True)
        yield name, square, Appearance(f"{name} goal", "ring", letter.lower(), paint, lettered=True)


def _letters(names: Sequence[str]) -> list[str]:
    """A different letter for each colour, from its name if possible."""
    unused = list(_LETTERS)
    chosen = []
    for number, name in enumerate(names):
        letter = next((letter for letter in name.upper() + _LETTERS if letter in unused), f"S{number}")
        unused = [other for other in unused if other != letter]
        chosen.append(letter)
    return chosen
