"""Decide which notes of a Sokoban file belong to which level, and find each level's title among them.

The notes between two boards are split in two. The *heading* is the last paragraph, and belongs to the board
below. Everything before it belongs to the board above, or at the start of the file to the whole collection:

    #####
    Title: First        <- these notes belong to the board above
    Author: Ann

    Level 2             <- this heading belongs to the board below
    #####

A level's title is the value of its *label*, which is a ``Title:`` line, or else the first line of its heading
that is no *property* like ``Author: Ann``. Two things differ from file to file, and so are decided from the
whole file: whether labels stand above or below their boards, and whether the file has no headings but
*trailing titles*, which stand below their boards without a label.

The *header* is the notes before the first board. A *footer* is a paragraph that belongs to the board above.
"""

import re
from collections.abc import Sequence, Set
from typing import NamedTuple

from tileplan.games.sokoban.solutions import announces_moves_below, is_moves, is_saved_game_title
from tileplan.reading.split import find_title, group_adjacent_lines, is_separator
from tileplan.reading.text import Line

_TITLE = re.compile(r"(?i)[\s;]*title\s*:\s*(\S.*)")
_ANY_PROPERTY = re.compile(r"[\s;]*[^\W\d][\w /-]*:(\s|$)")
_USUAL_PROPERTY = re.compile(
    r"(?i)[\s;]*(title|author|collection|set|copyright|date[\w ]*|e-?mail|url|homepage|description|comments?"
    r"|notes?|id|difficulty|moves|pushes|solution[^:]*)\s*:"
)
_WITHOUT_TEXT = re.compile(r"\s*::|[\s;%/]*$|\s*[;%/]+\s*([-=_*~#+])\1{2,}\s*$")
"""This matches a line that can be no title: a ``::`` remark, or a comment that is empty or only a divider."""
_SENTENCE = re.compile(r"\s*(\S+\s+){2,}\S*[.!]\s*")
_MAX_AMBIGUOUS_LENGTH = 20
"""A line of the letters u, d, l and r that is longer than this is never a title."""


class Notes(NamedTuple):
    """The lines between two boards, or before the first board, or after the last."""

    gap: range
    """The numbers of all these lines, including the blank ones."""
    lines: list[Line]
    comments: Set[int]
    """The numbers of the lines in comment blocks."""
    drawings: Set[int]
    """The numbers of the lines that are drawings made of walls."""

    def list_paragraphs(self) -> list[list[Line]]:
        """Return the groups of adjacent lines that have text."""
        return group_adjacent_lines(
            [
                line
                for line in self.lines
                if line.number in self.comments
                or not (line.number in self.drawings or is_separator(line) or _WITHOUT_TEXT.match(line.text))
            ]
        )

    def find_labelled_title(self, lines: Sequence[Line]) -> str | None:
        """Return the value of the first ``Title:`` among some of the lines."""
        found = (_TITLE.match(line.text) for line in lines if line.number not in self.comments)
        return next((each[1].strip() for each in found if each), None)

    def list_title_candidates(self, lines: Sequence[Line], properties: re.Pattern[str]) -> list[Line]:
        """Return those of the lines that could be a title as they stand."""
        return [
            line for line in lines if line.number not in self.comments and not properties.match(line.text)
        ]

    def touches_board_above(self, paragraph: Sequence[Line]) -> bool:
        """Return whether a paragraph directly follows a board."""
        return paragraph[0].number == self.gap.start > 1

    def touches_board_below(self, paragraph: Sequence[Line]) -> bool:
        """Return whether a board directly follows a paragraph."""
        return paragraph[-1].number == self.gap.stop - 1


class LevelNotes(NamedTuple):
    """The title of a level, and its notes above and below its board."""

    title: str | None
    above: list[Line]
    below: list[Line]


def assign_notes(gaps: Sequence[Notes]) -> list[LevelNotes]:
    """Return the notes of each level, given the notes before each board and after the last."""
    header, *between, tail = gaps
    is_only_level = not between
    labels_stand_below = _do_labels_stand_below(between, tail)
    first_heading = _find_heading(header, labels_stand_below=False, expects_title=True)
    has_trailing_titles = not is_only_level and _has_trailing_titles(header, first_heading, [*between, tail])
    first_level_has_heading = bool(header.list_title_candidates(first_heading, _USUAL_PROPERTY))

    # The levels are taken from the last to the first. A level that has a label below its board then leaves
    # the label above its board to the level before it.
    levels: list[LevelNotes] = []
    gap_below, own_lines_below = tail, tail.lines
    for gap_above in reversed(gaps[:-1]):
        title = gap_below.find_labelled_title(own_lines_below)
        if has_trailing_titles:
            heading = []
            title = title or _find_unlabelled_title(gap_below, _list_first_paragraph(gap_below))
        elif gap_above is header:
            heading = _separate_from_header(header, first_heading, levels[-1] if levels else None)
        else:
            heading = _find_heading(gap_above, labels_stand_below, first_level_has_heading)
        if title and gap_above.find_labelled_title(heading):
            heading = []
        title = title or gap_above.find_labelled_title(heading) or _find_unlabelled_title(gap_above, heading)
        if is_only_level:
            title = title or header.find_labelled_title(header.lines)
        start = heading[0].number if heading else gap_above.gap.stop
        above = [line for line in gap_above.lines if line.number >= start]
        levels.append(LevelNotes(title, above, [line for line in own_lines_below if not is_separator(line)]))
        gap_below, own_lines_below = gap_above, [line for line in gap_above.lines if line.number < start]
    return levels[::-1]


def _find_unlabelled_title(notes: Notes, paragraph: Sequence[Line]) -> str | None:
    return find_title([], notes.list_title_candidates(paragraph, _USUAL_PROPERTY))


def _list_first_paragraph(notes: Notes) -> list[Line]:
    return next(iter(notes.list_paragraphs()), [])


def _do_labels_stand_below(between: Sequence[Notes], tail: Notes) -> bool:
    """Return whether some ``Title:`` line can only belong to the board above it."""
    for notes in between:
        paragraph = _list_first_paragraph(notes)
        is_footer = (
            paragraph and notes.touches_board_above(paragraph) and not notes.touches_board_below(paragraph)
        )
        if is_footer and notes.find_labelled_title(paragraph):
            return True
    return tail.find_labelled_title(tail.lines) is not None


def _has_trailing_titles(header: Notes, first_heading: Sequence[Line], gaps: Sequence[Notes]) -> bool:
    """Return whether the titles stand below their boards without a label. `gaps` follow the boards."""
    titles: list[Line] = []
    all_touch_their_boards = True
    for notes in gaps:
        is_last = notes is gaps[-1]
        paragraphs = [each for each in notes.list_paragraphs() if not _is_saved_game(each[0])]
        if not paragraphs:
            if is_last or first_heading:
                return False
            continue
        touches_above = notes.touches_board_above(paragraphs[0])
        has_heading = len(paragraphs) > 1 or (notes.touches_board_below(paragraphs[0]) and not touches_above)
        if has_heading and not is_last:
            return False
        titles.append(paragraphs[0][0])
        all_touch_their_boards &= touches_above
    if _ANY_PROPERTY.match(titles[-1].text):
        return False
    if not first_heading:
        return True
    # The text above the first board is about the whole collection if it differs from the titles.
    shapes = set(map(_mask_numbers, titles))
    are_alike = len(shapes) == 1 and shapes.isdisjoint(map(_mask_numbers, first_heading))
    return not header.touches_board_below(first_heading) and (all_touch_their_boards or are_alike)


def _is_saved_game(line: Line) -> bool:
    return is_moves(line.text) or is_saved_game_title(line.text)


def _find_heading(notes: Notes, labels_stand_below: bool, expects_title: bool) -> list[Line]:
    """Return the paragraph, or the end of it, that gives the board below the notes its title."""
    paragraphs = notes.list_paragraphs()
    # A paragraph of nothing but properties, such as "Author: Ann", may follow the heading.
    while paragraphs and not _can_give_title(notes, paragraphs[-1]):
        paragraphs.pop()
    if not paragraphs:
        return []
    *earlier, paragraph = paragraphs
    touches_below = notes.touches_board_below(paragraph)
    moves_end = _find_end_of_moves(notes, paragraph, earlier, touches_below or expects_title)
    is_footer = notes.touches_board_above(paragraph) or moves_end > 0
    if notes.find_labelled_title(paragraph):
        if is_footer:
            is_heading = touches_below and not labels_stand_below
        else:
            has_earlier_label = any(map(notes.find_labelled_title, earlier))
            is_heading = touches_below or has_earlier_label or not labels_stand_below
        if is_heading:
            return paragraph[moves_end:]
    elif not is_footer:
        is_prose = len(paragraph) > 1 and not touches_below and _SENTENCE.fullmatch(paragraph[0].text)
        return [] if is_prose and notes.gap.start > 1 else paragraph
    # A footer may end in the next title. In the SOK format, so may the only line between two boards.
    if touches_below or (len(paragraph) == 1 and not earlier):
        candidates = notes.list_title_candidates(paragraph[moves_end:], _ANY_PROPERTY)
        # A name in quotes may follow the title, as in "; 44" above "'Duh!'".
        if candidates := [line for line in candidates if line.text.strip()[0] not in "'\""] or candidates:
            return paragraph[paragraph.index(candidates[-1]) :]
    return []


def _can_give_title(notes: Notes, paragraph: Sequence[Line]) -> bool:
    return bool(
        notes.find_labelled_title(paragraph) or notes.list_title_candidates(paragraph, _USUAL_PROPERTY)
    )


def _find_end_of_moves(
    notes: Notes, paragraph: Sequence[Line], earlier: Sequence[Sequence[Line]], expects_title: bool
) -> int:
    """Return the index in a paragraph after its last line of saved moves, or 0 if it has none.

    A title such as ``Dull`` or ``L2`` looks like moves. It counts as a title where one is expected.
    """
    if notes.gap.start == 1:  # there is no board above, to which moves could belong
        return 0
    ends = [
        end
        for end, line in enumerate(paragraph, 1)
        if line.number not in notes.comments and is_moves(line.text)
    ]
    is_only_the_first_line = ends == [1]
    if is_only_the_first_line and expects_title and len(paragraph[0].text) <= _MAX_AMBIGUOUS_LENGTH:
        announced = bool(earlier) and announces_moves_below(earlier[-1][-1].text)
        return 1 if announced else 0
    return max(ends, default=0)


def _separate_from_header(header: Notes, heading: list[Line], second: LevelNotes | None) -> list[Line]:
    """Return the first level's heading, less the lines that are about the whole collection.

    The second level, if there is one, shows what a heading looks like in this file.
    """
    if not heading or second is None:
        return heading
    has_label = header.find_labelled_title(heading) is not None
    is_apart = not header.touches_board_below(heading)
    if not second.above:  # Where levels have no headings, only a single line can be the first one's title.
        return [] if is_apart and (has_label or len(heading) > 1) else heading
    shape = _mask_numbers(second.above[0])
    if alike := [index for index, line in enumerate(heading) if _mask_numbers(line) == shape]:
        return heading[alike[-1] :]  # This finds "Level 1", if the second level has "Level 2".
    second_has_label = any(_TITLE.match(line.text) for line in second.above)
    if heading[0] != header.list_paragraphs()[0][0]:
        return heading  # The collection has an earlier paragraph of its own.
    if has_label:  # A label that stands apart, in a file of headings without labels, names the collection.
        return heading if second_has_label or not is_apart else []
    return heading[-len(second.above) :]


def _mask_numbers(line: Line) -> str:
    """Return a text that is the same for ``Level 9`` and ``Level 10``."""
    return re.sub("[0-9]+", "0", "".join(line.text.split()))
