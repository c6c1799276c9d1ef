"""Find the boards in a file, and the title of each among the remarks around it."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from tileplan.reading.parts import Layout
from tileplan.reading.text import Line, is_number


class Board(NamedTuple):
    above: list[Line]
    """The remarks since the last board."""
    rows: list[Line]


def boards_in(lines: Sequence[Line], layout: Layout) -> tuple[list[Board], list[Line]]:
    """The runs of rows, and the remarks after the last."""
    rows = layout.rows_among(lines)
    has_tall_boards = any(number + 1 in rows for number in rows)
    boards: list[Board] = []
    remarks: list[Line] = []
    for line in lines:
        stands_alone = has_tall_boards and line.number - 1 not in rows and line.number + 1 not in rows
        if line.number not in rows or (stands_alone and is_ruler(line)):
            remarks.append(line)
        elif line.number - 1 in rows:
            boards[-1].rows.append(line)
        else:
            boards.append(Board(remarks, [line]))
            remarks = []
    return boards, remarks


def is_ruler(line: Line) -> bool:
    return re.fullmatch(r"([-=_*~#+`])\1{2,}", line.text.strip()) is not None


def runs(lines: Sequence[Line]) -> list[list[Line]]:
    """The groups of lines that follow each other in the file."""
    groups = groupby(enumerate(lines), key=lambda pair: pair[1].number - pair[0])
    return [[line for _, line in group] for _, group in groups]


def title_in(remarks: Sequence[Line], heading: Sequence[Line]) -> str | None:
    """The remark that begins with ``Title:``, or else the first line of the heading."""
    named = (found[1] for line in remarks if (found := re.match(r"(?i)\s*title\s*:\s*(\S.*)", line.text)))
    plain = (line.text.strip().lstrip(";%/ ").strip("'\"") for line in heading)
    title = next(filter(None, (*named, *plain)), None)
    return title and title.strip()


def titles_of(boards: Sequence[Board], end: list[Line], layout: Layout) -> list[str | None]:
    has_titles_below = bool(end) and not boards[0].above
    titles = []
    above = boards[0].above
    for board, following in zip(boards, [*boards[1:], Board(end, [])], strict=True):
        # Of several paragraphs the earlier may be about the whole file.
        *_, heading = [], *runs(_without_furniture(above, layout))
        below = following.above if has_titles_below else _footer(board, following)
        footer = _without_furniture(below, layout) if has_titles_below else []
        titles.append(title_in([*heading, *below], heading or footer))
        above = following.above[len(below) :]
    return titles


def _footer(board: Board, following: Board) -> list[Line]:
    """The remarks that touch this board, and not the next."""
    touching, *apart = runs([board.rows[-1], *following.above, *following.rows[:1]])
    return touching[1:] if apart or not following.rows else []


def _without_furniture(remarks: list[Line], layout: Layout) -> list[Line]:
    """Without the budget, and lines that only set things apart."""
    if layout.has_header and remarks and is_number(remarks[-1]) and (layout.needs_budget or remarks[1:]):
        remarks = remarks[:-1]
    return [line for line in remarks if not is_ruler(line)]
