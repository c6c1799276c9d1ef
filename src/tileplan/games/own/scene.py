"""A picture of a grid game, from what the level put on its cells and from the fluents."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from clingo import Symbol

from tileplan.games.own.grid import Signs
from tileplan.games.own.looks import Style, looks_for, styles_in
from tileplan.lp.base import Base
from tileplan.lp.rules import EncodedRules
from tileplan.lp.terms import cell_of, point_of
from tileplan.model.scene import FLOOR, Point, Scene, Sprite
from tileplan.model.source import Timeline

Placed = tuple[str, Point]


class Painter(NamedTuple):
    signs: Signs
    styles: Mapping[str, Style]
    placed: Sequence[Placed]
    """By the level, or for a thing that has any, by ``picture/2``."""
    fluent_names: frozenset[str]
    """Those that a rule or the start gives to a fluent with one argument."""

    @staticmethod
    def of(base: Base, signs: Signs, fluent_names: frozenset[str]) -> "Painter":
        by_level, by_game = (_placed(base.atoms(name, 2)) for name in ("on", "picture"))
        redrawn = {thing for thing, _ in by_game}
        placed = [*(each for each in by_level if each[0] not in redrawn), *by_game]
        return Painter(signs, styles_in(base.atoms("picture_style", 3)), placed, fluent_names)

    def scene(self, rules: EncodedRules, state: Timeline) -> Scene:
        now, at_start = _moving(rules, state), _moving(rules, ())
        moving = self.fluent_names | {thing for thing, _ in (*now, *at_start)}
        still = [each for each in self.placed if each[0] not in moving]
        known = {thing for things in self.signs.values() for thing in things} | self.fluent_names
        things = [*sorted(known), *dict.fromkeys(thing for thing, _ in (*self.placed, *at_start, *now))]
        looks = looks_for(list(dict.fromkeys(things)), moving, self.signs, self.styles)
        # The route follows what there is one of.
        alone = _alone(at_start) & _alone(now)
        sprites = [Sprite(looks[thing], at, piece=thing * (thing in alone)) for thing, at in (*still, *now)]
        sprites.sort(key=lambda each: (not each.look.ground, bool(each.piece), each.look.shape == "person"))
        bare = {sprite.at for sprite in sprites} - {sprite.at for sprite in sprites if sprite.look.ground}
        return Scene((*(Sprite(FLOOR, at) for at in sorted(bare)), *sprites), notes=_notes(rules, state))


def _placed(atoms: Sequence[Symbol]) -> list[Placed]:
    return [(str(atom.arguments[0]), at) for atom in atoms if (at := point_of(atom.arguments[1]))]


def _moving(rules: EncodedRules, state: Timeline) -> list[Placed]:
    moment = rules.moment(state)
    return [*((each.name, at) for each in moment.fluents if (at := cell_of(each))), *_placed(moment.pictures)]


def _alone(placed: Sequence[Placed]) -> set[str]:
    return {thing for thing, count in Counter(thing for thing, _ in placed).items() if count == 1}


def _notes(rules: EncodedRules, state: Timeline) -> tuple[str, ...]:
    """What is not drawn is told, unless the game draws from it."""
    moment = rules.moment(state)
    untold = [str(fluent) for fluent in moment.fluents if not cell_of(fluent) and not moment.pictures]
    return (f"Holds: {' '.join(untold)}",) * bool(untold)
