"""The rules of Lunar Lockout."""

from collections.abc import Iterator
from typing import NamedTuple

from tileplan.games.memo import Cached, Memo, cached
from tileplan.games.sequences import without
from tileplan.model.game import DIRECTIONS, OFFSETS, MoveSummary, Piece, Rules

State = tuple[tuple[int, ...], int]
"""Each robot's cell, the red one's first, and the same cells as a bit set."""


def state_of(cells: tuple[int, ...]) -> State:
    return cells, sum(1 << cell for cell in cells)


class Board(NamedTuple):
    """A board. The cell at x, y is ``y * width + x``."""

    width: int
    height: int
    port: int
    robots: str
    """Their letters, the red robot's first."""


class Lunar(Board, Cached, Rules[State]):
    """The rules on one board."""

    @cached
    def actions(self) -> tuple[str, ...]:
        return tuple(robot + direction for robot in self.robots for direction in DIRECTIONS)

    def position(self, cell: int) -> tuple[int, int]:
        return cell % self.width, cell // self.width

    def ray(self, cell: int, direction: str) -> list[int]:
        """The cells in that direction, nearest first."""
        (x, y), (dx, dy) = self.position(cell), OFFSETS[direction]
        cells = []
        while 0 <= (x := x + dx) < self.width and 0 <= (y := y + dy) < self.height:
            cells.append(y * self.width + x)
        return cells

    @cached
    def _sight(self) -> Memo[int, int]:
        return Memo(self._row_and_column)

    def _row_and_column(self, cell: int) -> int:
        return sum(1 << other for direction in DIRECTIONS for other in self.ray(cell, direction))

    @cached
    def _stops(self) -> Memo[tuple[int, int], list[tuple[str, int]]]:
        return Memo(self._find_stops)

    def _find_stops(self, view: tuple[int, int]) -> list[tuple[str, int]]:
        """Each slide's direction and end, from a cell and the robots in its row and column."""
        cell, others = view
        stops = []
        for direction in DIRECTIONS:
            ray = self.ray(cell, direction)
            if free := next((steps for steps, ahead in enumerate(ray) if others >> ahead & 1), 0):
                stops.append((direction, ray[free - 1]))
        return stops

    def is_won(self, state: State) -> bool:
        return state[0][0] == self.port

    def compute_key(self, state: State) -> int:
        # Helpers are interchangeable.
        return state[1] << 16 | state[0][0]

    def successors(self, state: State) -> Iterator[tuple[str, State, int]]:
        cells, occupied = state
        sight, stops = self._sight, self._stops
        for index, cell in enumerate(cells):
            for direction, stop in stops[cell, occupied & sight[cell]]:
                moved = list(cells)
                moved[index] = stop
                yield self.robots[index] + direction, (tuple(moved), occupied ^ 1 << cell | 1 << stop), 1

    def explain_illegal(self, state: State, action: str) -> str:
        robot, direction = action[0], action[1]
        ray = self.ray(state[0][self.robots.index(robot)], direction)
        if ray and ray[0] in state[0]:
            return f"{robot} cannot slide {DIRECTIONS[direction]}: a robot is right next to it"
        return f"{robot} cannot slide {DIRECTIONS[direction]}: no robot would stop it"

    def describe_move(self, state: State, action: str, after: State) -> str:
        told = f"{action[0]} slides {DIRECTIONS[action[1]]} against {self._blocker(action, after)}"
        return f"{told} and stops on the port" if self.is_won(after) else told

    def summarize_move(self, state: State, action: str, after: State) -> MoveSummary:
        events = [f"against {self._blocker(action, after)}", *["stopping on the port"] * self.is_won(after)]
        return MoveSummary(f"{action[0]} {DIRECTIONS[action[1]]}", events)

    def _blocker(self, action: str, after: State) -> str:
        stop = after[0][self.robots.index(action[0])]
        return self.robots[after[0].index(self.ray(stop, action[1])[0])]


def remove_each_piece(rules: Lunar, start: State) -> Iterator[tuple[Piece, Lunar, State]]:
    for index, robot in enumerate(rules.robots[1:], 1):
        fewer = rules._replace(robots=rules.robots.replace(robot, ""))
        yield (
            Piece(f"robot {robot}", [rules.position(start[0][index])]),
            fewer,
            state_of(without(start[0], index)),
        )
