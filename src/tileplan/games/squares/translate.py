"""A Game About Squares level as facts for encodings/squares.lp."""

from collections.abc import Iterator, Sequence

from tileplan.games.squares.rules import Squares, State
from tileplan.games.terms import init, string, term
from tileplan.model.game import OFFSETS, Fluents, PddlProblem
from tileplan.model.scene import Point
from tileplan.printable import make_printable


def make_action_term(colour: str) -> str:
    return term("click", string(colour))


def make_facts(rules: Squares, start: State) -> Iterator[str]:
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


def state_from_fluents(rules: Squares, fluents: Fluents) -> State:
    places, facings = {(name, axis): value for name, axis, value in fluents["at"]}, dict(fluents["facing"])
    names = list(map(make_printable, rules.colours))
    points = [(places[name, "x"], places[name, "y"]) for name in names]
    if not all(x in rules.columns and y in rules.rows for x, y in points) or set(facings.values()) - set(
        "udlr"
    ):
        raise ValueError("a square is off the board, or faces no way")
    return tuple(map(rules.cell, points)), "".join(facings[name] for name in names)


def _names(rules: Squares) -> dict[str, str]:
    """A colour can be any text, and a PDDL name cannot, so squares go by number."""
    return {f"square_{number}": colour for number, colour in enumerate(rules.colours, 1)}


def _place(point: Point) -> tuple[str, str]:
    return f"x_{point[0]}", f"y_{point[1]}"


def make_pddl_problem(rules: Squares, start: State) -> PddlProblem:
    names = _names(rules)
    init: list[tuple[str, ...]] = [("ready",)]
    goals: list[tuple[str, ...]] = [("ready",)]
    for square, cell, facing, goal in zip(names, *start, rules.goals, strict=True):
        place = _place(rules.position(cell))
        init += (("at", square, *place), ("taken", *place), ("facing", square, facing))
        if goal is not None:
            goals.append(("at", square, *_place(goal)))
    init += (("arrow", *_place(at), way) for at, way in rules.arrows.items())
    for way, offsets in OFFSETS.items():
        for axis, span, offset in zip("xy", (rules.columns, rules.rows), offsets, strict=True):
            init += (
                (f"next-{axis}", f"{axis}_{v}", way, f"{axis}_{v + offset}")
                for v in span
                if v + offset in span
            )
    objects = {
        "square": list(names),
        "column": [f"x_{x}" for x in rules.columns],
        "row": [f"y_{y}" for y in rules.rows],
    }
    return PddlProblem(objects, init, goals, [f"{square} is {colour}" for square, colour in names.items()])


def read_pddl_action(rules: Squares, step: Sequence[str]) -> str | None:
    return _names(rules).get("".join(step[1:2]), "") if step[0] == "click" else None
