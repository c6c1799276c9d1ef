"""A level on the workbench, and the edits that can be made to it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tileplan.errors import UsageError
from tileplan.model.kit import FREE, Cell
from tileplan.model.palette import Drawing, Palette, Sheet
from tileplan.model.scene import Point
from tileplan.printable import printable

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


class Easel(NamedTuple):
    """Edits a document that has a drawing. Each edit writes its text anew."""

    palette: Palette
    document: Document
    drawing: Drawing

    def painted(self, points: Sequence[Point], brush: Cell, keeps_the_rest: bool = False) -> Document:
        """With `keeps_the_rest`, a piece that would move is copied."""
        drawing = self.drawing
        if brush not in (each.cell for each in self.palette.brushes(drawing)):
            raise UsageError("this game has no such brush")
        for at in points:
            if at in (before := drawing.cells):
                drawing = self.palette.painted(drawing, at, brush)
                if keeps_the_rest and (after := drawing.cells).keys() == before.keys():
                    drawing = drawing.having(before | {at: after[at]})
        return self.written(drawing)

    def resized(self, width: int, height: int) -> Document:
        return self.written(self.palette.resized(self.drawing, width, height))

    def freed(self) -> Document:
        """With all bare floor left to the generator."""
        cells, floor = self.drawing.cells, self.palette.floor
        return self.written(
            self.drawing.having({at: (FREE,) if cell == floor else cell for at, cell in cells.items()})
        )

    def written(self, drawing: Drawing) -> Document:
        document, palette = self.document, self.palette
        title = printable(" ".join(document.title.split())) or UNTITLED
        # A title that looks like a row or a number is set apart by quotes.
        texts = [palette.write(Sheet(drawing, each, document.budget)) for each in (title, f'"{title}"')]
        text = next((text for text in texts if palette.holds(text, drawing)), texts[0])
        return document._replace(text=text, title=title, drawing=drawing)

    @property
    def problem(self) -> str:
        """Why the text does not stand for the drawing, if it does not."""
        if self.palette.holds(self.document.text, self.drawing):
            return ""
        return f"A level file cannot hold this drawing. {self.palette.advice}"
