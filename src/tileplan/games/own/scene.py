"""Draw the states of a game that is played by its ASP.

`GridDisplay` draws the things that the level put on its cells, and the fluents that name a cell. A level that
a built-in game has read in Python keeps that game's picture instead (see ``built_in_scene.py``). The
section "Pictures" of docs/own-games.md gives the rules as a user sees them.
"""

import string
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import lru_cache, partial
from itertools import chain, cycle, product
from typing import NamedTuple, cast, get_args

from clingo import Function, Symbol

from tileplan.errors import UsageError
from tileplan.games.own.grid import PlacedThing, Signs, find_moving_things
from tileplan.lp.base import GroundBase
from tileplan.lp.move_wording import list_visible_fluents
from tileplan.lp.rules import AspRules
from tileplan.lp.simulator import StepState
from tileplan.lp.statements import parse_rules
from tileplan.lp.terms import get_name, to_point, to_python
from tileplan.lp.wording import describe_fluents
from tileplan.model.game import DIRECTIONS
from tileplan.model.scene import FLOOR, Appearance, Colour, Layer, Point, Scene, SceneCache, Shape, Sprite
from tileplan.model.source import AspFile, AspSource, History
from tileplan.printable import make_printable


class PictureStyle(NamedTuple):
    """How a thing looks, as ``picture_style/3`` states it."""

    shape: Shape
    colour: Colour
    facing: str = ""
    """The direction in which an arrow is turned, if it is."""


PICTURE_PREDICATES = frozenset({("picture", 2), ("picture", 3), ("picture_style", 3)})
_GROUND_SHAPES: set[Shape] = {"floor", "wall", "platform", "lift", "dashed", "crack", "split"}
"""The shapes of surfaces, on which other things stand."""
_LETTERED_SHAPES: set[Shape] = {"square", "ring", "robot"}
"""The shapes that many things may share, and that are therefore drawn with a letter on them."""
_DEFAULT_STYLES: dict[str, PictureStyle] = {
    "floor": PictureStyle("floor", "grey"),
    "wall": PictureStyle("wall", "grey"),
    "box": PictureStyle("crate", "brown"),
    "key": PictureStyle("key", "yellow"),
    "lock": PictureStyle("lock", "yellow"),
    "hole": PictureStyle("hole", "grey"),
    "spikes": PictureStyle("spikes", "red"),
    **dict.fromkeys(("goal", "exit"), PictureStyle("target", "green")),
    **dict.fromkeys(("hero", "player", "walker"), PictureStyle("person", "blue")),
}
_COLOURS: Sequence[Colour] = ("blue", "orange", "green", "purple", "red", "cyan", "pink", "yellow", "brown")
"""The colours for things without a style. A thing's place in the list of all things picks its colour."""


class GridDisplay(NamedTuple):
    """Shows a state of any game, from the atoms ``on/2``, ``picture/2``, ``picture/3`` and the fluents."""

    signs: Signs
    styles: Mapping[str, PictureStyle]
    redrawn: Set[str] = frozenset()
    """The things that a mod draws with its picture rules, and that are therefore not drawn from fluents."""

    def make_scene(self, rules: AspRules, state: History, cache: SceneCache | None = None) -> Scene:
        """Return the picture of a state. A thing stays where the level put it, unless it is known to move."""
        cache = cache or SceneCache()
        in_level, fluent_names = cache.reuse("level", lambda: _read_level_things(rules.source))
        level_things = cache.reuse("things", lambda: dict.fromkeys(thing for thing, _ in in_level).keys())
        at_start = cache.reuse("start", lambda: self._locate_moving_things(rules, (), level_things))
        now = self._locate_moving_things(rules, state, level_things)
        moving = frozenset(fluent_names | {thing for thing, _ in (*now, *at_start)})

        # A thing's look depends on those before it. So the list begins the same way in every state.
        game_things = sorted({thing for things in self.signs.values() for thing in things} | fluent_names)
        things = tuple(
            dict.fromkeys([*game_things, *level_things, *(thing for thing, _ in (*at_start, *now))])
        )
        looks = cache.reuse(
            ("looks", things, moving), lambda: choose_looks(things, moving, self.signs, self.styles)
        )

        def make_unmoved_layers() -> tuple[set[Point], list[Layer]]:
            unmoved = [Sprite(looks[thing], at) for thing, at in in_level if thing not in moving]
            return {sprite.at for sprite in unmoved}, list(map(Layer, _sort_into_layers(unmoved, set())))

        covered, unmoved_layers = cache.reuse(
            ("unmoved", moving.intersection(level_things)), make_unmoved_layers
        )
        # A picture of a plan can trace a thing's route, by its Sprite.piece, only if there is just one of it.
        traced = _find_unique_things(at_start) & _find_unique_things(now)
        moved = [Sprite(looks[thing], at, piece=thing if thing in traced else "") for thing, at in now]
        moved_layers = [
            cache.reuse_layer(each, partial(iter, each)) for each in _sort_into_layers(moved, covered)
        ]
        layers = chain.from_iterable(zip(unmoved_layers, moved_layers, strict=True))
        return Scene(tuple(layers), notes=_describe_undrawn_fluents(rules, state, level_things))

    def locate_players(self, rules: AspRules, state: StepState) -> list[tuple[str, Point]]:
        """Return each person's name and cell. Without people, use the moving things that start out unique."""
        in_level, _ = _read_level_things(rules.source)
        level_things = {thing for thing, _ in in_level}
        placed = _locate_fluents(state.fluents, level_things)
        players = {thing for thing, _ in placed if is_person(thing, self.styles)}
        if not players:
            players = _find_unique_things(self._locate_moving_things(rules, (), level_things))
        return [(f"the {thing}", at) for thing, at in placed if thing in players]

    def find_player(self, rules: AspRules) -> set[str]:
        """Return the things that are the player: the people, or else the only moving thing that is unique."""
        in_level, fluent_names = _read_level_things(rules.source)
        at_start = _locate_fluents(rules.compute_step_state(()).fluents, {thing for thing, _ in in_level})
        people = {thing for thing in {*fluent_names, *dict(at_start)} if is_person(thing, self.styles)}
        unique = _find_unique_things(at_start) & fluent_names
        return people or (unique if len(unique) == 1 else set())

    def _locate_moving_things(
        self, rules: AspRules, state: History, level_things: Set[str]
    ) -> list[PlacedThing]:
        """Return the things that the fluents and the atoms ``picture/3`` of a state put on cells."""
        step_state = rules.compute_step_state(state)
        by_fluents = _locate_fluents(step_state.fluents, level_things)
        not_redrawn = [(thing, at) for thing, at in by_fluents if thing not in self.redrawn]
        return not_redrawn + _locate_atoms(step_state.pictures)


def _sort_into_layers(sprites: Sequence[Sprite], covered: Set[Point]) -> list[tuple[Sprite, ...]]:
    """Return a layer of floor for the sprites with no ground below them, and then the layers of sprites.

    The ground is drawn first, and traced things last. Within each of those groups, people are on top.
    `covered` are the cells that are known to have ground.
    """
    layers: dict[tuple[bool, ...], list[Sprite]] = {rank: [] for rank in product((False, True), repeat=3)}
    has_other_ground = {
        each.at for each in sprites if each.appearance.is_ground and each.appearance.name != "floor"
    }
    for sprite in sprites:
        look = sprite.appearance
        if look.name == "floor" and sprite.at in has_other_ground:
            continue  # plain floor would hide the other surface on its cell
        layers[not look.is_ground, bool(sprite.piece), look.shape == "person"].append(sprite)
    has_ground = {sprite.at for sprite in sprites if sprite.appearance.is_ground}
    bare = sorted({sprite.at for sprite in sprites if sprite.at not in covered} - has_ground)
    return [tuple(Sprite(FLOOR, at) for at in bare), *map(tuple, layers.values())]


def read_styles(base: GroundBase) -> dict[str, PictureStyle]:
    """Return what the atoms ``picture_style(Thing, Shape, Colour)`` say, and refuse unknown values."""
    styles = {}
    for atom in base.list_atoms("picture_style", 3):
        thing, shape, colour = atom.arguments
        facing = ""
        if get_name(shape) == "arrow" and len(shape.arguments) == 1:
            shape, [direction] = Function("arrow"), shape.arguments
            facing = _check_choice(atom, direction, "direction", list(DIRECTIONS))
        styles[str(thing)] = PictureStyle(
            cast(Shape, _check_choice(atom, shape, "shape", get_args(Shape))),
            cast(Colour, _check_choice(atom, colour, "colour", get_args(Colour))),
            facing,
        )
    return styles


def _check_choice(atom: Symbol, value: Symbol, kind: str, choices: Sequence[str]) -> str:
    """Return the text of one of an atom's arguments, or raise a UsageError if it is none of the choices."""
    if to_python(value) not in choices:
        raise UsageError(make_printable(f"{atom}: {value} is no {kind}; choose from {', '.join(choices)}"))
    return str(to_python(value))


def find_pictured_things(files: Sequence[AspFile]) -> frozenset[str]:
    """Return the things that some rule for ``picture/2`` or ``picture/3`` names, even if it never applies."""
    heads = (head for rule in parse_rules(files) for head in rule.heads)
    return frozenset(
        head.arguments[0].text for head in heads if head.predicate in (("picture", 2), ("picture", 3))
    )


def is_person(thing: str, styles: Mapping[str, PictureStyle]) -> bool:
    """Return whether a thing has the shape "person", by the game's styles or else by its name."""
    style = styles.get(thing) or _DEFAULT_STYLES.get(thing.strip('"'))
    return style is not None and style.shape == "person"


def choose_looks(
    things: Sequence[str],
    moving_things: Set[str],
    signs: Signs,
    styles: Mapping[str, PictureStyle],
    taken_glyphs: Set[str] = frozenset(),
) -> dict[str, Appearance]:
    """Return the appearance of each thing. It does not depend on the things that come later in the list.

    A thing that has neither a style nor a default style is a square if it moves, and otherwise a ring.
    """
    looks: dict[str, Appearance] = {}
    for thing, next_colour in zip(things, cycle(_COLOURS), strict=False):
        name = thing.strip('"')
        fallback = PictureStyle("square" if thing in moving_things else "ring", next_colour)
        shape, colour, facing = styles.get(thing) or _DEFAULT_STYLES.get(name, fallback)
        glyph = _choose_glyph(thing, signs, taken={*taken_glyphs, *(look.glyph for look in looks.values())})
        looks[thing] = Appearance(
            name, shape, glyph, colour, shape in _GROUND_SHAPES, shape in _LETTERED_SHAPES, facing
        )
    return looks


def _choose_glyph(thing: str, signs: Signs, taken: Set[str]) -> str:
    """Return the character that shows a thing in a terminal.

    The best is the thing's sign with the fewest other things. Next come its name's letters, then any letter.
    """
    own_signs = [sign for sign, things in signs.items() if thing in things]
    own_signs.sort(key=lambda sign: (len(signs[sign]), sign))
    letters = (letter for letter in thing + string.ascii_letters if letter.isalnum() and letter not in signs)
    glyphs = (glyph for glyph in chain(own_signs, letters) if glyph.isprintable() and glyph not in taken)
    return next(glyphs, "?")


@lru_cache(maxsize=1)
def _read_level_things(source: AspSource) -> tuple[list[PlacedThing], set[str]]:
    """Return where ``on/2`` or ``picture/2`` puts things, and the things that the rules seem to move.

    A thing that ``picture/2`` mentions is drawn only there, and not where ``on/2`` has it.
    """
    base = GroundBase(source.untuned)
    by_level, by_game = _locate_atoms(base.list_atoms("on", 2)), _locate_atoms(base.list_atoms("picture", 2))
    redrawn = {thing for thing, _ in by_game}
    not_redrawn = [(thing, at) for thing, at in by_level if thing not in redrawn]
    return not_redrawn + by_game, find_moving_things(source.files)


def _locate_atoms(atoms: Sequence[Symbol]) -> list[PlacedThing]:
    """Return the thing and the cell of each atom whose arguments begin with ``Thing, (X, Y)``."""
    return [
        (str(thing), at) for thing, cell, *_ in (atom.arguments for atom in atoms) if (at := to_point(cell))
    ]


def _locate_fluents(fluents: Iterable[Symbol], level_things: Set[str]) -> list[PlacedThing]:
    return [placed for fluent in fluents if (placed := _locate_fluent(fluent, level_things))]


def _locate_fluent(fluent: Symbol, level_things: Set[str]) -> PlacedThing | None:
    """Return the thing that a fluent draws and its cell, or None if the fluent draws nothing.

    ``box(C)`` draws a box on the cell ``C``. ``at(red, C)`` draws the level's thing ``red`` or
    ``robot(red)``. If several things match, as ``red`` and ``goal(red)`` do, it draws the one that is
    called ``red`` or ``at(red)``. If the level has both of those or neither, it draws nothing.
    """
    if not get_name(fluent) or not fluent.arguments:
        return None
    *others, cell = fluent.arguments
    if (at := to_point(cell)) is None:
        return None
    if not others:
        return fluent.name, at
    label = ",".join(map(str, others))
    matches = [thing for thing in level_things if label in (thing, _get_argument_text(thing))]
    if len(matches) > 1:
        matches = [thing for thing in matches if thing in (label, f"{fluent.name}({label})")]
    return (matches[0], at) if len(matches) == 1 else None


def _get_argument_text(thing: str) -> str:
    """Return ``red`` for the thing ``robot(red)``, and an empty text for a thing without arguments."""
    _, _, arguments = thing.partition("(")
    return arguments[:-1] if arguments.endswith(")") else ""


def _find_unique_things(placed: Sequence[PlacedThing]) -> set[str]:
    """Return the things that occur exactly once."""
    return {thing for thing, count in Counter(thing for thing, _ in placed).items() if count == 1}


def _describe_undrawn_fluents(rules: AspRules, state: History, level_things: Set[str]) -> tuple[str, ...]:
    """Return a note that lists the fluents that are not drawn. A state with ``picture/3`` atoms gets none."""
    step_state = rules.compute_step_state(state)
    drawn = {fluent for fluent in step_state.fluents if _locate_fluent(fluent, level_things)}
    undrawn = [fluent for fluent in list_visible_fluents(step_state) if fluent not in drawn]
    return (describe_fluents(undrawn),) if undrawn and not step_state.pictures else ()
