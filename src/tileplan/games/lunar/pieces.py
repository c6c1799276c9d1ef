"""The pieces of a Lunar Lockout level that a designer could take away."""

from collections.abc import Iterator

from tileplan.games.lunar.rules import Lunar, State, state_of
from tileplan.games.sequences import without


def pieces(rules: Lunar, start: State) -> Iterator[tuple[str, Lunar, State]]:
    for index, robot in enumerate(rules.robots[1:], 1):
        fewer = rules._replace(robots=rules.robots.replace(robot, ""))
        yield f"robot {robot}", fewer, state_of(without(start[0], index))
