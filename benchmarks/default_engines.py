"""Time the default, which races the engines on a large level, beside each engine alone.

The aim is that the default takes at most twice as long as the fastest engine, plus a second. A single engine
is stopped once it has taken twice as long as the default, since it can then no longer be the fastest.
"""

import json
import statistics
import sys

from arguments import add_repeat_option, make_parser
from level_files import INPUTS
from puzzles import Case, add_case_options, find_cases
from tables import print_header, print_row
from timing import LIMIT, SOLVED, TILEPLAN, UNSOLVABLE, measure, stop_if_failed

ENGINES = ["asp", "circuit", "search", "sat", "symbolic"]
DEFAULT_LEVELS = [
    *("helltaker:1", "helltaker:6", "lunar:39", str(INPUTS / "nine_robots.txt"), "squares:26", "squares:31"),
    *("lara:maze_of_snakes_4", "microban:99", "microban:105", "microban:139"),
    *("tray18", "stacks12", "hanoi10", "lights5", "korf79+manhattan"),
]
BAD_INPUT = 2
"""This is the exit code of an engine that cannot run a game."""


def solve(case: Case, timeout: float, *options: str) -> tuple[float, dict]:
    """Return the seconds that `tileplan solve` takes, and its JSON record."""
    run = measure([*TILEPLAN, "solve", *case.arguments, "--json", "--timeout", timeout, *options])
    allowed_codes = (SOLVED, UNSOLVABLE, LIMIT, *([BAD_INPUT] if options else []))
    return run.seconds, json.loads(stop_if_failed(run, allowed_codes).output)


def compare_engines(case: Case, timeout: float, repeat: int) -> list[str]:
    """Return a level's row. The commands take turns, and an engine that has once failed is not run again."""
    default_times, times, failures = [], {engine: [] for engine in ENGINES}, {}
    for _ in range(repeat):
        seconds, default = solve(case, timeout)
        default_times.append(seconds)
        for engine in (engine for engine in ENGINES if engine not in failures):
            engine_timeout = min(timeout, 2 * default_times[0])
            seconds, record = solve(case, engine_timeout, "--engine", engine)
            if record["status"] in ("limit", "error"):
                failures[engine] = f"> {seconds:.1f} s" if record["status"] == "limit" else ""
            elif default["status"] != "limit" and record["cost"] != default["cost"]:
                sys.exit(f"{case.name}: {engine} finds the cost {record['cost']}, not {default['cost']}")
            else:
                times[engine].append(seconds)
    medians = {engine: statistics.median(times[engine]) for engine in ENGINES if times[engine]}
    cells = [f"{medians[engine]:.2f} s" if engine in medians else failures[engine] for engine in ENGINES]
    if default["status"] == "limit":
        return [case.name, *cells, "limit", "missed" if medians else ""]
    seconds = statistics.median(default_times)
    share = f"{seconds / (2 * min(medians.values()) + 1):.2f}" if medians else ""
    return [case.name, *cells, f"{seconds:.2f} s, {default['engine']}", share]


def main() -> None:
    parser = make_parser(__doc__)
    add_case_options(parser, DEFAULT_LEVELS)
    parser.add_argument("--timeout", type=float, default=90, help="seconds for each run (default: 90)")
    add_repeat_option(parser, default=1)
    arguments = parser.parse_args()
    cases = find_cases(arguments)

    print_header(["level", *ENGINES, "default, and its winner", "against the aim"])
    for case in cases:
        print_row(compare_engines(case, arguments.timeout, arguments.repeat))


if __name__ == "__main__":
    main()
