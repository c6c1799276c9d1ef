"""Measure large inputs: big mazes, a loose budget, many small levels, long plans to draw and long listings.

The benchmark builds its own levels from fixed seeds, so every run measures the same ones.
"""

import random
from contextlib import suppress

from arguments import make_parser, parse_positive
from level_files import ROOT, write_temporary_file
from tables import print_header, print_row
from timing import SOLVED, TILEPLAN, Command, measure, measure_in_turns, stop_if_failed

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


def build_winding_maze(side: int) -> str:
    """Return a Helltaker level whose one corridor winds from the top to the bottom. `side` is 4n + 1."""
    rows = ["#" * side]
    for turn in range(side // 2):
        wall = "#" * (side - 2) + " #"
        rows += ["#" + " " * (side - 2) + "#", wall[::-1] if turn % 2 else wall]
    rows[1], rows[-2], rows[-1] = "#H" + rows[1][2:], "#D" + rows[-2][2:], rows[0]
    return "\n".join(["Winding", str(side * side), *rows])


def build_collection(count: int) -> str:
    """Return numbered Sokoban levels of 10 by 10 cells with four boxes, as in a Boxoban file."""
    rng, lines = random.Random(count), []
    inner_cells = [(x, y) for x in range(1, 9) for y in range(1, 9)]
    for number in range(count):
        signs = dict(zip(rng.sample(inner_cells, 50), "@$$$$....".ljust(50), strict=True))
        lines += [f"; {number}", *("".join(signs.get((x, y), "#") for x in range(10)) for y in range(10)), ""]
    return "\n".join(lines)


def report_growth(title: str, small: Command, large: Command) -> None:
    """Run tileplan on a small and on a large input, and print a row with both runs and their ratio."""
    runs = measure_in_turns([[*TILEPLAN, *small], [*TILEPLAN, *large]], repeat=3)
    figures = (f"{run.seconds:.2f} s, {run.megabytes:.0f} MB" for run in runs)
    print_row([title, *figures, f"{runs[1].seconds / runs[0].seconds:.1f}"])


def report_drawing_and_listing() -> None:
    """Print a table that shows how the time and the memory grow with the input."""
    print_header(["run", "small", "large", "ratio of the times"])
    mazes = [write_temporary_file(f"winding{side}.txt", build_winding_maze(side)) for side in (61, 121)]
    lines = [write_temporary_file(f"line{n}.txt", f"Red:0,0 >\nRed:{n},0") for n in (2000, 8000)]
    for title, levels in (
        ("mazes of 61 by 61 and 121 by 121", mazes),
        ("lines of 2,000 and 8,000 moves", lines),
    ):
        for suffix in (".svg", ".html"):
            options = ["--solve", "--engine", "search", "-o", levels[0].with_suffix(suffix)]
            report_growth(f"`show` as {suffix}, {title}", *(["show", level, *options] for level in levels))
    files = [write_temporary_file(f"set{count}.txt", build_collection(count)) for count in (1000, 10_000)]
    report_growth("`levels`, 1,000 and 10,000 Sokoban levels", *(["levels", file] for file in files))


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
    print()
    report_drawing_and_listing()


if __name__ == "__main__":
    main()
