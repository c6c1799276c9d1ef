"""Sokoban's Python rules, and what the level generator needs to know of the game. Nothing else uses them.

model/draft.py explains *draft*, *sketch* and *free* cell, and the members that the support class overrides.

A cell is its index in the draft. A set of cells is stored as a *bit set*, which is an integer whose bit n is
1 if cell n is in the set. A cell is *live* if a box on it could be pushed to a goal, were it the only box.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from random import Random
from typing import NamedTuple

from tileplan.games.grid_generator import GridGeneratorSupport, make_blank_sketch, read_sketch
from tileplan.games.own.grid import make_grid_layout
from tileplan.model.draft import (
    WALL,
    Draft,
    GeneratorSpec,
    Placement,
    SearchProblem,
    add_things,
    find_farthest_arrangements,
    remove_things,
    score_up_to,
)
from tileplan.model.game import INFINITE_COST, OFFSETS, Rules

SokobanState = tuple[int, int]
"""A state is ``(player, boxes)``: the player's cell, and the bit set of the boxes."""

_ALL_CELLS = -1
"""The bit set in which every bit is 1."""
_LEGEND = {
    " ": (), "-": (), "_": (), "#": (WALL,), "$": ("box",), ".": ("goal",), "*": ("box", "goal"),
    "@": ("player",), "+": ("goal", "player"),
}  # fmt: skip


class SokobanBoard(NamedTuple):
    """The parts of a level that never change."""

    moves: Sequence[Sequence[tuple[str, int, int]]]
    """For each cell, a tuple ``(direction, ahead, beyond_bit)`` for each neighbour that is not a wall.

    ``beyond_bit`` is the bit of the cell to which a box on ``ahead`` is pushed. It is 0 if that cell is a
    wall or is not live.
    """
    goals: int
    """The bit set of the goals."""


class SokobanRules(SokobanBoard, Rules[SokobanState]):
    """The rules of Sokoban on one board, except that a box cannot be pushed to a cell that is not live."""

    actions = tuple(OFFSETS)

    def is_won(self, state: SokobanState) -> bool:
        _, boxes = state
        return boxes == self.goals

    def successors(self, state: SokobanState) -> Iterator[tuple[str, SokobanState, int]]:
        player, boxes = state
        for direction, ahead, beyond_bit in self.moves[player]:
            if not boxes >> ahead & 1:
                yield direction, (ahead, boxes), 1
            elif beyond_bit & ~boxes:
                yield direction, (ahead, (boxes ^ (1 << ahead)) | beyond_bit), 1


class SokobanGeneratorSupport(GridGeneratorSupport):
    """The generator's support for Sokoban, on one grid."""

    suffix = ".xsb"
    required_things = ("player",)
    additions = (((WALL,), 10.0), (("box", "goal"), 1.0))
    density = 0.4
    goal_placement_rate = 0.15

    def list_missing_things(self, draft: Draft, random: Random) -> list[str]:
        """Return the boxes and goals to add for equal numbers, with a random minimum of 1 to 3 pairs."""
        boxes, goals = (len(_find_cells(draft, thing)) for thing in ("box", "goal"))
        pairs = max(boxes, goals, random.choice((1, 2, 2, 3)))
        return ["box"] * (pairs - boxes) + ["goal"] * (pairs - goals)

    def format_level(self, draft: Draft, title: str, cost: int) -> str:
        return "\n".join([f"; {title}", *self.format_rows(draft), ""])

    def make_search_problem(self, draft: Draft) -> SearchProblem | None:
        """Return the search problem, or None unless the draft has one player and as many boxes as goals."""
        players, boxes, goals = (_find_cells(draft, thing) for thing in ("player", "box", "goal"))
        if len(players) != 1 or len(boxes) != len(goals):
            return None
        [player] = players
        neighbours = self._list_neighbours(draft)
        box_bits, live = _make_bit_set(boxes), _make_bit_set(_find_live_cells(neighbours, goals))
        start = player, box_bits
        if box_bits & ~live:
            # Some box can reach no goal. The infinite lower bound ends the search, so dummy rules suffice.
            return SearchProblem(SokobanRules((), _ALL_CELLS), start, lambda _: INFINITE_COST)
        return SearchProblem(_make_rules(neighbours, _make_bit_set(goals), live), start, lambda _: 0)

    def _list_neighbours(self, draft: Draft) -> list[dict[str, int]]:
        """Return, for each cell, its neighbours that are not walls, by direction."""
        floor = {point: cell for cell, point in enumerate(self.grid.points) if draft[cell] != (WALL,)}
        return [
            {
                direction: floor[x + dx, y + dy]
                for direction, (dx, dy) in OFFSETS.items()
                if (x + dx, y + dy) in floor
            }
            for x, y in self.grid.points
        ]

    def list_pieces(self, draft: Draft) -> Iterator[Sequence[Placement]]:
        """Return every pair of a box and a goal, since neither can be taken away alone."""
        boxes = [("box", cell) for cell in _find_cells(draft, "box")]
        goals = [("goal", cell) for cell in _find_cells(draft, "goal")]
        return product(boxes, goals)

    def place_goals(self, draft: Draft, cost: int, plans: int, random: Random) -> tuple[Draft | None, int]:
        """Move the goals to where the boxes stand after a long play. The sketch's own goals stay."""
        players = _find_cells(draft, "player")
        if len(players) != 1:
            return None, 0
        [player] = players
        drawn_goals = _make_bit_set(_find_cells(self.grid.drawn, "goal"))
        possible_goals = drawn_goals | _make_bit_set(self.grid.free)

        def get_boxes(state: SokobanState) -> int:
            _, boxes = state
            return boxes

        def can_be_goals(boxes: int) -> bool:
            return boxes & drawn_goals == drawn_goals and not boxes & ~possible_goals

        rules = _make_rules(self._list_neighbours(draft), goals=0, live=_ALL_CELLS)
        start = player, _make_bit_set(_find_cells(draft, "box"))
        candidates, states_visited = find_farthest_arrangements(
            rules, start, get_boxes, can_be_goals, cost, plans
        )
        if not candidates:
            return None, states_visited
        goals = random.choice(candidates)
        without_goals = remove_things(draft, [("goal", cell) for cell in self.grid.free])
        new_goals = [("goal", cell) for cell in self.grid.free if goals >> cell & 1]
        return add_things(without_goals, new_goals), states_visited

    def score_appeal(self, problem: SearchProblem, states: Sequence[SokobanState]) -> float:
        """Score a plan by its pushes, its pushes away from the goals, and its switches to another box."""
        points, moves = self.grid.points, len(states) - 1
        _, final_boxes = states[-1]
        goals = [point for cell, point in enumerate(points) if final_boxes >> cell & 1]

        def measure_goal_distance(cell: int) -> int:
            x, y = points[cell]
            return min(abs(x - goal_x) + abs(y - goal_y) for goal_x, goal_y in goals)

        # A push is the box's old cell, on which the player then stands, and the box's new cell.
        pushes = [
            (player, (boxes & ~boxes_before).bit_length() - 1)
            for (_, boxes_before), (player, boxes) in pairwise(states)
            if boxes != boxes_before
        ]
        pushes_away = sum(measure_goal_distance(end) > measure_goal_distance(start) for start, end in pushes)
        box_changes = sum(end != next_start for (_, end), (next_start, _) in pairwise(pushes))
        return (
            0.3 * score_up_to(len(pushes), moves / 3)
            + 0.35 * score_up_to(pushes_away, moves / 10)
            + 0.35 * score_up_to(box_changes, moves / 8)
        )

    def tidy(self, draft: Draft) -> Draft:
        """Put walls on the free cells that are cut off from the player."""
        return self.wall_off_unreachable(draft, "player")


def _find_live_cells(neighbours: Sequence[dict[str, int]], goals: Sequence[int]) -> list[int]:
    """Return the live cells, which a breadth-first search finds by pulling a box away from the goals."""
    live = list(goals)
    for cell in live:
        for direction, neighbour in neighbours[cell].items():
            # To push a box from the neighbour to this cell, the player must stand behind the neighbour.
            if direction in neighbours[neighbour] and neighbour not in live:
                live.append(neighbour)
    return live


def _make_rules(neighbours: Sequence[dict[str, int]], goals: int, live: int) -> SokobanRules:
    """Return rules under which a box can be pushed only to the cells in the bit set `live`."""
    moves = [
        [
            (direction, ahead, live & (1 << neighbours[ahead][direction]))
            if direction in neighbours[ahead]
            else (direction, ahead, 0)
            for direction, ahead in cell_neighbours.items()
        ]
        for cell_neighbours in neighbours
    ]
    return SokobanRules(moves, goals)


def _find_cells(draft: Draft, thing: str) -> list[int]:
    """Return the cells that have this thing on them."""
    return [cell for cell, things in enumerate(draft) if thing in things]


def _make_bit_set(cells: Sequence[int]) -> int:
    return sum(1 << cell for cell in cells)


def make_generator_support(spec: GeneratorSpec) -> SokobanGeneratorSupport:
    """Return the generator's support for the designer's sketch, or for an empty room if there is none."""
    if spec.sketch is None:
        default_size = (7, 7) if spec.cost < 45 else (8, 8)
        sketch = make_blank_sketch(spec.size or default_size, "#")
    else:
        sketch = read_sketch(spec.sketch, make_grid_layout(_LEGEND), "#")
    return SokobanGeneratorSupport(_LEGEND, sketch, spec.signs)
