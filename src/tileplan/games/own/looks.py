"""Choose how each thing of a grid game looks: as the game says, or else by its name and its sign."""

import string
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import chain, cycle
from typing import cast, get_args

from clingo import Symbol

from tileplan.errors import UsageError
from tileplan.games.own.grid import Signs
from tileplan.lp.terms import plain
from tileplan.model.scene import Colour, Look, Shape
from tileplan.printable import printable

Style = tuple[Shape, Colour]

_GROUND: set[Shape] = {"floor", "wall", "platform", "lift", "dashed", "crack", "split"}
_LETTERED: set[Shape] = {"square", "ring", "robot"}
_BY_NAME: dict[str, Style] = {
    "floor": ("floor", "grey"),
    "wall": ("wall", "grey"),
    "box": ("crate", "brown"),
    "key": ("key", "yellow"),
    "lock": ("lock", "yellow"),
    "hole": ("hole", "grey"),
    "spikes": ("spikes", "red"),
    **dict.fromkeys(("goal", "exit"), ("target", "green")),
    **dict.fromkeys(("hero", "player", "walker"), ("person", "blue")),
}
_PAINTS: Sequence[Colour] = ("blue", "orange", "green", "purple", "red", "cyan", "pink", "yellow", "brown")


def styles_in(atoms: Iterable[Symbol]) -> dict[str, Style]:
    """From the atoms ``picture_style(Thing, Shape, Colour)``."""
    styles = {}
    for atom in atoms:
        thing, shape, colour = atom.arguments
        for value, kind, choices in ((shape, "shape", get_args(Shape)), (colour, "colour", get_args(Colour))):
            if plain(value) not in choices:
                raise UsageError(printable(f"{atom}: {value} is no {kind}; choose from {', '.join(choices)}"))
        styles[str(thing)] = cast(Style, (plain(shape), plain(colour)))
    return styles


def is_a_person(thing: str, styles: Mapping[str, Style]) -> bool:
    style = styles.get(thing) or _BY_NAME.get(thing)
    return style is not None and style[0] == "person"


def looks_for(
    things: Sequence[str], moving: Set[str], signs: Signs, styles: Mapping[str, Style]
) -> dict[str, Look]:
    """A thing keeps its look when more are added after it."""
    looks: dict[str, Look] = {}
    for thing, paint in zip(things, cycle(_PAINTS), strict=False):
        name = thing.strip('"')
        default: Style = ("square" if thing in moving else "ring", paint)
        shape, colour = styles.get(thing) or _BY_NAME.get(name, default)
        taken = {look.glyph for look in looks.values()}
        glyph = next((each for each in _glyphs(thing, signs) if each not in taken), "?")
        looks[thing] = Look(name, shape, glyph, colour, shape in _GROUND, shape in _LETTERED)
    return looks


def _glyphs(thing: str, signs: Signs) -> Iterable[str]:
    """First the signs that put little else, then its letters."""
    own = sorted((sign for sign in signs if thing in signs[sign]), key=lambda sign: (len(signs[sign]), sign))
    letters = (
        letter for letter in chain(thing, string.ascii_letters) if letter.isalnum() and letter not in signs
    )
    return (glyph for glyph in chain(own, letters) if glyph.isprintable())
