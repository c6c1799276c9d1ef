"""Drawings of levels, and the interface through which the studio's editor learns about a game.

A `Palette` says what can be painted on a cell, and converts between a drawing and the text of a level file.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.model.draft import FREE, Cell
from tileplan.model.scene import Appearance, Point, Sprite

FREE_LOOK = Appearance("free: for the generator", "dashed", FREE, "grey", shows_glyph=True)
"""The appearance of a cell that is left for the generator to fill."""


class Drawing(NamedTuple):
    """A rectangle of cells in the editor. It may be an unfinished level, or have free cells.

    The names of the fields are JSON keys that the page reads and browsers store, so they must not change.
    """

    rows: tuple[tuple[Cell, ...], ...]
    corner: Point = (0, 0)
    """The position of the top left cell, in the coordinates of the game's scenes."""

    @staticmethod
    def from_cells(cells: Mapping[Point, Cell], columns: range, rows: range, default: Cell = ()) -> "Drawing":
        """Return the drawing of these columns and rows. It has `default` wherever `cells` has nothing."""
        grid = tuple(tuple(cells.get((x, y), default) for x in columns) for y in rows)
        return Drawing(grid, (columns.start, rows.start))

    @property
    def axes(self) -> tuple[range, range]:
        """The x coordinates of the columns, and the y coordinates of the rows."""
        left, top = self.corner
        return range(left, left + len(self.rows[0])), range(top, top + len(self.rows))

    @property
    def cells(self) -> dict[Point, Cell]:
        """A new dictionary of the cells by their positions."""
        left, top = self.corner
        return {(x, y): cell for y, row in enumerate(self.rows, top) for x, cell in enumerate(row, left)}

    def replace_cells(self, cells: Mapping[Point, Cell]) -> "Drawing":
        """Return a drawing of the same rectangle that has these cells instead."""
        return Drawing.from_cells(cells, *self.axes)


class DrawnLevel(NamedTuple):
    """Everything that a level file says, in the editor's form."""

    drawing: Drawing
    title: str = ""
    budget: int | None = None


class Brush(NamedTuple):
    """Something that the designer can paint with. The names of the fields are keys in the page's JSON."""

    name: str
    cell: Cell
    """The things that the brush puts on a cell."""
    key: str = ""
    """The character that the designer can type for this brush, if there is one."""


class Palette(ABC):
    """All that the editor must know of one game. It is sent to worker processes, so it must pickle."""

    supports_budget = False
    """Whether the game's level files can state a budget."""
    needs_budget = False
    """Whether the game's level files must state a budget."""
    floor: Cell = ()
    """The things on a cell of bare floor."""
    wall: Cell | None = None
    """The things on a cell of wall, or None if the game has no walls."""
    advice = ""
    """What the designer is told when a level file cannot hold the drawing."""

    @abstractmethod
    def make_blank(self) -> DrawnLevel:
        """Return the empty level that a new document starts with."""

    @abstractmethod
    def list_brushes(self, drawing: Drawing) -> Sequence[Brush]:
        """Return the brushes to offer for this drawing."""

    @abstractmethod
    def is_valid_cell(self, cell: Cell) -> bool:
        """Return whether these things can share a cell."""

    @abstractmethod
    def make_sprites(self, cells: Mapping[Point, Cell]) -> Iterator[Sprite]:
        """Yield the sprites that show these cells. On each cell, the lowest sprite comes first."""

    @abstractmethod
    def paint(self, drawing: Drawing, at: Point, brush: Cell) -> Drawing:
        """Return the drawing after one of its cells has been painted. `brush` is a `Brush.cell`."""

    @abstractmethod
    def read(self, text: str) -> DrawnLevel:
        """Return the level in a file's text. Unlike the game's reader, this accepts an unfinished level."""

    @abstractmethod
    def write(self, level: DrawnLevel) -> str:
        """Return the text of the level's file."""

    def is_read_as(self, text: str, drawing: Drawing) -> bool:
        """Return whether a file with this text would be read as this drawing."""
        try:
            return self._is_same(self.read(text).drawing, drawing)
        except LevelError:
            return False

    def _is_same(self, one: Drawing, other: Drawing) -> bool:
        """Return whether two drawings show the same level."""
        return one.rows == other.rows

    def resize(self, drawing: Drawing, width: int, height: int) -> Drawing:
        """Return the drawing, extended or cut at the right and at the bottom. A frame of walls is kept."""
        columns = self._resize_lines(list(zip(*drawing.rows, strict=True)), width)
        rows = self._resize_lines(list(zip(*columns, strict=True)), height)
        return drawing._replace(rows=tuple(rows))

    def _resize_lines(self, lines: list[tuple[Cell, ...]], count: int) -> list[tuple[Cell, ...]]:
        """Return `count` rows or columns, by adding or dropping some at the end.

        A last line that is all wall stays last. A new line is floor, except where all old lines have a wall.
        """
        crossing_lines = (set(cells) for cells in zip(*lines, strict=True))
        new_line = tuple(cells.pop() if cells == {self.wall} else self.floor for cells in crossing_lines)
        padding = [new_line] * count
        if len(lines) > 1 and count > 1 and set(lines[-1]) == {self.wall}:
            *inner, border = lines
            return [*(inner + padding)[: count - 1], border]
        return (lines + padding)[:count]
