"""Read a grid of a game's own signs, and work out which of its things are floor, walls and pieces.

A file may have a title or comments around its grid, and these need no special mark. So most of the reader
decides which lines are rows. When in doubt it takes a line for a row: a mistyped row is then refused.
Skipping that row as a comment would silently change the level.
"""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.lp.skeleton import HOLDS
from tileplan.lp.statements import parse_rules
from tileplan.model.notation import Notation
from tileplan.model.scene import Point
from tileplan.model.source import AspFile, format_term
from tileplan.printable import quote
from tileplan.reading.split import find_title, group_adjacent_lines
from tileplan.reading.text import (
    GridLayout,
    LevelSection,
    LevelText,
    Line,
    check_grid_size,
    get_lines,
    measure_indentation,
)

Signs = Mapping[str, Sequence[str]]
"""The things that each sign puts on its cell, as ASP terms."""
PlacedThing = tuple[str, Point]
"""A thing, and the position of the cell that it is on."""

_COMMENT_MARKERS = ";%/'\""
"""A line that begins with one of these characters looks like a comment, unless the character is a sign."""
_CLEAR_COMMENT = r"[;%/]+\s|(['\"]).*\1$|\w+:\s"
"""This matches lines such as ``; text``, ``"text"`` and ``Title: text``."""
_BUDGET = r"(?i)\s*(budget\s*[:=]?\s*)?[0-9]+\s*"
_FLUENT_WITH_CELL = r"(\w+)\((?:[A-Z]\w*|\(.*\))\)"
"""This matches a fluent whose only argument may be a cell, such as ``box(C)`` or ``box((X,Y))``."""


class SignTable(NamedTuple):
    """A game's signs, and what tileplan has inferred from them."""

    signs: Signs
    cells: Mapping[str, tuple[str, ...]]
    """The things that each sign puts on its cell besides the floor, sorted."""
    pieces: frozenset[str]
    """The things that a designer could take away: those that stand on the floor or move, and are no wall."""
    walls: frozenset[str]
    """The thing ``wall``, and the things of the sign ``#``."""


class GridLevel(NamedTuple):
    """What a `GridReader` finds in the text of one level."""

    facts: tuple[str, ...]
    title: str | None
    warnings: tuple[str, ...] = ()
    is_known_valid: bool = False
    """Whether the built-in encoding is known to accept the level, so that loading need not ground it."""


class GridReader:
    """Reads the level files of a game that defines signs. A game with formats of its own has a subclass."""

    valid_example = ""
    """The text of a valid level. It is needed only if `read_level` ever sets `is_known_valid`."""

    def __init__(self, signs: Signs) -> None:
        self.signs, self.layout = signs, make_grid_layout(signs)

    def split(self, text: str, game: str | None) -> list[LevelSection] | None:
        """Return the section of each level in a file, or None to leave that to `reading.split`."""
        return None

    def read_level(self, content: LevelText, has_user_rules: bool) -> GridLevel:
        """Return the facts and the title of one level, or raise a LevelError."""
        rows, title = read_rows(content, self.signs)
        return GridLevel(make_grid_facts(rows, self.signs), title)

    def find_budget_line(self, content: LevelText) -> Line | None:
        """Return a comment above the grid that looks like a budget, such as ``20`` or ``Budget: 20``."""
        if isinstance(content, LevelSection):
            return next((line for line in content.captions if _looks_like_budget(line, content.title)), None)
        rows, _ = find_grid(content, self.signs)
        above = (line for line in get_lines(content) if line.number < rows[0].number)
        return next((line for line in above if _looks_like_budget(line, None)), None)

    def convert_for_editing(self, text: str) -> str | None:
        """Return a file's levels as lines that can be edited, or None if the file has such lines already."""
        return None

    def extend_notation(self, notation: Notation) -> Notation:
        """Return the notation for plans, with any conventions that the game's own programs have."""
        return notation


def analyse_signs(signs: Signs, files: Sequence[AspFile], is_mod: bool = False) -> SignTable:
    """Return the table of a game's signs. No game declares its floor or its pieces, so they are guessed.

    In a mod, a thing that is added to another sign is a piece too, even if that sign is a wall.
    """
    things_by_sign, floor = {sign: set(things) for sign, things in signs.items()}, guess_floor(signs)
    cells = {
        sign: tuple(sorted(things - floor if floor <= things else things))
        for sign, things in things_by_sign.items()
    }
    pieces = {thing for things in things_by_sign.values() if floor <= things for thing in things}
    if is_mod:
        all_cells = things_by_sign.values()
        pieces.update(thing for things in all_cells for thing in things if things - {thing} in all_cells)
    walls = frozenset({"wall", *cells.get("#", ())})
    return SignTable(
        dict(signs), cells, frozenset((pieces | find_moving_things(files)) - floor - walls), walls
    )


def guess_floor(signs: Signs) -> set[str]:
    """Return the things of the sign that seems to be the floor.

    Most things stand on the floor. So each sign gets a point for every sign that puts at least the same
    things, and the winner is the floor. Ties go to a sign with the thing ``floor``, then to a space or a dot.
    """
    things_by_sign = {sign: set(things) for sign, things in signs.items()}

    def rank_as_floor(sign: str) -> tuple[int, bool, bool]:
        things = things_by_sign[sign]
        return sum(things <= others for others in things_by_sign.values()), "floor" in things, sign in " ."

    return things_by_sign[max(things_by_sign, key=rank_as_floor)]


def find_moving_things(files: Sequence[AspFile]) -> set[str]:
    """Return the things that seem to move, as ``box`` does if some rule derives ``holds(box(C), t)``."""
    heads = (head for rule in parse_rules(files) for head in rule.heads)
    fluents = (head.arguments[0].text for head in heads if head.predicate == HOLDS)
    return {found[1] for fluent in fluents if (found := re.fullmatch(_FLUENT_WITH_CELL, fluent))}


def make_grid_layout(signs: Signs) -> GridLayout:
    """Return the layout by which a file with several grids of these signs is split into levels."""
    return GridLayout(partial(_find_rows, signs=signs), has_header=False, keeps_spaces=" " in signs)


def format_title_lines(title: str, signs: Signs) -> list[str]:
    """Return the comment line that gives a grid its title, or no line if both ``;`` and ``%`` are signs."""
    return [f"{marker} {title}" for marker in ";%" if marker not in signs][:1]


def make_grid_facts(rows: Sequence[str], signs: Signs) -> tuple[str, ...]:
    """Return the facts of a grid, which are ``size(W, H)`` and ``on(Thing, (X, Y))``."""
    facts = [format_term("size", max(map(len, rows)), len(rows))]
    for y, row in enumerate(rows, 1):
        facts += [f"on({thing},({x},{y}))" for x, sign in enumerate(row, 1) for thing in signs.get(sign, ())]
    return tuple(facts)


def make_coordinate_facts(grid_facts: Sequence[str]) -> tuple[str, ...]:
    """Return ``coordinates/2`` for every cell of a grid. A cell of such a game is its own coordinates."""
    width, height = map(int, re.findall("[0-9]+", grid_facts[0]))  # the first fact is size(W, H)
    cells = (f"({x},{y})" for y in range(1, height + 1) for x in range(1, width + 1))
    return tuple(format_term("coordinates", cell, cell) for cell in cells)


def read_rows(content: LevelText, signs: Signs) -> tuple[list[str], str | None]:
    """Return a level's rows and its title. The rows lose their shared indent, unless it consists of signs."""
    rows, title = find_grid(content, signs)
    margin = measure_indentation(rows, keep_spaces=" " in signs)
    check_grid_size(rows, max(len(row.text) for row in rows) - margin)
    for row in rows:
        _check_signs(row, margin, signs)
    return [row.text[margin:] for row in rows], title


def find_grid(content: LevelText, signs: Signs) -> tuple[list[Line], str | None]:
    """Return the lines of a level's grid, and the title that the comments around them give."""
    lines = get_lines(content, keep_spaces=" " in signs)
    row_numbers = _find_rows(lines, signs)
    rows = _find_only_grid(lines, row_numbers, signs)
    comments = [line for line in lines if line.number not in row_numbers]
    comments_above = [line for line in comments if line.number < rows[0].number]
    return rows, find_title(comments, comments_above)


def _looks_like_budget(line: Line, title: str | None) -> bool:
    """Return whether a comment looks like a budget. A number that is the title of its level does not."""
    return line.text.strip() != title and re.fullmatch(_BUDGET, line.text) is not None


def _find_only_grid(lines: Sequence[Line], row_numbers: set[int], signs: Signs) -> list[Line]:
    """Return the rows of the grid, or raise a LevelError if the rows make no grid or several."""
    groups = group_adjacent_lines([line for line in lines if line.number in row_numbers])
    grids = [rows for rows in groups if any(row.text.strip() for row in rows)]
    if not grids:
        raise LevelError(f"there is no grid; its signs are {_format_signs(signs)}")
    if len(grids) == 1:
        return grids[0]
    # A mistyped row can cut one grid in two, so an unknown sign is the more helpful error.
    suspects = [row for rows in grids for row in rows]
    first, second, *_ = grids
    if second[0].number == first[-1].number + 2:
        suspects += [line for line in lines if line.number == first[-1].number + 1]
    for line in suspects:
        _check_signs(line, 0, signs)
    raise make_second_grid_error(second[0])


def make_second_grid_error(first_row: Line) -> LevelError:
    """Return the error for a text that should hold one grid, but has another that begins at `first_row`."""
    return first_row.make_error("a second grid begins here, or a line above is a mistyped row")


def _check_signs(row: Line, margin: int, signs: Signs) -> None:
    """Refuse a row that has an unknown sign. Leading spaces are allowed even if a space is no sign."""
    start = len(row.text) - len(row.text[margin:].lstrip(" "))
    for column, sign in enumerate(row.text[start:], start + 1):
        if sign not in signs:
            advice = f"use {_format_signs(signs)}"
            if ";" not in signs and "%" not in signs:
                advice += ", or begin a comment with ; or %"
            raise row.make_error(f"unknown sign {quote(sign)}; {advice}", column)


def _format_signs(signs: Signs) -> str:
    """Return the signs as an error message lists them."""
    visible = " ".join(sorted(signs.keys() - {" "}))
    return f"{visible} or a space" if " " in signs else visible


def _find_rows(lines: Sequence[Line], signs: Signs) -> set[int]:
    """Return the numbers of the lines that are mostly signs, and of their neighbours that may be rows too."""
    numbers = {line.number for line in lines if _is_mostly_signs(line.text, signs)}
    clear_rows = {line.number: line.text for line in lines if line.number in numbers and line.text.strip()}
    for line in lines:
        adjacent = [
            clear_rows[number] for number in (line.number - 1, line.number + 1) if number in clear_rows
        ]
        if any(_can_be_row_beside(line.text, row, signs) for row in adjacent):
            numbers.add(line.number)
    return numbers


def _is_mostly_signs(text: str, signs: Signs) -> bool:
    """Return whether a line is blank, or is at least half signs and does not begin like a comment."""
    visible = "".join(text.split())
    if visible and visible[0] in _COMMENT_MARKERS and visible[0] not in signs:
        return False
    return 2 * sum(character in signs for character in visible) >= len(visible)


def _can_be_row_beside(text: str, row: str, signs: Signs) -> bool:
    """Return whether a line next to a row may be a mistyped row of the same grid.

    It may be if it is blank, or begins and ends with a sign. It may also be if it is as long as the row and
    has inner spaces only if the row has, unless it is clearly a comment or a single word without any sign.
    """
    stripped = text.strip()
    if not stripped or (stripped[0] in signs and stripped[-1] in signs):
        return True
    has_same_shape = len(text.rstrip()) == len(row.rstrip()) and (" " not in stripped or " " in row.strip())
    if not has_same_shape or re.match(_CLEAR_COMMENT, stripped):
        return False
    is_word = stripped.isalnum() and len(stripped) > 1
    return not is_word or any(character in signs for character in stripped)
