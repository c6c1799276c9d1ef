"""A Lunar Lockout level as a problem for encodings/pddl/lunar.pddl."""

from collections.abc import Sequence

from tileplan.games.lunar.rules import Lunar, State
from tileplan.model.game import OFFSETS, Problem


def problem(rules: Lunar, start: State) -> Problem:
    cells = {(x, y): f"cell_{x}_{y}" for y in range(rules.height) for x in range(rules.width)}
    robots = [f"robot_{robot.lower()}" for robot in rules.robots]
    init: list[tuple[str, ...]] = [("ready",)]
    for robot, cell in zip(robots, start[0], strict=True):
        init += (("at", robot, cells[rules.position(cell)]), ("taken", cells[rules.position(cell)]))
    for (x, y), name in cells.items():
        for way, (dx, dy) in OFFSETS.items():
            if (x + dx, y + dy) in cells:
                init.append(("next", name, way, cells[x + dx, y + dy]))
    goal = ("at", robots[0], cells[rules.position(rules.port)])
    return Problem({"robot": robots, "cell": list(cells.values())}, init, [goal])


def action(rules: Lunar, step: Sequence[str]) -> str | None:
    if step[0] != "slide":
        return None
    return "".join(step[1:2]).removeprefix("robot_").upper() + "".join(step[2:3])
