"""Sokoban for the generator."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from random import Random
from typing import NamedTuple

from tileplan.games.distances import farthest
from tileplan.games.grid_generator import GridKit, blank_sketch, read_sketch
from tileplan.games.own.grid import make_grid_layout
from tileplan.model.draft import (
    WALL,
    Draft,
    GeneratorSpec,
    Placement,
    SearchProblem,
    add_things,
    remove_things,
    score_up_to,
)
from tileplan.model.game import INFINITE_COST, OFFSETS, Rules

State = tuple[int, int]
"""The player's cell, and the boxes as a bit set of cells."""

_LEGEND = {
    " ": (), "-": (), "_": (), "#": (WALL,), "$": ("box",), ".": ("goal",), "*": ("box", "goal"),
    "@": ("player",), "+": ("goal", "player"),
}  # fmt: skip


class Board(NamedTuple):
    steps: Sequence[Sequence[tuple[str, int, int]]]
    """From each cell: a direction, the next cell, and the bit of the cell after it if a box may go there."""
    goals: int


class Sokoban(Board, Rules[State]):
    actions = tuple(OFFSETS)

    def is_won(self, state: State) -> bool:
        return state[1] == self.goals

    def successors(self, state: State) -> Iterator[tuple[str, State, int]]:
        player, boxes = state
        for way, ahead, beyond in self.steps[player]:
            if not boxes >> ahead & 1:
                yield way, (ahead, boxes), 1
            elif beyond & ~boxes:
                yield way, (ahead, boxes ^ 1 << ahead | beyond), 1


class SokobanKit(GridKit):
    suffix = ".xsb"
    required_things = ("player",)
    additions = (((WALL,), 10.0), (("box", "goal"), 1.0))
    density = 0.4
    goal_placement_rate = 0.15

    def list_missing_things(self, draft: Draft, random: Random) -> list[str]:
        boxes, goals = (len(_cells(draft, thing)) for thing in ("box", "goal"))
        pairs = max(boxes, goals, random.choice((1, 2, 2, 3)))
        return ["box"] * (pairs - boxes) + ["goal"] * (pairs - goals)

    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([f"; {title}", *self.format_rows(draft), ""])

    def make_search_problem(self, draft: Draft) -> SearchProblem | None:
        players, boxes, goals = (_cells(draft, thing) for thing in ("player", "box", "goal"))
        if len(players) != 1 or len(boxes) != len(goals):
            return None
        ways = self._ways(draft)
        live = list(goals)  # the cells from which a box can be pushed to a goal
        for cell in live:
            live += (near for way, near in ways[cell].items() if way in ways[near] and near not in live)
        start = players[0], _bits(boxes)
        if start[1] & ~_bits(live):
            return SearchProblem(Sokoban((), -1), start, lambda _: INFINITE_COST)
        return SearchProblem(_rules(ways, _bits(goals), _bits(live)), start, lambda _: 0)

    def _ways(self, draft: Draft) -> list[dict[str, int]]:
        floor = {point: index for index, point in enumerate(self.grid.points) if draft[index] != (WALL,)}
        return [
            {way: floor[x + dx, y + dy] for way, (dx, dy) in OFFSETS.items() if (x + dx, y + dy) in floor}
            for x, y in self.grid.points
        ]

    def list_pieces(self, draft: Draft) -> Iterator[Sequence[Placement]]:
        return product(*([(thing, cell) for cell in _cells(draft, thing)] for thing in ("box", "goal")))

    def place_goals(self, draft: Draft, cost: int, plans: int, random: Random) -> tuple[Draft | None, int]:
        if len(players := _cells(draft, "player")) != 1:
            return None, 0
        fixed = _bits(_cells(self.grid.drawn, "goal"))
        allowed = fixed | _bits(self.grid.free)
        found, work = farthest(
            _rules(self._ways(draft), 0, -1),
            (players[0], _bits(_cells(draft, "box"))),
            lambda state: state[1],
            lambda boxes: boxes & fixed == fixed and not boxes & ~allowed,
            cost,
            plans,
        )
        if not found:
            return None, work
        boxes = random.choice(found)
        bare = remove_things(draft, [("goal", cell) for cell in self.grid.free])
        return add_things(bare, [("goal", cell) for cell in self.grid.free if boxes >> cell & 1]), work

    def score_appeal(self, puzzle: SearchProblem, states: Sequence[State]) -> float:
        points, moves = self.grid.points, len(states) - 1
        goals = [point for cell, point in enumerate(points) if states[-1][1] >> cell & 1]

        def gap(cell: int) -> int:
            return min(abs(points[cell][0] - x) + abs(points[cell][1] - y) for x, y in goals)

        pushes = [
            (after[0], (after[1] & ~before[1]).bit_length() - 1)
            for before, after in pairwise(states)
            if before[1] != after[1]
        ]
        away = sum(gap(end) > gap(start) for start, end in pushes)
        handovers = sum(one[1] != other[0] for one, other in pairwise(pushes))
        return (
            0.3 * score_up_to(len(pushes), moves / 3)
            + 0.35 * score_up_to(away, moves / 10)
            + 0.35 * score_up_to(handovers, moves / 8)
        )

    def tidy(self, draft: Draft) -> Draft:
        return self.walled_in(draft, "player")


def _rules(ways: Sequence[dict[str, int]], goals: int, live: int) -> Sokoban:
    steps = [
        [
            (way, ahead, 1 << ways[ahead][way] & live if way in ways[ahead] else 0)
            for way, ahead in each.items()
        ]
        for each in ways
    ]
    return Sokoban(steps, goals)


def _cells(draft: Draft, thing: str) -> list[int]:
    return [index for index, cell in enumerate(draft) if thing in cell]


def _bits(cells: Sequence[int]) -> int:
    return sum(1 << cell for cell in cells)


def make_generator_support(brief: GeneratorSpec) -> SokobanKit:
    size = brief.size or ((7, 7) if brief.cost < 45 else (8, 8))
    sketch = (
        blank_sketch(size, "#")
        if brief.sketch is None
        else read_sketch(brief.sketch, make_grid_layout(_LEGEND), "#")
    )
    return SokobanKit(_LEGEND, sketch, brief.signs)
