"""Cut a file that holds many levels into its parts, for every game that has a text grid."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.reading.limits import MAX_BOARDS
from tileplan.reading.text import GridLayout, LevelSection, Line, is_number, split_lines

_HEADER_STYLES = (r"^\s*[0-9]+$", r"^\s*([;%'\"]|//)", r"^\s*\w+:\s", r"[ #][0-9]+\b")
_FEWEST_ROWS = 3  # of a board that is taken for a level although it does not read

# How surely a new level begins at a board. Blank lines alone rank between the ends, by their number.
_AFTER_A_WORD, _MOST_BLANKS, _AFTER_A_HEADER = 0, 5, 6


class BoardText(NamedTuple):
    above: list[Line]
    """The remarks since the last board."""
    rows: list[Line]


def find_boards(lines: Sequence[Line], layout: GridLayout) -> tuple[list[BoardText], list[Line]]:
    """The runs of rows, and the remarks after the last."""
    rows = layout.find_rows(lines)
    has_tall_boards = any(number + 1 in rows for number in rows)
    boards: list[BoardText] = []
    remarks: list[Line] = []
    for line in lines:
        stands_alone = has_tall_boards and line.number - 1 not in rows and line.number + 1 not in rows
        if line.number not in rows or (stands_alone and is_ruler(line)):
            remarks.append(line)
        elif line.number - 1 in rows:
            boards[-1].rows.append(line)
        else:
            boards.append(BoardText(remarks, [line]))
            remarks = []
    return boards, remarks


def is_ruler(line: Line) -> bool:
    return re.fullmatch(r"([-=_*~#+`])\1{2,}", line.text.strip()) is not None


def group_adjacent_lines(lines: Sequence[Line]) -> list[list[Line]]:
    """The groups of lines that follow each other in the file."""
    groups = groupby(enumerate(lines), key=lambda pair: pair[1].number - pair[0])
    return [[line for _, line in group] for _, group in groups]


def find_title(remarks: Sequence[Line], heading: Sequence[Line]) -> str | None:
    """The remark that begins with ``Title:``, or else the first line of the heading."""
    named = (found[1] for line in remarks if (found := re.match(r"(?i)\s*title\s*:\s*(\S.*)", line.text)))
    plain = (line.text.strip().lstrip(";%/ ").strip("'\"") for line in heading)
    title = next(filter(None, (*named, *plain)), None)
    return title and title.strip()


def find_titles(boards: Sequence[BoardText], end: list[Line], layout: GridLayout) -> list[str | None]:
    has_titles_below = bool(end) and not boards[0].above
    titles = []
    above = boards[0].above
    for board, following in zip(boards, [*boards[1:], BoardText(end, [])], strict=True):
        # Of several paragraphs the earlier may be about the whole file.
        *_, heading = [], *group_adjacent_lines(_without_furniture(above, layout))
        below = following.above if has_titles_below else _footer(board, following)
        footer = _without_furniture(below, layout) if has_titles_below else []
        titles.append(find_title([*heading, *below], heading or footer))
        above = following.above[len(below) :]
    return titles


def _footer(board: BoardText, following: BoardText) -> list[Line]:
    """The remarks that touch this board, and not the next."""
    touching, *apart = group_adjacent_lines([board.rows[-1], *following.above, *following.rows[:1]])
    return touching[1:] if apart or not following.rows else []


def _without_furniture(remarks: list[Line], layout: GridLayout) -> list[Line]:
    """Without the budget, and lines that only set things apart."""
    if layout.has_header and remarks and is_number(remarks[-1]) and (layout.needs_budget or remarks[1:]):
        remarks = remarks[:-1]
    return [line for line in remarks if not is_ruler(line)]


class LevelSplitter:
    """Blank lines and stray words also occur inside a level, so what `reads` as one is never cut there."""

    def __init__(
        self, text: str, game: str | None, layout: GridLayout, reads: Callable[[LevelSection], bool]
    ) -> None:
        self._game, self._layout, self._reads = game, layout, cache(reads)
        lines = split_lines(text, layout.keeps_spaces)
        self._lines = {line.number: line for line in lines}
        self._boards, self._end = find_boards([line for line in lines if line.text.strip()], layout)
        self._usual_styles = _styles([*(self._boards[0].above if self._boards else ()), *self._end])

    @property
    def has_several_boards(self) -> bool:
        return len(self._boards) > 1

    @property
    def has_only_whole_boards(self) -> bool:
        """Whether none looks like a piece that has broken off another."""
        return not self._layout.has_header or all(len(each.rows) >= _FEWEST_ROWS for each in self._boards)

    def parts(self) -> list[LevelSection]:
        if len(self._boards) > MAX_BOARDS:
            raise LevelError(f"the file has {len(self._boards):,} boards, over the limit of {MAX_BOARDS:,}")
        levels = self._divided(self._boards)
        is_numbered = not self._layout.needs_budget and _is_numbered(levels)
        return [
            self._part(level, is_numbered)._replace(title=title)
            for level, title in zip(levels, find_titles(levels, self._end, self._layout), strict=True)
        ]

    def _divided(self, boards: list[BoardText]) -> list[BoardText]:
        """Cut at the surest places, and then each piece in its turn."""
        whole = BoardText(boards[0].above, [row for board in boards for row in board.rows])
        joints = [self._sureness(*pair) for pair in pairwise(boards)]
        if not joints or ((surest := max(joints)) < _AFTER_A_HEADER and self._reads(self._part(whole))):
            return [whole]
        if surest == _AFTER_A_WORD and not self._are_titled(boards):
            return [whole]
        cuts = [0, *(index for index, joint in enumerate(joints, 1) if joint == surest), len(boards)]
        levels = [level for start, end in pairwise(cuts) for level in self._divided(boards[start:end])]
        return levels if surest == _AFTER_A_HEADER or self._are_levels(levels) else [whole]

    def _sureness(self, before: BoardText, board: BoardText) -> int:
        between = range(before.rows[-1].number + 1, board.rows[0].number)
        if board.above:
            is_header = len(between) > len(board.above) or _styles(board.above) & self._usual_styles
            return _AFTER_A_HEADER if is_header else _AFTER_A_WORD
        could_be_one = self._layout.has_header or all(number in self._lines for number in between)
        return min(len(between), _MOST_BLANKS) if could_be_one else _AFTER_A_HEADER

    def _are_titled(self, boards: Sequence[BoardText]) -> bool:
        """Whether the words between these boards are titles, and not mistyped rows."""
        return bool(self._boards[0].above) and all(len(set(each.above[0].text)) > 2 for each in boards[1:])

    def _are_levels(self, boards: Sequence[BoardText]) -> bool:
        heights = {len(board.rows) for board in boards}
        readable = sum(self._reads(self._part(board)) for board in boards)
        if min(heights) < _FEWEST_ROWS:
            return readable == len(boards) or (readable > 1 and 1 not in heights)
        return readable > 0 or len(heights) == 1

    def _part(self, board: BoardText, is_numbered: bool = False) -> LevelSection:
        numbers = range(self._edge(board.rows[0], -1), self._edge(board.rows[-1], 1) + 1)
        rows = [self._lines[number] for number in numbers if number in self._lines]
        header = _header(board.above) if self._layout.has_header else []
        if self._layout.has_header and not self._layout.needs_budget and (is_numbered or not header):
            header = [Line(0, "Untitled")]  # so that neither a row nor the number is taken for something else
        return LevelSection(self._game, (*header, *rows))

    def _edge(self, row: Line, way: int) -> int:
        """Where a space is a sign, a board may begin or end with full rows of them."""
        number = row.number
        while (beside := self._lines.get(number + way)) and beside.text == " " * len(row.text):
            number += way
        return number


def _styles(remarks: Sequence[Line]) -> set[str]:
    return {style for style in _HEADER_STYLES for line in remarks if re.search(style, line.text)}


def _header(remarks: list[Line]) -> list[Line]:
    """The last line, or all from the title above a budget."""
    remarks = [line for line in remarks if not is_ruler(line)]
    budgets = [index for index, line in enumerate(remarks) if is_number(line)]
    return remarks[max(budgets[-1] - 1, 0) if budgets else -1 :]


def _is_numbered(boards: Sequence[BoardText]) -> bool:
    """Whether the boards have numbers that count up, and no other titles."""
    headers = [[line.text.strip() for line in board.above] for board in boards]
    headers[0] = headers[0][-1:]
    return any(headers == [[str(first + index)] for index in range(len(boards))] for first in (0, 1))
