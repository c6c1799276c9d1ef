"""Lunar Lockout for the editor. A drawing always shows the port, which a file leaves out at the centre."""

from collections.abc import Iterator, Mapping, Sequence
from string import ascii_uppercase

from tileplan.errors import LevelError
from tileplan.games.lunar.generator import red_among, require_a_rectangle, sketch_in
from tileplan.games.lunar.reader import read_level
from tileplan.games.lunar.scene import PORT, look_of
from tileplan.model.draft import FREE, Cell
from tileplan.model.palette import FREE_LOOK, Brush, Drawing, DrawnLevel, Palette
from tileplan.model.scene import FLOOR, Point, Sprite
from tileplan.printable import quote
from tileplan.reading.text import split_lines

_PORT = PORT.glyph
_HELPERS = "OYGPBVWA"
_SIGNS = {*ascii_uppercase, FREE}


class LunarPalette(Palette):
    supports_budget = True
    advice = "Only at the centre of the board can the port share its cell."

    def make_blank(self) -> DrawnLevel:
        return DrawnLevel(_with_port(Drawing.from_cells({}, range(5), range(5))))

    def list_brushes(self, drawing: Drawing) -> Sequence[Brush]:
        drawn = _robots(drawing.cells)
        red = red_among(drawn)
        robots = dict.fromkeys([red, *_HELPERS, *sorted(drawn)])
        return [
            Brush("floor", (), "."),
            *(Brush("red robot" if each == red else f"helper {each}", (each,), each) for each in robots),
            Brush("port", (_PORT,), _PORT),
            Brush("free", (FREE,), FREE),
        ]

    def fits(self, cell: Cell) -> bool:
        others = cell[cell[:1] == (_PORT,) :]
        return len(others) <= 1 and _SIGNS.issuperset(others)

    def make_sprites(self, cells: Mapping[Point, Cell]) -> Iterator[Sprite]:
        red, looks = red_among(_robots(cells)), {_PORT: PORT, FREE: FREE_LOOK}
        for at, cell in cells.items():
            yield Sprite(FLOOR, at)
            yield from (Sprite(looks.get(thing) or look_of(thing, thing == red), at) for thing in cell)

    def paint(self, drawing: Drawing, at: Point, brush: Cell) -> Drawing:
        cells = _without(drawing, set(brush) - {FREE}).cells
        if brush == (_PORT,):
            cells[at] = (_PORT, *(thing for thing in cells[at] if thing != FREE))
        elif _PORT not in cells[at]:
            cells[at] = brush
        elif brush != (FREE,):
            cells[at] = (_PORT, *brush)
        return drawing.replace_cells(cells)

    def resize(self, drawing: Drawing, width: int, height: int) -> Drawing:
        if _PORT in drawing.cells[_middle(drawing)]:
            drawing = _without(drawing, {_PORT})
        return _with_port(super().resize(drawing, width, height))

    def read(self, text: str) -> DrawnLevel:
        if not (lines := split_lines(text)):
            raise LevelError("the file is empty")
        try:
            rules, (cells, _), title, budget, _ = read_level(lines)
        except LevelError:
            sheet = self._read_unfinished(text)
            things = [thing for cell in sheet.drawing.cells.values() for thing in cell]
            if {"R", "X"} & set(things) and FREE not in things and len(set(things)) == len(things):
                raise  # the board is finished, so painting would not mend the fault
            return sheet
        placed = {rules.position(cell): (robot,) for robot, cell in zip(rules.robots, cells, strict=True)}
        drawing = Drawing.from_cells(placed, range(rules.width), range(rules.height))
        return DrawnLevel(self.paint(drawing, rules.position(rules.port), (_PORT,)), title or "", budget)

    def _read_unfinished(self, text: str) -> DrawnLevel:
        rows, title = sketch_in(text)
        require_a_rectangle(rows)
        for row in rows:
            if strangers := set(row.text.upper()) - {*_SIGNS, _PORT, "."}:
                raise row.error(f"unknown sign {quote(min(strangers))}")
        grid = tuple(tuple((sign,) * (sign != ".") for sign in row.text.upper()) for row in rows)
        return DrawnLevel(_with_port(Drawing(grid)), title or "")

    def write(self, sheet: DrawnLevel) -> str:
        drawing, budget = sheet.drawing, [] if sheet.budget is None else [str(sheet.budget)]
        has_centre = all(len(axis) % 2 for axis in drawing.axes)
        if has_centre and _PORT in drawing.cells[_middle(drawing)]:
            drawing = _without(drawing, {_PORT})
        rows = ("".join(cell[-1] if cell else "." for cell in row) for row in drawing.rows)
        return "\n".join([sheet.title, *budget, *rows, ""])


def _robots(cells: Mapping[Point, Cell]) -> set[str]:
    return {thing for cell in cells.values() for thing in cell} - {_PORT, FREE}


def _middle(drawing: Drawing) -> Point:
    columns, rows = drawing.axes
    return columns[len(columns) // 2], rows[len(rows) // 2]


def _without(drawing: Drawing, things: set[str]) -> Drawing:
    return drawing.replace_cells(
        {at: tuple(t for t in cell if t not in things) for at, cell in drawing.cells.items()}
    )


def _with_port(drawing: Drawing) -> Drawing:
    cells, middle = drawing.cells, _middle(drawing)
    if any(_PORT in cell for cell in cells.values()):
        return drawing
    return drawing.replace_cells(cells | {middle: (_PORT, *cells[middle])})


PALETTE = LunarPalette()
