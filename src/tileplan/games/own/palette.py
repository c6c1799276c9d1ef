"""The editor's palette for any grid game, made from the game's signs alone."""

from collections.abc import Mapping, Sequence, Set
from itertools import dropwhile

from tileplan.games.grid_palette import GridPalette
from tileplan.games.own.grid import SignTable, find_grid, format_title_lines, read_rows
from tileplan.games.own.scene import PictureStyle, choose_looks, is_person
from tileplan.model.draft import Cell
from tileplan.model.palette import Brush, Drawing
from tileplan.model.scene import Point
from tileplan.reading.text import LevelSection, span_lines, split_lines

TOP_LEFT = (1, 1)
"""The facts ``on/2`` count columns and rows from 1."""


class OwnPalette(GridPalette):
    """The palette of a game whose encoding defines its signs.

    Every sign puts at least one thing on its cell, even the sign for the floor. A cell without things is a
    *gap*, which is not part of the board.
    """

    advice = "A row must not consist of gaps alone, and must not look like a comment."

    def __init__(self, table: SignTable, styles: Mapping[str, PictureStyle], moving_things: Set[str]) -> None:
        # The sign for the floor comes first, since table.cells leaves the floor out and so is empty for it.
        signs = sorted(table.signs, key=lambda sign: (len(table.cells[sign]), sign))
        cells = {sign: tuple(sorted(set(table.signs[sign]))) for sign in signs}
        things = sorted({thing for cell in cells.values() for thing in cell} | moving_things)
        looks = choose_looks(things, moving_things, table.signs, styles)
        people = {thing for thing in things if is_person(thing, styles)}
        # The ground is drawn first, then the things that stay, then those that move, and people last.
        things.sort(key=lambda thing: (not looks[thing].is_ground, thing in moving_things, thing in people))
        super().__init__(
            cells, {thing: looks[thing] for thing in things}, unique_things=people, needed_things=people
        )
        self.floor, self.wall = cells[signs[0]], cells.get("#")
        self.keeps_spaces = " " in cells

    def make_blank(self) -> Drawing:
        width, height = (8, 7) if self.wall else (4, 4)
        return self.make_empty_drawing(width, height)._replace(corner=TOP_LEFT)

    def list_brushes(self, drawing: Drawing) -> Sequence[Brush]:
        """Return the usual brushes. A game without walls also gets one for gaps, to shape its board."""
        brushes = super().list_brushes(drawing)
        return [*brushes, Brush("gap", ())] if self.wall is None else brushes

    def is_valid_cell(self, cell: Cell) -> bool:
        return not cell or super().is_valid_cell(cell)

    def paint(self, drawing: Drawing, at: Point, brush: Cell) -> Drawing:
        return self._make_writable(super().paint(drawing, at, brush))

    def resize(self, drawing: Drawing, width: int, height: int) -> Drawing:
        return self._make_writable(super().resize(drawing, width, height))

    def _make_writable(self, drawing: Drawing) -> Drawing:
        """Fill the gaps that a file cannot express, and cut off outer rows and columns that are all gaps."""
        rows = [self._fill_inner_gaps(row) for row in drawing.rows]
        for _ in range(4):  # cut at the top and turn by a quarter, once for each side
            remaining = list(dropwhile(lambda row: not any(row), rows))
            rows = list(zip(*reversed(remaining), strict=True))
        one_floor_cell = ((self.floor,),)
        return drawing._replace(rows=tuple(rows) or one_floor_cell)

    def _fill_inner_gaps(self, row: tuple[Cell, ...]) -> tuple[Cell, ...]:
        """Return the row with floor in the gaps that a line of text cannot express.

        A line can express gaps at its end, and also gaps at its start if a space is no sign.
        """
        used = [x for x, cell in enumerate(row) if cell]
        if not used:
            return row
        inner = range(0 if " " in self.cell_by_sign else used[0], used[-1])
        return tuple(self.floor if x in inner and not cell else cell for x, cell in enumerate(row))

    def find_section(self, text: str) -> LevelSection:
        rows, title = find_grid(text, self.cell_by_sign)
        extent = span_lines(split_lines(text, self.keeps_spaces))
        return LevelSection(None, tuple(rows), title, span_lines(rows), extent)

    def read_board(self, board: str) -> Drawing:
        rows, _ = read_rows(board, self.cell_by_sign)
        return self.parse_rows(rows)._replace(corner=TOP_LEFT)

    def write_board(self, drawing: Drawing) -> list[str]:
        lines = []
        for row in drawing.rows:
            length_without_gaps = max((x for x, cell in enumerate(row, 1) if cell), default=0)
            lines.append(self.format_row(row[:length_without_gaps]))
        return lines

    def format_title(self, title: str) -> str:
        return "".join(format_title_lines(title, self.cell_by_sign))
