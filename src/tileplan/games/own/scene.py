"""A picture of a grid game, from what the level put on its cells and from the fluents."""

import string
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import lru_cache
from itertools import chain, cycle
from typing import NamedTuple, cast, get_args

from clingo import Symbol

from tileplan.errors import UsageError
from tileplan.games.own.grid import Placed, Signs, moving_things
from tileplan.lp.base import GroundBase
from tileplan.lp.rules import AspRules
from tileplan.lp.terms import get_name, parse_ground_term, to_point, to_python
from tileplan.lp.wording import describe_fluents
from tileplan.model.scene import FLOOR, Appearance, Colour, Point, Scene, Shape, Sprite
from tileplan.model.source import AspSource, History
from tileplan.printable import make_printable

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
            if to_python(value) not in choices:
                raise UsageError(
                    make_printable(f"{atom}: {value} is no {kind}; choose from {', '.join(choices)}")
                )
        styles[str(thing)] = cast(Style, (to_python(shape), to_python(colour)))
    return styles


def is_a_person(thing: str, styles: Mapping[str, Style]) -> bool:
    style = styles.get(thing) or _BY_NAME.get(thing)
    return style is not None and style[0] == "person"


def looks_for(
    things: Sequence[str], moving: Set[str], signs: Signs, styles: Mapping[str, Style]
) -> dict[str, Appearance]:
    """A thing keeps its look when more are added after it."""
    looks: dict[str, Appearance] = {}
    for thing, paint in zip(things, cycle(_PAINTS), strict=False):
        name = thing.strip('"')
        default: Style = ("square" if thing in moving else "ring", paint)
        shape, colour = styles.get(thing) or _BY_NAME.get(name, default)
        taken = {look.glyph for look in looks.values()}
        glyph = next((each for each in _glyphs(thing, signs) if each not in taken), "?")
        looks[thing] = Appearance(name, shape, glyph, colour, shape in _GROUND, shape in _LETTERED)
    return looks


def _glyphs(thing: str, signs: Signs) -> Iterable[str]:
    """First the signs that put little else, then its letters."""
    own = sorted((sign for sign in signs if thing in signs[sign]), key=lambda sign: (len(signs[sign]), sign))
    letters = (
        letter for letter in chain(thing, string.ascii_letters) if letter.isalnum() and letter not in signs
    )
    return (glyph for glyph in chain(own, letters) if glyph.isprintable())


class Painter(NamedTuple):
    signs: Signs
    styles: Mapping[str, Style]

    def scene(self, rules: AspRules, state: History) -> Scene:
        placed, fluent_names = _scenery(rules.source)
        given = {thing for thing, _ in placed}
        now, at_start = _moving(rules, state, given), _moving(rules, (), given)
        moving = fluent_names | {thing for thing, _ in (*now, *at_start)}
        still = [each for each in placed if each[0] not in moving]
        known = {thing for things in self.signs.values() for thing in things} | fluent_names
        things = [*sorted(known), *dict.fromkeys(thing for thing, _ in (*placed, *at_start, *now))]
        looks = looks_for(list(dict.fromkeys(things)), moving, self.signs, self.styles)
        # The route follows what there is one of.
        alone = _alone(at_start) & _alone(now)
        sprites = [Sprite(looks[thing], at, piece=thing * (thing in alone)) for thing, at in (*still, *now)]
        sprites.sort(key=lambda each: (not each.look.ground, bool(each.piece), each.look.shape == "person"))
        bare = {sprite.at for sprite in sprites} - {sprite.at for sprite in sprites if sprite.look.ground}
        return Scene(
            (*(Sprite(FLOOR, at) for at in sorted(bare)), *sprites), notes=_notes(rules, state, given)
        )

    def players(self, rules: AspRules, fluents: Iterable[str]) -> list[tuple[str, Point]]:
        """The people, or else whatever moves and there is one of."""
        given = {thing for thing, _ in _scenery(rules.source)[0]}
        placed = [each for fluent in fluents if (each := _shown_by(parse_ground_term(fluent), given))]
        chosen = {thing for thing, _ in placed if is_a_person(thing, self.styles)}
        chosen = chosen or _alone(_moving(rules, (), given))
        return [(f"the {thing}", at) for thing, at in placed if thing in chosen]


@lru_cache(maxsize=1)
def _scenery(source: AspSource) -> tuple[list[Placed], set[str]]:
    """Where the level or ``picture/2`` puts things, and the names of the fluents that may stand on a cell."""
    base = GroundBase(source.untuned)
    by_level, by_game = (_placed(base.atoms(name, 2)) for name in ("on", "picture"))
    redrawn = {thing for thing, _ in by_game}
    return [*(each for each in by_level if each[0] not in redrawn), *by_game], moving_things(source.files)


def _placed(atoms: Sequence[Symbol]) -> list[Placed]:
    return [(str(atom.arguments[0]), at) for atom in atoms if (at := to_point(atom.arguments[1]))]


def _moving(rules: AspRules, state: History, things: Set[str]) -> list[Placed]:
    moment = rules.moment(state)
    return [*filter(None, (_shown_by(each, things) for each in moment.fluents)), *_placed(moment.pictures)]


def _shown_by(fluent: Symbol, things: Set[str]) -> Placed | None:
    """``box(C)`` draws a box, and ``at(red, C)`` the level's one thing like ``red`` or ``robot(red)``."""
    if not get_name(fluent) or not fluent.arguments or (at := to_point(fluent.arguments[-1])) is None:
        return None
    if not (rest := ",".join(map(str, fluent.arguments[:-1]))):
        return fluent.name, at
    named = [thing for thing in things if thing == rest or thing.partition("(")[2] == f"{rest})"]
    if len(named) > 1:
        named = [thing for thing in named if thing in (rest, f"{fluent.name}({rest})")]
    return (named[0], at) if len(named) == 1 else None


def _alone(placed: Sequence[Placed]) -> set[str]:
    return {thing for thing, count in Counter(thing for thing, _ in placed).items() if count == 1}


def _notes(rules: AspRules, state: History, things: Set[str]) -> tuple[str, ...]:
    """What is not drawn is told, unless the game draws from it."""
    moment = rules.moment(state)
    drawn = {fluent for fluent in moment.fluents if _shown_by(fluent, things)}
    untold = [fluent for fluent in rules.told_fluents(state) if fluent not in drawn]
    return (describe_fluents(untold),) if untold and not moment.pictures else ()
