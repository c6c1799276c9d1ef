"""A level on the workbench, and the edits that can be made to it."""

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
    game: str
    text: str
    """Its file. That of an opened level stays as it came, up to the first edit."""
    title: str
    budget: int | None
    drawing: Drawing | None = None
    """None for a level that can only be played."""

    @property
    def file_name(self) -> str:
        stem = "_".join(re.findall(r"\w+", self.title.lower()))[:60] or "level"
        return stem + (".json" if self.text.lstrip().startswith("{") else ".txt")

    @property
    def free_cells(self) -> int:
        return sum(FREE in cell for row in self.drawing.rows for cell in row) if self.drawing else 0


class DocumentEditor(NamedTuple):
    """Edits a document that has a drawing. Each edit writes its text anew."""

    palette: Palette
    document: Document
    drawing: Drawing

    def paint(self, points: Sequence[Point], brush: Cell, keeps_the_rest: bool = False) -> Document:
        """With `keeps_the_rest`, a piece that would move is copied."""
        drawing = self.drawing
        if brush not in (each.cell for each in self.palette.list_brushes(drawing)):
            raise UsageError("this game has no such brush")
        for at in points:
            if at in (before := drawing.cells):
                drawing = self.palette.paint(drawing, at, brush)
                if keeps_the_rest and (after := drawing.cells).keys() == before.keys():
                    drawing = drawing.replace_cells(before | {at: after[at]})
        return self.written(drawing)

    def resize(self, width: int, height: int) -> Document:
        return self.written(self.palette.resize(self.drawing, width, height))

    def freed(self) -> Document:
        """With all bare floor left to the generator."""
        cells, floor = self.drawing.cells, self.palette.floor
        return self.written(
            self.drawing.replace_cells({at: (FREE,) if cell == floor else cell for at, cell in cells.items()})
        )

    def written(self, drawing: Drawing) -> Document:
        document, palette = self.document, self.palette
        title = make_printable(" ".join(document.title.split())) or UNTITLED
        # A title that looks like a row or a number is set apart by quotes.
        texts = [palette.write(DrawnLevel(drawing, each, document.budget)) for each in (title, f'"{title}"')]
        text = next((text for text in texts if palette.represents(text, drawing)), texts[0])
        return document._replace(text=text, title=title, drawing=drawing)

    @property
    def problem(self) -> str:
        """Why the text does not stand for the drawing, if it does not."""
        if self.palette.represents(self.document.text, self.drawing):
            return ""
        return f"A level file cannot hold this drawing. {self.palette.advice}"


class OpenedDocument(NamedTuple):
    document: Document
    titles: Sequence[str] = ()
    """Of all levels in the text, if there are several."""
    number: int = 1
    name: str = ""
    text: str = ""
    """With `name`, what the others can be opened from."""


def for_game(options: LoadOptions, game: str) -> LoadOptions:
    """`game` only picks among the built-in games, and only where the user has named none."""
    return options if options.game else options._replace(game=game)


@lru_cache(maxsize=8)
def palette_of(options: LoadOptions) -> Palette | None:
    return make_palette(options)


def level_of(options: LoadOptions, document: Document) -> Level:
    """A document's text is never taken for a path, nor for facts."""
    level = load_entry(for_game(options, document.game), LevelEntry("", document.text))
    return replace_budget(level, document.budget)


def open_text(options: LoadOptions, at_hand: str, name: str, text: str, number: int) -> OpenedDocument:
    """A text that no reader takes may be an unfinished level of the game `at_hand`."""
    parts = split_levels(options, text)
    content = pick_level(parts, number)
    if len(parts) == 1:
        return OpenedDocument(_document(options, at_hand, name, content))
    titles = [make_printable(part.title or UNTITLED) for part in parts if isinstance(part, LevelSection)]
    return OpenedDocument(
        _document(options, at_hand, f"{name}:{number}", content), titles, number, name, text
    )


def _document(options: LoadOptions, at_hand: str, name: str, content: LevelText) -> Document:
    text = content if isinstance(content, str) else "".join(f"{line.text}\n" for line in content.lines)
    try:
        level = load_entry(options, LevelEntry(name, content))
    except LevelError:
        if unfinished := _unfinished(options, at_hand, text):
            return unfinished
        raise
    document = Document(level.game, text, level.title, level.budget)
    palette = palette_of(for_game(options, level.game))
    if not palette or not (sheet := _sheet(palette, text)):
        return document
    if isinstance(content, LevelSection):
        return DocumentEditor(palette, document, sheet.drawing).written(sheet.drawing)
    return document._replace(title=sheet.title or level.title, drawing=sheet.drawing)


def _unfinished(options: LoadOptions, at_hand: str, text: str) -> Document | None:
    """A sketch, or a level with a fault that painting can mend."""
    lines = split_lines(text.replace(FREE, ""))
    likely = guess_games(lines, None) if lines and not options.game else []
    games = [at_hand, *likely] if at_hand in likely else [*likely, at_hand]
    for game in games:
        if (palette := palette_of(for_game(options, game))) and (sheet := _sheet(palette, text)):
            return Document(game, text, sheet.title or UNTITLED, sheet.budget, sheet.drawing)
    return None


def _sheet(palette: Palette, text: str) -> DrawnLevel | None:
    with suppress(LevelError):
        sheet = palette.read(text)
        if max(map(len, sheet.drawing.axes)) <= MAX_DRAWN_SIDE:
            return sheet
    return None
