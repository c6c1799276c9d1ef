"""Time tileplan's engines on Helltaker's levels, with one process for each level.

With --baseline, the benchmark also times another solver, and shows how many times faster each engine is.
Without that option, it reports only tileplan's engines.

The baseline in docs/performance.md is the ASP encoding that is published at
https://github.com/pgibertini/helltaker-solver-SAT-ASP. It was called through a short script that turns a
level file into facts and calls clingo once, with the horizon set to the level's budget. That script is not
published, so you have to write your own. It must take the path of a level file, and exit with 0 or 1.
"""

import shlex
from collections.abc import Sequence
from pathlib import Path

from arguments import LEVELS_HELP, add_repeat_option, make_parser
from level_files import find_level_files
from tables import print_header, print_row
from timing import TILEPLAN, Command, measure_in_turns

ENGINES = ["asp", "circuit", "search", "sat", "symbolic"]


def build_baseline_command(baseline: str, level: Path) -> Command:
    """Return the command that runs the other solver on a level."""
    words = shlex.split(baseline)
    if "{}" not in words:
        words.append("{}")
    return [level if word == "{}" else word for word in words]


def format_cells(seconds: Sequence[float], megabytes: Sequence[float], has_baseline: bool) -> list[str]:
    """Return a cell for each solver. If there is a baseline, its figures come first in both sequences."""
    cells = []
    for column, (time, memory) in enumerate(zip(seconds, megabytes, strict=True)):
        speedup = f"{seconds[0] / time:.1f}x, " if has_baseline and column > 0 else ""
        cells.append(f"{time:.2f} s, {speedup}{memory:.0f} MB")
    return cells


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("levels", nargs="*", default=["helltaker"], help=LEVELS_HELP)
    parser.add_argument(
        "--baseline",
        metavar="COMMAND",
        help="another solver's command line; the level's path replaces the word {}, or else goes last",
    )
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=ENGINES)
    parser.add_argument("--command", default="solve", choices=["solve", "enumerate"])
    add_repeat_option(parser, default=3)
    arguments = parser.parse_args()
    levels = find_level_files(arguments.levels)
    has_baseline = bool(arguments.baseline)

    print_header(["level", *(["baseline"] if has_baseline else []), *arguments.engines])
    rows = []
    for level in levels:
        commands = [build_baseline_command(arguments.baseline, level.path)] if has_baseline else []
        for engine in arguments.engines:
            commands.append([*TILEPLAN, arguments.command, level.path, "--engine", engine])
        runs = measure_in_turns(commands, arguments.repeat)
        rows.append(runs)
        cells = format_cells([run.seconds for run in runs], [run.megabytes for run in runs], has_baseline)
        print_row([level.name, *cells])
    columns = list(zip(*rows, strict=True))
    total_seconds = [sum(run.seconds for run in column) for column in columns]
    peak_megabytes = [max(run.megabytes for run in column) for column in columns]
    print_row(["**all**", *format_cells(total_seconds, peak_megabytes, has_baseline)])
    if arguments.command == "solve":  # the baseline takes one level at a time, so it keeps its total
        paths = [level.path for level in levels]
        commands = [[*TILEPLAN, "solve", *paths, "--engine", engine] for engine in arguments.engines]
        runs = measure_in_turns(commands, arguments.repeat)
        first_engine_column = 1 if has_baseline else 0
        total_seconds[first_engine_column:] = [run.seconds for run in runs]
        peak_megabytes[first_engine_column:] = [run.megabytes for run in runs]
        print_row(["**in one command**", *format_cells(total_seconds, peak_megabytes, has_baseline)])


if __name__ == "__main__":
    main()
