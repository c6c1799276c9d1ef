"""Solve the same levels with each engine and with Fast Downward, and check that their costs agree.

The engine `sat` needs the package python-sat, and the column `downward` needs the package
up-fast-downward. The command `pip install ".[test]"` installs both. By default, the benchmark leaves out
a column whose package is missing.
"""

import json
import re
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from arguments import LEVELS_HELP, make_parser
from level_files import INPUTS, find_level_files
from tables import print_header, print_row
from timing import LIMIT, SOLVED, TILEPLAN, UNSOLVABLE, Run, measure, stop_if_failed

DEFAULT_LEVELS = [
    *(f"helltaker:{number}" for number in (1, 6, 9)),
    "lunar:13",
    "lunar:39",
    INPUTS / "nine_robots.txt",
    *(f"squares:{number}" for number in (11, 17, 24, 26, 31)),
    "lara:entrance_3",
    "lara:maze_of_snakes_4",
]
ENGINES = ["asp", "circuit", "sat", "search", "symbolic", "downward"]
REQUIRED_MODULES = {"sat": "pysat", "downward": "up_fast_downward"}
DOWNWARD_UNSOLVABLE_CODES = (10, 11)


class Result(NamedTuple):
    """A result says what one engine found out about one level."""

    run: Run
    cost: str | None
    """This is the least cost, or "none" if there is no plan. It is None if a limit was reached."""
    excluded_cost: str | None = None
    """At a limit, the engine had proven that no plan costs this much or less."""


def is_installed(engine: str) -> bool:
    """Return whether the optional package that an engine needs is there."""
    return engine not in REQUIRED_MODULES or find_spec(REQUIRED_MODULES[engine]) is not None


def solve_with_engine(level: Path, engine: str, timeout: float) -> Result:
    """Solve a level with one of tileplan's engines."""
    run = measure([*TILEPLAN, "solve", level, "--json", "--engine", engine, "--timeout", timeout])
    record = json.loads(stop_if_failed(run, (SOLVED, UNSOLVABLE, LIMIT)).output)
    if record["status"] == "limit":
        excluded = re.search(r"no plan of cost (\d+)", record["message"])
        return Result(run, None, excluded[1] if excluded else None)
    return Result(run, "none" if record["cost"] is None else str(record["cost"]))


def solve_with_fast_downward(level: Path, timeout: float) -> Result:
    """Write a level as PDDL and solve it with Fast Downward. The writing is not timed."""
    package = find_spec("up_fast_downward")
    if package is None or package.origin is None:
        sys.exit("Fast Downward is missing: pip install up-fast-downward")
    planner = Path(package.origin).parent / "downward" / "fast-downward.py"
    with tempfile.TemporaryDirectory() as folder:
        stop_if_failed(measure([*TILEPLAN, "emit", level, "--format", "pddl", "-o", folder]))
        command = [sys.executable, planner, "domain.pddl", "problem.pddl", "--search", "astar(blind())"]
        run = measure(command, timeout, folder)
    if cost := re.search(r"Plan cost: (\d+)", run.output):
        return Result(run, cost[1])
    return Result(run, "none" if run.exit_code in DOWNWARD_UNSOLVABLE_CODES else None)


def format_result(result: Result) -> str:
    """Return the table's cell for a result."""
    if result.cost is not None:
        return f"{result.run.seconds:.2f} s, {result.run.megabytes:.0f} MB"
    return f"limit, cost > {result.excluded_cost}" if result.excluded_cost else "limit"


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("levels", nargs="*", default=DEFAULT_LEVELS, help=LEVELS_HELP)
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=list(filter(is_installed, ENGINES)))
    parser.add_argument("--timeout", type=float, default=15, help="seconds for each run (default: 15)")
    arguments = parser.parse_args()
    levels = find_level_files(arguments.levels)

    print_header(["level", "cost", *arguments.engines])
    totals = [0.0] * len(arguments.engines)
    for level in levels:
        results = [
            solve_with_fast_downward(level.path, arguments.timeout)
            if engine == "downward"
            else solve_with_engine(level.path, engine, arguments.timeout)
            for engine in arguments.engines
        ]
        costs = {result.cost for result in results if result.cost is not None}
        if len(costs) > 1:
            sys.exit(f"{level.name}: the costs differ: {sorted(costs)}")
        print_row([level.name, costs.pop() if costs else "?", *map(format_result, results)])
        totals = [total + result.run.seconds for total, result in zip(totals, results, strict=True)]
    print_row(["**all**", "", *(f"{total:.2f} s" for total in totals)])


if __name__ == "__main__":
    main()
