"""The pieces of a Lunar Lockout level that a designer could take away."""

from collections.abc import Iterator

from tileplan.games.lunar.rules import Lunar, State, state_of
from tileplan.games.sequences import without
from tileplan.model.game import Piece


def pieces(rules: Lunar, start: State) -> Iterator[tuple[Piece, Lunar, State]]:
    for index, robot in enumerate(rules.robots[1:], 1):
        fewer = rules._replace(robots=rules.robots.replace(robot, ""))
        yield (
            Piece(f"robot {robot}", [rules.position(start[0][index])]),
            fewer,
            state_of(without(start[0], index)),
        )
