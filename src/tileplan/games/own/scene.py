"""A picture of a grid game, from what the level put on its cells and from the fluents."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from clingo import Symbol

from tileplan.games.own.grid import Placed, Signs
from tileplan.games.own.legend import moving_things
from tileplan.games.own.looks import Style, is_a_person, looks_for
from tileplan.lp.base import Base
from tileplan.lp.rules import EncodedRules
from tileplan.lp.story import holding
from tileplan.lp.terms import name_of, point_of, term_for
from tileplan.model.scene import FLOOR, Point, Scene, Sprite
from tileplan.model.source import Source, Timeline


class Painter(NamedTuple):
    signs: Signs
    styles: Mapping[str, Style]

    def scene(self, rules: EncodedRules, state: Timeline) -> Scene:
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

    def players(self, rules: EncodedRules, fluents: Iterable[str]) -> list[tuple[str, Point]]:
        """The people, or else whatever moves and there is one of."""
        given = {thing for thing, _ in _scenery(rules.source)[0]}
        placed = [each for fluent in fluents if (each := _shown_by(term_for(fluent), given))]
        chosen = {thing for thing, _ in placed if is_a_person(thing, self.styles)}
        chosen = chosen or _alone(_moving(rules, (), given))
        return [(f"the {thing}", at) for thing, at in placed if thing in chosen]


@lru_cache(maxsize=1)
def _scenery(source: Source) -> tuple[list[Placed], set[str]]:
    """Where the level or ``picture/2`` puts things, and the names of the fluents that may stand on a cell."""
    base = Base(source.untuned)
    by_level, by_game = (_placed(base.atoms(name, 2)) for name in ("on", "picture"))
    redrawn = {thing for thing, _ in by_game}
    return [*(each for each in by_level if each[0] not in redrawn), *by_game], moving_things(source.files)


def _placed(atoms: Sequence[Symbol]) -> list[Placed]:
    return [(str(atom.arguments[0]), at) for atom in atoms if (at := point_of(atom.arguments[1]))]


def _moving(rules: EncodedRules, state: Timeline, things: Set[str]) -> list[Placed]:
    moment = rules.moment(state)
    return [*filter(None, (_shown_by(each, things) for each in moment.fluents)), *_placed(moment.pictures)]


def _shown_by(fluent: Symbol, things: Set[str]) -> Placed | None:
    """``box(C)`` draws a box, and ``at(red, C)`` the level's one thing like ``red`` or ``robot(red)``."""
    if not name_of(fluent) or not fluent.arguments or (at := point_of(fluent.arguments[-1])) is None:
        return None
    if not (rest := ",".join(map(str, fluent.arguments[:-1]))):
        return fluent.name, at
    named = [thing for thing in things if thing == rest or thing.partition("(")[2] == f"{rest})"]
    if len(named) > 1:
        named = [thing for thing in named if thing in (rest, f"{fluent.name}({rest})")]
    return (named[0], at) if len(named) == 1 else None


def _alone(placed: Sequence[Placed]) -> set[str]:
    return {thing for thing, count in Counter(thing for thing, _ in placed).items() if count == 1}


def _notes(rules: EncodedRules, state: Timeline, things: Set[str]) -> tuple[str, ...]:
    """What is not drawn is told, unless the game draws from it."""
    moment = rules.moment(state)
    drawn = {fluent for fluent in moment.fluents if _shown_by(fluent, things)}
    untold = [fluent for fluent in rules.told_fluents(state) if fluent not in drawn]
    return (holding(untold),) if untold and not moment.pictures else ()
