"""The lower bound for Game About Squares, which also detects some lost states.

Squares push each other, so leaving a square out is not a relaxation. The bound relaxes the level in another
way: it counts the clicks in each direction as if the other directions did not matter. Only a click on a
square that faces left moves anything left, and only by one cell. So no click is counted twice, and the sum of
the four counts never overestimates. Two things force clicks, here for the direction left:

- Distance. If some square must still go five cells to the left, that takes five clicks to the left.
- Rescue. A square first moves left when a square that faces left is in its column or to the right of it. A
  square that must go left is *stranded* if it stands to the right of every left arrow and of every square
  that faces left. A square that faces left must then be pushed past it, which takes clicks to the right.

A rescue is impossible, and the state is lost, if no square can face left, if none can face right, or if there
is no third square to do the pushing.

The code treats all directions alike by measuring a point's *depth*, a coordinate that falls by 1 with each
step in the direction. For the direction left, the depth is x.
"""

from collections.abc import Callable
from functools import partial

from tileplan.games.memo import Memo
from tileplan.games.squares.rules import SquaresRules, SquaresState
from tileplan.model.game import INFINITE_COST, OFFSETS, OPPOSITE
from tileplan.model.scene import Point

_OPPOSITE_INDICES = tuple(list(OFFSETS).index(OPPOSITE[direction]) for direction in OFFSETS)
"""For each direction in the order of `OFFSETS`, the index of the opposite direction."""
_NO_DEPTH = -INFINITE_COST
"""The depth of something that does not exist. It is less than every real depth."""


def _measure_depth(point: Point, direction: str) -> int:
    (x, y), (dx, dy) = point, OFFSETS[direction]
    return -x * dx - y * dy


def make_lower_bound(rules: SquaresRules, start: SquaresState) -> Callable[[SquaresState], int]:
    """Return a function that gives the lower bound of any state on this board."""
    goals = [goal for goal in rules.goals if goal]
    if len(set(goals)) < len(goals):
        return lambda _: INFINITE_COST  # two squares share a goal, and no cell holds both
    deepest_arrows = dict.fromkeys(OFFSETS, _NO_DEPTH)
    for point, direction in rules.arrows.items():
        deepest_arrows[direction] = max(deepest_arrows[direction], _measure_depth(point, direction))

    def measure_square(goal: Point | None, cell_and_facing: tuple[int, str]) -> tuple[int, ...]:
        """Return three numbers for each direction, in one flat tuple of twelve.

        They are the distance that the square must still go; its depth, if it must go that way and is deeper
        than all arrows for that way; and the greatest depth at which it faces that way or an arrow turns it.
        """
        cell, facing = cell_and_facing
        point = rules.get_point(cell)
        measures: list[int] = []
        for direction, arrow_depth in deepest_arrows.items():
            depth = _measure_depth(point, direction)
            distance = max(0, depth - _measure_depth(goal, direction)) if goal else 0
            stranded_depth = depth if distance and depth > arrow_depth else _NO_DEPTH
            pusher_depth = max(depth, arrow_depth) if facing == direction else arrow_depth
            measures += distance, stranded_depth, pusher_depth
        return tuple(measures)

    def count_clicks(maxima: tuple[int, ...]) -> int:
        """Return the bound, given the maximum over all squares of each of the twelve measures."""
        clicks, stranded_depths, pusher_depths = list(maxima[0::3]), maxima[1::3], maxima[2::3]
        for opposite, stranded, pusher in zip(_OPPOSITE_INDICES, stranded_depths, pusher_depths, strict=True):
            if stranded > pusher:
                if pusher == _NO_DEPTH or pusher_depths[opposite] == _NO_DEPTH or len(rules.colours) < 3:
                    return INFINITE_COST
                clicks[opposite] = max(clicks[opposite], stranded + 1 - pusher)
        return sum(clicks)

    # Both steps are cached, so that a state costs only a lookup for each square and one for the maxima.
    measures_by_square = [Memo(partial(measure_square, goal)) for goal in rules.goals]
    clicks_by_maxima = Memo(count_clicks)

    def compute_bound(state: SquaresState) -> int:
        cells, facings = state
        measures = map(Memo.__getitem__, measures_by_square, zip(cells, facings, strict=False))
        return clicks_by_maxima[tuple(map(max, zip(*measures, strict=False)))]

    return compute_bound
