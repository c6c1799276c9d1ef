"""Take the pieces or the walls of a level away one at a time, in a game that is played by its ASP.

A piece is taken away by changing the level's facts. The public functions serve as a game's
`remove_each_piece` and `remove_each_wall`. They yield the piece, an `AspRules` for the level without it
(`AspRules` includes the facts), and the unchanged state.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations

from tileplan.errors import LevelError
from tileplan.games.own.built_in_level import BuiltInLevel
from tileplan.games.own.grid import PlacedThing, SignTable
from tileplan.lp.base import GroundBase
from tileplan.lp.rules import AspRules
from tileplan.model.game import OFFSETS, Piece, describe_cell
from tileplan.model.source import History, format_term


def remove_from_built_in_level(
    remove_each: Callable[[], Iterable[tuple[Piece, BuiltInLevel]]], rules: AspRules, state: History
) -> Iterator[tuple[Piece, AspRules, History]]:
    """Yield each piece or wall that a method of `BuiltInLevel` takes away, with the level that lacks it."""
    for piece, level in remove_each():
        if without_piece := _replace_facts(rules, level.make_facts()):
            yield piece, without_piece, state


def remove_each_grid_piece(
    table: SignTable, rules: AspRules, state: History
) -> Iterator[tuple[Piece, AspRules, History]]:
    """Yield each piece of a grid, with the level that lacks it.

    The game may refuse a level that lacks just one thing, as Sokoban refuses more goals than boxes. Such
    things are then taken away in pairs of two different things.
    """
    grid = _SignGrid(table, rules.source.facts)

    def remove(*things: PlacedThing) -> AspRules | None:
        facts = grid.make_facts_without(*things)
        return None if facts is None else _replace_facts(rules, facts)

    refused = []
    for placed in grid.list_pieces():
        if without_piece := remove(placed):
            yield _make_piece(placed), without_piece, state
        else:
            refused.append(placed)
    for pair in map(sorted, combinations(refused, 2)):
        (one, _), (other, _) = pair
        if one != other and (without_pair := remove(*pair)):
            yield _make_piece(*pair), without_pair, state


def remove_each_grid_wall(
    table: SignTable, rules: AspRules, state: History
) -> Iterator[tuple[Piece, AspRules, History]]:
    """Yield each wall of a grid that touches another kind of cell, with the level that has floor there."""
    grid = _SignGrid(table, rules.source.facts)
    for wall in grid.list_walls():
        if (facts := grid.make_facts_without(wall)) and (without_wall := _replace_facts(rules, facts)):
            yield _make_piece(wall), without_wall, state


def _replace_facts(rules: AspRules, facts: Iterable[str]) -> AspRules | None:
    """Return the rules of the same game on another level, or None if the game refuses that level."""
    source = rules.source._replace(facts=tuple(facts))
    try:
        GroundBase(source).require_no_error()
    except LevelError:
        return None
    return AspRules(source, rules.terms)


def _make_piece(*things: PlacedThing) -> Piece:
    names = (f"{thing} at {describe_cell(y, x)}" for thing, (x, y) in things)
    return Piece(", with the ".join(names), [at for _, at in things])


class _SignGrid:
    """The sign on each cell of a level, recovered from the level's facts ``on/2``."""

    def __init__(self, table: SignTable, facts: Iterable[str]) -> None:
        self._table = table
        self._other_facts = []
        things_at = defaultdict(set)
        for fact in facts:
            if found := re.fullmatch(r"on\((.*),\((\d+),(\d+)\)\)", fact):
                thing, x, y = found.groups()
                things_at[int(x), int(y)].add(thing)
            else:
                self._other_facts.append(fact)
        sign_by_things = {frozenset(things): sign for sign, things in table.signs.items()}
        self._sign_at = {at: sign_by_things[frozenset(things)] for at, things in things_at.items()}
        self._sign_by_cell = {cell: sign for sign, cell in table.cells.items()}

    def list_pieces(self) -> list[PlacedThing]:
        """Return the things on the grid that a designer could take away."""
        cells, pieces = self._table.cells, self._table.pieces
        return [(thing, at) for at, sign in self._sign_at.items() for thing in cells[sign] if thing in pieces]

    def list_walls(self) -> list[PlacedThing]:
        """Return the walls that are alone on their cells, and next to a cell without a wall."""
        things_at = {at: self._table.cells[sign] for at, sign in self._sign_at.items()}
        open_cells = {at for at, things in things_at.items() if self._table.walls.isdisjoint(things)}
        return [
            (things[0], (x, y))
            for (x, y), things in things_at.items()
            if len(things) == 1 and (x, y) not in open_cells
            if any((x + dx, y + dy) in open_cells for dx, dy in OFFSETS.values())
        ]

    def make_facts_without(self, *removed: PlacedThing) -> list[str] | None:
        """Return the level's facts without some things, or None if the rest of a cell would have no sign."""
        sign_at = dict(self._sign_at)
        for _, at in removed:
            kept = tuple(
                thing for thing in self._table.cells[self._sign_at[at]] if (thing, at) not in removed
            )
            if kept not in self._sign_by_cell:
                return None
            sign_at[at] = self._sign_by_cell[kept]
        placed = ((thing, at) for at, sign in sign_at.items() for thing in self._table.signs[sign])
        return [*self._other_facts, *(format_term("on", thing, f"({x},{y})") for thing, (x, y) in placed)]
