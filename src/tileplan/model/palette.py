"""Drawings of levels, and the interface through which the studio's editor learns about a game.

A `Palette` says what can be painted on a cell, and converts between a drawing and its *board*: the
lines of a level file that describe the cells, without the title, the budget and the comments around them.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.model.draft import FREE, Cell
from tileplan.model.scene import Appearance, Point, Sprite
from tileplan.reading.text import LevelSection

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


class Brush(NamedTuple):
    """Something that the designer can paint with. The names of the fields are keys in the page's JSON."""

    name: str
    cell: Cell
    """The things that the brush puts on a cell."""
    key: str = ""
    """The character that the designer can type for this brush, if there is one."""


class Palette(ABC):
    """All that the editor must know of one game. It is sent to worker processes, so it must pickle."""

    has_header = False
    """Whether the game's reader expects a title above the board, and takes a budget between the two."""
    default_budget: int | None = None
    """The budget of a new level. Only a game whose level files must state a budget has one."""
    keeps_spaces = False
    """Whether a space stands for a cell even at the end of a line."""
    separator = ""
    """The line that is put between two levels of a file."""
    floor: Cell = ()
    """The things on a cell of bare floor."""
    wall: Cell | None = None
    """The things on a cell of wall, or None if the game has no walls."""
    advice = ""
    """What the designer is told when a level file cannot hold the drawing."""

    @abstractmethod
    def make_blank(self) -> Drawing:
        """Return the empty drawing that a new level starts with."""

    @abstractmethod
    def list_brushes(self, drawing: Drawing) -> Sequence[Brush]:
        """Return the brushes to offer for this drawing."""

    @abstractmethod
    def is_valid_cell(self, cell: Cell) -> bool:
        """Return whether these things can share a cell."""

    @abstractmethod
    def is_unique(self, thing: str) -> bool:
        """Return whether a level has this thing only once, so that painting it moves it."""

    @abstractmethod
    def describe_missing(self, drawing: Drawing) -> str:
        """Return a sentence on what to paint or erase to make the drawing a level, or ``""`` if not known."""

    @abstractmethod
    def make_sprites(self, cells: Mapping[Point, Cell]) -> Iterator[Sprite]:
        """Yield the sprites that show these cells. On each cell, the lowest sprite comes first."""

    @abstractmethod
    def paint(self, drawing: Drawing, at: Point, brush: Cell) -> Drawing:
        """Return the drawing after one of its cells has been painted. `brush` is a `Brush.cell`."""

    @abstractmethod
    def find_section(self, text: str) -> LevelSection:
        """Return the parts of a file with one level, which may be unfinished, or raise a LevelError."""

    @abstractmethod
    def read_board(self, board: str) -> Drawing:
        """Return the drawing of a board. Unlike the game's reader, this accepts an unfinished level."""

    @abstractmethod
    def write_board(self, drawing: Drawing) -> list[str]:
        """Return the lines of a drawing's board, in the game's usual spelling."""

    def format_title(self, title: str) -> str:
        """Return the line that gives a level its title, or ``""`` if the game's files can have none."""
        return title

    def update_board(self, lines: Sequence[str], drawing: Drawing) -> list[str]:
        """Return the lines of a board, changed no more than is needed for them to describe the drawing."""
        with suppress(LevelError):
            updated = self._change_lines(lines, drawing)
            if self.is_read_as(updated, drawing):
                return updated
        return self.write_board(drawing)

    def _change_lines(self, lines: Sequence[str], drawing: Drawing) -> list[str]:
        """Return the lines with the changed rows replaced. This suits a board with one line for each row."""
        old_rows, new_rows = self.write_board(self.read_board("\n".join(lines))), self.write_board(drawing)
        row_indices = [index for index, line in enumerate(lines) if line.strip() or self.keeps_spaces]
        respelled = self._respell_rows(new_rows, [lines[index] for index in row_indices])
        changed = list(lines)
        for index, old, new, line in zip(row_indices, old_rows, new_rows, respelled, strict=False):
            if new != old:
                changed[index] = line
        if len(new_rows) < len(row_indices):
            return changed[: row_indices[len(new_rows) - 1] + 1]
        return changed + respelled[len(row_indices) :]

    def _respell_rows(self, rows: Sequence[str], old_rows: Sequence[str]) -> list[str]:
        """Return rows from `write_board` with the indentation and the signs that the file has used so far."""
        return list(rows)

    def is_read_as(self, lines: Sequence[str], drawing: Drawing) -> bool:
        """Return whether a board with these lines would be read as this drawing."""
        try:
            return self._is_same(self.read_board("\n".join(lines)), drawing)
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
