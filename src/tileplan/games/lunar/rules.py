"""The rules of Lunar Lockout, its moves described in English, and how to remove a helper from a level."""

from collections.abc import Iterator, Set
from typing import NamedTuple

from tileplan.games.memo import Memo, PickledWithoutCache, cached_property
from tileplan.model.game import (
    DIRECTIONS,
    OFFSETS,
    MoveSummary,
    Piece,
    PieceVerbs,
    PlacedPiece,
    Rules,
    describe_cell,
)

LunarState = tuple[tuple[int, ...], int]
"""A state is ``(cells, occupied)``.

``cells`` has the cell of each robot, in the order of the board's ``robots``. ``occupied`` has the same cells
as a bit set, which is an integer whose bit n is 1 if a robot is on cell n.
"""

RED = 0
"""The index of the red robot, in a board's ``robots`` and in a state's ``cells``."""


def make_state(cells: tuple[int, ...]) -> LunarState:
    """Return the state in which the robots are on these cells."""
    return cells, sum(1 << cell for cell in cells)


def choose_red_robot(robots: Set[str]) -> str:
    """Return the red robot's letter: X if the `robots` include X but not R, and otherwise R."""
    return "X" if "X" in robots and "R" not in robots else "R"


def split_action(action: str) -> tuple[str, str]:
    """Return the robot and the direction of an action such as ``Pd``."""
    return action[:1], action[1:2]


class LunarBoard(NamedTuple):
    """The parts of a level that never change. The cell at x, y has the number ``y * width + x``."""

    width: int
    height: int
    port: int
    robots: str
    """The letters of the robots, beginning with the red one."""


class LunarRules(LunarBoard, PickledWithoutCache, Rules[LunarState]):
    """The rules of Lunar Lockout on one board."""

    @cached_property
    def actions(self) -> tuple[str, ...]:
        return tuple(robot + direction for robot in self.robots for direction in DIRECTIONS)

    def get_point(self, cell: int) -> tuple[int, int]:
        """Return the x and y of a cell."""
        return cell % self.width, cell // self.width

    def cast_ray(self, cell: int, direction: str) -> list[int]:
        """Return the cells that lie in a direction from a cell, from its neighbour to the board's edge."""
        (x, y), (dx, dy) = self.get_point(cell), OFFSETS[direction]
        cells = []
        while 0 <= (x := x + dx) < self.width and 0 <= (y := y + dy) < self.height:
            cells.append(y * self.width + x)
        return cells

    @cached_property
    def _row_and_column(self) -> Memo[int, int]:
        """For each cell, the other cells of its row and its column, as a bit set."""
        return Memo(self._compute_row_and_column)

    def _compute_row_and_column(self, cell: int) -> int:
        return sum(1 << other for direction in DIRECTIONS for other in self.cast_ray(cell, direction))

    @cached_property
    def _slides(self) -> Memo[tuple[int, int], list[tuple[str, int]]]:
        """For each legal slide of a robot, its direction and the cell on which the robot stops.

        The key is the robot's cell, and the bit set of the other robots in its row and its column. No other
        robot matters, so many states share an entry.
        """
        return Memo(self._compute_slides)

    def _compute_slides(self, key: tuple[int, int]) -> list[tuple[str, int]]:
        cell, others = key
        slides = []
        for direction in DIRECTIONS:
            ray = self.cast_ray(cell, direction)
            # An illegal slide gets the length 0: another robot is right ahead, or none is ahead at all.
            length = next((index for index, ahead in enumerate(ray) if others >> ahead & 1), 0)
            if length:
                slides.append((direction, ray[length - 1]))
        return slides

    def is_won(self, state: LunarState) -> bool:
        cells, _ = state
        return cells[RED] == self.port

    def compute_key(self, state: LunarState) -> int:
        """Pack the occupied cells and the red robot's cell, which fits in 16 bits, into one number.

        States that differ only in which helper stands where get the same key.
        """
        cells, occupied = state
        return occupied << 16 | cells[RED]

    def successors(self, state: LunarState) -> Iterator[tuple[str, LunarState, int]]:
        cells, occupied = state
        row_and_column, slides = self._row_and_column, self._slides
        for index, cell in enumerate(cells):
            for direction, stop in slides[cell, occupied & row_and_column[cell]]:
                new_cells = list(cells)
                new_cells[index] = stop
                successor = tuple(new_cells), (occupied ^ (1 << cell)) | (1 << stop)
                yield self.robots[index] + direction, successor, 1

    def explain_illegal(self, state: LunarState, action: str) -> str:
        cells, _ = state
        robot, direction = split_action(action)
        ray = self.cast_ray(cells[self.robots.index(robot)], direction)
        if ray and ray[0] in cells:
            return f"{robot} cannot slide {DIRECTIONS[direction]}: a robot is right next to it"
        return f"{robot} cannot slide {DIRECTIONS[direction]}: no robot would stop it"

    def describe_move(self, state: LunarState, action: str, after: LunarState) -> str:
        robot, direction = split_action(action)
        text = f"{robot} slides {DIRECTIONS[direction]} against {self._find_stopper(robot, direction, after)}"
        return f"{text} and stops on the port" if self.is_won(after) else text

    def summarize_move(self, state: LunarState, action: str, after: LunarState) -> MoveSummary:
        robot, direction = split_action(action)
        events = [f"against {self._find_stopper(robot, direction, after)}"]
        if self.is_won(after):
            events.append("stopping on the port")
        return MoveSummary(f"{robot} {DIRECTIONS[direction]}", events)

    def _find_stopper(self, robot: str, direction: str, after: LunarState) -> str:
        """Return the letter of the robot that has just stopped a slide."""
        cells, _ = after
        next_cell, *_ = self.cast_ray(cells[self.robots.index(robot)], direction)
        return self.robots[cells.index(next_cell)]


def locate_pieces(rules: LunarRules, state: LunarState) -> Iterator[PlacedPiece]:
    """Yield each robot of a state. The red one is a piece like the others, since no player walks about."""
    cells, _ = state
    for robot, (x, y) in zip(rules.robots, map(rules.get_point, cells), strict=True):
        yield PlacedPiece(f"robot {robot}", PieceVerbs(move="slide {}"), (x, y), describe_cell(y + 1, x + 1))


def remove_each_piece(rules: LunarRules, start: LunarState) -> Iterator[tuple[Piece, LunarRules, LunarState]]:
    """For each helper, yield that helper, and the rules and the start state of the level without it."""
    cells, _ = start
    for index, robot in enumerate(rules.robots):
        if index != RED:
            piece = Piece(f"robot {robot}", [rules.get_point(cells[index])])
            new_rules = rules._replace(robots=rules.robots.replace(robot, ""))
            yield piece, new_rules, make_state(cells[:index] + cells[index + 1 :])
