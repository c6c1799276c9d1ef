"""The pieces of a Game About Squares level that a designer could take away. The board keeps its size."""

from collections.abc import Iterator

from tileplan.games.sequences import without
from tileplan.games.squares.rules import Squares, State


def pieces(rules: Squares, start: State) -> Iterator[tuple[str, Squares, State]]:
    cells, facings = start
    for index, colour in enumerate(rules.colours):
        goals = without(rules.goals, index)
        if any(goals):
            fewer = rules._replace(colours=without(rules.colours, index), goals=goals)
            name = f"{colour} square{' and its goal' if rules.goals[index] else ''}"
            yield name, fewer, (without(cells, index), facings[:index] + facings[index + 1 :])
    for at in rules.arrows:
        arrows = {other: direction for other, direction in rules.arrows.items() if other != at}
        yield f"arrow at {at[0]},{at[1]}", rules._replace(arrows=arrows), start
