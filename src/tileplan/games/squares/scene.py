"""Describe a Game About Squares state as a scene, which the views draw."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import get_args

from tileplan.games.squares.rules import SquaresRules, SquaresState
from tileplan.model.scene import FLOOR, Appearance, Colour, Point, Scene, SceneCache, Sprite

ARROW = Appearance("arrow: turns a square that enters it", "arrow", "")
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUWXYZ"
"""The labels of squares. Their goals get the lower case, so V is left out: v would look like an arrow."""
_COLOUR_BY_NAME: dict[str, Colour] = {colour: colour for colour in get_args(Colour)} | {"gray": "grey"}
_FALLBACK_COLOURS: tuple[Colour, ...] = (
    "red", "orange", "yellow", "green", "cyan", "blue", "purple", "pink", "brown",
)  # fmt: skip


def locate_players(rules: SquaresRules, state: SquaresState) -> list[tuple[str, Point]]:
    """Return the name and the position of each square that has a goal, for `Display.locate_players`."""
    cells, _ = state
    squares = zip(rules.colours, cells, rules.goals, strict=True)
    return [(f"the {name} square", rules.get_point(cell)) for name, cell, goal in squares if goal]


def make_scene(rules: SquaresRules, state: SquaresState, cache: SceneCache | None = None) -> Scene:
    """Return the picture of a state."""
    cache = cache or SceneCache()
    appearances = cache.reuse("appearances", lambda: list(make_appearances(rules.colours)))

    def draw_ground() -> Iterator[Sprite]:
        yield from (Sprite(ARROW, point, facing=direction) for point, direction in rules.arrows.items())
        for (_, _, appearance), goal in zip(appearances, rules.goals, strict=True):
            if goal is not None:
                yield Sprite(appearance, goal)

    def draw_squares() -> Iterator[Sprite]:
        for (name, appearance, _), cell, facing in zip(appearances, *state, strict=True):
            yield Sprite(appearance, rules.get_point(cell), facing=facing, piece=name)

    layers = cache.reuse_layer("ground", draw_ground), cache.reuse_layer(state, draw_squares)
    return Scene(layers, backdrop=FLOOR)


def make_appearances(names: Sequence[str]) -> Iterator[tuple[str, Appearance, Appearance]]:
    """Yield each name with the appearance of its square and of its goal.

    A name such as ``red`` is drawn in that colour. Any other name gets an unused colour, if one is left.
    """
    used_colours = {_COLOUR_BY_NAME.get(name) for name in names}
    unused_colours = [colour for colour in _FALLBACK_COLOURS if colour not in used_colours]
    fallbacks = cycle(unused_colours or _FALLBACK_COLOURS)
    for name, letter in zip(names, _choose_letters(names), strict=True):
        colour = _COLOUR_BY_NAME.get(name) or next(fallbacks)
        square = Appearance(f"{name} square", "square", letter, colour, shows_glyph=True)
        goal = Appearance(f"{name} goal", "ring", letter.lower(), colour, shows_glyph=True)
        yield name, square, goal


def _choose_letters(names: Sequence[str]) -> list[str]:
    """Return a different letter for each name, from the name itself if possible.

    When the letters run out, a label is S and the index of the name, such as S25.
    """
    unused = set(_LETTERS)
    chosen = []
    for number, name in enumerate(names):
        letter = next((letter for letter in name.upper() + _LETTERS if letter in unused), f"S{number}")
        unused.discard(letter)
        chosen.append(letter)
    return chosen
