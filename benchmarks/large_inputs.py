"""Measure large inputs: big mazes, a count with a loose budget, and folders of many small levels.

The benchmark builds its own levels from fixed seeds, so every run measures the same ones.
"""

import random
from contextlib import suppress

from arguments import make_parser, parse_positive
from level_files import ROOT, write_temporary_file
from tables import print_header, print_row
from timing import SOLVED, TILEPLAN, measure, stop_if_failed

import tileplan

SIDE = 33
BUDGET_BY_SEED = {1: 320, 2: 400, 3: 5000}
Cell = tuple[int, int]


def carve_maze(rng: random.Random) -> dict[Cell, list[Cell]]:
    """Return the open cells of a random maze, each with the path to it from the top left corner."""
    paths = {(1, 1): [(1, 1)]}
    stack = [(1, 1)]
    while stack:
        x, y = stack[-1]
        neighbours = [(x + dx, y + dy) for dx, dy in ((2, 0), (-2, 0), (0, 2), (0, -2))]
        unvisited = [cell for cell in neighbours if cell not in paths and min(cell) > 0 and max(cell) < SIDE]
        if not unvisited:
            stack.pop()
            continue
        room = rng.choice(unvisited)
        stack.append(room)
        door = (x + room[0]) // 2, (y + room[1]) // 2
        paths[door] = [*paths[x, y], door]
        paths[room] = [*paths[door], room]
    return paths


def build_maze_level(seed: int, budget: int) -> str:
    """Return a Helltaker maze with blocks, spikes, a key and a lock, whose least cost is about 300."""
    rng = random.Random(seed)
    while True:
        paths = carve_maze(rng)
        route = min(paths.values(), key=lambda path: abs(len(path) - 260))
        key, *blocks_off_route = rng.sample(sorted(paths.keys() - set(route)), 5)
        signs = dict.fromkeys(paths, " ") | dict.fromkeys(rng.sample(route, 8), "S")
        signs |= dict.fromkeys([*blocks_off_route, rng.choice(route)], "B")
        signs |= {route[0]: "H", route[-1]: "D", route[-10]: "L", key: "K"}
        rows = ("".join(signs.get((x, y), "#") for x in range(SIDE)) for y in range(SIDE))
        text = "\n".join(["Maze", str(budget), *rows])
        # A block shuts the route in most mazes. The low memory limit gives up on such a maze quickly.
        with suppress(tileplan.LimitError):
            solution = tileplan.solve(tileplan.loads(text), engine="search", budget=320, max_memory=30 << 20)
            if solution.cost is not None and solution.cost >= 280:
                return text


def report(title: str, *arguments: object) -> None:
    """Run tileplan once with these arguments, and print a row with its time and memory."""
    run = stop_if_failed(measure([*TILEPLAN, *arguments]), [SOLVED])
    print_row([title, f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB"])


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument(
        "--mazes", nargs="*", type=int, choices=BUDGET_BY_SEED, default=list(BUDGET_BY_SEED), help="the mazes"
    )
    parser.add_argument(
        "--folders",
        nargs="*",
        type=parse_positive,
        default=[100, 1000],
        metavar="N",
        help="the number of small levels in each folder (default: 100 1000)",
    )
    arguments = parser.parse_args()
    print_header(["run", "time", "peak memory"])
    for seed in arguments.mazes:
        budget = BUDGET_BY_SEED[seed]
        maze = write_temporary_file("maze.txt", build_maze_level(seed, budget))
        for engine in ("asp", "circuit"):
            title = f"`solve`, {SIDE} by {SIDE} maze {seed}, budget {budget}, {engine}"
            report(title, "solve", maze, "--engine", engine)
    report(
        "`count`, example:level1, budget 60", "count", ROOT / "levels/helltaker/level1.txt", "--budget", 60
    )
    for size in arguments.folders:
        for number in range(size):
            floor = " " * (number % 5)
            level = write_temporary_file(f"{size}/{number}.txt", f"Small\n20\n#H B  S#\n# M {floor}D#\n")
        report(f"`solve`, {size:,} small levels", "solve", level.parent)


if __name__ == "__main__":
    main()
