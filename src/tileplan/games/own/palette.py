"""Any grid game for the editor, from its signs alone. A cell with no things at all is not there."""

from collections.abc import Mapping, Sequence, Set
from itertools import dropwhile

from tileplan.games.grid_palette import GridPalette
from tileplan.games.own.grid import Legend, heading, rows_in
from tileplan.games.own.scene import Style, is_a_person, looks_for
from tileplan.model.draft import Cell
from tileplan.model.palette import Brush, Drawing, DrawnLevel
from tileplan.model.scene import Point

_FIRST_CELL = (1, 1)


class OwnPalette(GridPalette):
    advice = "A gap can only lie at the end of a row, and the rows must not look like remarks."

    def __init__(self, legend: Legend, styles: Mapping[str, Style], moving: Set[str]) -> None:
        signs = sorted(legend.signs, key=lambda sign: (len(legend.cells[sign]), sign))
        cells = {sign: tuple(sorted(set(legend.signs[sign]))) for sign in signs}
        things = sorted({thing for cell in cells.values() for thing in cell} | moving)
        looks = looks_for(things, moving, legend.signs, styles)
        people = {thing for thing in things if is_a_person(thing, styles)}
        things.sort(key=lambda thing: (not looks[thing].ground, thing in moving, thing in people))
        super().__init__(cells, {thing: looks[thing] for thing in things}, people)
        self.floor, self.wall = cells[signs[0]], cells.get("#")

    def make_blank(self) -> DrawnLevel:
        return DrawnLevel(self.framed(*(8, 7) if self.wall else (4, 4))._replace(corner=_FIRST_CELL))

    def list_brushes(self, drawing: Drawing) -> Sequence[Brush]:
        return [*super().list_brushes(drawing), *[Brush("gap", ())] * (self.wall is None)]

    def fits(self, cell: Cell) -> bool:
        return not cell or super().fits(cell)

    def paint(self, drawing: Drawing, at: Point, brush: Cell) -> Drawing:
        return self._writable(super().paint(drawing, at, brush))

    def resize(self, drawing: Drawing, width: int, height: int) -> Drawing:
        return self._writable(super().resize(drawing, width, height))

    def _writable(self, drawing: Drawing) -> Drawing:
        """Floor fills the gaps that a row of text cannot have, and an edge that is all gaps goes."""
        rows = []
        for row in drawing.rows:
            used = [x for x, cell in enumerate(row) if cell]
            inside = range(0 if " " in self.legend else used[0], used[-1]) if used else ()
            rows.append(tuple(cell or self.floor if x in inside else cell for x, cell in enumerate(row)))
        for _ in range(4):
            rows = list(zip(*reversed(list(dropwhile(lambda row: not any(row), rows))), strict=True))
        return drawing._replace(rows=tuple(rows) or ((self.floor,),))

    def read(self, text: str) -> DrawnLevel:
        rows, title = rows_in(text, self.legend)
        return DrawnLevel(self.drawing_of(rows)._replace(corner=_FIRST_CELL), title or "")

    def write(self, sheet: DrawnLevel) -> str:
        ends = (max((x for x, cell in enumerate(row, 1) if cell), default=0) for row in sheet.drawing.rows)
        rows = (self.signs_for(row[:end]) for row, end in zip(sheet.drawing.rows, ends, strict=True))
        return "\n".join([*heading(sheet.title, self.legend), *rows, ""])
