"""Helltaker for the editor."""

from tileplan.errors import LevelError
from tileplan.games.grid_palette import GridPalette
from tileplan.games.helltaker.reader import read_header
from tileplan.games.helltaker.scene import LOOKS
from tileplan.model.draft import FREE, WALL
from tileplan.model.palette import DrawnLevel
from tileplan.printable import quote
from tileplan.reading.text import Line, check_grid_size, measure_indentation, split_lines

_CAPITALS = {
    " ": (), "#": (WALL,), "H": ("hero",), "D": ("demoness",), "B": ("block",), "M": ("mob",), "K": ("key",),
    "L": ("lock",), "S": ("spikes",), "T": ("lowered",), "U": ("raised",), "O": ("block", "spikes"),
    "P": ("block", "lowered"), "Q": ("block", "raised"),
}  # fmt: skip
LEGEND = _CAPITALS | {sign.lower(): cell for sign, cell in _CAPITALS.items()}


class HelltakerPalette(GridPalette):
    supports_budget = needs_budget = True
    wall = (WALL,)
    advice = "A row or an outer column of nothing but floor would be lost: put a wall or a piece in it."

    def make_blank(self) -> DrawnLevel:
        return DrawnLevel(self.framed(9, 8), budget=40)

    def read(self, text: str) -> DrawnLevel:
        if not (lines := split_lines(text)):
            raise LevelError("the file is empty")
        # To tell rows from the title, a free cell is taken for a wall.
        title, budget, rows = read_header([Line(number, row.replace(FREE, "#")) for number, row in lines])
        title, rows = title and lines[0].text.strip(), lines[-len(rows) :]
        margin = measure_indentation(rows)
        check_grid_size(rows, max(len(row.text) for row in rows) - margin)
        for row in rows:
            if strangers := [sign for sign in row.text[margin:] if sign not in self.legend]:
                raise row.error(f"unknown sign {quote(strangers[0])}")
        return DrawnLevel(self.drawing_of([row.text[margin:] for row in rows]), title or "", budget)

    def write(self, sheet: DrawnLevel) -> str:
        budget = [] if sheet.budget is None else [str(sheet.budget)]
        return "\n".join(
            [sheet.title, *budget, *(self.signs_for(row).rstrip() for row in sheet.drawing.rows), ""]
        )


PALETTE = HelltakerPalette(LEGEND, LOOKS, {"hero"})
