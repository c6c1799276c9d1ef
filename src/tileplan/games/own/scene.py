"""A picture of a grid game, from what the level put on its cells and from the fluents."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from clingo import Symbol

from tileplan.games.own.grid import Signs
from tileplan.games.own.looks import Style, looks_for
from tileplan.lp.base import Base
from tileplan.lp.parsing import statements_of
from tileplan.lp.rules import EncodedRules
from tileplan.lp.statements import HOLDS
from tileplan.lp.terms import cell_of, point_of
from tileplan.model.scene import FLOOR, Point, Scene, Sprite
from tileplan.model.source import Source, Timeline

Placed = tuple[str, Point]

_ON_A_CELL = r"(\w+)\((?:[A-Z]\w*|\(.*\))\)"  # box(C) or box((X,Y))


class Painter(NamedTuple):
    signs: Signs
    styles: Mapping[str, Style]

    def scene(self, rules: EncodedRules, state: Timeline) -> Scene:
        placed, fluent_names = _scenery(rules.source)
        now, at_start = _moving(rules, state), _moving(rules, ())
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
        return Scene((*(Sprite(FLOOR, at) for at in sorted(bare)), *sprites), notes=_notes(rules, state))


@lru_cache(maxsize=1)
def _scenery(source: Source) -> tuple[list[Placed], set[str]]:
    """Where the level or ``picture/2`` puts things, and the names of the fluents that may stand on a cell."""
    base = Base(source.untuned)
    by_level, by_game = (_placed(base.atoms(name, 2)) for name in ("on", "picture"))
    redrawn = {thing for thing, _ in by_game}
    heads = (each.defines for each in statements_of(source.files))
    fluents = (head.arguments[0] for head in heads if head and head.predicate == HOLDS)
    names = {found[1] for fluent in fluents if (found := re.fullmatch(_ON_A_CELL, fluent))}
    return [*(each for each in by_level if each[0] not in redrawn), *by_game], names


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
