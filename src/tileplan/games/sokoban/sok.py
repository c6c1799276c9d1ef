"""Find the boards in a text file of Sokoban levels, in the SOK format or its subset XSB.

Nothing marks a line as a row, and a title such as ``#1`` or ``***`` consists of signs. So a board is built
up from the lines that are least in doubt:

1. Adjacent rows with walls make a *fragment*.
2. Fragments are joined if what lies between them is part of one board, such as a row without walls.
3. A board takes in the other row-like lines at its top and bottom, unless it is a better level without them.
4. A board without pieces is dropped as a drawing, unless it looks like a level that is not finished.

All other lines are *notes*, among which `titles.py` finds the titles.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from tileplan.games.memo import cached_property
from tileplan.games.sokoban import board
from tileplan.games.sokoban.board import FLOOR, WALL, RowSpelling
from tileplan.games.sokoban.lines import LineKind, SokLines
from tileplan.games.sokoban.titles import Notes, assign_notes
from tileplan.model.draft import FREE
from tileplan.printable import quote
from tileplan.reading.limits import MAX_BOARDS
from tileplan.reading.split import check_board_count, group_adjacent_lines
from tileplan.reading.text import LevelSection, Line

_MAX_FRAGMENTS = 5 * MAX_BOARDS
"""A file with more fragments than this is refused before the slower work of joining them."""
_WORD = re.compile(r"[^\W\d_][a-z]{2}|[A-Z]{4}")
"""This finds a word, as in ``# My levels #``, but not the few letters of a board in other signs."""


_ROW_KINDS = (LineKind.WALLED_ROW, LineKind.UNWALLED_ROW, LineKind.DOUBTFUL, LineKind.MISTYPED_ROW)


class _Block:
    """A range of lines that may be a board, with its plain rows."""

    def __init__(self, numbers: range, rows: list[str]) -> None:
        self.numbers, self.rows = numbers, rows
        self.player_count = board.count_players(rows)
        self.warnings: tuple[str, ...] = ()

    @cached_property
    def is_closed(self) -> bool:
        """Whether the walls are complete, so that the block needs no further row."""
        return board.encloses_player(self.rows) if self.player_count else board.is_closed_room(self.rows)

    @property
    def is_legal(self) -> bool:
        """Whether the block has the pieces of a level, apart from any decoration."""
        rows, _ = board.remove_decoration(self.rows, has_user_rules=False)
        return board.has_legal_pieces(rows) and not any(FREE in row for row in rows)


class SokFile:
    """The levels of one text file."""

    def __init__(self, text: str, spelling: RowSpelling) -> None:
        self._lines = SokLines(text, spelling)
        self._boards = self._find_boards()

    def list_levels(self) -> list[tuple[LevelSection, list[Line]]]:
        """Return the section of each level, and the notes below its board, which may hold solutions."""
        if not self._boards:
            return []
        starts = [block.numbers.start for block in self._boards]
        stops = [block.numbers.stop for block in self._boards]
        gaps = map(range, [1, *stops], [*starts, max(self._lines.by_number) + 1])
        levels = []
        for block, notes in zip(self._boards, assign_notes([*map(self._get_notes, gaps)]), strict=True):
            first = notes.above[0].number if notes.above else block.numbers.start
            last = notes.below[-1].number if notes.below else block.numbers[-1]
            lines, extent = tuple(self._lines.get_lines(block.numbers)), range(first, last + 1)
            section = LevelSection(None, lines, notes.title, block.numbers, extent, block.warnings)
            levels.append(
                (section, [line for line in notes.below if line.number not in self._lines.comments])
            )
        return levels

    def _get_notes(self, gap: range) -> Notes:
        lines = [line for line in self._lines.get_lines(gap) if line.text.strip()]
        drawn = {line.number for line in lines if self._lines.get_kind(line.number) is LineKind.WALLED_ROW}
        # The text in a frame of walls is part of the drawing.
        for group in group_adjacent_lines(lines):
            walled = [line.number for line in group if line.number in drawn]
            drawn.update(range(walled[0], walled[-1]) if walled else ())
        return Notes(gap, lines, {number for number in gap if number in self._lines.comments}, drawn)

    def _make_block(self, start: int, stop: int) -> _Block:
        numbers = range(start, stop)
        return _Block(numbers, [row for number in numbers for row in self._lines.rows.get(number, ())])

    def _find_boards(self) -> list[_Block]:
        """Return the boards of all levels, valid or not. The module's docstring lists the steps."""
        fragments = self._find_adjacent_lines(self._lines.by_number, [LineKind.WALLED_ROW])
        if len(fragments) > _MAX_FRAGMENTS:
            check_board_count(len(fragments))
        blocks: list[_Block] = []
        joined = list(self._join_fragments(fragments))
        for block, following in zip(joined, [*joined[1:], None], strict=False):
            stop = following.numbers.start if following else max(self._lines.by_number) + 1
            blocks.append(self._adjust_edges(block, range(blocks[-1].numbers.stop if blocks else 1, stop)))
        taken = {number for block in blocks for number in block.numbers}
        others = (number for number in self._lines.by_number if number not in taken)
        wall_less = list(map(self._remove_titles, self._find_adjacent_lines(others, _ROW_KINDS)))
        levels = [*self._drop_drawings(blocks), *filter(self._is_level_without_walls, wall_less)]
        if not levels:  # The reader will say what is wrong with each block.
            levels = blocks or wall_less
        check_board_count(len(levels))
        return self._add_rows_of_spaces(sorted(levels, key=lambda block: block.numbers.start))

    def _find_adjacent_lines(self, numbers: Iterable[int], kinds: Sequence[LineKind]) -> list[_Block]:
        """Return a block for each group of adjacent lines of these kinds."""
        groups = group_adjacent_lines(
            [self._lines.by_number[each] for each in numbers if self._lines.get_kind(each) in kinds]
        )
        spans = [range(group[0].number, group[-1].number + 1) for group in groups]
        # Without walls, nothing shows that a line of spaces is not a row of floor.
        if LineKind.UNWALLED_ROW in kinds:
            spans = self._join_across_spaces(spans)
        return [self._make_block(span.start, span.stop) for span in spans]

    def _join_across_spaces(self, spans: Sequence[range]) -> list[range]:
        """Join ranges that have only lines of spaces between them, unless each has a player."""
        joined: list[range] = []
        had_player = False
        for span in spans:
            has_player = self._make_block(span.start, span.stop).player_count > 0
            gap = range(joined[-1].stop, span.start) if joined else ()
            has_only_spaces_above = set(map(self._lines.get_kind, gap)) == {LineKind.SPACES}
            if has_only_spaces_above and not (had_player and has_player):
                joined[-1], had_player = range(joined[-1].start, span.stop), had_player or has_player
            else:
                joined.append(span)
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
            players += fragment.player_count
        if group:
            yield from self._finish_group(group)

    def _continues(self, upper: _Block, lower: _Block, players_above: int) -> bool:
        """Return whether a fragment may belong to the same board as the one above it."""
        gap = range(upper.numbers.stop, lower.numbers.start)
        kinds = set(map(self._lines.get_kind, gap))
        has_two_players = players_above > 0 and lower.player_count > 0
        if kinds == {LineKind.UNWALLED_ROW}:
            return not (upper.is_closed and lower.is_closed)
        if kinds.issubset(_ROW_KINDS):
            return not has_two_players and not (upper.is_closed and lower.is_closed)
        # A badly mistyped row, a row of spaces or a doubled line end can cut a board in two.
        may_be_cut = len(gap) == 1 or kinds.issubset([*_ROW_KINDS, LineKind.SPACES])
        return may_be_cut and not (has_two_players or upper.is_closed or lower.is_closed)

    def _finish_group(self, group: Sequence[_Block]) -> Iterator[_Block]:
        """Yield the fragments as one block. An empty line ends a board, unless all line ends are doubled."""
        if len(group) == 1:
            yield group[0]
            return
        whole = self._make_block(group[0].numbers.start, group[-1].numbers.stop)
        is_double_spaced = all(len(fragment.numbers) == 1 for fragment in group)
        if is_double_spaced and whole.player_count and whole.is_closed:
            yield whole
            return
        start = whole.numbers.start
        for upper, lower in pairwise(group):
            if self._lines.get_kind(upper.numbers.stop) is LineKind.EMPTY:
                yield self._make_block(start, upper.numbers.stop)
                start = lower.numbers.start
        yield self._make_block(start, whole.numbers.stop)

    def _adjust_edges(self, block: _Block, available: range) -> _Block:
        """Return the block with the rows next to it added, from the lines `available`, and without titles."""
        start = self._find_outermost_row(block, range(block.numbers.start - 1, available.start - 1, -1))
        stop = self._find_outermost_row(block, range(block.numbers.stop, available.stop)) + 1
        is_doubtful_above = start - 1 in available and self._lines.get_kind(start - 1) is LineKind.DOUBTFUL
        if is_doubtful_above and board.has_border_at_both_ends(self._lines.rows[start - 1][0]):
            start -= 1  # a line such as 2B is a valid row, although the board does not need it
        if range(start, stop) != block.numbers:
            block = self._make_block(start, stop)
        return self._remove_titles(block)

    def _remove_titles(self, block: _Block) -> _Block:
        """Return the block without a first or last line that is better read as a title."""
        first, last = block.numbers[0], block.numbers[-1]
        if first < last and self._lines.get_kind(last) is LineKind.DOUBTFUL and not block.is_legal:
            shorter = self._make_block(first, last)
            block = shorter if shorter.is_legal else block
        if len(block.numbers) > 1 and self._may_be_title(block):
            return self._choose_title_or_row(block)
        return block

    def _find_outermost_row(self, block: _Block, outwards: range) -> int:
        """Follow line numbers away from a block's edge, and return the last that may be a row of it."""
        last, has_passed_spaces = outwards.start - outwards.step, False
        for number in outwards:
            kind = self._lines.get_kind(number)
            if kind is LineKind.SPACES and not block.is_closed:
                has_passed_spaces = True
                continue
            if has_passed_spaces:  # a second player would be that of another level
                is_second_player = block.player_count and board.count_players(
                    self._lines.rows.get(number, ())
                )
                is_row = kind is LineKind.UNWALLED_ROW and not is_second_player
            else:
                is_row = kind is LineKind.UNWALLED_ROW or (kind in _ROW_KINDS and not block.is_closed)
            if not is_row:
                break
            last = number
        return last

    def _may_be_title(self, block: _Block) -> bool:
        """Return whether a block's first line differs enough from a usual row to be a title."""
        first, second, *_ = block.numbers
        row, *more_rows = self._lines.rows[first]
        if more_rows or not row.strip(FLOOR):
            return False
        if self._lines.has_non_plain_signs(first) and not self._lines.has_non_plain_signs(second):
            return True
        if self._lines.get_kind(first) is LineKind.DOUBTFUL:
            return True
        if not block.is_closed:  # the board is open, so only a line like *** above a wall is a title
            return len(set(row)) == 1 and WALL not in row and WALL in block.rows[1]
        return WALL not in row or not board.has_border_at_both_ends(row)

    def _choose_title_or_row(self, block: _Block) -> _Block:
        """Return the block with or without its first line, whichever is a legal level. Warn if both are."""
        first = block.numbers.start
        rest, kind = self._make_block(first + 1, block.numbers.stop), self._lines.get_kind(first)
        is_needed = block.is_closed and not rest.is_closed
        if is_needed or kind is LineKind.MISTYPED_ROW or not rest.is_legal:
            return block
        if not block.is_legal:
            return rest
        has_title_above = self._lines.get_kind(first - 1) is LineKind.NOTE
        is_plain = kind is not LineKind.DOUBTFUL and not self._lines.has_non_plain_signs(first)
        if is_plain and (has_title_above or not rest.is_closed):
            return block
        is_row = kind is not LineKind.DOUBTFUL and board.has_border_at_both_ends(self._lines.rows[first][0])
        chosen, reading = (block, "a row") if is_row else (rest, "the title")
        if not has_title_above:
            text = quote(self._lines.by_number[first].text.strip())
            chosen.warnings = (
                f"line {first}: {text} could be a title or a row, and is "
                f"read as {reading}; put ; in front of a title",
            )
        return chosen

    def _drop_drawings(self, blocks: Sequence[_Block]) -> list[_Block]:
        """Return the blocks that are levels. A drawing stays if it may be the lost part of an open board."""
        is_level = list(map(self._is_level, blocks))
        kept = list(is_level)
        for index, (upper, lower) in enumerate(pairwise(blocks)):
            if lower.numbers.start - upper.numbers.stop == 1 and not upper.is_closed and not lower.is_closed:
                kept[index] |= is_level[index + 1]
                kept[index + 1] |= is_level[index]
        return [block for block, is_kept in zip(blocks, kept, strict=True) if is_kept]

    def _is_level(self, block: _Block) -> bool:
        """Return whether a block with walls is meant as a level, even if it is not a legal one."""
        if block.player_count and not any(map(self._lines.has_non_plain_signs, block.numbers)):
            return True
        rows = [row for row in block.rows if not _WORD.search(row)]  # words are the text of a banner
        cells = "".join(rows)
        if board.count_players(rows) or FREE in cells or {"$", "."}.issubset(cells):
            return True
        has_words = len(rows) < len(block.rows)
        if has_words:
            return False
        has_title = self._lines.get_kind(block.numbers.start - 1) is LineKind.NOTE
        has_other_signs = not board.XSB_SIGNS.issuperset(cells)
        return (block.is_closed and (has_title or has_other_signs)) or board.encloses_a_piece(rows)

    def _is_level_without_walls(self, block: _Block) -> bool:
        """Return whether a block in which no valid row has a wall is a level, like ``@$ .``, or a sketch."""
        cells = "".join(block.rows)
        if len(block.rows) > 1 and 2 * cells.count(FREE) >= len(cells):
            return True
        is_plain = not any(map(self._lines.has_non_plain_signs, block.numbers))
        is_one_mistyped_row = WALL in cells and not _WORD.search(cells)
        has_box_and_goal = "$" in cells and ("." in cells or "+" in cells)
        has_pieces = has_box_and_goal or (is_plain and block.player_count > 0 and "*" in cells)
        return has_pieces and (is_plain or is_one_mistyped_row)

    def _add_rows_of_spaces(self, blocks: Sequence[_Block]) -> list[_Block]:
        """Return the blocks with the lines of spaces at their edges that are rows of floor."""
        extended: list[_Block] = []
        # Between levels, a line of spaces is a row only if it is as wide as its neighbour.
        any_width = len(blocks) == 1
        for block in blocks:
            start, stop = block.numbers.start, block.numbers.stop
            lowest = extended[-1].numbers.stop if extended else 1
            while start > lowest and self._is_row_of_spaces(start - 1, start, any_width):
                start -= 1
            while self._is_row_of_spaces(stop, stop - 1, any_width):
                stop += 1
            block.numbers = range(start, stop)
            extended.append(block)
        return extended

    def _is_row_of_spaces(self, number: int, neighbour: int, any_width: bool) -> bool:
        if self._lines.get_kind(number) is not LineKind.SPACES:
            return False
        text, row = self._lines.by_number[number].text, self._lines.by_number[neighbour].text
        return text.count("\t") == row.count("\t") and (any_width or len(text) == len(row))
