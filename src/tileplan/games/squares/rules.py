"""The rules of Game About Squares."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tileplan.games.memo import Cached, Memo, cached
from tileplan.model.game import DIRECTIONS, OFFSETS, Gist, Rules
from tileplan.model.scene import Point

State = tuple[tuple[int, ...], str]
"""Each square's cell, and the direction that each faces."""


class Board(NamedTuple):
    """A level's fixed parts. Cells are numbered, but the board is never built: it may be huge."""

    colours: tuple[str, ...]
    goals: tuple[Point | None, ...]
    arrows: Mapping[Point, str]
    columns: range
    rows: range


class Squares(Board, Cached, Rules[State]):
    """The rules on one board."""

    @property
    def actions(self) -> tuple[str, ...]:
        return self.colours

    def cell(self, point: Point) -> int:
        return (point[1] - self.rows.start) * len(self.columns) + point[0] - self.columns.start

    def position(self, cell: int) -> Point:
        row, column = divmod(cell, len(self.columns))
        return self.columns[column], self.rows[row]

    def ahead(self, point: Point, direction: str) -> Point | None:
        x, y = point[0] + OFFSETS[direction][0], point[1] + OFFSETS[direction][1]
        return (x, y) if x in self.columns and y in self.rows else None

    @cached
    def _steps(self) -> Memo[tuple[int, str], tuple[int, str] | None]:
        return Memo(self._step)

    def _step(self, move: tuple[int, str]) -> tuple[int, str] | None:
        """The next cell in a direction with its arrow, if any, or None past the edge."""
        ahead = self.ahead(self.position(move[0]), move[1])
        return None if ahead is None else (self.cell(ahead), self.arrows.get(ahead, ""))

    @cached
    def _goal_cells(self) -> list[tuple[int, int]]:
        return [(square, self.cell(goal)) for square, goal in enumerate(self.goals) if goal is not None]

    def won(self, state: State) -> bool:
        cells = state[0]
        for square, goal in self._goal_cells:  # noqa: SIM110 - all() is three times slower here
            if cells[square] != goal:
                return False
        return True

    def moves(self, state: State) -> Iterator[tuple[str, State, int]]:
        cells, facings = state
        steps = self._steps
        for clicked, direction in enumerate(facings):
            moved, turned, square = list(cells), facings, clicked
            while step := steps[cells[square], direction]:
                target, arrow = step
                moved[square] = target
                if arrow:
                    turned = turned[:square] + arrow + turned[square + 1 :]
                if target not in cells:
                    yield self.colours[clicked], (tuple(moved), turned), 1
                    break
                square = cells.index(target)

    def refusal(self, state: State, action: str) -> str:
        return f"clicking {action} would move a square off the board"

    def story(self, state: State, action: str, after: State) -> str:
        row = self._moved(state, action, after)
        events = [f"{action} moves {DIRECTIONS[state[1][row[0]]]}"]
        if row[1:]:
            events.append(f"pushes {' and '.join(self.colours[square] for square in row[1:])}")
        for square in row:
            if after[1][square] != state[1][square]:
                events.append(f"{self.colours[square]} turns {DIRECTIONS[after[1][square]]}")
            if self.position(after[0][square]) == self.goals[square]:
                events.append(f"{self.colours[square]} is home")
        return ", ".join(events)

    def gist(self, state: State, action: str, after: State) -> Gist:
        clicked, *pushed = self._moved(state, action, after)
        events = [f"pushing {self.colours[square]}" for square in pushed]
        for square in (clicked, *pushed):
            if (facing := after[1][square]) != state[1][square]:
                who = "turning" if square == clicked else f"{self.colours[square]} turns"
                events.append(f"{who} {DIRECTIONS[facing]}")
        return Gist(f"{action} {DIRECTIONS[state[1][clicked]]}", events)

    def _moved(self, state: State, action: str, after: State) -> list[int]:
        """The square that was clicked, then those that it pushed."""
        clicked = state[0][self.colours.index(action)]
        row = [square for square, cell in enumerate(state[0]) if after[0][square] != cell]
        return sorted(row, key=lambda square: abs(state[0][square] - clicked))
