"""The pieces of a grid game's level that a designer could take away."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations

from tileplan.errors import LevelError
from tileplan.games.own.grid import Legend, Placed
from tileplan.games.terms import term
from tileplan.lp.base import GroundBase
from tileplan.lp.rules import AspRules
from tileplan.model.game import Piece
from tileplan.model.source import History


def remove_each_piece(
    legend: Legend, rules: AspRules, state: History
) -> Iterator[tuple[Piece, AspRules, History]]:
    """Those that the game will not lose alone are tried in pairs, as a box goes with a goal."""
    grid = _Grid(legend, rules.source.facts)
    needed = []
    for piece in grid.pieces():
        if fewer := with_facts(rules, grid.facts_without(piece)):
            yield _named(piece), fewer, state
        else:
            needed.append(piece)
    for one, other in map(sorted, combinations(needed, 2)):
        if one[0] != other[0] and (fewer := with_facts(rules, grid.facts_without(one, other))):
            yield _named(one, other), fewer, state


def with_facts(rules: AspRules, facts: Iterable[str] | None) -> AspRules | None:
    """The same game on another level, unless it refuses that."""
    if facts is None:
        return None
    source = rules.source._replace(facts=tuple(facts))
    try:
        GroundBase(source).require_no_error()
    except LevelError:
        return None
    return AspRules(source, rules.terms)


def _named(*together: Placed) -> Piece:
    names = (f"{thing} at row {y}, column {x}" for thing, (x, y) in together)
    return Piece(", with the ".join(names), [at for _, at in together])


class _Grid:
    def __init__(self, legend: Legend, facts: Iterable[str]) -> None:
        self._legend, self._other_facts = legend, []
        things = defaultdict(set)
        for fact in facts:
            if found := re.fullmatch(r"on\((.*),\((\d+),(\d+)\)\)", fact):
                things[int(found[2]), int(found[3])].add(found[1])
            else:
                self._other_facts.append(fact)
        sign_with = {frozenset(each): sign for sign, each in legend.signs.items()}
        self._signs = {at: sign_with[frozenset(each)] for at, each in things.items()}
        self._sign_of = {cell: sign for sign, cell in legend.cells.items()}

    def pieces(self) -> list[Placed]:
        cells, pieces = self._legend.cells, self._legend.pieces
        return [(thing, at) for at, sign in self._signs.items() for thing in cells[sign] if thing in pieces]

    def facts_without(self, *gone: Placed) -> list[str] | None:
        """None if no sign stands for what would be left on a cell."""
        signs = dict(self._signs)
        for _, at in gone:
            rest = tuple(thing for thing in self._legend.cells[self._signs[at]] if (thing, at) not in gone)
            if rest not in self._sign_of:
                return None
            signs[at] = self._sign_of[rest]
        placed = ((thing, at) for at, sign in signs.items() for thing in self._legend.signs[sign])
        return [*self._other_facts, *(term("on", thing, f"({x},{y})") for thing, (x, y) in placed)]
