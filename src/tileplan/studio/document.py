"""The level that the studio edits: how it is opened from a text, edited, and loaded for solving."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from tileplan.errors import LevelError, UsageError
from tileplan.games import guess_games
from tileplan.games.design_tools import make_palette
from tileplan.loading.level import Level, replace_budget
from tileplan.loading.load import LevelEntry, load_entry, pick_level
from tileplan.loading.parse import split_levels
from tileplan.model.draft import FREE, Cell
from tileplan.model.options import LoadOptions
from tileplan.model.palette import Drawing, DrawnLevel, Palette
from tileplan.model.scene import Point
from tileplan.printable import make_printable
from tileplan.reading.limits import MAX_DRAWN_SIDE
from tileplan.reading.text import LevelSection, LevelText, split_lines

UNTITLED = "Untitled"


class Document(NamedTuple):
    """A level that is being edited. Browsers store it under these field names, so they must not change."""

    game: str
    text: str
    """The text of the level's file. The text of an opened level stays as it was until the first edit."""
    title: str
    budget: int | None
    drawing: Drawing | None = None
    """The grid that the user paints, or None for a level that can only be played."""

    @property
    def file_name(self) -> str:
        """The name under which the level is downloaded, made from its title."""
        stem = "_".join(re.findall(r"\w+", self.title.lower()))[:60] or "level"
        return stem + (".json" if self.text.lstrip().startswith("{") else ".txt")

    @property
    def free_cells(self) -> int:
        """The number of cells that are left for the generator to fill."""
        return sum(FREE in cell for row in self.drawing.rows for cell in row) if self.drawing else 0


class OpenedDocument(NamedTuple):
    """A newly opened document. The fields after `document` are set only if its file has several levels."""

    document: Document
    titles: Sequence[str] = ()
    """The titles of all the levels in the file."""
    number: int = 1
    """The place of the document among those levels, counted from 1."""
    name: str = ""
    """The name of the file."""
    text: str = ""
    """The text of the whole file, which the page sends back to open another of its levels."""


class DocumentEditor(NamedTuple):
    """The edits for a document that has a drawing. Each returns a new document, with its text rewritten."""

    palette: Palette
    document: Document
    drawing: Drawing

    @property
    def problem(self) -> str:
        """A message for the user if the game's file format cannot express the drawing, or else ``""``."""
        if self.palette.is_read_as(self.document.text, self.drawing):
            return ""
        return f"A level file cannot hold this drawing. {self.palette.advice}"

    def paint(self, points: Sequence[Point], brush: Cell, copies_pieces: bool = False) -> Document:
        """Paint the cells at the points.

        Painting a unique piece, such as the player, takes it off its old cell, unless `copies_pieces` is set.
        """
        drawing = self.drawing
        if brush not in (each.cell for each in self.palette.list_brushes(drawing)):
            raise UsageError("this game has no such brush")
        for point in points:
            if point in (before := drawing.cells):
                drawing = self.palette.paint(drawing, point, brush)
                if copies_pieces and (after := drawing.cells).keys() == before.keys():
                    # If painting has not resized the grid, undo its changes to all other cells.
                    drawing = drawing.replace_cells(before | {point: after[point]})
        return self.replace_drawing(drawing)

    def resize(self, width: int, height: int) -> Document:
        """Change the size of the drawing, at its right and bottom edges."""
        return self.replace_drawing(self.palette.resize(self.drawing, width, height))

    def mark_floor_free(self) -> Document:
        """Turn every cell of bare floor into a free cell, which the generator will fill."""
        floor = self.palette.floor
        cells = {point: (FREE,) if cell == floor else cell for point, cell in self.drawing.cells.items()}
        return self.replace_drawing(self.drawing.replace_cells(cells))

    def replace_drawing(self, drawing: Drawing) -> Document:
        """Return the document with this drawing, and with a text that is written from it."""
        document, palette = self.document, self.palette
        title = make_printable(" ".join(document.title.split())) or UNTITLED
        text = palette.write(DrawnLevel(drawing, title, document.budget))
        if not palette.is_read_as(text, drawing):
            # The title may have been misread as a row of the grid or as a number. Quotes prevent that.
            quoted = palette.write(DrawnLevel(drawing, f'"{title}"', document.budget))
            if palette.is_read_as(quoted, drawing):
                text = quoted
        return document._replace(text=text, title=title, drawing=drawing)


def add_default_game(options: LoadOptions, game: str) -> LoadOptions:
    """Return the options with their game set to `game`, unless the user has named one with ``--game``."""
    return options if options.game else options._replace(game=game)


@lru_cache(maxsize=8)
def get_cached_palette(options: LoadOptions) -> Palette | None:
    """Return the palette of the options' game, or None if its levels cannot be painted."""
    return make_palette(options)


def load_document(options: LoadOptions, document: Document) -> Level:
    """Return a document's level, with its budget. The text is never treated as a path or as ASP facts."""
    level = load_entry(add_default_game(options, document.game), LevelEntry("", document.text))
    return replace_budget(level, document.budget)


def open_text(options: LoadOptions, current_game: str, name: str, text: str, number: int) -> OpenedDocument:
    """Return the level with this number in the text of a file.

    An invalid level still opens if a palette can read it. `current_game` is the game of the level that the
    page shows now, and its palette is among those that are tried.
    """
    parts = split_levels(options, text)
    content = pick_level(parts, number)
    if len(parts) == 1:
        return OpenedDocument(_read_document(options, current_game, name, content))
    titles = [make_printable(part.title or UNTITLED) for part in parts if isinstance(part, LevelSection)]
    document = _read_document(options, current_game, f"{name}:{number}", content)
    return OpenedDocument(document, titles, number, name, text)


def _read_document(options: LoadOptions, current_game: str, name: str, content: LevelText) -> Document:
    """Return the document for the text of one level, with a drawing if the level can be painted."""
    text = content if isinstance(content, str) else "".join(f"{line.text}\n" for line in content.lines)
    try:
        level = load_entry(options, LevelEntry(name, content))
    except LevelError:
        if unfinished := _read_unfinished(options, current_game, text):
            return unfinished
        raise
    document = Document(level.game, text, level.title, level.budget)
    palette = get_cached_palette(add_default_game(options, level.game))
    if not palette or not (drawn := _read_drawn_level(palette, text)):
        return document
    if isinstance(content, LevelSection):  # part of a longer file, so rewrite its text to stand alone
        return DocumentEditor(palette, document, drawn.drawing).replace_drawing(drawn.drawing)
    return document._replace(title=drawn.title or level.title, drawing=drawn.drawing)


def _read_unfinished(options: LoadOptions, current_game: str, text: str) -> Document | None:
    """Return the document for a sketch or another invalid level, or None if no palette can read the text.

    The games that the text looks like are tried first, beginning with `current_game` if it is one of them.
    """
    lines = split_lines(text.replace(FREE, ""))
    likely = guess_games(lines, None) if lines and not options.game else []
    games = [current_game, *likely] if current_game in likely else [*likely, current_game]
    for game in games:
        palette = get_cached_palette(add_default_game(options, game))
        if palette and (drawn := _read_drawn_level(palette, text)):
            return Document(game, text, drawn.title or UNTITLED, drawn.budget, drawn.drawing)
    return None


def _read_drawn_level(palette: Palette, text: str) -> DrawnLevel | None:
    """Parse the text into a drawing, title and budget. Return None if that fails or the grid is too big."""
    with suppress(LevelError):
        drawn = palette.read(text)
        if max(map(len, drawn.drawing.axes)) <= MAX_DRAWN_SIDE:
            return drawn
    return None
