"""What the level generator must know of games whose files are text grids. model/draft.py has the terms."""

from collections.abc import Container, Mapping, Sequence, Set
from typing import NamedTuple

from tileplan.errors import LevelError, UsageError
from tileplan.model.distances import compute_distances
from tileplan.model.draft import FREE, WALL, Cell, Draft, DraftGrid, GeneratorSupport
from tileplan.model.game import OFFSETS
from tileplan.model.scene import Point
from tileplan.printable import quote
from tileplan.reading.split import find_boards, find_captions
from tileplan.reading.text import GridLayout, Line, check_grid_size, measure_indentation, split_lines


class Sketch(NamedTuple):
    """The rows and the title of a grid with ``?`` on its free cells, which the generator is to fill."""

    rows: Sequence[Line]
    title: str | None = None


def refuse_free_as_sign(signs: Container[str]) -> None:
    """Raise a UsageError if a game has the sign that marks the free cells of a sketch."""
    if FREE in signs:
        raise UsageError(f"{FREE} is a sign of this game, so it cannot mark the free cells")


class GridGeneratorSupport(GeneratorSupport):
    """The base class for a game in whose files each cell is written as one sign."""

    def __init__(
        self, cell_by_sign: Mapping[str, Cell], sketch: Sketch, signs: str, mod_things: Set[str] = frozenset()
    ) -> None:
        """Read the sketch and the `signs` that ``--with`` demands in the level, and refuse unknown signs.

        If several signs in `cell_by_sign` mean the same, the generator writes the first. `mod_things`
        are the things that a mod adds to the game.
        """
        self._cell_by_mod_thing: dict[str, Cell] = {}
        """For each thing of a mod, the whole cell of its sign, which also has what the sign counts as."""
        cell_by_sign = {sign: self._join_mod_things(cell, mod_things) for sign, cell in cell_by_sign.items()}
        self._cell_by_sign, self.mod_things = cell_by_sign, list(self._cell_by_mod_thing)
        self._sign_by_cell = {cell: sign for sign, cell in reversed(list(cell_by_sign.items()))}
        self._rows = [row.text for row in sketch.rows]
        self.width = max(map(len, self._rows))
        sign_at = {(x, y): sign for y, row in enumerate(self._rows) for x, sign in enumerate(row)}
        for (x, y), sign in sign_at.items():
            # A row may be indented, even in a game in which a space is no sign.
            if sign not in cell_by_sign and sign != FREE and not self._rows[y][: x + 1].isspace():
                raise sketch.rows[y].make_error(
                    f"unknown sign {quote(sign)}; use {self._format_signs()} or {FREE}"
                )
        drawn = tuple(cell_by_sign.get(sign, ()) for sign in sign_at.values())
        free = tuple(index for index, sign in enumerate(sign_at.values()) if sign == FREE)
        super().__init__(DraftGrid(tuple(sign_at), drawn, free, sketch.title), self._parse_signs(signs))
        self.demanded_mod_things = frozenset(filter(self.count_required, self.mod_things))

    def _join_mod_things(self, cell: Cell, mod_things: Set[str]) -> Cell:
        """Return the cell with its mod's things joined into one, since things are moved one at a time."""
        if joined := " ".join(thing for thing in cell if thing in mod_things):
            cell = tuple(sorted([joined, *(thing for thing in cell if thing not in mod_things)]))
            self._cell_by_mod_thing.setdefault(joined, cell)
        return cell

    def add_implied_things(self, draft: Draft) -> Draft:
        def complete_cell(cell: Cell) -> Cell:
            is_lone_thing = len(cell) == 1 and not self.is_valid_cell(cell)
            return self._cell_by_mod_thing.get(cell[0], cell) if is_lone_thing else cell

        return tuple(map(complete_cell, draft)) if self.mod_things else draft

    def _format_signs(self) -> str:
        """Return the game's signs as an error message lists them."""
        return " ".join(sorted(set(self._sign_by_cell.values()) - {" "}))

    def _parse_signs(self, text: str) -> list[str]:
        """Return the signs in the text of ``--with``, each as the generator would write it."""
        separators = " " if "," in self._cell_by_sign else ", "
        signs = [sign for sign in text if sign not in separators]
        for sign in signs:
            if sign not in self._cell_by_sign:
                raise UsageError(f"{quote(sign)} is no sign of this game; choose from {self._format_signs()}")
        return [self._sign_by_cell[self._cell_by_sign[sign]] for sign in signs]

    def is_valid_cell(self, cell: Cell) -> bool:
        return cell in self._sign_by_cell

    def get_signs(self, cell: Cell) -> Sequence[str]:
        return self._sign_by_cell.get(cell, "")

    def get_things(self, sign: str) -> Cell:
        return self._cell_by_sign[sign]

    def format_rows(self, draft: Draft) -> list[str]:
        """Return the rows of the grid. A cell that is still as the designer drew it keeps its sign."""
        rows = [list(row) for row in self._rows]
        for (x, y), cell, drawn in zip(self.grid.points, draft, self.grid.drawn, strict=True):
            if cell != drawn or rows[y][x] == FREE:
                rows[y][x] = self._sign_by_cell[cell]
        return list(map("".join, rows))

    def count_required(self, thing: str) -> int:
        """Return how many of a thing the designer has drawn or has asked for, whichever is more."""
        drawn = sum(thing in cell for cell in self.grid.drawn)
        asked_for = sum(thing in self.get_things(sign) for sign in self.required_signs)
        return max(drawn, asked_for)

    def wall_off_unreachable(self, draft: Draft, player: str) -> Draft:
        """Return the draft with a wall on each free cell that walls cut off from the thing `player`."""
        open_cells = {at: index for index, at in enumerate(self.grid.points) if WALL not in draft[index]}

        def list_edges(at: Point) -> list[tuple[Point, int]]:
            x, y = at
            return [((x + dx, y + dy), 1) for dx, dy in OFFSETS.values() if (x + dx, y + dy) in open_cells]

        starts = [at for at, index in open_cells.items() if player in draft[index]]
        reachable = compute_distances(starts, list_edges)
        cut_off = {index for at, index in open_cells.items() if at not in reachable} & set(self.grid.free)
        return tuple((WALL,) if index in cut_off else cell for index, cell in enumerate(draft))


def make_blank_sketch(size: tuple[int, int], wall: str = "") -> Sketch:
    """Return a sketch of free cells. If the sign for a `wall` is given, its outer cells are walls."""
    width, height = size
    rows = [FREE * width] * height
    if wall:
        if min(size) < 3:
            raise UsageError("the size includes the walls, so it must be at least 3x3")
        inner_rows = [wall + FREE * (width - 2) + wall] * (height - 2)
        rows = [wall * width, *inner_rows, wall * width]
    return Sketch([Line(number, row) for number, row in enumerate(rows, 1)])


def read_sketch(text: str, layout: GridLayout, placeholder: str) -> Sketch:
    """Return the sketch in a text, which must hold exactly one grid.

    The game's `layout` does not know the sign ``?``. So while it tells rows from comments, each ``?`` is
    replaced by `placeholder`, which must be one of the game's signs.
    """
    lines = [line for line in split_lines(text, layout.keeps_spaces) if line.text.strip()]
    filled = [line._replace(text=line.text.replace(FREE, placeholder)) for line in lines]
    boards, below = find_boards(filled, layout) if filled else ([], [])
    if not boards:
        raise LevelError("there is no grid")
    # If the layout has a header (a title and a budget), a blank line does not end the grid.
    first, *others = boards
    for board in others:
        if board.above or not layout.has_header:
            stray_line, *_ = board.above or board.rows
            raise stray_line.make_error("a sketch is one grid, and this line is not part of it")
    as_written = {line.number: line for line in lines}
    rows = [as_written[row.number] for board in boards for row in board.rows]
    above = [as_written[line.number] for line in first.above]
    below = [as_written[line.number] for line in below]
    [(title, _)] = find_captions([first._replace(above=above, rows=rows)], below, layout)
    check_grid_size(rows, max(len(row.text) for row in rows))
    margin = 0 if layout.keeps_spaces else measure_indentation(rows)
    return Sketch([row._replace(text=row.text[margin:]) for row in rows], title)
