"""A Lunar Lockout level as facts for encodings/lunar.lp."""

from collections.abc import Iterator

from tileplan.games.lunar.rules import Lunar, State, state_of
from tileplan.games.terms import init, string, term
from tileplan.model.game import Fluents


def action_term(action: str) -> str:
    return term("slide", string(action[0]), action[1])


def facts(rules: Lunar, start: State) -> Iterator[str]:
    def point(cell: int) -> str:
        return "({},{})".format(*rules.position(cell))

    # No robot ever leaves the box around all of them.
    xs, ys = zip(*map(rules.position, start[0]), strict=True)
    yield term("box", min(xs), min(ys), max(xs), max(ys))
    yield term("port", point(rules.port))
    yield term("red", string(rules.robots[0]))
    yield from (
        init("at", string(robot), point(cell)) for robot, cell in zip(rules.robots, start[0], strict=True)
    )


def state_from(rules: Lunar, fluents: Fluents) -> State:
    places = dict(fluents["at"])
    if not all(0 <= x < rules.width and 0 <= y < rules.height for x, y in places.values()):
        raise ValueError("a robot is off the board")
    return state_of(tuple(y * rules.width + x for x, y in map(places.__getitem__, rules.robots)))
