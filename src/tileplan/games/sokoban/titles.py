"""Decide which notes of a Sokoban file belong to which level, and find each level's title among them.

The notes between two boards are split in two. The *heading* is the last paragraph, and belongs to the board
below. Everything before it belongs to the board above, or at the start of the file to the whole collection:

    #####
    Title: First        <- these notes belong to the board above
    Author: Ann

    Level 2             <- this heading belongs to the board below
    #####

A level's title is the value of its ``Title:`` line, or else the first line of its heading. Files differ in
whether ``Title:`` stands above or below the board, so that is decided from the whole file.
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
"""This matches a line that can be no title: a ``::`` remark, or a comment that is empty or only a rule."""
_MAX_TITLE_LIKE_MOVES = 20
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

    def list_plain_lines(self, lines: Sequence[Line], properties: re.Pattern[str]) -> list[Line]:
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
    labels_stand_below = _do_labels_stand_below(between, tail)
    first_heading = _find_heading(header, labels_stand_below=False, are_headings_usual=True)
    has_captions_below = bool(between) and _do_captions_stand_below(header, first_heading, [*between, tail])
    are_headings_usual = bool(header.list_plain_lines(first_heading, _USUAL_PROPERTY))

    # The levels are taken from the last to the first. A level that has a Title: below its board then leaves
    # the Title: above its board to the level before it.
    levels: list[LevelNotes] = []
    notes_below, below = tail, tail.lines
    for notes in reversed(gaps[:-1]):
        title = notes_below.find_labelled_title(below)
        if has_captions_below:
            heading = []
            title = title or _find_plain_title(notes_below, _list_first_paragraph(notes_below))
        elif notes is header:
            heading = _separate_from_header(header, first_heading, levels[-1] if levels else None)
        else:
            heading = _find_heading(notes, labels_stand_below, are_headings_usual)
        if title and notes.find_labelled_title(heading):
            heading = []
        title = title or notes.find_labelled_title(heading) or _find_plain_title(notes, heading)
        if not between:
            title = title or header.find_labelled_title(header.lines)
        start = heading[0].number if heading else notes.gap.stop
        above = [line for line in notes.lines if line.number >= start]
        levels.append(LevelNotes(title, above, [line for line in below if not is_separator(line)]))
        notes_below, below = notes, [line for line in notes.lines if line.number < start]
    return levels[::-1]


def _find_plain_title(notes: Notes, paragraph: Sequence[Line]) -> str | None:
    return find_title([], notes.list_plain_lines(paragraph, _USUAL_PROPERTY))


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


def _do_captions_stand_below(header: Notes, first_heading: Sequence[Line], gaps: Sequence[Notes]) -> bool:
    """Return whether the file has titles without ``Title:``, and puts them below their boards."""
    paragraphs = [notes.list_paragraphs() for notes in gaps]
    if not paragraphs[-1] or any(len(each) > 1 for each in paragraphs[:-1]):
        return False
    last_caption = paragraphs[-1][0][0]
    if (
        _ANY_PROPERTY.match(last_caption.text)
        or is_moves(last_caption.text)
        or is_saved_game_title(last_caption.text)
    ):
        return False
    if not first_heading:
        return True
    return not header.touches_board_below(first_heading) and all(
        each and notes.touches_board_above(each[0]) for notes, each in zip(gaps, paragraphs, strict=True)
    )


def _find_heading(notes: Notes, labels_stand_below: bool, are_headings_usual: bool) -> list[Line]:
    """Return the paragraph, or the end of it, that gives the board below the notes its title."""
    paragraphs = notes.list_paragraphs()
    # A paragraph of nothing but properties, such as "Author: Ann", may follow the heading.
    while paragraphs and not _can_give_title(notes, paragraphs[-1]):
        paragraphs.pop()
    if not paragraphs:
        return []
    *earlier, paragraph = paragraphs
    touches_below = notes.touches_board_below(paragraph)
    moves_end = _find_end_of_moves(notes, paragraph, earlier, touches_below or are_headings_usual)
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
        return paragraph
    # The SOK format also takes a line for a title if it is the only text between two boards.
    if touches_below or (len(paragraph) == 1 and not earlier):
        plain_lines = notes.list_plain_lines(paragraph[moves_end:], _ANY_PROPERTY)
        return paragraph[paragraph.index(plain_lines[0]) :] if plain_lines else []
    return []


def _can_give_title(notes: Notes, paragraph: Sequence[Line]) -> bool:
    return bool(notes.find_labelled_title(paragraph) or notes.list_plain_lines(paragraph, _USUAL_PROPERTY))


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
    if ends == [1] and expects_title and len(paragraph[0].text) <= _MAX_TITLE_LIKE_MOVES:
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
    if not second.above:
        return [] if is_apart and (has_label or len(heading) > 1) else heading
    shape = _mask_numbers(second.above[0])
    if alike := [index for index, line in enumerate(heading) if _mask_numbers(line) == shape]:
        return heading[alike[-1] :]
    second_has_label = any(_TITLE.match(line.text) for line in second.above)
    if heading[0] != header.list_paragraphs()[0][0] or (has_label and (second_has_label or not is_apart)):
        return heading
    return [] if has_label else heading[-len(second.above) :]


def _mask_numbers(line: Line) -> str:
    """Return a text that is the same for ``Level 9`` and ``Level 10``."""
    return re.sub("[0-9]+", "0", "".join(line.text.split()))
