"""A Game About Squares level as facts for encodings/squares.lp."""

from collections.abc import Iterator

from tileplan.games.squares.rules import Squares, State
from tileplan.games.terms import init, string, term
from tileplan.model.game import Fluents
from tileplan.printable import printable


def action_term(colour: str) -> str:
    return term("click", string(colour))


def facts(rules: Squares, start: State) -> Iterator[str]:
    yield term("board", "x", rules.columns[0], rules.columns[-1])
    yield term("board", "y", rules.rows[0], rules.rows[-1])
    yield term("squares", len(rules.colours))
    yield from (term("square", string(colour)) for colour in rules.colours)
    for colour, goal in zip(rules.colours, rules.goals, strict=True):
        if goal is not None:
            yield from (term("goal", string(colour), *pair) for pair in zip("xy", goal, strict=True))
    yield from (term("arrow", *at, direction) for at, direction in rules.arrows.items())
    for colour, cell, facing in zip(rules.colours, *start, strict=True):
        yield from (
            init("at", string(colour), *pair) for pair in zip("xy", rules.position(cell), strict=True)
        )
        yield init("facing", string(colour), facing)


def state_from(rules: Squares, fluents: Fluents) -> State:
    places, facings = {(name, axis): value for name, axis, value in fluents["at"]}, dict(fluents["facing"])
    names = list(map(printable, rules.colours))
    points = [(places[name, "x"], places[name, "y"]) for name in names]
    if not all(x in rules.columns and y in rules.rows for x, y in points) or set(facings.values()) - set(
        "udlr"
    ):
        raise ValueError("a square is off the board, or faces no way")
    return tuple(map(rules.cell, points)), "".join(facings[name] for name in names)
