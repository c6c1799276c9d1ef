"""Solve the same levels with each engine and with Fast Downward, and check that their costs agree."""

import argparse
import json
import re
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from measure import TILEPLAN, Run, levels_in, measure, print_header, print_row


class Result(NamedTuple):
    run: Run
    cost: str | None
    """None if a limit was reached."""
    proven: str = ""


def with_engine(level: Path, engine: str, timeout: float) -> Result:
    run = measure([*TILEPLAN, "solve", level, "--json", "--engine", engine, "--timeout", timeout])
    if run.code not in (0, 1, 3):
        sys.exit(run.errors)
    record = json.loads(run.output)
    if record["status"] == "limit":
        proven = re.search(r"no plan of cost (\d+)", record["message"])
        return Result(run, None, f", none up to {proven[1]}" if proven else "")
    return Result(run, "none" if record["cost"] is None else str(record["cost"]))


def with_fast_downward(level: Path, timeout: float) -> Result:
    package = find_spec("up_fast_downward")
    if package is None or package.origin is None:
        sys.exit("Fast Downward is missing: pip install up-fast-downward")
    planner = Path(package.origin).parent / "downward" / "fast-downward.py"
    with tempfile.TemporaryDirectory() as folder:
        measure([*TILEPLAN, "emit", level, "--format", "pddl", "-o", folder])
        command = [sys.executable, planner, "domain.pddl", "problem.pddl", "--search", "astar(blind())"]
        run = measure(command, timeout, cwd=folder)
    if cost := re.search(r"Plan cost: (\d+)", run.output):
        return Result(run, cost[1])
    return Result(run, "none" if run.code in (10, 11) else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("levels", type=Path, nargs="+", help="files or folders")
    parser.add_argument("--engines", default="asp,circuit,sat,search,downward")
    parser.add_argument("--timeout", type=float, default=60)
    arguments = parser.parse_args()
    engines, timeout = arguments.engines.split(","), arguments.timeout

    print_header(["level", "cost", *engines])
    totals = [0.0] * len(engines)
    for level in levels_in(arguments.levels):
        results = [
            with_fast_downward(level, timeout)
            if engine == "downward"
            else with_engine(level, engine, timeout)
            for engine in engines
        ]
        costs = {result.cost for result in results if result.cost is not None}
        if len(costs) > 1:
            sys.exit(f"{level}: the costs differ: {sorted(costs)}")
        cells = (
            f"{run.seconds:.2f} s, {run.megabytes:.0f} MB"
            if cost
            else f"limit at {run.seconds:.0f} s{proven}"
            for run, cost, proven in results
        )
        print_row([f"{level.parent.name}/{level.stem}", *(costs or ["?"]), *cells])
        totals = [total + result.run.seconds for total, result in zip(totals, results, strict=True)]
    print_row(["**all**", "", *(f"{total:.2f} s" for total in totals)])


if __name__ == "__main__":
    main()
