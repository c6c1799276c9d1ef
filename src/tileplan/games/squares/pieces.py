"""The pieces of a Game About Squares level that a designer could take away. The board keeps its size."""

from collections.abc import Iterator

from tileplan.games.sequences import without
from tileplan.games.squares.rules import Squares, State
from tileplan.model.game import Piece


def pieces(rules: Squares, start: State) -> Iterator[tuple[Piece, Squares, State]]:
    cells, facings = start
    for index, colour in enumerate(rules.colours):
        goals = without(rules.goals, index)
        if any(goals):
            fewer = rules._replace(colours=without(rules.colours, index), goals=goals)
            square, goal = rules.position(cells[index]), rules.goals[index]
            piece = Piece(
                f"{colour} square{' and its goal' if goal else ''}", [square, goal] if goal else [square]
            )
            yield piece, fewer, (without(cells, index), facings[:index] + facings[index + 1 :])
    for at in rules.arrows:
        arrows = {other: direction for other, direction in rules.arrows.items() if other != at}
        yield Piece(f"arrow at {at[0]},{at[1]}", [at]), rules._replace(arrows=arrows), start
