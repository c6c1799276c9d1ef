"""Turn the lines of one Sokoban board into plain rows, and find out what lies inside its walls.

A *plain* row has one sign of the XSB format for each cell. The SOK format adds other spellings: run lengths,
``|`` between rows, and the letters ``p b P B``.
"""

import re
from collections.abc import Iterable, Iterator, Sequence, Set

from tileplan.games.own.grid import Signs
from tileplan.games.sokoban.run_length import TooLong, expand_runs
from tileplan.model.scene import Point
from tileplan.printable import quote
from tileplan.reading.limits import MAX_CELLS
from tileplan.reading.text import Line, check_grid_size, measure_indentation

WALL, FLOOR, PLAYERS = "#", " -_", "@+"
PIECES = "@+$*."
XSB_SIGNS = frozenset(WALL + FLOOR + PIECES)
_THINGS_BY_SIGN = {
    "#": {"wall"},
    **{sign: {"floor"} for sign in FLOOR},
    ".": {"floor", "goal"},
    "$": {"floor", "box"},
    "*": {"floor", "box", "goal"},
    "@": {"floor", "player"},
    "+": {"floor", "player", "goal"},
}
_USUAL_SIGNS = (
    "the usual signs are # (wall), @ (player), $ (box), . (goal), * (box on a goal), + (player on a goal) "
    "and a space, - or _ (floor)"
)
_BORDER = "#*"
"""The signs that can enclose a level. The SOK format lets a box on a goal stand in for a wall."""
_SIGN_BY_LETTER = {"p": "@", "P": "+", "b": "$", "B": "*"}
_ROW_SEPARATOR = "|"
_RUN_CHARACTERS = frozenset("0123456789()")


def has_sokoban_signs(signs: Signs) -> bool:
    """Return whether a game has all of Sokoban's signs, with their usual meanings. It may have more."""
    return all(things.issubset(signs.get(sign, ())) for sign, things in _THINGS_BY_SIGN.items())


class RowSpelling:
    """The ways to write a row. A sign that a user's rules add keeps its meaning, even if it is ``b`` or 7."""

    def __init__(self, signs: Signs) -> None:
        self.signs = signs
        self.plain_signs = frozenset(signs)
        letters = {letter: sign for letter, sign in _SIGN_BY_LETTER.items() if letter not in signs}
        self._letter_table = str.maketrans(letters)
        self._run_characters = _RUN_CHARACTERS if _RUN_CHARACTERS.isdisjoint(signs) else frozenset()
        self._characters = self.plain_signs | self._run_characters | {*letters, _ROW_SEPARATOR}

    def expand(self, line: Line) -> list[str] | None:
        """Return the plain rows that a line stands for, or None if it is no valid spelling of rows."""
        text = line.text
        if self.plain_signs.issuperset(text):
            return [text]
        if not self._characters.issuperset(text):
            return None
        if not self._run_characters.isdisjoint(text):
            try:
                expanded = expand_runs(text, 2 * MAX_CELLS)  # each cell may be followed by a separator
            except TooLong:
                raise line.make_error(f"the runs give more cells than the limit of {MAX_CELLS:,}") from None
            if expanded is None:
                return None
            text = expanded
        text = text.translate(self._letter_table)
        if _ROW_SEPARATOR in self.signs or _ROW_SEPARATOR not in text:
            return [text]
        return text.rstrip(" ").strip(_ROW_SEPARATOR).split(_ROW_SEPARATOR)

    def expand_board(self, lines: Sequence[Line]) -> list[Line]:
        """Return a board's rows, each with the number of its line. Unknown signs are left in them."""
        margin = measure_indentation(lines, keep_spaces=True)
        rows: list[Line] = []
        width = 0
        for number, text in lines:
            line = Line(number, text[margin:])
            expanded = self.expand(line) or [line.text.translate(self._letter_table)]
            rows += (Line(number, row) for row in expanded)
            width = max(width, *map(len, expanded))
            check_grid_size(rows, width)
        return rows

    def refuse_unknown_signs(self, lines: Sequence[Line], rows: Sequence[Line]) -> None:
        """Raise a LevelError if one of the rows that come from a board's `lines` has an unknown sign."""
        for row in rows:
            if unknown := [x for x, sign in enumerate(row.text) if sign not in self.signs]:
                cause = f"unknown sign {quote(row.text[unknown[0]])}"
                if not count_players([each.text for each in rows]):
                    cause += ", so this may be Sokoban in other signs"
                column = measure_indentation(lines, keep_spaces=True) + unknown[0] + 1
                raise row.make_error(f"{cause}; {self.describe_signs()}", column)

    def describe_signs(self) -> str:
        """Return the words with which an error message lists the signs."""
        added = " ".join(sorted(self.plain_signs - XSB_SIGNS))
        return _USUAL_SIGNS + (f", and your rules add {added}" if added else "")


def count_players(rows: Sequence[str]) -> int:
    """Return the number of players on a board."""
    return sum(map("".join(rows).count, PLAYERS))


def has_legal_pieces(rows: Sequence[str]) -> bool:
    """Return whether a board has one player and as many boxes as goals, which sokoban.lp requires."""
    cells = "".join(rows)
    return count_players(rows) == 1 and cells.count("$") == cells.count(".") + cells.count("+")


def has_border_at_both_ends(row: str) -> bool:
    """Return whether a row begins and ends as the SOK format requires, apart from floor."""
    inner = row.strip(FLOOR)
    return bool(inner) and inner[0] in _BORDER and inner[-1] in _BORDER


def encloses_player(rows: Sequence[str]) -> bool:
    """Return whether a board has a player who is walled in."""
    players = list(_find_cells(rows, PLAYERS))
    if len(players) == 1:  # this is the usual case, and needs no look at the cells outside
        return _is_enclosed(rows, players, _BORDER)
    return not _find_outside(rows, _BORDER).issuperset(players)


def is_closed_room(rows: Sequence[str]) -> bool:
    """Return whether there are cells between a board's walls, and none of them is open to the outside."""
    between_walls = [
        (x, y)
        for y, row in enumerate(rows)
        for x in range(row.find(WALL) + 1, row.rfind(WALL))
        if row[x] != WALL
    ]
    return bool(between_walls) and _is_enclosed(rows, between_walls, WALL)


def encloses_a_piece(rows: Sequence[str]) -> bool:
    """Return whether a player, a box or a goal is walled in."""
    return not _find_outside(rows).issuperset(_find_cells(rows, PIECES))


def remove_decoration(rows: list[str], has_user_rules: bool) -> tuple[list[str], str]:
    """Return a board without its decoration, and a warning if there is reason to doubt that reading.

    What lies outside the walls is decoration, provided that the player is inside. So are boxes and goals in
    walled-off pockets, but only if the level would be illegal with them. A user's rules may let the player
    through walls, so under those a board that is legal as it stands is left alone.
    """
    players = list(_find_cells(rows, PLAYERS))
    reachable = set(_find_reachable(rows, players[:1], WALL))
    out_of_reach = [cell for cell in _find_cells(rows, "$.") if cell not in reachable]
    is_plain = XSB_SIGNS.issuperset("".join(rows))
    if is_plain and len(players) <= 1 and not out_of_reach:
        return rows, ""
    outside = _find_outside(rows)
    players = [player for player in players if player not in outside]
    if len(players) != 1:
        return rows, ""
    inside = _clear_cells(rows, outside)
    is_legal_as_written = is_plain and has_legal_pieces(rows)
    if is_legal_as_written and has_user_rules and inside != rows:
        return rows, "the boxes and goals outside the walls count, since your rules may reach them"
    if _is_legal_and_has_box(inside):
        return inside, ""
    if is_legal_as_written:
        return rows, ""
    without_pockets = _clear_cells(
        inside, set(_find_cells(rows, "$.")) - set(_find_reachable(rows, players, WALL))
    )
    if _is_legal_and_has_box(without_pockets):
        return (
            without_pockets,
            "the boxes and goals that are walled off from the player are taken for decoration",
        )
    return inside, ""


def _is_legal_and_has_box(rows: Sequence[str]) -> bool:
    return has_legal_pieces(rows) and any("$" in row or "*" in row for row in rows)


def _clear_cells(rows: Sequence[str], cells: Set[Point]) -> list[str]:
    """Return the rows with floor on these cells.

    A box on a goal needs no push, so it may stay. A tab stays and is refused, since it shifts its row.
    """
    return [
        "".join(
            " " if (x, y) in cells and sign not in FLOOR + _BORDER and sign.isprintable() else sign
            for x, sign in enumerate(row)
        )
        for y, row in enumerate(rows)
    ]


def _find_cells(rows: Sequence[str], signs: str) -> Iterator[Point]:
    pattern = re.compile(f"[{signs}]")
    return ((found.start(), y) for y, row in enumerate(rows) for found in pattern.finditer(row))


def _find_outside(rows: Sequence[str], obstacles: str = WALL) -> set[Point]:
    """Return the cells from which one could walk off the board."""
    cells = ((x, y) for y, row in enumerate(rows) for x, sign in enumerate(row) if sign not in obstacles)
    return set(_find_reachable(rows, [cell for cell in cells if _is_at_edge(rows, cell)], obstacles))


def _is_enclosed(rows: Sequence[str], starts: Iterable[Point], obstacles: str) -> bool:
    return not any(_is_at_edge(rows, cell) for cell in _find_reachable(rows, starts, obstacles))


def _is_at_edge(rows: Sequence[str], cell: Point) -> bool:
    """Return whether a cell lacks one of its four neighbours. The rows may differ in length."""
    x, y = cell
    return not (
        0 < y < len(rows) - 1 and 0 < x < len(rows[y]) - 1 and x < min(len(rows[y - 1]), len(rows[y + 1]))
    )


def _find_reachable(rows: Sequence[str], starts: Iterable[Point], obstacles: str) -> Iterator[Point]:
    """Yield the cells that can be reached from `starts` without entering one of the signs `obstacles`."""
    seen = set(starts)
    frontier = list(seen)
    while frontier:
        yield (cell := frontier.pop())
        column, row = cell
        for neighbour in (column - 1, row), (column + 1, row), (column, row - 1), (column, row + 1):
            x, y = neighbour
            is_on_board = 0 <= y < len(rows) and 0 <= x < len(rows[y])
            if is_on_board and rows[y][x] not in obstacles and neighbour not in seen:
                seen.add(neighbour)
                frontier.append(neighbour)
