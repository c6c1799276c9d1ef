"""Split a file that has several levels into one section for each.

A *board* is a block of consecutive rows. A *caption* is any other line that is not blank: a title, a budget,
a comment, or a separator such as ``-----``. Most boards are whole levels, but a blank line or a mistyped row
can break one level into two boards. So each boundary between two boards gets a score from 0 to 6 for how
likely it is to begin a new level:

    Level 1
    #####
    #H  #
                <- score 1: one blank line
    #   #
    ?????       <- score 0: a stray caption, which could be a mistyped row
    #  D#
    #####
                <- score 6: a caption together with a blank line
    Level 2
    #H D#

The file is split top-down: first at the boundaries with the highest score, and then each part in the same
way. A score of 6 always splits. A lower score does not split a part that the game can read as one level.

In some games a level is a list of things, and has no rows. `split_at_separators` splits their files.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.reading.limits import MAX_BOARDS
from tileplan.reading.text import (
    PLACEHOLDER_TITLE,
    GridLayout,
    LevelSection,
    Line,
    is_number,
    span_lines,
    split_lines,
)

_CAPTION_STYLES = (r"^\s*[0-9]+$", r"^\s*([;%'\"]|//)", r"^\s*\w+:\s", r"[ #][0-9]+\b")
"""Patterns for the usual forms of a caption: ``12``, ``; comment``, ``Title: Maze`` and ``Level 3``."""
_MARKED_COMMENT = r"\s*([;%]|//|\w+:\s)"
"""This matches a caption that cannot be a mistyped row: ``; comment`` or ``Author: me``."""
_QUOTES = ("'", '"')
_MIN_ROWS = 3
"""An unreadable board with fewer rows than this may be a fragment of a level, and not a faulty level."""

# The scores of a boundary. A boundary that has only blank lines scores their number, up to a maximum.
_STRAY_LINE_SCORE, _MAX_BLANK_LINES_SCORE, _CERTAIN_SCORE = 0, 5, 6


class BoardText(NamedTuple):
    """The rows of a board, and the captions in front of it."""

    above: list[Line]
    """The captions between the previous board and this one."""
    rows: list[Line]


class LevelCaptions(NamedTuple):
    """The captions that belong to one level, and the title that they give it."""

    title: str | None
    lines: list[Line]


class LevelSplitter:
    """Splits the text of one file into levels. `can_read` says whether the game accepts a section."""

    def __init__(
        self, text: str, game: str | None, layout: GridLayout, can_read: Callable[[LevelSection], bool]
    ) -> None:
        self._game, self._layout, self._can_read = game, layout, cache(can_read)
        lines = split_lines(text, layout.keeps_spaces)
        self._lines = {line.number: line for line in lines}
        self._boards, self._last_captions = find_boards([line for line in lines if line.text.strip()], layout)
        # The lines before the first board and after the last show what this file's captions look like.
        first_captions = self._boards[0].above if self._boards else []
        self._usual_styles = _find_styles([*first_captions, *self._last_captions])

    @property
    def has_several_boards(self) -> bool:
        """Whether the text has more than one board. Only then can it have several levels."""
        return len(self._boards) > 1

    @property
    def has_one_commented_board(self) -> bool:
        """Whether the text is one board with clearly marked comments, and at most a header besides.

        A reader that expects a header would take those comments for rows, so it needs the level's section.
        """
        if len(self._boards) != 1 or not self._layout.has_header:
            return False
        [board] = self._boards
        captions = [*board.above, *self._last_captions]
        unmarked = [line for line in captions if not re.match(_MARKED_COMMENT, line.text)]
        budgets = sum(map(is_number, unmarked))
        titles = len(unmarked) - budgets
        is_header = titles <= 1 and budgets <= 1 and all(line in board.above for line in unmarked)
        return is_header and len(unmarked) < len(captions)

    @property
    def has_only_whole_boards(self) -> bool:
        """Whether no board is short enough to be a fragment. Without headers, any height counts as whole."""
        return not self._layout.has_header or all(len(board.rows) >= _MIN_ROWS for board in self._boards)

    def split(self) -> list[LevelSection]:
        """Return a section for each level, with its title."""
        check_board_count(len(self._boards))
        levels = self._group_into_levels(self._boards)
        is_numbered = not self._layout.needs_budget and len(levels) > 1 and _is_numbered(levels)
        all_captions = find_captions(levels, self._last_captions, self._layout)
        sections = []
        for level, captions in zip(levels, all_captions, strict=True):
            section = self._make_section(level, is_numbered)
            own_lines = sorted(line for line in (*section.lines, *captions.lines) if line.number)
            extent = span_lines(own_lines)
            sections.append(
                section._replace(title=captions.title, extent=extent, captions=tuple(captions.lines))
            )
        return sections

    def _group_into_levels(self, boards: list[BoardText]) -> list[BoardText]:
        """Split consecutive boards at their best boundaries, recursively. Join the boards of each level."""
        joined = BoardText(boards[0].above, [row for board in boards for row in board.rows])
        scores = [self._score_boundary(*pair) for pair in pairwise(boards)]
        if not scores:
            return [joined]
        best = max(scores)
        if best < _CERTAIN_SCORE and self._can_read(self._make_section(joined)):
            return [joined]
        if best == _STRAY_LINE_SCORE and not self._has_titles_between(boards):
            return [joined]
        starts = [0, *(index for index, score in enumerate(scores, 1) if score == best)]
        groups = (boards[start:end] for start, end in pairwise([*starts, len(boards)]))
        levels = [level for group in groups for level in self._group_into_levels(group)]
        return levels if best == _CERTAIN_SCORE or self._is_plausible_split(levels) else [joined]

    def _score_boundary(self, previous: BoardText, board: BoardText) -> int:
        """Return how likely it is that a new level begins at `board`."""
        between = range(previous.rows[-1].number + 1, board.rows[0].number)
        if board.above:
            has_blank_line = len(between) > len(board.above)
            begins_level = has_blank_line or _find_styles(board.above) & self._usual_styles
            return _CERTAIN_SCORE if begins_level else _STRAY_LINE_SCORE
        # In a game without headers, an empty line always ends a level, but a line of spaces may be a row.
        could_be_one_level = self._layout.has_header or all(number in self._lines for number in between)
        return min(len(between), _MAX_BLANK_LINES_SCORE) if could_be_one_level else _CERTAIN_SCORE

    def _has_titles_between(self, boards: Sequence[BoardText]) -> bool:
        """Return whether the captions between these boards are titles, and not mistyped rows.

        They are titles if the file's first board has a caption too, and the first caption at each boundary
        has more than two different characters. So ``second`` can be a title, but ``oo?oo`` cannot.
        """
        return bool(self._boards[0].above) and all(len(set(each.above[0].text)) > 2 for each in boards[1:])

    def _is_plausible_split(self, levels: Sequence[BoardText]) -> bool:
        """Return whether these look like separate levels, and not like the fragments of one faulty level."""
        heights = {len(level.rows) for level in levels}
        readable = sum(self._can_read(self._make_section(level)) for level in levels)
        # Equal heights or one readable part suggest levels. Short parts may be fragments, and need more.
        if min(heights) < _MIN_ROWS:
            return readable == len(levels) or (readable > 1 and 1 not in heights)
        return readable > 0 or len(heights) == 1

    def _make_section(self, board: BoardText, is_numbered: bool = False) -> LevelSection:
        """Return the lines that the game's reader gets for a level: its header, if any, and its rows.

        `is_numbered` says that the number above the board is the level's number, and not its budget.
        """
        numbers = range(self._find_edge(board.rows[0], -1), self._find_edge(board.rows[-1], 1) + 1)
        rows = [self._lines[number] for number in numbers if number in self._lines]
        header = _find_header(board.above) if self._layout.has_header else []
        if self._layout.has_header and not self._layout.needs_budget and (is_numbered or not header):
            # This title stops the reader from taking a row for the title, or the number for a budget.
            header = [PLACEHOLDER_TITLE]
        return LevelSection(self._game, (*header, *rows), board=numbers)

    def _find_edge(self, row: Line, step: int) -> int:
        """Return the number of a board's first line if `step` is -1, or of its last line if `step` is 1.

        That line may lie beyond `row`, since a board can begin or end with full rows of spaces.
        """
        number = row.number
        while (neighbour := self._lines.get(number + step)) and neighbour.text == " " * len(row.text):
            number += step
        return number


def split_at_separators(text: str, game: str) -> list[LevelSection]:
    """Return the levels between lines such as ``-----``, or an empty list if the text has no such line.

    If a level begins with a ``//`` comment, that is its title.
    """
    lines = split_lines(text)
    if not any(map(is_separator, lines)):
        return []
    levels = [tuple(group) for separates, group in groupby(lines, is_separator) if not separates]
    check_board_count(len(levels))
    return [make_list_section(game, level) for level in levels]


def make_list_section(game: str | None, lines: Sequence[Line]) -> LevelSection:
    """Return the section of a level that lists its things, one on each line, perhaps below a ``//`` title."""
    first, extent = lines[0].text.strip(), span_lines(lines)
    title = first.lstrip("/ ") if first.startswith("//") else ""
    return LevelSection(game, tuple(lines), title or None, extent[1:] if title else extent, extent)


def check_board_count(count: int) -> None:
    """Raise a LevelError if this number of boards is too high for one file."""
    if count > MAX_BOARDS:
        raise LevelError(f"the file has {count:,} boards, over the limit of {MAX_BOARDS:,}")


def find_boards(lines: Sequence[Line], layout: GridLayout) -> tuple[list[BoardText], list[Line]]:
    """Return the boards in the lines, and the captions after the last board."""
    rows = layout.find_rows(lines) | _find_free_rows(lines)
    has_tall_boards = any(number + 1 in rows for number in rows)
    boards: list[BoardText] = []
    captions: list[Line] = []
    for line in lines:
        # A line such as "-----" may consist of signs. Alone among taller boards, it is still a separator.
        stands_alone = has_tall_boards and line.number - 1 not in rows and line.number + 1 not in rows
        if line.number not in rows or (stands_alone and is_separator(line)):
            captions.append(line)
        elif line.number - 1 in rows:
            boards[-1].rows.append(line)
        else:
            boards.append(BoardText(captions, [line]))
            captions = []
    return boards, captions


def _find_free_rows(lines: Sequence[Line]) -> set[int]:
    """Return the numbers of adjacent lines of equal length that are mostly ``?``, as in a sketch.

    No game can read them, but as rows they keep the sketch's place among the levels.
    """
    lengths = {
        line.number: len(line.text)
        for line in lines
        if 2 * line.text.count("?") >= len(line.text.strip()) and not re.match(_MARKED_COMMENT, line.text)
    }
    return {
        number
        for number, length in lengths.items()
        if length in (lengths.get(number - 1), lengths.get(number + 1))
    }


def find_captions(
    boards: Sequence[BoardText], last_captions: list[Line], layout: GridLayout
) -> list[LevelCaptions]:
    """Return the title and the captions of each board.

    A title comes from the *heading*, which is the last paragraph above the board, or from a ``Title:`` line
    directly below it. If the file begins with a board and ends with captions, all titles stand below.
    """
    has_titles_below = bool(last_captions) and not boards[0].above
    captions: list[LevelCaptions] = []
    above = boards[0].above
    for board, following in zip(boards, [*boards[1:], BoardText(last_captions, [])], strict=True):
        paragraphs = group_adjacent_lines(_remove_budget_and_separators(above, layout))
        heading = paragraphs[-1] if paragraphs else []  # Earlier paragraphs may be about the whole file.
        below = following.above if has_titles_below else _find_footer(board, following)
        footer = _remove_budget_and_separators(below, layout) if has_titles_below else []
        own_above = heading if board is boards[0] else above
        own_lines = [line for line in (*own_above, *below) if not is_separator(line)]
        captions.append(LevelCaptions(find_title([*heading, *below], heading or footer), own_lines))
        above = following.above[len(below) :]
    return captions


def find_title(captions: Sequence[Line], fallback: Sequence[Line]) -> str | None:
    """Return the text after ``Title:`` in one of `captions`, or else the first text in `fallback`.

    A line of `fallback` loses its comment sign and its quotes, so ``; 'Maze'`` gives ``Maze``.
    """
    for line in captions:
        if found := re.match(r"(?i)\s*title\s*:\s*(\S.*)", line.text):
            return found[1].strip()
    for line in fallback:
        title = line.text.strip().lstrip(";%/ ")
        if title.startswith(_QUOTES) and title.endswith(_QUOTES):
            title = title.strip("".join(_QUOTES))
        if title.strip():
            return title.strip()
    return None


def group_adjacent_lines(lines: Sequence[Line]) -> list[list[Line]]:
    """Return the lines in groups that have consecutive line numbers, like paragraphs."""
    groups: list[list[Line]] = []
    for line in lines:
        if groups and line.number == groups[-1][-1].number + 1:
            groups[-1].append(line)
        else:
            groups.append([line])
    return groups


def is_separator(line: Line) -> bool:
    """Return whether a line is a divider of three or more equal marks, such as ``-----`` or ``===``."""
    return re.fullmatch(r"([-=_*~#+`])\1{2,}", line.text.strip()) is not None


def _find_styles(captions: Sequence[Line]) -> set[str]:
    return {style for style in _CAPTION_STYLES for line in captions if re.search(style, line.text)}


def _find_header(captions: list[Line]) -> list[Line]:
    """Return the captions from the one before the budget onwards. Without a budget, return the last one."""
    captions = [line for line in captions if not is_separator(line)]
    budgets = [index for index, line in enumerate(captions) if is_number(line)]
    return captions[max(budgets[-1] - 1, 0) :] if budgets else captions[-1:]


def _find_footer(board: BoardText, following: BoardText) -> list[Line]:
    """Return the captions directly below a board, unless they also touch the following board."""
    touching, *apart = group_adjacent_lines([board.rows[-1], *following.above, *following.rows[:1]])
    return touching[1:] if apart or not following.rows else []


def _remove_budget_and_separators(captions: list[Line], layout: GridLayout) -> list[Line]:
    """Return the captions that could be a title. A lone number is kept, unless the game needs a budget."""
    ends_with_number = bool(captions) and is_number(captions[-1])
    if layout.has_header and ends_with_number and (layout.needs_budget or len(captions) > 1):
        captions = captions[:-1]
    return [line for line in captions if not is_separator(line)]


def _is_numbered(boards: Sequence[BoardText]) -> bool:
    """Return whether the only caption of each board is a number, and these count up from 0 or 1."""
    headers = [[line.text.strip() for line in board.above] for board in boards]
    headers[0] = headers[0][-1:]  # The file may begin with a title of its own.
    return any(headers == [[str(first + index)] for index in range(len(boards))] for first in (0, 1))
