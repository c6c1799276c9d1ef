"""What the level editor needs to know of Helltaker: its signs, and how to read and write a drawing."""

from collections.abc import Mapping

from tileplan.games.grid_palette import GridPalette
from tileplan.games.helltaker.reader import read_header
from tileplan.games.helltaker.scene import APPEARANCES
from tileplan.model.draft import FREE, WALL, Cell
from tileplan.model.game import AddedSign, map_to_game_signs
from tileplan.model.palette import Drawing
from tileplan.model.scene import Appearance
from tileplan.printable import quote
from tileplan.reading.text import (
    LevelSection,
    Line,
    check_grid_size,
    measure_indentation,
    require_lines,
    span_lines,
)

_UPPER_CASE_LEGEND = {
    " ": (), "#": (WALL,), "H": ("hero",), "D": ("demoness",), "B": ("block",), "M": ("mob",), "K": ("key",),
    "L": ("lock",), "S": ("spikes",), "T": ("lowered",), "U": ("raised",), "O": ("block", "spikes"),
    "P": ("block", "lowered"), "Q": ("block", "raised"),
}  # fmt: skip
LEGEND = _UPPER_CASE_LEGEND | {sign.lower(): cell for sign, cell in _UPPER_CASE_LEGEND.items()}
"""The things that each sign puts on its cell. Keep their names, which the editor saves in browsers."""


def extend_legend(added_signs: Mapping[str, AddedSign]) -> dict[str, Cell]:
    """Return the things that each sign puts on its cell, including the signs that a mod adds."""
    added = {sign: {*things, *LEGEND[counts_as]} for sign, (things, counts_as) in added_signs.items()}
    return LEGEND | {sign: tuple(sorted(things)) for sign, things in added.items()}


class HelltakerPalette(GridPalette):
    """The editor's palette for Helltaker."""

    has_header = True
    default_budget = 40
    wall = (WALL,)
    advice = "A row or an outer column of nothing but floor would be lost: put a wall or a piece in it."

    def __init__(self, added_signs: Mapping[str, AddedSign], mod_looks: Mapping[str, Appearance]) -> None:
        """Make the palette. A mod may add signs, and give looks to its own things and to the game's."""
        super().__init__(
            extend_legend(added_signs), {**APPEARANCES, **mod_looks}, {"hero"}, {"hero", "demoness"}
        )
        self._counts_as = map_to_game_signs(added_signs)

    def make_blank(self) -> Drawing:
        return self.make_empty_drawing(9, 8)

    def find_section(self, text: str) -> LevelSection:
        lines = require_lines(text)
        # The reader does not know FREE, the ``?`` of a sketch, so it is given a copy with walls there.
        filled = [Line(number, row.replace(FREE, "#")) for number, row in lines]
        title, _, rows = read_header(filled, self._counts_as)
        title = lines[0].text.strip() if title else None
        return LevelSection(None, tuple(lines), title, span_lines(rows), span_lines(lines))

    def read_board(self, board: str) -> Drawing:
        rows = require_lines(board)
        margin = measure_indentation(rows)
        check_grid_size(rows, max(len(row.text) for row in rows) - margin)
        for row in rows:
            for sign in row.text[margin:]:
                if sign not in self.cell_by_sign:
                    raise row.make_error(f"unknown sign {quote(sign)}")
        return self.parse_rows([row.text[margin:] for row in rows])

    def write_board(self, drawing: Drawing) -> list[str]:
        return [self.format_row(row).rstrip() for row in drawing.rows]


def make_mod_palette(
    added_signs: Mapping[str, AddedSign], mod_looks: Mapping[str, Appearance]
) -> HelltakerPalette:
    """Return the palette for Helltaker with a mod. `design_tools.py` finds this function by name."""
    return HelltakerPalette(added_signs, mod_looks)


PALETTE = HelltakerPalette({}, {})
