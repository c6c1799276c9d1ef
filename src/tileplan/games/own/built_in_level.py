"""A level that a built-in game has read in Python, together with what a mod has put on it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from tileplan.games import read_in_python
from tileplan.games.own.signs import find_added_signs, needs_coordinates
from tileplan.model.game import AddedSign, Piece, Task, describe_cell, map_to_game_signs
from tileplan.model.options import LoadOptions
from tileplan.model.scene import Point
from tileplan.model.source import format_term
from tileplan.reading.text import Line


class BuiltInLevel(NamedTuple):
    """A level under a built-in game's Python rules, which see each added sign as the one it counts as."""

    task: Task
    added_signs: Mapping[str, AddedSign] = {}
    added_things: Sequence[tuple[str, Point]] = ()
    """Each thing that an added sign puts on the grid, with its cell as the game's pictures count it."""
    on_floor: frozenset[Point] = frozenset()
    """The cells whose added sign counts as bare floor."""
    has_coordinates: bool = False
    """Whether the rules are given ``coordinates/2``."""

    def make_facts(self) -> tuple[str, ...]:
        """Return the game's own facts for the level, followed by ``on/2`` and ``coordinates/2``."""
        facts = [*self.task.make_facts()]
        facts += (format_term("on", thing, _format_coordinates(at)) for thing, at in self.added_things)
        if self.has_coordinates:
            facts += (
                format_term("coordinates", term, _format_coordinates(at)) for term, at in self._list_cells()
            )
        return tuple(facts)

    def _list_cells(self) -> list[tuple[str, Point]]:
        """Return the encoding's term and the position of every cell, if the game supports mods."""
        game, rules, _, _ = self.task
        if not game.mod_support or not game.asp.make_cell_term:
            return []
        return [(game.asp.make_cell_term(rules, at), at) for at in game.mod_support.list_cells(rules)]

    def map_terms_to_cells(self) -> dict[str, Point]:
        """Return the cell for each term by which a mod may name one: a pair, or the encoding's own term."""
        cells = self._list_cells()
        return dict(cells) | {_format_coordinates(at): at for _, at in cells}

    def remove_each_piece(self) -> Iterator[tuple[Piece, "BuiltInLevel"]]:
        """Yield each piece with the level that lacks it.

        If one of the mod's things is taken away, its cell is left as the sign that it counts as.
        """
        game, rules, start, _ = self.task
        removals = game.remove_each_piece(rules, start) if game.remove_each_piece else ()
        for piece, rules_without, start_without in removals:
            # If an added sign counts as this piece, the sign's things go with it. A sign that counts as
            # floor stands for no piece.
            cleared = set(piece.cells) - self.on_floor
            kept = [(thing, at) for thing, at in self.added_things if at not in cleared]
            task = self.task._replace(rules=rules_without, start=start_without)
            yield piece, self._replace(task=task, added_things=kept)
        for thing, (x, y) in self.added_things:
            kept = [other for other in self.added_things if other != (thing, (x, y))]
            piece = Piece(f"{thing} at {describe_cell(y + 1, x + 1)}", [(x, y)])
            yield piece, self._replace(added_things=kept)

    def remove_each_wall(self) -> Iterator[tuple[Piece, "BuiltInLevel"]]:
        """Yield each wall that has none of the mod's things on it, with the level that lacks it."""
        game, rules, start, _ = self.task
        with_things = {at for _, at in self.added_things}
        removals = game.remove_each_wall(rules, start) if game.remove_each_wall else ()
        for wall, rules_without, start_without in removals:
            if with_things.isdisjoint(wall.cells):
                yield wall, self._replace(task=self.task._replace(rules=rules_without, start=start_without))


def read_built_in_level(
    name: str, lines: Sequence[Line], options: LoadOptions
) -> tuple[BuiltInLevel, str | None, tuple[str, ...]]:
    """Return a level of the game `name`, its title and its warnings. It may have the signs of a mod."""
    added_signs = find_added_signs(options, name)
    counts_as = map_to_game_signs(added_signs)
    reader_options = LoadOptions(has_budget=options.has_budget, added_signs=tuple(counts_as.items()))
    task, title, warnings, *_ = read_in_python(name, lines, reader_options)
    if not (support := task.game.mod_support):
        return BuiltInLevel(task), title, warnings
    sign_at = support.locate_added_signs(lines, counts_as) if added_signs else {}
    things = [(thing, at) for at, sign in sign_at.items() for thing in added_signs[sign].things]
    on_floor = frozenset(at for at, sign in sign_at.items() if counts_as[sign] == " ")
    level = BuiltInLevel(task, added_signs, things, on_floor, needs_coordinates(options.user_files))
    return level, title, warnings


def _format_coordinates(point: Point) -> str:
    """Return the term ``(X,Y)`` for a cell of a built-in game's picture. The term counts from 1."""
    x, y = point
    return f"({x + 1},{y + 1})"
