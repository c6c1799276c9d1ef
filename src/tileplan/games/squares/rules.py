"""The rules of Game About Squares, descriptions of its moves, and copies of a level with one piece removed.

In this file a square is an index into the board's ``colours``. A point is a pair ``(x, y)``, and a cell is
the integer that `SquaresRules.get_cell` gives for a point.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tileplan.games.memo import Memo, PickledWithoutCache, cached_property
from tileplan.model.game import DIRECTIONS, OFFSETS, MoveSummary, Piece, PieceVerbs, PlacedPiece, Rules
from tileplan.model.scene import Point

SquaresState = tuple[tuple[int, ...], str]
"""A state is ``(cells, facings)``: each square's cell and direction. In ``"dl"``, two face down and left."""


class SquaresBoard(NamedTuple):
    """The parts of a level that never change. The board may be huge, so it is stored as two ranges."""

    colours: tuple[str, ...]
    """The name of each square."""
    goals: tuple[Point | None, ...]
    """The goal of each square, or None for a square that has no goal."""
    arrows: Mapping[Point, str]
    """The direction of the arrow on each point that has one."""
    columns: range
    """The values of x that are on the board."""
    rows: range
    """The values of y that are on the board."""


class SquaresRules(SquaresBoard, PickledWithoutCache, Rules[SquaresState]):
    """The rules of Game About Squares on one board."""

    @property
    def actions(self) -> tuple[str, ...]:
        return self.colours

    def get_cell(self, point: Point) -> int:
        """Return the number of the cell at a point. The cells are numbered row by row."""
        x, y = point
        return (y - self.rows.start) * len(self.columns) + x - self.columns.start

    def get_point(self, cell: int) -> Point:
        """Return the x and y of a cell."""
        row, column = divmod(cell, len(self.columns))
        return self.columns[column], self.rows[row]

    @cached_property
    def _steps(self) -> Memo[tuple[int, str], tuple[int, str] | None]:
        """For a cell and a direction, the next cell and its arrow, or None if that is off the board.

        The arrow is a direction, or empty if the next cell has no arrow.
        """
        return Memo(self._compute_step)

    def _compute_step(self, key: tuple[int, str]) -> tuple[int, str] | None:
        cell, direction = key
        (x, y), (dx, dy) = self.get_point(cell), OFFSETS[direction]
        if x + dx not in self.columns or y + dy not in self.rows:
            return None
        ahead = x + dx, y + dy
        return self.get_cell(ahead), self.arrows.get(ahead, "")

    @cached_property
    def _goal_cells(self) -> list[tuple[int, int]]:
        """Each square that has a goal, with the cell of that goal."""
        return [(square, self.get_cell(goal)) for square, goal in enumerate(self.goals) if goal is not None]

    def is_won(self, state: SquaresState) -> bool:
        cells, _ = state
        for square, goal in self._goal_cells:  # noqa: SIM110 - all() is three times slower here
            if cells[square] != goal:
                return False
        return True

    def successors(self, state: SquaresState) -> Iterator[tuple[str, SquaresState, int]]:
        cells, facings = state
        steps = self._steps
        for clicked, direction in enumerate(facings):
            new_cells, new_facings, square = list(cells), facings, clicked
            # Move the clicked square, and then each one that it pushes. If one would leave the board,
            # the loop ends without a successor.
            while step := steps[cells[square], direction]:
                target, arrow = step
                new_cells[square] = target
                if arrow:
                    new_facings = new_facings[:square] + arrow + new_facings[square + 1 :]
                if target not in cells:
                    yield self.colours[clicked], (tuple(new_cells), new_facings), 1
                    break
                square = cells.index(target)

    def explain_illegal(self, state: SquaresState, action: str) -> str:
        return f"clicking {action} would move a square off the board"

    def describe_move(self, state: SquaresState, action: str, after: SquaresState) -> str:
        (_, facings), (new_cells, new_facings) = state, after
        clicked, *pushed = self._list_moved_squares(state, action, after)
        events = [f"{action} moves {DIRECTIONS[facings[clicked]]}"]
        if pushed:
            events.append(f"pushes {' and '.join(self.colours[square] for square in pushed)}")
        for square in (clicked, *pushed):
            if new_facings[square] != facings[square]:
                events.append(f"{self.colours[square]} turns {DIRECTIONS[new_facings[square]]}")
            if self.get_point(new_cells[square]) == self.goals[square]:
                events.append(f"{self.colours[square]} is home")
        return ", ".join(events)

    def summarize_move(self, state: SquaresState, action: str, after: SquaresState) -> MoveSummary:
        (_, facings), (_, new_facings) = state, after
        clicked, *pushed = self._list_moved_squares(state, action, after)
        events = [f"pushing {self.colours[square]}" for square in pushed]
        for square in (clicked, *pushed):
            if new_facings[square] != facings[square]:
                turns = "turning" if square == clicked else f"{self.colours[square]} turns"
                events.append(f"{turns} {DIRECTIONS[new_facings[square]]}")
        return MoveSummary(f"{action} {DIRECTIONS[facings[clicked]]}", events)

    def _list_moved_squares(self, state: SquaresState, action: str, after: SquaresState) -> list[int]:
        """Return the square that was clicked, and then those that it pushed, nearest first."""
        (cells, _), (new_cells, _) = state, after
        clicked_cell = cells[self.colours.index(action)]
        moved = [square for square, cell in enumerate(cells) if new_cells[square] != cell]
        return sorted(moved, key=lambda square: abs(cells[square] - clicked_cell))


def locate_pieces(rules: SquaresRules, state: SquaresState) -> Iterator[PlacedPiece]:
    """Yield each square of a state. The way that it faces is left out, since the arrows decide that."""
    cells, _ = state
    for colour, (x, y) in zip(rules.colours, map(rules.get_point, cells), strict=True):
        yield PlacedPiece(f"the {colour} square", PieceVerbs(move="move {}"), (x, y), f"{x},{y}")


def remove_each_piece(
    rules: SquaresRules, start: SquaresState
) -> Iterator[tuple[Piece, SquaresRules, SquaresState]]:
    """Yield each square and each arrow as a `Piece`, with the level's rules and start once it is removed.

    A square is removed together with its goal. A square that has the level's only goal is skipped.
    """
    cells, facings = start
    for square, (colour, goal) in enumerate(zip(rules.colours, rules.goals, strict=True)):
        other_goals = rules.goals[:square] + rules.goals[square + 1 :]
        if not any(other_goals):
            continue
        point = rules.get_point(cells[square])
        if goal is None:
            piece = Piece(f"{colour} square", [point])
        else:
            piece = Piece(f"{colour} square and its goal", [point, goal])
        other_colours = rules.colours[:square] + rules.colours[square + 1 :]
        new_start = cells[:square] + cells[square + 1 :], facings[:square] + facings[square + 1 :]
        yield piece, rules._replace(colours=other_colours, goals=other_goals), new_start
    for x, y in rules.arrows:
        other_arrows = {point: direction for point, direction in rules.arrows.items() if point != (x, y)}
        yield Piece(f"arrow at {x},{y}", [(x, y)]), rules._replace(arrows=other_arrows), start
