"""Find the boards in a text file of Sokoban levels, in the SOK format or its subset XSB.

Nothing marks a line as a row, and a title such as ``#1`` or ``***`` consists of signs. So a board is built
up from the lines that are least in doubt:

1. Adjacent rows with walls make a *fragment*.
2. Fragments are joined if what lies between them is part of one board, such as a row without walls.
3. A board takes in the doubtful lines at its top and bottom, unless it is a better level without them.
4. A board without pieces is dropped as a drawing, unless it looks like a level that is not finished.

All other lines are *notes*, among which `titles.py` finds the titles.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise

from tileplan.errors import LevelError
from tileplan.games.sokoban import board
from tileplan.games.sokoban.board import FLOOR, WALL, RowSpelling
from tileplan.games.sokoban.titles import Notes, assign_notes
from tileplan.model.draft import FREE
from tileplan.printable import quote
from tileplan.reading.limits import MAX_CELLS, MAX_COLLECTION_BYTES
from tileplan.reading.split import check_board_count, group_adjacent_lines
from tileplan.reading.text import LevelSection, Line, split_lines

_MAIL_QUOTE = r" *>(?: *>)*"
_INDENT_WITH_TAB = re.compile(r"\s*[^\S ]")
_COMMENT_BLOCK = re.compile(r"(?i)\s*comments?(?P<end>[-_ ]?end)?\s*(:|$)")
_MARKED_NOTE = re.compile(r"\s*([;%/'\":]|\w+:(\s|$))")
_WALLS_OF_A_ROW = re.compile(r"\s*(#.*#\s*$|#{4}|##+  )")
_WORD = re.compile(r"[^\W\d_][a-z]{2}|[A-Z]{4}")


class _Kind(Enum):
    """What a line looks like by itself."""

    EMPTY = auto()
    SPACES = auto()
    NOTE = auto()
    WALLED_ROW = auto()
    SIGNS = auto()
    """A line of plain signs without a wall, such as ``***``."""
    SPELLED_SIGNS = auto()
    """A line such as ``2B`` or ``#1.``, which is a row only if it is read with letters or run lengths."""
    MISTYPED_ROW = auto()


_ROW_KINDS = (_Kind.WALLED_ROW, _Kind.SIGNS, _Kind.SPELLED_SIGNS, _Kind.MISTYPED_ROW)


class _Block:
    """A range of lines that may be a board, with its plain rows."""

    def __init__(self, numbers: range, rows: list[str]) -> None:
        self.numbers, self.rows = numbers, rows
        self.players = board.count_players(rows)
        self.warnings: tuple[str, ...] = ()

    @cached_property
    def is_closed(self) -> bool:
        """Whether the walls are complete, so that the block needs no further row."""
        return board.encloses_player(self.rows) if self.players else board.is_closed_room(self.rows)

    @property
    def is_legal(self) -> bool:
        """Whether the block has the pieces of a level, apart from any decoration."""
        rows, _ = board.remove_decoration(self.rows, has_user_rules=False)
        return board.has_legal_pieces(rows)


class SokFile:
    """The levels of one text file."""

    def __init__(self, text: str, spelling: RowSpelling) -> None:
        self._spelling = spelling
        lines = remove_mail_quotes(split_lines(text, keep_spaces=True), spelling)
        self._lines = {line.number: line for line in lines}
        self._comments = _find_comment_blocks(lines)
        self._kinds: dict[int, _Kind] = {}
        self._rows: dict[int, list[str]] = {}
        """The plain rows that each line would stand for, if it were part of a board."""
        self._cell_count = 0
        for line in lines:
            self._classify(line)
        self._boards = self._find_boards()

    def list_levels(self, game: str | None) -> list[tuple[LevelSection, list[Line]]]:
        """Return the section of each level, and the notes below its board, which may hold solutions."""
        if not self._boards:
            return []
        starts, stops = (
            [each.numbers.start for each in self._boards],
            [each.numbers.stop for each in self._boards],
        )
        gaps = map(range, [1, *stops], [*starts, max(self._lines) + 1])
        levels = []
        for block, notes in zip(self._boards, assign_notes([*map(self._get_notes, gaps)]), strict=True):
            first = notes.above[0].number if notes.above else block.numbers.start
            last = notes.below[-1].number if notes.below else block.numbers[-1]
            lines, extent = tuple(self._get_lines(block.numbers)), range(first, last + 1)
            section = LevelSection(game, lines, notes.title, block.numbers, extent, block.warnings)
            levels.append((section, [line for line in notes.below if line.number not in self._comments]))
        return levels

    def _get_lines(self, numbers: Iterable[int]) -> list[Line]:
        return [self._lines[number] for number in numbers if number in self._lines]

    def _get_kind(self, number: int) -> _Kind:
        return self._kinds.get(number, _Kind.EMPTY)

    def _get_notes(self, gap: range) -> Notes:
        lines = [line for line in self._get_lines(gap) if line.text.strip()]
        drawn = {line.number for line in lines if self._kinds[line.number] is _Kind.WALLED_ROW}
        # The text in a frame of walls is part of the drawing.
        for group in group_adjacent_lines(lines):
            walled = [line.number for line in group if line.number in drawn]
            drawn.update(range(walled[0], walled[-1]) if walled else ())
        return Notes(gap, lines, {number for number in gap if number in self._comments}, drawn)

    def _make_block(self, start: int, stop: int) -> _Block:
        numbers = range(start, stop)
        return _Block(numbers, [row for number in numbers for row in self._rows.get(number, ())])

    def _classify(self, line: Line) -> None:
        """Record the kind of a line, and its plain rows."""
        number, text = line
        if indent := _INDENT_WITH_TAB.match(text):
            text = text[indent.end() :]
        rows = None
        if number in self._comments:
            kind = _Kind.NOTE
        elif not text.strip():
            kind = _Kind.SPACES
        elif self._spelling.plain_signs.issuperset(text.replace(FREE, "")):
            kind = _Kind.WALLED_ROW if WALL in text else _Kind.SIGNS
        elif rows := self._expand(Line(number, text)):
            is_walled = WALL in text and (len(rows) > 1 or board.has_border_at_both_ends(rows[0]))
            kind = _Kind.WALLED_ROW if is_walled else _Kind.SPELLED_SIGNS
        else:
            kind = _Kind.MISTYPED_ROW if self._resembles_row(text) else _Kind.NOTE
        self._kinds[number], self._rows[number] = kind, rows or [text]

    def _expand(self, line: Line) -> list[str] | None:
        """Return the plain rows of a line, or None. A row that is too long is an error of its level."""
        try:
            rows = self._spelling.expand(line)
        except LevelError:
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

    def _find_boards(self) -> list[_Block]:
        """Return the boards of all levels, valid or not. The module's docstring lists the steps."""
        fragments = self._find_runs(self._lines, [_Kind.WALLED_ROW])
        check_board_count(sum(fragment.players > 0 for fragment in fragments))
        blocks: list[_Block] = []
        joined = list(self._join_fragments(fragments))
        for block, following in zip(joined, [*joined[1:], None], strict=False):
            stop = following.numbers.start if following else max(self._lines) + 1
            blocks.append(self._settle_edges(block, range(blocks[-1].numbers.stop if blocks else 1, stop)))
        taken = {number for block in blocks for number in block.numbers}
        wall_less = self._find_runs((number for number in self._lines if number not in taken), _ROW_KINDS)
        levels = self._drop_drawings(blocks) + [
            each for each in wall_less if self._is_level_without_walls(each)
        ]
        if not levels:  # The reader will say what is wrong with each block.
            levels = blocks or wall_less
        check_board_count(len(levels))
        return self._add_rows_of_spaces(sorted(levels, key=lambda block: block.numbers.start))

    def _find_runs(self, numbers: Iterable[int], kinds: Sequence[_Kind]) -> list[_Block]:
        """Return a block for each run of adjacent lines of these kinds."""
        groups = group_adjacent_lines([self._lines[each] for each in numbers if self._kinds[each] in kinds])
        runs = [range(group[0].number, group[-1].number + 1) for group in groups]
        if _Kind.SIGNS in kinds:  # Without walls, nothing shows that a line of spaces is not a row of floor.
            runs = self._join_across_spaces(runs)
        return [self._make_block(run.start, run.stop) for run in runs]

    def _join_across_spaces(self, runs: Sequence[range]) -> list[range]:
        """Join runs that have only lines of spaces between them, unless each has a player."""
        joined: list[range] = []
        had_player = False
        for run in runs:
            has_player = self._make_block(run.start, run.stop).players > 0
            gap = range(joined[-1].stop, run.start) if joined else ()
            if gap and not (had_player and has_player) and {*map(self._get_kind, gap)} == {_Kind.SPACES}:
                joined[-1], had_player = range(joined[-1].start, run.stop), had_player or has_player
            else:
                joined.append(run)
                had_player = has_player
        return joined

    def _join_fragments(self, fragments: Sequence[_Block]) -> Iterator[_Block]:
        """Yield the blocks that the fragments make up."""
        group: list[_Block] = []
        players = 0
        for fragment in fragments:
            if group and not self._continues(group[-1], fragment, players):
                yield from self._finish_group(group)
                group, players = [], 0
            group.append(fragment)
            players += fragment.players
        if group:
            yield from self._finish_group(group)

    def _continues(self, upper: _Block, lower: _Block, players_above: int) -> bool:
        """Return whether a fragment may belong to the same board as the one above it."""
        gap = range(upper.numbers.stop, lower.numbers.start)
        kinds = set(map(self._get_kind, gap))
        has_two_players = players_above > 0 and lower.players > 0
        if kinds == {_Kind.SIGNS}:
            return not (upper.is_closed and lower.is_closed)
        if kinds.issubset(_ROW_KINDS):
            return not has_two_players and not (upper.is_closed and lower.is_closed)
        # A badly mistyped row, a row of spaces or a stray line end can cut a board in two.
        may_be_cut = len(gap) == 1 or kinds.issubset([*_ROW_KINDS, _Kind.SPACES])
        return may_be_cut and not (has_two_players or upper.is_closed or lower.is_closed)

    def _finish_group(self, group: Sequence[_Block]) -> Iterator[_Block]:
        """Yield the fragments as one block. An empty line is bridged only if that completes the walls."""
        whole = (
            group[0] if len(group) == 1 else self._make_block(group[0].numbers.start, group[-1].numbers.stop)
        )
        if len(group) == 1 or (whole.players and whole.is_closed):
            yield whole
            return
        start = whole.numbers.start
        for upper, lower in pairwise(group):
            if self._get_kind(upper.numbers.stop) is _Kind.EMPTY:
                yield self._make_block(start, upper.numbers.stop)
                start = lower.numbers.start
        yield self._make_block(start, whole.numbers.stop)

    def _settle_edges(self, block: _Block, room: range) -> _Block:
        """Return the block with the doubtful lines at its edges that are rows, as far as `room` goes."""
        kinds = [_Kind.SIGNS] if block.is_closed else _ROW_KINDS
        start, stop = block.numbers.start, block.numbers.stop
        while start - 1 in room and self._get_kind(start - 1) in kinds:
            start -= 1
        is_spelled_above = start - 1 in room and self._get_kind(start - 1) is _Kind.SPELLED_SIGNS
        if is_spelled_above and board.has_border_at_both_ends(self._rows[start - 1][0]):
            start -= 1  # a line such as 2B is a valid row, although the board does not need it
        while stop in room and self._get_kind(stop) in kinds:
            stop += 1
        if range(start, stop) != block.numbers:
            block = self._make_block(start, stop)
        if stop - start > 1 and self._may_be_title(stop - 1, stop - 2) and not block.is_legal:
            shorter = self._make_block(start, stop - 1)
            if self._kinds[stop - 1] is not _Kind.MISTYPED_ROW and shorter.is_legal:
                block = shorter
        if len(block.numbers) > 1 and self._may_be_title(start, start + 1):
            return self._choose_title_or_row(block)
        return block

    def _may_be_title(self, number: int, neighbour: int) -> bool:
        """Return whether the line at a block's edge differs enough from its neighbour to be a title."""
        text, [row, *more_rows] = self._lines[number].text, self._rows[number]
        if more_rows or not text.strip(FLOOR + "\t"):
            return False
        is_odd_spelling = self._is_spelled(number) and not self._is_spelled(neighbour)
        return WALL not in row or is_odd_spelling or not board.has_border_at_both_ends(row)

    def _is_spelled(self, number: int) -> bool:
        """Return whether a line has anything but plain signs, such as a run length."""
        text = self._lines[number].text if number in self._lines else ""
        return not self._spelling.plain_signs.issuperset(text.strip().replace(FREE, ""))

    def _choose_title_or_row(self, block: _Block) -> _Block:
        """Return the block with or without its first line, whichever is a legal level. Warn if both are."""
        first = block.numbers.start
        rest, kind = self._make_block(first + 1, block.numbers.stop), self._kinds[first]
        is_needed = block.is_closed and not rest.is_closed
        if is_needed or kind is _Kind.MISTYPED_ROW or not rest.is_legal:
            return block
        if not block.is_legal:
            return rest
        has_title_above = self._get_kind(first - 1) is _Kind.NOTE
        if not self._is_spelled(first) and (has_title_above or not rest.is_closed):
            return block
        is_row = kind is not _Kind.SPELLED_SIGNS and board.has_border_at_both_ends(self._rows[first][0])
        chosen, reading = (block, "a row") if is_row else (rest, "the title")
        if not has_title_above:
            chosen.warnings = (
                f"line {first}: {quote(self._lines[first].text.strip())} could be a title or a row, and is "
                f"read as {reading}; put ; in front of a title",
            )
        return chosen

    def _drop_drawings(self, blocks: Sequence[_Block]) -> list[_Block]:
        """Return the blocks that are levels. A drawing stays if it may be the lost part of an open board."""
        is_level = list(map(self._is_level, blocks))
        kept = list(is_level)
        for index, (upper, lower) in enumerate(pairwise(blocks)):
            if lower.numbers.start - upper.numbers.stop == 1 and not upper.is_closed and not lower.is_closed:
                may_be_one = is_level[index] or is_level[index + 1]
                kept[index : index + 2] = kept[index] or may_be_one, may_be_one
        return [block for block, is_kept in zip(blocks, kept, strict=True) if is_kept]

    def _is_level(self, block: _Block) -> bool:
        """Return whether a block with walls is meant as a level, even if it is not a legal one."""
        if block.players and not any(map(self._is_spelled, block.numbers)):
            return True
        rows = [row for row in block.rows if not _WORD.search(row)]  # words are the text of a banner
        cells = "".join(rows)
        if board.count_players(rows) or FREE in cells or {"$", "."}.issubset(cells):
            return True
        if len(rows) < len(block.rows):
            return False
        has_title = self._get_kind(block.numbers.start - 1) is _Kind.NOTE
        has_contents = has_title or not board.XSB_SIGNS.issuperset(cells)
        return (has_contents and block.is_closed) or board.encloses_a_piece(rows)

    def _is_level_without_walls(self, block: _Block) -> bool:
        """Return whether lines without a valid row of walls are a level like ``@$ .``, or a sketch."""
        cells = "".join(block.rows)
        if len(block.rows) > 1 and 2 * cells.count(FREE) >= len(cells):
            return True
        is_plain = not any(map(self._is_spelled, block.numbers))
        is_one_mistyped_row = WALL in cells and not _WORD.search(cells)
        has_pieces = (is_plain and block.players > 0 and "*" in cells) or {"$", "."}.issubset(cells)
        return (is_plain or is_one_mistyped_row) and (has_pieces or {"$", "+"}.issubset(cells))

    def _add_rows_of_spaces(self, blocks: Sequence[_Block]) -> list[_Block]:
        """Return the blocks with the lines of spaces at their edges that are rows of floor."""
        extended: list[_Block] = []
        for block in blocks:
            start, stop = block.numbers.start, block.numbers.stop
            # Between levels, a line of spaces is a row only if it is as wide as its neighbour.
            any_width = len(blocks) == 1 and not block.is_closed
            lowest = extended[-1].numbers.stop if extended else 1
            while start > lowest and self._is_row_of_spaces(start - 1, start, any_width):
                start -= 1
            while self._is_row_of_spaces(stop, stop - 1, any_width):
                stop += 1
            block.numbers = range(start, stop)
            extended.append(block)
        return extended

    def _is_row_of_spaces(self, number: int, neighbour: int, any_width: bool) -> bool:
        if self._get_kind(number) is not _Kind.SPACES:
            return False
        return any_width or len(self._lines[number].text) == len(self._lines[neighbour].text)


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
