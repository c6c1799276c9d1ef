"""Draw a level that a built-in game has read in Python, when a user's rules play it.

The fluents are turned into a state of the Python rules, which the game draws as usual. The things of a mod,
and whatever its picture rules ask for, are then drawn over that picture.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from clingo import Symbol

from tileplan.errors import UsageError
from tileplan.games.own.built_in_level import BuiltInLevel
from tileplan.games.own.grid import PlacedThing
from tileplan.games.own.scene import PictureStyle, choose_looks, find_pictured_things, read_styles
from tileplan.games.own.signs import is_mod
from tileplan.lp.base import GroundBase
from tileplan.lp.python_state import INVALID_STATE_ERRORS, make_python_state
from tileplan.lp.rules import AspRules
from tileplan.lp.simulator import StepState
from tileplan.lp.terms import get_name
from tileplan.lp.wording import describe_fluents
from tileplan.model.game import AddedSign, collect_added_things
from tileplan.model.options import LoadOptions
from tileplan.model.scene import Appearance, Layer, Point, Scene, SceneCache, Sprite
from tileplan.model.source import History


class ModPicture(NamedTuple):
    """What a user's rules say about the picture, apart from ``picture/3``, which depends on the state."""

    styles: Mapping[str, PictureStyle] = {}
    fixed: Sequence[tuple[str, str]] = ()
    """The thing and the cell in each atom ``picture/2``, both as terms."""
    redrawn: frozenset[str] = frozenset()
    """The things that the picture rules name. Only those rules draw them."""


class BuiltInDisplay(NamedTuple):
    """Shows a state as a built-in game would, with a mod's things on top."""

    level: BuiltInLevel
    picture: ModPicture

    def make_scene(self, rules: AspRules, state: History, cache: SceneCache | None = None) -> Scene:
        """Return the picture of a state, or a list of its fluents if the built-in game cannot draw them."""
        step_state, cache = rules.compute_step_state(state), cache or SceneCache()
        game, python_rules, _, _ = self.level.task
        scene = None
        with suppress(*INVALID_STATE_ERRORS):
            if game.display.make_scene:
                python_state = make_python_state(self.level.task, step_state.fluents)
                scene = game.display.make_scene(python_rules, python_state, cache)
        if scene is None:
            return Scene((), notes=(describe_fluents(step_state.fluents),))
        if not self.level.added_things and self.picture == ModPicture():
            return scene
        return cache.reuse("mod", lambda: _Overlay(self, rules, cache)).draw_over(scene, step_state)

    def locate_players(self, rules: AspRules, state: StepState) -> Iterable[tuple[str, Point]]:
        """Return the name and the cell of each player that the built-in game finds in a state."""
        game, python_rules, _, _ = self.level.task
        with suppress(*INVALID_STATE_ERRORS):
            if game.display.locate_players:
                return game.display.locate_players(
                    python_rules, make_python_state(self.level.task, state.fluents)
                )
        return ()


class _Overlay:
    """Draws a mod's things over the scenes of one level. It shares layers between them, as the game does."""

    def __init__(self, display: BuiltInDisplay, rules: AspRules, cache: SceneCache) -> None:
        self._level, self._picture, self._cache = display.level, display.picture, cache
        game, python_rules, python_start, _ = self._level.task
        assert game.mod_support and game.display.make_scene
        self._game_looks = game.mod_support.appearances
        start_scene = game.display.make_scene(python_rules, python_start, cache)
        self._taken_glyphs = {sprite.appearance.glyph for sprite in start_scene.sprites}
        self._point_by_term = self._level.map_terms_to_cells()
        self._added = collect_added_things(self._level.added_signs)
        at_start = self._locate_changing_things(rules.compute_step_state(()))
        self._changing_at_start = list(dict.fromkeys(thing for thing, _ in at_start))

    def draw_over(self, scene: Scene, state: StepState) -> Scene:
        """Return the game's scene with the mod's things. They lie above all but the player's pieces."""
        changing, fixed = self._locate_changing_things(state), self._locate(self._picture.fixed)
        # A thing's default colour and glyph depend on its place in this list. So the things that are known
        # from the start come first, which keeps their appearance the same in every state.
        drawn_by_rules = [*sorted(self._picture.redrawn), *self._changing_at_start]
        drawn_by_rules += (thing for thing, _ in (*fixed, *changing))
        hidden = frozenset(drawn_by_rules)  # neither the level nor the game draws these things any more
        fixed += [(thing, at) for thing, at in self._level.added_things if thing not in hidden]
        looks = choose_mod_looks(
            self._level.added_signs,
            self._picture.styles,
            self._game_looks,
            self._taken_glyphs,
            drawn_by_rules,
        )
        # The fixed and the changing things get separate layers, so that scenes can share the former.
        groups = [[Sprite(looks[thing], at) for thing, at in placed] for placed in (fixed, changing)]
        surfaces, objects = (
            [
                self._reuse_layer(each for each in group if each.appearance.is_ground == is_ground)
                for group in groups
            ]
            for is_ground in (True, False)
        )
        covered = frozenset(sprite.at for layer in surfaces for sprite in layer.sprites)
        replacements = {
            look: None if thing in hidden else looks[thing] for thing, look in self._game_looks.items()
        }
        ground, *game_things, player = (
            self._cache.reuse((layer, hidden, covered), partial(_change_looks, layer, replacements, covered))
            for layer in scene.layers
        )
        return scene._replace(layers=(ground, *surfaces, *game_things, *objects, player))

    def _reuse_layer(self, sprites: Iterable[Sprite]) -> Layer:
        """Return a layer with these sprites. It is the same object in every scene that has them."""
        key = tuple(sprites)
        return self._cache.reuse_layer(("mod", key), lambda: key)

    def _locate_changing_things(self, state: StepState) -> list[PlacedThing]:
        """Return the things of ``picture/3``, and each added thing that has a fluent such as ``coin(C)``."""
        by_fluents = (
            (fluent.name, str(fluent.arguments[0]))
            for fluent in state.fluents
            if get_name(fluent) in self._added and len(fluent.arguments) == 1
            if fluent.name not in self._picture.redrawn
        )
        return self._locate([*by_fluents, *_read_picture_atoms(state.pictures)])

    def _locate(self, things: Iterable[tuple[str, str]]) -> list[PlacedThing]:
        """Return the things whose terms name a cell of the level, each with that cell."""
        return [(thing, self._point_by_term[cell]) for thing, cell in things if cell in self._point_by_term]


def read_mod_picture(options: LoadOptions, base: GroundBase) -> ModPicture:
    """Return what the user's rules say about the picture. Only in a mod is an unknown style an error."""
    try:
        styles = read_styles(base)
    except UsageError:
        if is_mod(options):
            raise
        styles = {}
    fixed = tuple(_read_picture_atoms(base.list_atoms("picture", 2)))
    return ModPicture(styles, fixed, find_pictured_things(options.user_files))


def _read_picture_atoms(atoms: Iterable[Symbol]) -> list[tuple[str, str]]:
    """Return the terms for the thing and the cell in each atom ``picture(Thing, Cell)``."""
    return [(str(atom.arguments[0]), str(atom.arguments[1])) for atom in atoms]


def choose_mod_looks(
    added_signs: Mapping[str, AddedSign],
    styles: Mapping[str, PictureStyle],
    game_looks: Mapping[str, Appearance],
    taken_glyphs: Set[str] = frozenset(),
    other_things: Iterable[str] = (),
) -> dict[str, Appearance]:
    """Return the appearance of the game's things, of those of the added signs, and of any `other_things`.

    A thing of the game always keeps its name and its glyph, but the mod may give it another style.
    """
    signs = {sign: added.things for sign, added in added_signs.items()}
    things = dict.fromkeys([*sorted({thing for things in signs.values() for thing in things}), *other_things])
    new_looks = choose_looks(
        [each for each in things if each not in game_looks], set(), signs, styles, taken_glyphs
    )
    restyled = choose_looks([thing for thing in game_looks if thing in styles], set(), {}, styles)
    for thing, look in restyled.items():
        restyled[thing] = look._replace(name=game_looks[thing].name, glyph=game_looks[thing].glyph)
    return {**game_looks, **restyled, **new_looks}


def _change_looks(
    layer: Layer, new_looks: Mapping[Appearance, Appearance | None], covered: Set[Point]
) -> Layer:
    """Return a layer of the game with the new looks, where None hides a sprite.

    The game's ground is left out on the cells that a mod's surface has `covered`.
    """
    sprites = []
    for sprite in layer.sprites:
        look = new_looks.get(sprite.appearance, sprite.appearance)
        if look and not (sprite.appearance.is_ground and sprite.at in covered):
            sprites.append(sprite._replace(appearance=look))
    return Layer(sprites)
