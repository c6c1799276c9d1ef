"""What the kits of all games with a text grid share: a sign for each cell, sketches and walls."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tileplan.errors import LevelError, UsageError
from tileplan.games.distances import distances
from tileplan.model.draft import FREE, WALL, Cell, Draft, DraftGrid, GeneratorSupport
from tileplan.model.game import OFFSETS
from tileplan.printable import quote
from tileplan.reading.split import find_boards, find_titles
from tileplan.reading.text import GridLayout, Line, check_grid_size, measure_indentation, split_lines

Legend = Mapping[str, Cell]
"""The things of each sign. Of signs that mean the same, the first is written."""


class Sketch(NamedTuple):
    rows: Sequence[Line]
    title: str | None = None


class GridKit(GeneratorSupport):
    def __init__(self, legend: Legend, sketch: Sketch, wanted: str) -> None:
        self._legend = legend
        self._sign_of = {cell: sign for sign, cell in reversed(list(legend.items()))}
        self._rows = [row.text for row in sketch.rows]
        self.width = max(map(len, self._rows))
        signs = {(x, y): sign for y, row in enumerate(self._rows) for x, sign in enumerate(row)}
        for (x, y), sign in signs.items():
            if sign not in legend and sign != FREE and self._rows[y][: x + 1].strip():
                raise sketch.rows[y].error(f"unknown sign {quote(sign)}; use {self._listed()} or {FREE}")
        drawn = tuple(legend.get(sign, ()) for sign in signs.values())
        free = tuple(index for index, sign in enumerate(signs.values()) if sign == FREE)
        super().__init__(DraftGrid(tuple(signs), drawn, free, sketch.title), self._wanted(wanted))

    def _listed(self) -> str:
        return " ".join(sorted(set(self._sign_of.values()) - {" "}))

    def _wanted(self, text: str) -> list[str]:
        signs = [sign for sign in text if sign in self._legend.keys() - {" "} or sign not in ", "]
        for sign in signs:
            if sign not in self._legend:
                raise UsageError(f"{quote(sign)} is no sign of this game; choose from {self._listed()}")
        return [self._sign_of[self._legend[sign]] for sign in signs]

    def fits(self, cell: Cell) -> bool:
        return cell in self._sign_of

    def get_signs(self, cell: Cell) -> Sequence[str]:
        return self._sign_of.get(cell, "")

    def get_things(self, sign: str) -> Cell:
        return self._legend[sign]

    def format_rows(self, draft: Draft) -> list[str]:
        """What the designer drew stays as it was written."""
        rows = [list(row) for row in self._rows]
        for (x, y), cell, drawn in zip(self.grid.points, draft, self.grid.drawn, strict=True):
            if cell != drawn or rows[y][x] == FREE:
                rows[y][x] = self._sign_of[cell]
        return list(map("".join, rows))

    def least(self, thing: str) -> int:
        """How many of a thing the designer has drawn or asked for."""
        drawn, wanted = (
            sum(thing in cell for cell in cells)
            for cells in (self.grid.drawn, map(self.get_things, self.wanted))
        )
        return max(drawn, wanted)

    def walled_in(self, draft: Draft, player: str) -> Draft:
        """With walls on the free cells that no way leads to."""
        open_cells = {
            point: index for index, point in enumerate(self.grid.points) if WALL not in draft[index]
        }
        start = [point for point, index in open_cells.items() if player in draft[index]]
        steps = OFFSETS.values()
        inside = distances(
            start,
            lambda at: [
                ((at[0] + dx, at[1] + dy), 1) for dx, dy in steps if (at[0] + dx, at[1] + dy) in open_cells
            ],
        )
        outside = {index for point, index in open_cells.items() if point not in inside} & set(self.grid.free)
        return tuple((WALL,) if index in outside else cell for index, cell in enumerate(draft))


def blank_sketch(size: tuple[int, int], wall: str = "") -> Sketch:
    """All free, within a frame of walls if the game has any."""
    width, height = size
    rows = [FREE * width] * height
    if wall:
        if min(size) < 3:
            raise UsageError("the size includes the walls, so it must be at least 3x3")
        rows = [wall * width, *[wall + FREE * (width - 2) + wall] * (height - 2), wall * width]
    return Sketch([Line(number, row) for number, row in enumerate(rows, 1)])


def read_sketch(text: str, layout: GridLayout, stand_in: str) -> Sketch:
    """To tell rows from remarks, each free cell is taken for the sign `stand_in`."""
    lines = [line for line in split_lines(text, layout.keeps_spaces) if line.text.strip()]
    filled = [line._replace(text=line.text.replace(FREE, stand_in)) for line in lines]
    boards, end = find_boards(filled, layout) if filled else ([], [])
    if not boards:
        raise LevelError("there is no grid")
    for board in boards[1:]:
        if board.above or not layout.has_header:
            raise (board.above or board.rows)[0].error(
                "a sketch is one grid, and this line is not part of it"
            )
    as_written = {line.number: line for line in lines}
    rows = [as_written[row.number] for board in boards for row in board.rows]
    above, end = ([as_written[line.number] for line in each] for each in (boards[0].above, end))
    [title] = find_titles([boards[0]._replace(above=above, rows=rows)], end, layout)
    check_grid_size(rows, max(len(row.text) for row in rows))
    margin = 0 if layout.keeps_spaces else measure_indentation(rows)
    return Sketch([row._replace(text=row.text[margin:]) for row in rows], title)
