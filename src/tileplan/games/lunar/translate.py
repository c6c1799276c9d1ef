"""A Lunar Lockout level as facts for encodings/lunar.lp."""

from collections.abc import Iterator, Sequence

from tileplan.games.lunar.rules import Lunar, State, state_of
from tileplan.games.terms import init, string, term
from tileplan.model.game import OFFSETS, Fluents, PddlProblem


def make_action_term(action: str) -> str:
    return term("slide", string(action[0]), action[1])


def make_facts(rules: Lunar, start: State) -> Iterator[str]:
    def point(cell: int) -> str:
        return "({},{})".format(*rules.position(cell))

    # No robot ever leaves the box around all of them.
    xs, ys = zip(*map(rules.position, start[0]), strict=True)
    yield term("box", min(xs), min(ys), max(xs), max(ys))
    yield term("port", point(rules.port))
    yield term("red", string(rules.robots[0]))
    yield from (
        init("at", string(robot), point(cell)) for robot, cell in zip(rules.robots, start[0], strict=True)
    )


def state_from_fluents(rules: Lunar, fluents: Fluents) -> State:
    places = dict(fluents["at"])
    if not all(0 <= x < rules.width and 0 <= y < rules.height for x, y in places.values()):
        raise ValueError("a robot is off the board")
    return state_of(tuple(y * rules.width + x for x, y in map(places.__getitem__, rules.robots)))


def make_pddl_problem(rules: Lunar, start: State) -> PddlProblem:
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
    return PddlProblem({"robot": robots, "cell": list(cells.values())}, init, [goal])


def read_pddl_action(rules: Lunar, step: Sequence[str]) -> str | None:
    if step[0] != "slide":
        return None
    return "".join(step[1:2]).removeprefix("robot_").upper() + "".join(step[2:3])
