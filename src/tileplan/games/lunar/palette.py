"""What the level editor needs to know of Lunar Lockout: its brushes, and how to read and write a drawing.

A thing on a cell is a robot's letter, or ``*`` for the port. A *free* cell has the mark ``?``, which asks the
generator to fill it. Browsers save unfinished drawings with these letters and marks, so do not change them.
A drawing always shows the port, although a file leaves out a port that is at the centre.
"""

from collections.abc import Iterator, Mapping, Sequence
from string import ascii_uppercase

from tileplan.errors import LevelError
from tileplan.games.lunar.generator import read_lunar_sketch, require_rectangle
from tileplan.games.lunar.reader import read_level, remove_spaces
from tileplan.games.lunar.rules import choose_red_robot
from tileplan.games.lunar.scene import PORT, make_robot_appearance
from tileplan.model.draft import FREE, Cell
from tileplan.model.palette import FREE_LOOK, Brush, Drawing, Palette
from tileplan.model.scene import FLOOR, Point, Sprite
from tileplan.printable import quote
from tileplan.reading.text import (
    PLACEHOLDER_TITLE,
    LevelSection,
    Line,
    check_grid_size,
    require_lines,
    span_lines,
)

_PORT = "*"
_OFFERED_HELPERS = "OYGPBVWA"
_ROBOTS_AND_FREE = {*ascii_uppercase, FREE}


class LunarPalette(Palette):
    """The editor's palette for Lunar Lockout."""

    has_header = True
    advice = "Only at the centre of the board can the port share its cell."

    def make_blank(self) -> Drawing:
        return _add_missing_port(Drawing.from_cells({}, range(5), range(5)))

    def list_brushes(self, drawing: Drawing) -> Sequence[Brush]:
        drawn_robots = _find_robots(drawing.cells)
        red_robot = choose_red_robot(drawn_robots)
        helpers = dict.fromkeys([*_OFFERED_HELPERS, *sorted(drawn_robots - {red_robot})])
        return [
            Brush("floor", (), "."),
            Brush("red robot", (red_robot,), red_robot),
            *(Brush(f"helper {robot}", (robot,), robot) for robot in helpers),
            Brush("port", (_PORT,), _PORT),
            Brush("free", (FREE,), FREE),
        ]

    def is_valid_cell(self, cell: Cell) -> bool:
        """Return whether the cell lists the port, if it has one, and then at most one robot or ``?``."""
        others = cell[1:] if cell[:1] == (_PORT,) else cell
        return len(others) <= 1 and _ROBOTS_AND_FREE.issuperset(others)

    def is_unique(self, thing: str) -> bool:
        return thing != FREE

    def describe_missing(self, drawing: Drawing) -> str:
        robots = _find_robots(drawing.cells)
        return "" if choose_red_robot(robots) in robots else "Paint the red robot."

    def make_sprites(self, cells: Mapping[Point, Cell]) -> Iterator[Sprite]:
        red_robot = choose_red_robot(_find_robots(cells))
        appearances = {_PORT: PORT, FREE: FREE_LOOK}
        for point, cell in cells.items():
            yield Sprite(FLOOR, point)
            for thing in cell:
                yield Sprite(
                    appearances.get(thing) or make_robot_appearance(thing, thing == red_robot), point
                )

    def paint(self, drawing: Drawing, point: Point, brush: Cell) -> Drawing:
        """Paint one cell. A robot or the port moves there from its old cell, and no brush erases the port."""
        cells = _erase(drawing, set(brush) - {FREE}).cells
        if brush == (_PORT,):
            cells[point] = (_PORT, *(thing for thing in cells[point] if thing != FREE))
        elif _PORT not in cells[point]:
            cells[point] = brush
        elif brush != (FREE,):
            cells[point] = (_PORT, *brush)
        return drawing.replace_cells(cells)

    def resize(self, drawing: Drawing, width: int, height: int) -> Drawing:
        """Resize the drawing. A port that was in the middle, or is cut off, moves to the new middle."""
        if _PORT in drawing.cells[_find_middle(drawing)]:
            drawing = _erase(drawing, {_PORT})
        return _add_missing_port(super().resize(drawing, width, height))

    def find_section(self, text: str) -> LevelSection:
        lines = require_lines(text)
        try:
            level = read_level(lines)
            rows, title = lines[-level.rules.height :], level.title
        except LevelError:
            sketch = read_lunar_sketch(text)
            rows, title = list(sketch.rows), sketch.title
        return LevelSection(None, tuple(lines), title, span_lines(rows), span_lines(lines))

    def read_board(self, board: str) -> Drawing:
        lines = require_lines(board)
        try:
            rules, (cells, _), *_ = read_level([PLACEHOLDER_TITLE, *lines])
        except LevelError:
            drawing = _read_unfinished(lines)
            things = [thing for cell in drawing.cells.values() for thing in cell]
            has_red_robot = "R" in things or "X" in things
            if has_red_robot and FREE not in things and len(set(things)) == len(things):
                raise  # no robot is missing or doubled and no cell is free, so painting would not help
            return drawing
        robots = {rules.get_point(cell): (robot,) for robot, cell in zip(rules.robots, cells, strict=True)}
        drawing = Drawing.from_cells(robots, range(rules.width), range(rules.height))
        return self.paint(drawing, rules.get_point(rules.port), (_PORT,))

    def write_board(self, drawing: Drawing) -> list[str]:
        has_centre = all(len(axis) % 2 == 1 for axis in drawing.axes)
        if has_centre and _PORT in drawing.cells[_find_middle(drawing)]:
            drawing = _erase(drawing, {_PORT})
        # A cell is written as its topmost thing, so a robot hides the port. The editor then shows `advice`.
        return ["".join(cell[-1] if cell else "." for cell in row) for row in drawing.rows]

    def _respell_rows(self, rows: Sequence[str], old_rows: Sequence[str]) -> list[str]:
        """Follow the old rows in their indentation, spaces between cells, dashes and letter case."""
        first, old_text = old_rows[0], "".join(old_rows)
        indent = first.removesuffix(first.lstrip())
        between_cells = " " if " " in first.strip() else ""
        spellings = {
            robot: robot.lower()
            for robot in ascii_uppercase
            if old_text.islower() or robot.lower() in old_text
        }
        if "-" in old_text:
            spellings["."] = "-"
        return [indent + between_cells.join(spellings.get(sign, sign) for sign in row) for row in rows]


def _read_unfinished(lines: Sequence[Line]) -> Drawing:
    """Read a board that may have free cells, a robot twice, or no red robot."""
    rows = [line._replace(text=remove_spaces(line.text).replace("-", ".").upper()) for line in lines]
    require_rectangle(rows)
    check_grid_size(rows, len(rows[0].text))
    for row in rows:
        if unknown := set(row.text) - {*_ROBOTS_AND_FREE, _PORT, "."}:
            raise row.make_error(f"unknown sign {quote(min(unknown))}")
    grid = tuple(tuple(() if sign == "." else (sign,) for sign in row.text) for row in rows)
    return _add_missing_port(Drawing(grid))


def _find_robots(cells: Mapping[Point, Cell]) -> set[str]:
    return {thing for cell in cells.values() for thing in cell} - {_PORT, FREE}


def _find_middle(drawing: Drawing) -> Point:
    """Return the middle cell. A side of even length has two middle cells, of which the later one is taken."""
    columns, rows = drawing.axes
    return columns[len(columns) // 2], rows[len(rows) // 2]


def _erase(drawing: Drawing, things: set[str]) -> Drawing:
    """Return the drawing without these things, wherever they are."""
    cells = drawing.cells
    return drawing.replace_cells(
        {point: tuple(thing for thing in cell if thing not in things) for point, cell in cells.items()}
    )


def _add_missing_port(drawing: Drawing) -> Drawing:
    """Return the drawing with a port in the middle, unless it has a port already."""
    cells, middle = drawing.cells, _find_middle(drawing)
    if any(_PORT in cell for cell in cells.values()):
        return drawing
    return drawing.replace_cells(cells | {middle: (_PORT, *cells[middle])})


PALETTE = LunarPalette()
