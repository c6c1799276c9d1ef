"""Measure large inputs: big mazes, a long count, and a batch of many small levels."""

import random
import tempfile
from contextlib import suppress
from pathlib import Path

from measure import TILEPLAN, measure, print_header, print_row

import tileplan

SIDE = 33
Cell = tuple[int, int]


def carve(rng: random.Random) -> dict[Cell, list[Cell]]:
    """A maze's open cells, each with the way to it from the top left."""
    ways = {(1, 1): [(1, 1)]}
    trail = [(1, 1)]
    while trail:
        x, y = trail[-1]
        onward = [(x + dx, y + dy) for dx, dy in ((2, 0), (-2, 0), (0, 2), (0, -2))]
        onward = [cell for cell in onward if cell not in ways and min(cell) > 0 and max(cell) < SIDE]
        if not onward:
            trail.pop()
            continue
        trail.append(room := rng.choice(onward))
        door = (x + room[0]) // 2, (y + room[1]) // 2
        ways[door] = [*ways[x, y], door]
        ways[room] = [*ways[door], room]
    return ways


def maze(seed: int, budget: int) -> str:
    """A maze with blocks, spikes, a key and a lock, whose plan costs about 300."""
    rng = random.Random(seed)
    while True:
        ways = carve(rng)
        way = min(ways.values(), key=lambda way: abs(len(way) - 260))
        key, *aside = rng.sample(sorted(ways.keys() - set(way)), 5)
        signs = dict.fromkeys(ways, " ") | dict.fromkeys(rng.sample(way, 8), "S")
        signs |= dict.fromkeys([*aside, rng.choice(way)], "B")
        signs |= {way[0]: "H", way[-1]: "D", way[-10]: "L", key: "K"}
        rows = ("".join(signs.get((x, y), "#") for x in range(SIDE)) for y in range(SIDE))
        text = "\n".join(["Maze", str(budget), *rows])
        # Most draws are jammed by a block, and this only has to pick one that is not.
        with suppress(tileplan.LimitError):
            if (
                tileplan.solve(tileplan.loads(text), engine="search", budget=320, max_memory=30 << 20).cost
                or 0
            ) >= 280:
                return text


def main() -> None:
    levels = Path(__file__).parents[1] / "levels" / "helltaker"
    print_header(["run", "time", "peak memory"])

    def report(name: str, *arguments: object) -> None:
        run = measure([*TILEPLAN, *arguments])
        if run.code:
            raise SystemExit(f"{name}: {run.errors}")
        print_row([name, f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB"])

    with tempfile.TemporaryDirectory() as scratch:
        for seed, budget in ((1, 320), (2, 400), (3, 5000)):
            Path(scratch, "maze.txt").write_text(maze(seed, budget))
            for engine in ("asp", "circuit"):
                name = f"`solve`, {SIDE} by {SIDE} maze {seed}, budget {budget}, {engine}"
                report(name, "solve", Path(scratch, "maze.txt"), "--engine", engine)
        report("`count`, level 1, budget 60", "count", levels / "level1.txt", "--budget", 60)
        for size in (100, 1000):
            (folder := Path(scratch, str(size))).mkdir()
            for number in range(size):
                floor = " " * (number % 5)
                (folder / f"{number}.txt").write_text(f"Small\n20\n#H B  S#\n# M {floor}D#\n")
            report(f"`solve`, {size:,} small levels", "solve", folder)


if __name__ == "__main__":
    main()
