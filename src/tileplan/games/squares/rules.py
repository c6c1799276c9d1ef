"""The rules of Game About Squares."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tileplan.games.memo import Cached, Memo, cached
from tileplan.games.sequences import without
from tileplan.model.game import DIRECTIONS, OFFSETS, MoveSummary, Piece, Rules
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

    def is_won(self, state: State) -> bool:
        cells = state[0]
        for square, goal in self._goal_cells:  # noqa: SIM110 - all() is three times slower here
            if cells[square] != goal:
                return False
        return True

    def successors(self, state: State) -> Iterator[tuple[str, State, int]]:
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

    def explain_illegal(self, state: State, action: str) -> str:
        return f"clicking {action} would move a square off the board"

    def describe_move(self, state: State, action: str, after: State) -> str:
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

    def summarize_move(self, state: State, action: str, after: State) -> MoveSummary:
        clicked, *pushed = self._moved(state, action, after)
        events = [f"pushing {self.colours[square]}" for square in pushed]
        for square in (clicked, *pushed):
            if (facing := after[1][square]) != state[1][square]:
                who = "turning" if square == clicked else f"{self.colours[square]} turns"
                events.append(f"{who} {DIRECTIONS[facing]}")
        return MoveSummary(f"{action} {DIRECTIONS[state[1][clicked]]}", events)

    def _moved(self, state: State, action: str, after: State) -> list[int]:
        """The square that was clicked, then those that it pushed."""
        clicked = state[0][self.colours.index(action)]
        row = [square for square, cell in enumerate(state[0]) if after[0][square] != cell]
        return sorted(row, key=lambda square: abs(state[0][square] - clicked))


def remove_each_piece(rules: Squares, start: State) -> Iterator[tuple[Piece, Squares, State]]:
    cells, facings = start
    for index, colour in enumerate(rules.colours):
        goals = without(rules.goals, index)
        if any(goals):
            fewer = rules._replace(colours=without(rules.colours, index), goals=goals)
            square, goal = rules.position(cells[index]), rules.goals[index]
            piece = Piece(
                f"{colour} square{' and its goal' if goal else ''}", [square, goal] if goal else [square]
            )
            yield piece, fewer, (without(cells, index), facings[:index] + facings[index + 1 :])
    for at in rules.arrows:
        arrows = {other: direction for other, direction in rules.arrows.items() if other != at}
        yield Piece(f"arrow at {at[0]},{at[1]}", [at]), rules._replace(arrows=arrows), start
