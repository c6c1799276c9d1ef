"""A lower bound on the clicks that a Game About Squares state still needs. It also detects some lost states.

Leaving a square out is not a relaxation, because its pushes may help the others. Instead, the bound counts
the clicks in each direction separately. A *left click* is a click on a square that faces left. Only a left
click moves anything left, and only by one cell. So no click is counted twice, and the sum of the four counts
never overestimates. A square that must go left forces clicks in two ways, and so in every direction:

- Distance. If it must still go five cells to the left, that takes five left clicks.
- Rescue. It is *stranded* if it stands to the right of every left arrow and of every square that faces left.
  It cannot turn left there, so it must be pushed by a *rescuer*, a square that faces left. The rescuer must
  first be pushed at least one column past it, which takes a right click for each column.

A rescue is impossible, and the state is lost, if no square can face left, if none can face right, or if there
is no third square to push the rescuer.

The code treats all directions alike by measuring a point's *depth*. For the direction left, the depth is x,
and for right it is -x. So a square that is deeper than its goal must still move in that direction.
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

        For the direction left, they are these. A depth that does not exist is `_NO_DEPTH`.

        - The distance that the square must still go left.
        - Its depth, if it may be stranded: it must go left, and is deeper than every left arrow.
        - The greatest depth at which it can start as a rescuer: a left arrow's, or its own if it faces left.
        """
        cell, facing = cell_and_facing
        point = rules.get_point(cell)
        measures: list[int] = []
        for direction, arrow_depth in deepest_arrows.items():
            depth = _measure_depth(point, direction)
            distance = max(0, depth - _measure_depth(goal, direction)) if goal else 0
            stranded_depth = depth if distance and depth > arrow_depth else _NO_DEPTH
            rescuer_depth = max(depth, arrow_depth) if facing == direction else arrow_depth
            measures += distance, stranded_depth, rescuer_depth
        return tuple(measures)

    def count_clicks(maxima: tuple[int, ...]) -> int:
        """Return the bound, given the maximum over all squares of each of the twelve measures."""
        clicks, rescuer_depths = list(maxima[0::3]), maxima[2::3]
        for opposite, stranded, rescuer in zip(_OPPOSITE_INDICES, maxima[1::3], rescuer_depths, strict=True):
            if stranded > rescuer:
                if _NO_DEPTH in (rescuer, rescuer_depths[opposite]) or len(rules.colours) < 3:
                    return INFINITE_COST
                clicks[opposite] = max(clicks[opposite], stranded + 1 - rescuer)
        return sum(clicks)

    # Both functions above are cached, so a state costs only a lookup for each square and one for the maxima.
    measures_by_square = [Memo(partial(measure_square, goal)) for goal in rules.goals]
    clicks_by_maxima = Memo(count_clicks)

    def compute_bound(state: SquaresState) -> int:
        cells, facings = state
        measures = map(Memo.__getitem__, measures_by_square, zip(cells, facings, strict=False))
        return clicks_by_maxima[tuple(map(max, zip(*measures, strict=False)))]

    return compute_bound
