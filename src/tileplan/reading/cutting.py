"""Cut a file that holds many levels into its parts, for every game that has a text grid."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

from tileplan.errors import LevelError
from tileplan.reading.boards import Board, boards_in, is_ruler, titles_of
from tileplan.reading.limits import MAX_BOARDS
from tileplan.reading.parts import Layout, Part
from tileplan.reading.text import Line, is_number, split_lines

_HEADER_STYLES = (r"^\s*[0-9]+$", r"^\s*([;%'\"]|//)", r"^\s*\w+:\s", r"[ #][0-9]+\b")
_FEWEST_ROWS = 3  # of a board that is taken for a level although it does not read

# How surely a new level begins at a board. Blank lines alone rank between the ends, by their number.
_AFTER_A_WORD, _MOST_BLANKS, _AFTER_A_HEADER = 0, 5, 6


class Cutter:
    """Blank lines and stray words also occur inside a level, so what `reads` as one is never cut there."""

    def __init__(self, text: str, game: str | None, layout: Layout, reads: Callable[[Part], bool]) -> None:
        self._game, self._layout, self._reads = game, layout, cache(reads)
        lines = split_lines(text, layout.keeps_spaces)
        self._lines = {line.number: line for line in lines}
        self._boards, self._end = boards_in([line for line in lines if line.text.strip()], layout)
        self._usual_styles = _styles([*(self._boards[0].above if self._boards else ()), *self._end])

    @property
    def has_several_boards(self) -> bool:
        return len(self._boards) > 1

    @property
    def has_only_whole_boards(self) -> bool:
        """Whether none looks like a piece that has broken off another."""
        return not self._layout.has_header or all(len(each.rows) >= _FEWEST_ROWS for each in self._boards)

    def parts(self) -> list[Part]:
        if len(self._boards) > MAX_BOARDS:
            raise LevelError(f"the file has {len(self._boards):,} boards, over the limit of {MAX_BOARDS:,}")
        levels = self._divided(self._boards)
        is_numbered = not self._layout.needs_budget and _is_numbered(levels)
        return [
            self._part(level, is_numbered)._replace(title=title)
            for level, title in zip(levels, titles_of(levels, self._end, self._layout), strict=True)
        ]

    def _divided(self, boards: list[Board]) -> list[Board]:
        """Cut at the surest places, and then each piece in its turn."""
        whole = Board(boards[0].above, [row for board in boards for row in board.rows])
        joints = [self._sureness(*pair) for pair in pairwise(boards)]
        if not joints or ((surest := max(joints)) < _AFTER_A_HEADER and self._reads(self._part(whole))):
            return [whole]
        if surest == _AFTER_A_WORD and not self._are_titled(boards):
            return [whole]
        cuts = [0, *(index for index, joint in enumerate(joints, 1) if joint == surest), len(boards)]
        levels = [level for start, end in pairwise(cuts) for level in self._divided(boards[start:end])]
        return levels if surest == _AFTER_A_HEADER or self._are_levels(levels) else [whole]

    def _sureness(self, before: Board, board: Board) -> int:
        between = range(before.rows[-1].number + 1, board.rows[0].number)
        if board.above:
            is_header = len(between) > len(board.above) or _styles(board.above) & self._usual_styles
            return _AFTER_A_HEADER if is_header else _AFTER_A_WORD
        could_be_one = self._layout.has_header or all(number in self._lines for number in between)
        return min(len(between), _MOST_BLANKS) if could_be_one else _AFTER_A_HEADER

    def _are_titled(self, boards: Sequence[Board]) -> bool:
        """Whether the words between these boards are titles, and not mistyped rows."""
        return bool(self._boards[0].above) and all(len(set(each.above[0].text)) > 2 for each in boards[1:])

    def _are_levels(self, boards: Sequence[Board]) -> bool:
        heights = {len(board.rows) for board in boards}
        readable = sum(self._reads(self._part(board)) for board in boards)
        if min(heights) < _FEWEST_ROWS:
            return readable == len(boards) or (readable > 1 and 1 not in heights)
        return readable > 0 or len(heights) == 1

    def _part(self, board: Board, is_numbered: bool = False) -> Part:
        numbers = range(self._edge(board.rows[0], -1), self._edge(board.rows[-1], 1) + 1)
        rows = [self._lines[number] for number in numbers if number in self._lines]
        header = _header(board.above) if self._layout.has_header else []
        if self._layout.has_header and not self._layout.needs_budget and (is_numbered or not header):
            header = [Line(0, "Untitled")]  # so that neither a row nor the number is taken for something else
        return Part(self._game, (*header, *rows))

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


def _is_numbered(boards: Sequence[Board]) -> bool:
    """Whether the boards have numbers that count up, and no other titles."""
    headers = [[line.text.strip() for line in board.above] for board in boards]
    headers[0] = headers[0][-1:]
    return any(headers == [[str(first + index)] for index in range(len(boards))] for first in (0, 1))
