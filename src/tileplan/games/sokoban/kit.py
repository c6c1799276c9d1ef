"""Sokoban for the generator."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from random import Random
from typing import NamedTuple

from tileplan.games.aiming import farthest
from tileplan.games.grid_kit import GridKit, blank_sketch, read_sketch
from tileplan.games.own.grid import layout_of
from tileplan.model.game import NEVER, OFFSETS, Rules
from tileplan.model.kit import WALL, Brief, Draft, Puzzle, Spot, share, with_added, without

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

    def won(self, state: State) -> bool:
        return state[1] == self.goals

    def moves(self, state: State) -> Iterator[tuple[str, State, int]]:
        player, boxes = state
        for way, ahead, beyond in self.steps[player]:
            if not boxes >> ahead & 1:
                yield way, (ahead, boxes), 1
            elif beyond & ~boxes:
                yield way, (ahead, boxes ^ 1 << ahead | beyond), 1


class SokobanKit(GridKit):
    suffix = ".xsb"
    essentials = ("player",)
    additions = (((WALL,), 10.0), (("box", "goal"), 1.0))
    crowding = 0.4
    aiming = 0.15

    def lacking(self, draft: Draft, random: Random) -> list[str]:
        boxes, goals = (len(_cells(draft, thing)) for thing in ("box", "goal"))
        pairs = max(boxes, goals, random.choice((1, 2, 2, 3)))
        return ["box"] * (pairs - boxes) + ["goal"] * (pairs - goals)

    def text(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([f"; {title}", *self.picture(draft), ""])

    def puzzle(self, draft: Draft) -> Puzzle | None:
        players, boxes, goals = (_cells(draft, thing) for thing in ("player", "box", "goal"))
        if len(players) != 1 or len(boxes) != len(goals):
            return None
        ways = self._ways(draft)
        live = list(goals)  # the cells from which a box can be pushed to a goal
        for cell in live:
            live += (near for way, near in ways[cell].items() if way in ways[near] and near not in live)
        start = players[0], _bits(boxes)
        if start[1] & ~_bits(live):
            return Puzzle(Sokoban((), -1), start, lambda _: NEVER)
        return Puzzle(_rules(ways, _bits(goals), _bits(live)), start, lambda _: 0)

    def _ways(self, draft: Draft) -> list[dict[str, int]]:
        floor = {point: index for index, point in enumerate(self.canvas.points) if draft[index] != (WALL,)}
        return [
            {way: floor[x + dx, y + dy] for way, (dx, dy) in OFFSETS.items() if (x + dx, y + dy) in floor}
            for x, y in self.canvas.points
        ]

    def pieces(self, draft: Draft) -> Iterator[Sequence[Spot]]:
        return product(*([(thing, cell) for cell in _cells(draft, thing)] for thing in ("box", "goal")))

    def aimed(self, draft: Draft, cost: int, plans: int, random: Random) -> tuple[Draft | None, int]:
        if len(players := _cells(draft, "player")) != 1:
            return None, 0
        fixed = _bits(_cells(self.canvas.drawn, "goal"))
        allowed = fixed | _bits(self.canvas.free)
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
        bare = without(draft, [("goal", cell) for cell in self.canvas.free])
        return with_added(bare, [("goal", cell) for cell in self.canvas.free if boxes >> cell & 1]), work

    def appeal(self, puzzle: Puzzle, states: Sequence[State]) -> float:
        points, moves = self.canvas.points, len(states) - 1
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
            0.3 * share(len(pushes), moves / 3)
            + 0.35 * share(away, moves / 10)
            + 0.35 * share(handovers, moves / 8)
        )

    def tidied(self, draft: Draft) -> Draft:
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


def kit(brief: Brief) -> SokobanKit:
    size = brief.size or ((7, 7) if brief.cost < 45 else (8, 8))
    sketch = (
        blank_sketch(size, "#")
        if brief.sketch is None
        else read_sketch(brief.sketch, layout_of(_LEGEND), "#")
    )
    return SokobanKit(_LEGEND, sketch, brief.signs)
