"""Translate Lunar Lockout levels to ASP and to PDDL, and translate states and actions back.

The header of encodings/lunar.lp explains the facts. encodings/pddl/lunar.pddl is the PDDL domain.
"""

from collections.abc import Iterator, Sequence

from tileplan.games.lunar.rules import RED, LunarRules, LunarState, make_state, split_action
from tileplan.model.game import OFFSETS, Fluents, PddlProblem
from tileplan.model.source import format_init, format_string, format_term


def make_action_term(action: str) -> str:
    """Return the ASP term for an action: ``Pd`` becomes ``slide("P",d)``."""
    robot, direction = split_action(action)
    return format_term("slide", format_string(robot), direction)


def make_facts(rules: LunarRules, start: LunarState) -> Iterator[str]:
    """Yield the ASP facts for the board and for the start."""

    def format_cell(cell: int) -> str:
        return "({},{})".format(*rules.get_point(cell))

    cells, _ = start
    # No robot ever leaves the smallest rectangle around all of them, so the rest of the board is left out.
    xs, ys = zip(*map(rules.get_point, cells), strict=True)
    yield format_term("box", min(xs), min(ys), max(xs), max(ys))
    yield format_term("port", format_cell(rules.port))
    yield format_term("red", format_string(rules.robots[RED]))
    for robot, cell in zip(rules.robots, cells, strict=True):
        yield format_init("at", format_string(robot), format_cell(cell))


def make_state_from_fluents(rules: LunarRules, fluents: Fluents) -> LunarState:
    """Return the state in which these fluents hold. Raise ValueError if a robot is off the board."""
    point_by_robot = dict(fluents["at"])
    if not all(0 <= x < rules.width and 0 <= y < rules.height for x, y in point_by_robot.values()):
        raise ValueError("a robot is off the board")
    points = (point_by_robot[robot] for robot in rules.robots)
    return make_state(tuple(y * rules.width + x for x, y in points))


def make_pddl_problem(rules: LunarRules, start: LunarState) -> PddlProblem:
    """Return the PDDL problem for a level."""
    cells, _ = start
    cell_names = {(x, y): f"cell_{x}_{y}" for y in range(rules.height) for x in range(rules.width)}
    robot_names = [f"robot_{robot.lower()}" for robot in rules.robots]
    init: list[tuple[str, ...]] = [("ready",)]  # no slide is under way
    for robot_name, cell in zip(robot_names, cells, strict=True):
        cell_name = cell_names[rules.get_point(cell)]
        init += (("at", robot_name, cell_name), ("taken", cell_name))
    for (x, y), cell_name in cell_names.items():
        for direction, (dx, dy) in OFFSETS.items():
            if (x + dx, y + dy) in cell_names:
                init.append(("next", cell_name, direction, cell_names[x + dx, y + dy]))
    goal = ("at", robot_names[RED], cell_names[rules.get_point(rules.port)])
    return PddlProblem({"robot": robot_names, "cell": list(cell_names.values())}, init, [goal])


def read_pddl_action(rules: LunarRules, step: Sequence[str]) -> str | None:
    """Return ``Pd`` for the PDDL step ``(slide robot_p d ...)``, and None for any other kind of step.

    One move takes several PDDL steps, of which ``slide`` is the first.
    """
    name, robot_name, direction, *_ = [*step, "", ""]  # a missing argument counts as empty
    return robot_name.removeprefix("robot_").upper() + direction if name == "slide" else None
