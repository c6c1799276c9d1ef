"""What the palettes of all games with a text grid share: a sign for each cell, and a look for each thing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set

from tileplan.model.draft import FREE, Cell
from tileplan.model.palette import FREE_LOOK, Brush, Drawing, Palette
from tileplan.model.scene import FLOOR, Appearance, Point, Sprite


class GridPalette(Palette):
    def __init__(
        self, legend: Mapping[str, Cell], looks: Mapping[str, Appearance], singles: Set[str]
    ) -> None:
        """`looks` go from the bottom up. A thing among `singles` moves when it is painted again."""
        self.legend = {**legend, FREE: legend.get(FREE, (FREE,))}
        self.sign_of = {cell: sign for sign, cell in reversed(self.legend.items())}
        self._looks, self._singles = {FREE: FREE_LOOK, **looks}, singles

    def list_brushes(self, drawing: Drawing) -> Sequence[Brush]:
        """A cell that two brushes make together needs none of its own."""
        cells = [set(cell) for cell in reversed(self.sign_of)]
        signs = (sign for sign, cell in self.legend.items() if self.sign_of[cell] == sign)
        return [
            Brush(self._name_of(self.legend[sign]), self.legend[sign], sign.strip())
            for sign in signs
            if not (whole := set(self.legend[sign])) or whole != set().union(*(c for c in cells if c < whole))
        ]

    def _name_of(self, cell: Cell) -> str:
        things = [thing for thing in reversed(self._looks) if thing in cell and thing not in self.floor]
        return " on ".join(self._looks[thing].short_name for thing in things) or "floor"

    def fits(self, cell: Cell) -> bool:
        return cell in self.sign_of

    def make_sprites(self, cells: Mapping[Point, Cell]) -> Iterator[Sprite]:
        for at, cell in cells.items():
            looks = [look for thing, look in self._looks.items() if thing in cell]
            if (cell or not self.floor) and not any(look.ground for look in looks):
                yield Sprite(FLOOR, at)
            yield from (Sprite(look, at) for look in looks)

    def paint(self, drawing: Drawing, at: Point, brush: Cell) -> Drawing:
        cells = drawing.cells
        for thing in self._singles & set(brush):
            if len(places := [point for point, cell in cells.items() if thing in cell]) == 1:
                cells[places[0]] = self._most_of(set(cells[places[0]]) - {thing}, ())
        is_eraser = set(brush) <= set(self.floor)
        cells[at] = brush if is_eraser else self._most_of({*cells[at], *brush}, brush)
        return drawing.replace_cells(cells)

    def _most_of(self, things: Set[str], kept: Cell) -> Cell:
        """As many of these things as one sign can stand for."""
        fitting = (cell for cell in self.sign_of if set(kept) <= set(cell) <= things)
        return max(fitting, key=len, default=self.floor)

    def framed(self, width: int, height: int) -> Drawing:
        edge = self.wall or self.floor
        inside = {(x, y): self.floor for x in range(1, width - 1) for y in range(1, height - 1)}
        return Drawing.from_cells(inside, range(width), range(height), edge)

    def drawing_of(self, rows: Sequence[str]) -> Drawing:
        width = max(map(len, rows))
        return Drawing(
            tuple((*(self.legend.get(sign, ()) for sign in row), *[()] * (width - len(row))) for row in rows)
        )

    def signs_for(self, cells: Iterable[Cell]) -> str:
        return "".join(self.sign_of.get(cell, " ") for cell in cells)
