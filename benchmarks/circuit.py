"""Set the circuit and the defaults against search, and against the published Helltaker solver."""

import argparse
import shlex
import sys
from pathlib import Path

from measure import TILEPLAN, levels_in, medians, print_header, print_row

HARDEST = (24, 26, 31)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("levels", type=Path, help="the folder with squares/ and helltaker/game/")
    parser.add_argument("baseline", help="a command that solves the Helltaker level given after it")
    parser.add_argument("--repeat", type=int, default=3, help="take the median of this many runs")
    arguments = parser.parse_args()
    squares, helltaker = arguments.levels / "squares", arguments.levels / "helltaker" / "game"

    def seconds(*commands: list[object]) -> list[float]:
        runs = medians(commands, arguments.repeat)
        for run in runs:
            if run.code not in (0, 1) or "Traceback" in run.errors:
                sys.exit(run.errors)
        return [run.seconds for run in runs]

    def three_ways(command: str, level: Path) -> list[float]:
        plain = [*TILEPLAN, command, level]
        return seconds([*plain, "--engine", "search"], [*plain, "--engine", "circuit"], plain)

    def report(name: str, other: float, *ours: float) -> None:
        print_row([name, f"{other:.2f} s", *(f"{each:.2f} s, {other / each:.1f}x" for each in ours)])

    print_header(["run", "search, or the baseline", "circuit", "default"])
    solved = {level.stem: three_ways("solve", level) for level in levels_in([squares])}
    hardest = [solved[f"level{number}"] for number in HARDEST]
    report("`solve`, Squares 24, 26 and 31", *map(sum, zip(*hardest, strict=True)))
    report("`solve`, the slowest Squares level for each", *map(max, zip(*solved.values(), strict=True)))
    worst = max(solved, key=lambda name: solved[name][2] - solved[name][0])
    report(f"`solve`, where the default loses most: {worst}", *solved[worst])
    for command in ("count", "explain"):
        report(f"`{command}`, Squares 31", *three_ways(command, squares / "level31.txt"))

    each = [[*shlex.split(arguments.baseline), level] for level in levels_in([helltaker])]
    together = [*TILEPLAN, "solve", helltaker]
    *baseline, circuit, default = seconds(*each, [*together, "--engine", "circuit"], together)
    report("`solve`, Helltaker's nine in one command", sum(baseline), circuit, default)


if __name__ == "__main__":
    main()
