"""The editor's palette for games whose level files are text grids."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set

from tileplan.model.draft import FREE, Cell
from tileplan.model.palette import FREE_LOOK, Brush, Drawing, Palette
from tileplan.model.scene import FLOOR, Appearance, Point, Sprite
from tileplan.reading.text import Line, measure_indentation


class GridPalette(Palette):
    """The base class for a game in whose files each cell is written as one sign."""

    def __init__(
        self,
        cell_by_sign: Mapping[str, Cell],
        looks: Mapping[str, Appearance],
        unique_things: Set[str],
        needed_things: Set[str],
    ) -> None:
        """Make the palette of a game's signs. If several signs mean the same, the editor writes the first.

        `looks` has the appearance of each thing, from the lowest layer to the highest. Painting one of the
        `unique_things`, such as the hero, moves it if the drawing has exactly one. The designer is asked to
        paint any of the `needed_things` that an invalid level lacks.
        """
        self.cell_by_sign = {**cell_by_sign, FREE: cell_by_sign.get(FREE, (FREE,))}
        """The things that each sign stands for, including the sign of a free cell."""
        self._sign_by_cell = {cell: sign for sign, cell in reversed(self.cell_by_sign.items())}
        self._looks, self._unique_things = {FREE: FREE_LOOK, **looks}, unique_things
        self._needed_things = needed_things

    def list_brushes(self, drawing: Drawing) -> Sequence[Brush]:
        """Return a brush for each kind of cell, except for combinations such as a box on a goal."""
        return [
            Brush(self._name_cell(cell), cell, sign.strip())
            for sign, cell in self.cell_by_sign.items()
            if self._sign_by_cell[cell] == sign and not self._is_combination(cell)
        ]

    def _is_combination(self, cell: Cell) -> bool:
        """Return whether signs with fewer things add up to these, as "box" and "goal" do to "box on goal"."""
        things = set(cell)
        parts = (other for other in self._sign_by_cell if set(other) < things)
        return bool(things) and things == set().union(*parts)

    def _name_cell(self, cell: Cell) -> str:
        """Return a name such as "block on spikes"."""
        things = [thing for thing in reversed(self._looks) if thing in cell and thing not in self.floor]
        return " on ".join(self._looks[thing].short_name for thing in things) or "floor"

    def is_valid_cell(self, cell: Cell) -> bool:
        return cell in self._sign_by_cell

    def is_unique(self, thing: str) -> bool:
        return thing in self._unique_things

    def describe_missing(self, drawing: Drawing) -> str:
        counts = Counter(thing for row in drawing.rows for cell in row for thing in cell)
        missing = [thing for thing in self._looks if thing in self._needed_things and not counts[thing]]
        if missing:
            return f"Paint {' and '.join(f'the {self._looks[thing].short_name}' for thing in missing)}."
        repeated = (thing for thing in sorted(self._unique_things) if counts[thing] > 1)
        return next((f"Erase all but one {self._looks[thing].short_name}." for thing in repeated), "")

    def make_sprites(self, cells: Mapping[Point, Cell]) -> Iterator[Sprite]:
        for at, cell in cells.items():
            looks = [look for thing, look in self._looks.items() if thing in cell]
            # In a game whose floor is a thing, a cell without things is a gap in the board.
            is_gap = not cell and bool(self.floor)
            if not is_gap and not any(look.is_ground for look in looks):
                yield Sprite(FLOOR, at)
            yield from (Sprite(look, at) for look in looks)

    def paint(self, drawing: Drawing, at: Point, brush: Cell) -> Drawing:
        """Add the brush's things to a cell, keeping as many old ones as possible. The floor brush erases."""
        cells = drawing.cells
        for thing in self._unique_things & set(brush):
            points = [point for point, cell in cells.items() if thing in cell]
            if len(points) == 1:
                [point] = points
                cells[point] = self._find_fullest_cell(set(cells[point]) - {thing}, required=())
        is_eraser = set(brush) <= set(self.floor)
        cells[at] = brush if is_eraser else self._find_fullest_cell({*cells[at], *brush}, required=brush)
        return drawing.replace_cells(cells)

    def _find_fullest_cell(self, things: Set[str], required: Cell) -> Cell:
        """Return as many of the things as one sign can stand for, with all `required` ones, or else floor."""
        candidates = (cell for cell in self._sign_by_cell if set(required) <= set(cell) <= things)
        return max(candidates, key=len, default=self.floor)

    def make_empty_drawing(self, width: int, height: int) -> Drawing:
        """Return a drawing of bare floor. If the game has walls, its outer cells are walls."""
        inside = {(x, y): self.floor for x in range(1, width - 1) for y in range(1, height - 1)}
        return Drawing.from_cells(inside, range(width), range(height), default=self.wall or self.floor)

    def parse_rows(self, rows: Sequence[str]) -> Drawing:
        """Return the drawing of some rows of signs. Short rows are filled up with empty cells."""
        cells = {
            (x, y): self.cell_by_sign.get(sign, ())
            for y, row in enumerate(rows)
            for x, sign in enumerate(row)
        }
        return Drawing.from_cells(cells, range(max(map(len, rows))), range(len(rows)))

    def _respell_rows(self, rows: Sequence[str], old_rows: Sequence[str]) -> list[str]:
        """Keep the sign of each unchanged cell, and give the others the sign that is most used for them."""
        indent = old_rows[0][: measure_indentation([Line(0, row) for row in old_rows], self.keeps_spaces)]
        old_rows = [row[len(indent) :] for row in old_rows]
        rarest_first = reversed(Counter("".join(old_rows)).most_common())
        usual_signs = {self.cell_by_sign.get(sign): sign for sign, _ in rarest_first}

        def respell(sign: str, old_sign: str) -> str:
            if (cell := self.cell_by_sign.get(sign)) is None:  # a space that stands for a gap
                return sign
            return old_sign if self.cell_by_sign.get(old_sign) == cell else usual_signs.get(cell, sign)

        old_rows += [""] * len(rows)
        return [
            indent + "".join(respell(sign, old_row[x : x + 1]) for x, sign in enumerate(row))
            for row, old_row in zip(rows, old_rows, strict=False)
        ]

    def format_row(self, cells: Iterable[Cell]) -> str:
        """Return one row of cells as signs. A cell that no sign stands for is written as a space."""
        return "".join(self._sign_by_cell.get(cell, " ") for cell in cells)
