"""What an editor must know of a game: what can be painted on a cell, and how a drawing becomes a file."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.model.draft import FREE, Cell
from tileplan.model.scene import Appearance, Point, Sprite

FREE_LOOK = Appearance("free: for the generator", "dashed", FREE, "grey", lettered=True)


class Drawing(NamedTuple):
    """A level as a designer has it. It may be unfinished, or have free cells."""

    rows: tuple[tuple[Cell, ...], ...]
    corner: Point = (0, 0)
    """Where the game's scenes have its first cell."""

    @staticmethod
    def from_cells(cells: Mapping[Point, Cell], columns: range, rows: range, bare: Cell = ()) -> "Drawing":
        grid = tuple(tuple(cells.get((x, y), bare) for x in columns) for y in rows)
        return Drawing(grid, (columns.start, rows.start))

    @property
    def axes(self) -> tuple[range, range]:
        (left, top), width = self.corner, len(self.rows[0])
        return range(left, left + width), range(top, top + len(self.rows))

    @property
    def cells(self) -> dict[Point, Cell]:
        left, top = self.corner
        return {(x, y): cell for y, row in enumerate(self.rows, top) for x, cell in enumerate(row, left)}

    def replace_cells(self, cells: Mapping[Point, Cell]) -> "Drawing":
        return Drawing.from_cells(cells, *self.axes)


class DrawnLevel(NamedTuple):
    """All that a file says."""

    drawing: Drawing
    title: str = ""
    budget: int | None = None


class Brush(NamedTuple):
    name: str
    cell: Cell
    key: str = ""
    """The sign to type for it."""


class Palette(ABC):
    """One for each game. It must pickle, to reach a worker."""

    supports_budget = False
    """Whether the game's files can."""
    needs_budget = False
    floor: Cell = ()
    wall: Cell | None = None
    advice = ""
    """What a drawing needs, to be written to a file."""

    @abstractmethod
    def make_blank(self) -> DrawnLevel: ...

    @abstractmethod
    def list_brushes(self, drawing: Drawing) -> Sequence[Brush]: ...

    @abstractmethod
    def fits(self, cell: Cell) -> bool:
        """Whether these things can share a cell."""

    @abstractmethod
    def make_sprites(self, cells: Mapping[Point, Cell]) -> Iterator[Sprite]:
        """From the bottom up."""

    @abstractmethod
    def paint(self, drawing: Drawing, at: Point, brush: Cell) -> Drawing: ...

    @abstractmethod
    def read(self, text: str) -> DrawnLevel:
        """As the game's reader would, but it takes an unfinished level too."""

    @abstractmethod
    def write(self, sheet: DrawnLevel) -> str: ...

    def represents(self, text: str, drawing: Drawing) -> bool:
        """Whether a file would be read as this drawing."""
        try:
            return self._is_same(self.read(text).drawing, drawing)
        except LevelError:
            return False

    def _is_same(self, one: Drawing, other: Drawing) -> bool:
        return one.rows == other.rows

    def resize(self, drawing: Drawing, width: int, height: int) -> Drawing:
        """It changes at the right and at the bottom, where a frame of walls stays one."""
        columns = self._stretched(list(zip(*drawing.rows, strict=True)), width)
        return drawing._replace(rows=tuple(self._stretched(list(zip(*columns, strict=True)), height)))

    def _stretched(self, lines: list[tuple[Cell, ...]], count: int) -> list[tuple[Cell, ...]]:
        end = lines[-1:] if min(len(lines), count) > 1 and set(lines[-1]) == {self.wall} else []
        inner = lines[: len(lines) - len(end)]
        across = (set(cells) for cells in zip(*lines, strict=True))
        new = tuple(cells.pop() if cells == {self.wall} else self.floor for cells in across)
        return [*inner, *[new] * count][: count - len(end)] + end
