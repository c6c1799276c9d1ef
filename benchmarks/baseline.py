"""Run tileplan's engines and a baseline command side by side, one process a level."""

import argparse
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from measure import TILEPLAN, Run, levels_in, medians, print_header, print_row


def cells(runs: Sequence[Run]) -> list[str]:
    baseline, *engines = runs
    return [
        f"{baseline.seconds:.2f} s, {baseline.megabytes:.0f} MB",
        *(
            f"{run.seconds:.2f} s, {baseline.seconds / run.seconds:.1f}x, {run.megabytes:.0f} MB"
            for run in engines
        ),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("baseline", help="a command; {} stands for the level, which otherwise goes last")
    parser.add_argument("--engines", default="asp,circuit,search,sat")
    parser.add_argument("--command", default="solve", choices=["solve", "enumerate"])
    parser.add_argument("--repeat", type=int, default=1, help="take the median of this many runs")
    arguments = parser.parse_args()
    engines, baseline = arguments.engines.split(","), shlex.split(arguments.baseline)
    if "{}" not in baseline:
        baseline.append("{}")

    print_header(["level", "baseline", *engines])
    table = []
    for level in levels_in([arguments.folder]):
        commands = [[level if word == "{}" else word for word in baseline]]
        commands += ([*TILEPLAN, arguments.command, level, "--engine", engine] for engine in engines)
        table.append(medians(commands, arguments.repeat))
        for command, run in zip(commands, table[-1], strict=True):
            if run.code not in (0, 1) or "Traceback" in run.errors:
                sys.exit(f"{shlex.join(map(str, command))} failed:\n{run.errors}")
        print_row([level.stem, *cells(table[-1])])
    totals = [
        Run(sum(run.seconds for run in column), max(run.megabytes for run in column), 0, "", "")
        for column in zip(*table, strict=True)
    ]
    print_row(["**all**", *cells(totals)])


if __name__ == "__main__":
    main()
