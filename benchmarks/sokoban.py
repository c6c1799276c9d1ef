"""Microban: against a native breadth-first solver, and the hardest boards under a time limit."""

import argparse
import csv
import json
import re
import sys
import tempfile
from pathlib import Path

from measure import TILEPLAN, measure, medians, print_header, print_row

SMALL = 9_000_000  # states, for the native solver


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("collections", type=Path, help="the folder with microban.xsb and expected.csv")
    parser.add_argument("native", help="a program that solves the board on its standard input")
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--timeout", type=int, default=60)
    arguments = parser.parse_args()
    with (arguments.collections / "expected.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["file"] == "microban.xsb"]
    # The native solver reads one board, so both get the same files.
    boards = re.findall(r"(?m)(?:^ *#.*\n?)+", (arguments.collections / "microban.xsb").read_text())
    with tempfile.TemporaryDirectory() as folder:
        expected = {f"{folder}/{row['number']}.xsb": row for row in rows}
        for path, board in zip(expected, boards, strict=True):
            Path(path).write_text(board)
        states = {path: row["baseline_states"] for path, row in expected.items()}
        small = [path for path in expected if states[path].isdigit() and int(states[path]) < SMALL]
        native = ["sh", "-c", 'for board; do "$0" < "$board"; done', arguments.native, *small]
        commands = [native, *([*TILEPLAN, command, "--json", *small] for command in ("solve", "count"))]
        runs = medians(commands, arguments.repeat)
        print_header([f"the {len(small)} boards in one command", "time", "against native", "peak memory"])
        for name, run in zip(("native", "`solve`", "`count`"), runs, strict=True):
            print_row(
                [
                    name,
                    f"{run.seconds:.1f} s",
                    f"{run.seconds / runs[0].seconds:.2f}",
                    f"{run.megabytes:.0f} MB",
                ]
            )
        outputs = [run.output for run in runs[1:]]

        print_header(["board", "cost", "time", "peak memory", "shortest plans"])
        for path in (path for path in expected if path not in small):
            limited = ["--json", "--timeout", arguments.timeout, path]
            run = measure([*TILEPLAN, "solve", *limited])
            counted = run if run.code else measure([*TILEPLAN, "count", *limited])
            outputs += run.output, counted.output
            cost, count = json.loads(run.output)["cost"], json.loads(counted.output).get("count")
            cells = f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB", str(count or "limit")
            print_row([Path(path).stem, str(cost or "limit"), *cells])

    for record in map(json.loads, "".join(outputs).splitlines()):
        row = expected[record["level"]]
        found, right = (
            (record["count"], row["shortest_plans"]) if "count" in record else (record["cost"], row["cost"])
        )
        if right != "unknown" and str(found) != right:
            sys.exit(f"board {row['number']}: {found}, and {right} is right")


if __name__ == "__main__":
    main()
