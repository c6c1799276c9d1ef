"""One level of the file that the studio edits: where its parts lie in its text, and how it is loaded."""

from contextlib import suppress
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.loading.level import Level, replace_budget
from tileplan.loading.load import LevelEntry, load_entry
from tileplan.model.options import LoadOptions
from tileplan.model.palette import Drawing
from tileplan.printable import make_printable
from tileplan.reading.split import find_title
from tileplan.reading.text import (
    PLACEHOLDER_TITLE,
    LevelSection,
    LevelText,
    Line,
    is_number,
    normalize_text,
    read_budget,
    split_raw_lines,
)

UNTITLED = "Untitled"
LINE_ENDS = "\r\n\x85\u2028\u2029"


class Outline(NamedTuple):
    """Which lines of a document's text hold its parts, counted from 0. All other lines are comments.

    These indices cannot always be found from the text alone. What a line means can depend on the rest of the
    file, and an unfinished board may not look like one.
    """

    board_start: int
    board_end: int
    """The index of the first line after the board."""
    title: int | None = None
    budget: int | None = None
    has_header: bool = False
    """Whether the game's reader expects a title above the board."""


class Document(NamedTuple):
    """A level that is being edited. Drafts store it under these field names, so they must not change."""

    game: str
    text: str
    """The level's own lines of the file, with its title and its comments."""
    title: str
    budget: int | None
    drawing: Drawing | None = None
    """The grid that the user has painted. It is stored only if reading the board would not give it again."""
    outline: Outline | None = None
    """This is None if the text has no board, as in a level in JSON, or if the board has not been located."""
    uncut: Drawing | None = None
    """The drawing at its largest size, if it has been shrunk. Enlarging it brings the cut cells back."""
    gap: str | None = None
    """The blank lines and separators in front of the level. The first level of a file has None."""

    @property
    def lines(self) -> list[str]:
        """The lines of the text, without their line ends."""
        return [line.rstrip(LINE_ENDS) for line in split_raw_lines(self.text)]

    @property
    def board(self) -> list[str]:
        """The lines that describe the cells."""
        return self.lines[self.outline.board_start : self.outline.board_end] if self.outline else []


def make_document(game: str, text: str, section: LevelSection, has_header: bool, first_line: int) -> Document:
    """Return the document for the text of a section. `first_line` is the text's line number in its file."""
    lines = [
        Line(number, normalize_text(line)) for number, line in enumerate(split_raw_lines(text), first_line)
    ]
    title_line = _find_title_line([line for line in lines if line.number not in section.board], section)
    title = None if title_line is None else title_line.number - first_line
    board = section.board
    outline = Outline(board.start - first_line, board.stop - first_line, title, None, has_header)
    document = Document(game, text, make_printable(section.title or ""), None, outline=outline)

    header = [line for line in section.lines if first_line <= line.number < board.start]
    if not has_header or not (budget_lines := list(filter(is_number, header))):
        return document
    budget = budget_lines[-1].number - first_line
    with suppress(LevelError):  # loading the level will report a budget that is not valid
        document = document._replace(budget=read_budget(budget_lines[-1]))
    return document._replace(
        outline=outline._replace(title=None if title == budget else title, budget=budget)
    )


def _find_title_line(captions: list[Line], section: LevelSection) -> Line | None:
    """Return the caption that the section's title was taken from."""
    if not section.title:
        return None
    labelled = (line for line in captions if find_title([line], []) == section.title)
    plain = (line for line in captions if section.title in (line.text.strip(), find_title([], [line])))
    # Sokoban's reader also takes a title from "; Title: Maze", where other games see only a comment.
    in_comment = (
        line for line in captions if find_title([Line(0, line.text.lstrip("; "))], []) == section.title
    )
    return next(labelled, None) or next(in_comment, None) or next(plain, None)


def add_default_game(options: LoadOptions, game: str) -> LoadOptions:
    """Return the options with their game set to `game`, unless the user has named one with ``--game``."""
    return options if options.game else options._replace(game=game)


def load_document(options: LoadOptions, document: Document) -> Level:
    """Return a document's level, with its budget. The text is never treated as a path or as ASP facts."""
    level = load_entry(add_default_game(options, document.game), LevelEntry("", _remove_comments(document)))
    return replace_budget(level, document.budget)


def _remove_comments(document: Document) -> LevelText:
    """Return what the game's reader gets of a document. The lines keep their numbers, for messages."""
    if not (outline := document.outline):
        return document.text
    if not outline.has_header:
        return "\n" * outline.board_start + "\n".join(document.board)
    start = outline.board_start if outline.budget is None else outline.budget
    lines = [Line(number, normalize_text(text).rstrip()) for number, text in enumerate(document.lines, 1)]
    # A text that begins with its budget gets no title, so that the studio refuses the text in the same cases
    # as ``tileplan solve``.
    begins_with_budget = outline.budget == 0
    title = [] if begins_with_budget else [PLACEHOLDER_TITLE]
    return LevelSection(None, (*title, *(line for line in lines[start : outline.board_end] if line.text)))
