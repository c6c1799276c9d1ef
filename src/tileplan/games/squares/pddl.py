"""A Game About Squares level as a problem for encodings/pddl/squares.pddl."""

from collections.abc import Sequence

from tileplan.games.squares.rules import Squares, State
from tileplan.model.game import OFFSETS, Problem
from tileplan.model.scene import Point


def _names(rules: Squares) -> dict[str, str]:
    """A colour can be any text, and a PDDL name cannot, so squares go by number."""
    return {f"square_{number}": colour for number, colour in enumerate(rules.colours, 1)}


def _place(point: Point) -> tuple[str, str]:
    return f"x_{point[0]}", f"y_{point[1]}"


def problem(rules: Squares, start: State) -> Problem:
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
    return Problem(objects, init, goals, [f"{square} is {colour}" for square, colour in names.items()])


def action(rules: Squares, step: Sequence[str]) -> str | None:
    return _names(rules).get("".join(step[1:2]), "") if step[0] == "click" else None
