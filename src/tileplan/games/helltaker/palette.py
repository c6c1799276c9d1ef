"""What the level editor needs to know of Helltaker: its signs, and how to read and write a drawing."""

from tileplan.errors import LevelError
from tileplan.games.grid_palette import GridPalette
from tileplan.games.helltaker.reader import read_header
from tileplan.games.helltaker.scene import APPEARANCES
from tileplan.model.draft import FREE, WALL
from tileplan.model.palette import DrawnLevel
from tileplan.printable import quote
from tileplan.reading.text import Line, check_grid_size, measure_indentation, split_lines

_UPPER_CASE_LEGEND = {
    " ": (), "#": (WALL,), "H": ("hero",), "D": ("demoness",), "B": ("block",), "M": ("mob",), "K": ("key",),
    "L": ("lock",), "S": ("spikes",), "T": ("lowered",), "U": ("raised",), "O": ("block", "spikes"),
    "P": ("block", "lowered"), "Q": ("block", "raised"),
}  # fmt: skip
LEGEND = _UPPER_CASE_LEGEND | {sign.lower(): cell for sign, cell in _UPPER_CASE_LEGEND.items()}
"""The things that each sign puts on its cell. Keep their names, which the editor saves in browsers."""


class HelltakerPalette(GridPalette):
    """The editor's palette for Helltaker."""

    supports_budget = needs_budget = True
    wall = (WALL,)
    advice = "A row or an outer column of nothing but floor would be lost: put a wall or a piece in it."

    def make_blank(self) -> DrawnLevel:
        return DrawnLevel(self.make_empty_drawing(9, 8), budget=40)

    def read(self, text: str) -> DrawnLevel:
        if not (lines := split_lines(text)):
            raise LevelError("the file is empty")
        # The reader does not know FREE, the ``?`` of a sketch, so it is given a copy with walls there.
        # The title and the rows are then taken from the original lines.
        title, budget, rows = read_header([Line(number, row.replace(FREE, "#")) for number, row in lines])
        title = lines[0].text.strip() if title else ""
        rows = lines[-len(rows) :]
        margin = measure_indentation(rows)
        check_grid_size(rows, max(len(row.text) for row in rows) - margin)
        for row in rows:
            for sign in row.text[margin:]:
                if sign not in self.cell_by_sign:
                    raise row.make_error(f"unknown sign {quote(sign)}")
        return DrawnLevel(self.parse_rows([row.text[margin:] for row in rows]), title, budget)

    def write(self, level: DrawnLevel) -> str:
        header = [level.title] if level.budget is None else [level.title, str(level.budget)]
        rows = [self.format_row(row).rstrip() for row in level.drawing.rows]
        return "\n".join([*header, *rows, ""])


PALETTE = HelltakerPalette(LEGEND, APPEARANCES, {"hero"})
