"""Read a grid of a game's own signs, with a title or comments around it."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.games.terms import term
from tileplan.lp.skeleton import HOLDS
from tileplan.lp.statements import parse_rules
from tileplan.model.scene import Point
from tileplan.model.source import AspFile
from tileplan.printable import quote
from tileplan.reading.split import find_title, group_adjacent_lines
from tileplan.reading.text import GridLayout, LevelText, Line, check_grid_size, get_lines, measure_indentation

Signs = Mapping[str, Sequence[str]]
"""The things that each sign puts on its cell, as terms."""
Placed = tuple[str, Point]
"""A thing on a cell."""

_MARKERS = ";%/'\""

_ON_A_CELL = r"(\w+)\((?:[A-Z]\w*|\(.*\))\)"  # box(C) or box((X,Y))


class Grid(NamedTuple):
    facts: tuple[str, ...]
    title: str | None


def make_grid_layout(signs: Signs) -> GridLayout:
    return GridLayout(partial(_rows_among, signs=signs), has_header=False, keeps_spaces=" " in signs)


def read_grid(content: LevelText, signs: Signs) -> Grid:
    rows, title = rows_in(content, signs)
    facts = [term("size", max(map(len, rows)), len(rows))]
    for y, row in enumerate(rows, 1):
        cells = enumerate(row, 1)
        facts += (term("on", thing, f"({x},{y})") for x, sign in cells for thing in signs.get(sign, ()))
    return Grid(tuple(facts), title)


def rows_in(content: LevelText, signs: Signs) -> tuple[list[str], str | None]:
    """A level's rows without their margin, and its title."""
    lines = get_lines(content, keep_spaces=" " in signs)
    numbers = _rows_among(lines, signs)
    grids = group_adjacent_lines([line for line in lines if line.number in numbers])
    grids = [rows for rows in grids if any(row.text.strip() for row in rows)]
    if not grids:
        raise LevelError(f"there is no grid; its signs are {_listed(signs)}")
    if len(grids) > 1:
        for row in (row for rows in grids for row in rows):
            _require_signs(row, 0, signs)
        between = [line for line in lines if grids[0][-1].number < line.number < grids[1][0].number]
        if len(between) == grids[1][0].number - grids[0][-1].number - 1 == 1:
            _require_signs(between[0], 0, signs)
        raise grids[1][0].error("a second grid begins here, or a line above is a mistyped row")
    [rows] = grids
    remarks = [line for line in lines if line.number not in numbers]
    return _checked(rows, signs), find_title(remarks, [line for line in remarks if line < rows[0]])


def _checked(rows: Sequence[Line], signs: Signs) -> list[str]:
    indent = rows[0].text[: measure_indentation(rows)]
    margin = len(indent.rstrip(" ") if " " in signs else indent)
    check_grid_size(rows, max(len(row.text) for row in rows) - margin)
    for row in rows:
        _require_signs(row, margin, signs)
    return [row.text[margin:] for row in rows]


def heading(title: str, signs: Signs) -> list[str]:
    """The line that gives a grid its title, if a character is left to mark it."""
    return [f"{marker} {title}" for marker in ";%" if marker not in signs][:1]


def _require_signs(row: Line, margin: int, signs: Signs) -> None:
    """Spaces that are no sign may stand in front of a row, as cells with nothing on them."""
    first = len(row.text) - len(row.text[margin:].lstrip(" "))
    for column, sign in enumerate(row.text[first:], first + 1):
        if sign not in signs:
            advice = f"use {_listed(signs)}" + ", or begin a comment with ; or %" * (
                not {";", "%"} & signs.keys()
            )
            raise row.error(f"unknown sign {quote(sign)}; {advice}", column)


def _listed(signs: Signs) -> str:
    return " ".join(sorted(signs.keys() - {" "})) + " or a space" * (" " in signs)


def _rows_among(lines: Sequence[Line], signs: Signs) -> set[int]:
    """In doubt a line is a row: then it is refused, and no level is changed unseen."""
    is_row = {line.number: _is_mostly_signs(line.text, signs) for line in lines}
    rows = {line.number: line.text for line in lines if is_row[line.number] and line.text.strip()}
    for line in lines:
        beside = [rows[number] for number in (line.number - 1, line.number + 1) if number in rows]
        is_row[line.number] |= any(_could_go_with(line.text, row, signs) for row in beside)
    return set(filter(is_row.__getitem__, is_row))


def _is_mostly_signs(text: str, signs: Signs) -> bool:
    marks = "".join(text.split())
    if marks[:1] and marks[0] in _MARKERS and marks[0] not in signs:
        return False
    return 2 * sum(mark in signs for mark in marks) >= len(marks)


def _could_go_with(text: str, row: str, signs: Signs) -> bool:
    marks = text.strip()
    if not marks or (marks[0] in signs and marks[-1] in signs):
        return True
    has_its_shape = len(text.rstrip()) == len(row.rstrip()) and (" " not in marks or " " in row.strip())
    if not has_its_shape or re.match(r"[;%/]+\s|(['\"]).*\1$|\w+:\s", marks):
        return False
    return any(mark in signs for mark in marks.replace(" ", "")) or not (marks.isalnum() and len(marks) > 1)


class Legend(NamedTuple):
    signs: Signs
    cells: Mapping[str, tuple[str, ...]]
    """What each sign puts besides the floor, sorted."""
    pieces: frozenset[str]
    """The things that stand on the floor or move, and are no wall."""


def legend_of(signs: Signs, files: Sequence[AspFile]) -> Legend:
    things = {sign: set(each) for sign, each in signs.items()}

    def likeness_to_a_floor(sign: str) -> tuple[int, bool, bool]:
        return sum(things[sign] <= each for each in things.values()), "floor" in things[sign], sign in " ."

    floor = things[max(things, key=likeness_to_a_floor)]
    cells = {sign: tuple(sorted(each - floor if floor <= each else each)) for sign, each in things.items()}
    standing = {thing for each in things.values() if floor <= each for thing in each}
    pieces = (standing | moving_things(files)) - floor - {"wall", *cells.get("#", ())}
    return Legend(dict(signs), cells, frozenset(pieces))


def moving_things(files: Sequence[AspFile]) -> set[str]:
    """The names of the fluents that may stand on a cell."""
    heads = (head for rule in parse_rules(files) for head in rule.heads)
    fluents = (head.arguments[0].text for head in heads if head.predicate == HOLDS)
    return {found[1] for fluent in fluents if (found := re.fullmatch(_ON_A_CELL, fluent))}
