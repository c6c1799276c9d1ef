"""Say what each line of a Sokoban text file looks like by itself: a row, a note, or something in between.

A *sketch* is a level for the generator, with ``?`` on its *free* cells. A line with ``?`` can be a row too.
"""

import re
from collections.abc import Iterable, Sequence
from enum import Enum, auto

from tileplan.errors import LevelError
from tileplan.games.sokoban import board
from tileplan.games.sokoban.board import WALL, RowSpelling
from tileplan.model.draft import FREE
from tileplan.reading.limits import MAX_CELLS, MAX_COLLECTION_BYTES
from tileplan.reading.text import Line, split_lines

_MAIL_QUOTE = r" *>(?: *>)*"
_INDENT_WITH_TAB = re.compile(r"\s*[^\S ]")
"""This matches an indent up to its last tab. Spaces after that are cells."""
_COMMENT_BLOCK = re.compile(r"(?i)\s*comment(?P<end>[-_ ]?end)?\s*(:|$)")
_MARKED_NOTE = re.compile(r"\s*([;%/'\":]|\w+:(\s|$))")
"""This matches lines such as ``; text`` and ``Author: Ann``."""
_WALLS_OF_A_ROW = re.compile(r"\s*(#.*#\s*$|#{4}|##+  )")
"""This matches ``# x #`` and ``#####x``, but not a title such as ``#1`` or ``## Level 1``."""


class LineKind(Enum):
    """What a line looks like by itself."""

    EMPTY = auto()
    SPACES = auto()
    NOTE = auto()
    WALLED_ROW = auto()
    UNWALLED_ROW = auto()
    """A line of plain signs without a wall, such as ``***``."""
    DOUBTFUL = auto()
    """A line that is a row only with letters, run lengths or free cells: ``2B``, ``#1.``, ``???``."""
    MISTYPED_ROW = auto()


class SokLines:
    """The lines of a file that are not empty, by their numbers, each with its kind and its plain rows."""

    def __init__(self, text: str, spelling: RowSpelling) -> None:
        self._spelling = spelling
        lines = remove_mail_quotes(split_lines(text, keep_spaces=True), spelling)
        self.by_number = {line.number: line for line in lines}
        self.comments = _find_comment_blocks(lines)
        """The numbers of the lines in comment blocks."""
        self._kinds: dict[int, LineKind] = {}
        self.rows: dict[int, list[str]] = {}
        """The plain rows that each line would stand for, if it were part of a board."""
        self._cell_count = 0
        for line in lines:
            self._classify(line)

    def get_lines(self, numbers: Iterable[int]) -> list[Line]:
        """Return those of the lines with these numbers that are not empty."""
        return [self.by_number[number] for number in numbers if number in self.by_number]

    def get_kind(self, number: int) -> LineKind:
        """Return the kind of the line with this number."""
        return self._kinds.get(number, LineKind.EMPTY)

    def has_non_plain_signs(self, number: int) -> bool:
        """Return whether a line has anything but plain signs, such as a run length."""
        text = self.by_number[number].text if number in self.by_number else ""
        return not self._spelling.plain_signs.issuperset(text.strip().replace(FREE, ""))

    def _classify(self, line: Line) -> None:
        """Record the kind of a line, and its plain rows."""
        number, text = line
        if indent := _INDENT_WITH_TAB.match(text):
            text = text[indent.end() :]
        rows = None
        if number in self.comments:
            kind = LineKind.NOTE
        elif not text.strip():
            kind = LineKind.SPACES
        elif self._spelling.plain_signs.issuperset(text.replace(FREE, "")):
            if WALL in text:
                kind = LineKind.WALLED_ROW
            elif self._spelling.plain_signs.issuperset(text):
                kind = LineKind.UNWALLED_ROW
            else:
                kind = LineKind.DOUBTFUL
        elif rows := self._expand(Line(number, text)):
            is_walled = WALL in text and (len(rows) > 1 or board.has_border_at_both_ends(rows[0]))
            kind = LineKind.WALLED_ROW if is_walled else LineKind.DOUBTFUL
        else:
            kind = LineKind.MISTYPED_ROW if self._resembles_row(text) else LineKind.NOTE
        self._kinds[number], self.rows[number] = kind, rows or [text]

    def _expand(self, line: Line) -> list[str] | None:
        """Return the plain rows of a line, or None. A row that is too long is an error of its level."""
        try:
            rows = self._spelling.expand(line)
        except LevelError:
            # This row stands in for the line, and counts towards the limit below.
            rows = [WALL * MAX_CELLS] if WALL in line.text else None
        self._cell_count += sum(len(row) + 1 for row in rows or ())
        if self._cell_count > MAX_COLLECTION_BYTES:
            raise line.make_error(
                f"the file's runs give more cells than the limit of {MAX_COLLECTION_BYTES:,}"
            )
        return rows

    def _resembles_row(self, text: str) -> bool:
        """Return whether a line that is no valid row has the walls of one, or is mostly signs."""
        visible = "".join(text.split())
        if visible[0] not in self._spelling.signs and _MARKED_NOTE.match(text):
            return False
        sign_count = sum(character in self._spelling.signs for character in visible)
        return 2 * sign_count > len(visible) or _WALLS_OF_A_ROW.match(text) is not None


def remove_mail_quotes(lines: list[Line], spelling: RowSpelling) -> list[Line]:
    """Return the lines without the ``> `` that a mail program puts in front, if it has quoted a board.

    The marks become tabs. Those count as indentation, and an error still names the right column.
    """
    quoted = [line.text for line in lines if line.text.lstrip(" ").startswith(">")]
    if ">" in spelling.signs or not any(WALL in text for text in quoted):
        return lines
    has_spaces = all(re.sub(f"^{_MAIL_QUOTE}", "", text)[:1] in ("", " ") for text in quoted)
    marks = re.compile(f"^{_MAIL_QUOTE} ?" if has_spaces else f"^{_MAIL_QUOTE}")
    unquoted = (Line(number, marks.sub(lambda found: "\t" * len(found[0]), text)) for number, text in lines)
    return [line for line in unquoted if line.text.strip("\t")]


def _find_comment_blocks(lines: Sequence[Line]) -> set[int]:
    """Return the numbers of the lines from each ``Comment:`` to its ``Comment-End:``, if it has one."""
    numbers: set[int] = set()
    start = None
    for line in lines:
        if found := _COMMENT_BLOCK.match(line.text):
            if found["end"] and start is not None:
                numbers.update(range(start, line.number + 1))
            start = None if found["end"] else line.number
    return numbers
