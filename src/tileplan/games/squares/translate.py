"""Translate Game About Squares levels to ASP and to PDDL, and translate states and actions back.

The header of encodings/squares.lp explains the facts. encodings/pddl/squares.pddl is the PDDL domain.
"""

from collections.abc import Iterator, Sequence

from tileplan.games.squares.rules import SquaresRules, SquaresState
from tileplan.model.game import OFFSETS, Fluents, PddlProblem
from tileplan.model.scene import Point
from tileplan.model.source import format_init, format_string, format_term
from tileplan.printable import make_printable


def make_action_term(colour: str) -> str:
    """Return the ASP term for an action: ``red`` becomes ``click("red")``."""
    return format_term("click", format_string(colour))


def make_facts(rules: SquaresRules, start: SquaresState) -> Iterator[str]:
    """Yield the ASP facts for the board and for the start."""
    cells, facings = start
    squares = list(map(format_string, rules.colours))
    for axis, span in (("x", rules.columns), ("y", rules.rows)):
        yield format_term("board", axis, span.start, span.stop - 1)
    yield format_term("squares", len(squares))
    yield from (format_term("square", square) for square in squares)
    for square, goal in zip(squares, rules.goals, strict=True):
        if goal is not None:
            yield from (
                format_term("goal", square, axis, value) for axis, value in zip("xy", goal, strict=True)
            )
    yield from (format_term("arrow", x, y, direction) for (x, y), direction in rules.arrows.items())
    for square, cell, facing in zip(squares, cells, facings, strict=True):
        x, y = rules.get_point(cell)
        yield format_init("at", square, "x", x)
        yield format_init("at", square, "y", y)
        yield format_init("facing", square, facing)


def make_state_from_fluents(rules: SquaresRules, fluents: Fluents) -> SquaresState:
    """Return the state in which these fluents hold. Raise ValueError if a position or facing is invalid."""
    coordinates = {(name, axis): value for name, axis, value in fluents["at"]}
    facings = dict(fluents["facing"])
    names = list(map(make_printable, rules.colours))  # this is how the facts spell the colours
    points = [(coordinates[name, "x"], coordinates[name, "y"]) for name in names]
    are_on_board = all(x in rules.columns and y in rules.rows for x, y in points)
    if not are_on_board or not set(facings.values()) <= OFFSETS.keys():
        raise ValueError("a square is off the board, or faces no way")
    return tuple(map(rules.get_cell, points)), "".join(facings[name] for name in names)


def make_pddl_problem(rules: SquaresRules, start: SquaresState) -> PddlProblem:
    """Return the PDDL problem for a level."""
    cells, facings = start
    colour_by_square = _name_pddl_squares(rules)
    init: list[tuple[str, ...]] = [("ready",)]  # a click takes several PDDL steps; ready holds between clicks
    goals: list[tuple[str, ...]] = [("ready",)]
    for square, cell, facing, goal in zip(colour_by_square, cells, facings, rules.goals, strict=True):
        column, row = _name_pddl_point(rules.get_point(cell))
        init += (("at", square, column, row), ("taken", column, row), ("facing", square, facing))
        if goal is not None:
            goals.append(("at", square, *_name_pddl_point(goal)))
    init += (("arrow", *_name_pddl_point(point), direction) for point, direction in rules.arrows.items())
    for direction, (dx, dy) in OFFSETS.items():
        for axis, span, offset in (("x", rules.columns, dx), ("y", rules.rows, dy)):
            for value in span:
                if value + offset in span:
                    init.append((f"next-{axis}", f"{axis}_{value}", direction, f"{axis}_{value + offset}"))
    objects = {
        "square": list(colour_by_square),
        "column": [f"x_{x}" for x in rules.columns],
        "row": [f"y_{y}" for y in rules.rows],
    }
    remarks = [f"{square} is {colour}" for square, colour in colour_by_square.items()]
    return PddlProblem(objects, init, goals, remarks)


def read_pddl_action(rules: SquaresRules, step: Sequence[str]) -> str | None:
    """Return the colour in a PDDL step such as ``(click square_1 ...)``, or None if the step is no click.

    The colour is empty if the level has no such square.
    """
    name, square, *_ = [*step, ""]  # a missing argument counts as empty
    return _name_pddl_squares(rules).get(square, "") if name == "click" else None


def _name_pddl_squares(rules: SquaresRules) -> dict[str, str]:
    """Return the colours by PDDL name, such as ``square_1``. A colour itself may not be a valid PDDL name."""
    return {f"square_{number}": colour for number, colour in enumerate(rules.colours, 1)}


def _name_pddl_point(point: Point) -> tuple[str, str]:
    """Return the PDDL names of a point's column and row."""
    x, y = point
    return f"x_{x}", f"y_{y}"
