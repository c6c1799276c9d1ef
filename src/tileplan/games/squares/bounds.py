"""A lower bound for Game About Squares, which also finds states that can never be won.

Only a click in direction d moves anything in direction d, so the clicks of each direction can be
bounded apart and added up. Two things bound them:

- distance: the farthest that any square must still go in direction d;
- rescue: a square first moves in direction d when a square that faces d is level with it or behind
  it. If it stands behind every such square and every arrow d, one that faces d has to be pushed back
  past it, by clicks in the opposite direction and by a third square.
"""

from collections.abc import Callable
from functools import partial

from tileplan.games.memo import Memo
from tileplan.games.squares.rules import Squares, State
from tileplan.model.game import INFINITE_COST, OFFSETS, OPPOSITE
from tileplan.model.scene import Point

_OPPOSITES = tuple(list(OFFSETS).index(OPPOSITE[direction]) for direction in OFFSETS)
_NOWHERE = -INFINITE_COST


def _backness(point: Point, direction: str) -> int:
    """A coordinate that falls as a square moves in the direction."""
    dx, dy = OFFSETS[direction]
    return -point[0] * dx - point[1] * dy


def make_lower_bound(rules: Squares, start: State) -> Callable[[State], int]:
    goals = [goal for goal in rules.goals if goal]
    if len(set(goals)) < len(goals):
        return lambda _: INFINITE_COST  # no cell holds two squares
    last_arrow = {
        direction: max(
            (_backness(at, way) for at, way in rules.arrows.items() if way == direction), default=_NOWHERE
        )
        for direction in OFFSETS
    }

    def measures(goal: Point | None, square: tuple[int, str]) -> tuple[int, ...]:
        """For each direction: the distance left, from how far back it must be moved, and how far it helps."""
        at, facing = rules.position(square[0]), square[1]
        found: list[int] = []
        for direction, arrow in last_arrow.items():
            back = _backness(at, direction)
            distance = max(0, back - _backness(goal, direction)) if goal else 0
            found += distance, back if distance and back > arrow else _NOWHERE
            found.append(max(back, arrow) if facing == direction else arrow)
        return tuple(found)

    def total(largest: tuple[int, ...]) -> int:
        clicks = list(largest[::3])
        for opposite, stranded, helped in zip(_OPPOSITES, largest[1::3], largest[2::3], strict=True):
            if stranded > helped:
                if helped == _NOWHERE or largest[3 * opposite + 2] == _NOWHERE or len(rules.colours) < 3:
                    return INFINITE_COST
                clicks[opposite] = max(clicks[opposite], stranded + 1 - helped)
        return sum(clicks)

    tables = [Memo(partial(measures, goal)) for goal in rules.goals]
    totals = Memo(total)

    def bound(state: State) -> int:
        each = map(Memo.__getitem__, tables, zip(*state, strict=False))
        return totals[tuple(map(max, zip(*each, strict=False)))]

    return bound
