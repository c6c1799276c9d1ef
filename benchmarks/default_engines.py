"""Compare the default engines and the circuit with search, and with the published Helltaker solver.

Only the last row uses another program, and without --baseline that row shows only tileplan's times.
`published_solver.py --help` says where that program comes from and how it is called.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from arguments import add_repeat_option, make_parser
from level_files import MEASURED_SQUARES, LevelFile, find_level_files
from published_solver import add_baseline_option, build_baseline_command
from tables import print_header, print_row
from timing import TILEPLAN, measure_in_turns


class Times(NamedTuple):
    """These are the seconds that one row of the table shows."""

    reference: float | None
    """This is the time of search or of the baseline. It is None if no baseline was given."""
    circuit: float
    default: float


def time_engines(command: str, level: Path, repeat: int) -> Times:
    """Time a command on a level with search, with the circuit and with the default engine."""
    default = [*TILEPLAN, command, level]
    commands = [[*default, "--engine", "search"], [*default, "--engine", "circuit"], default]
    return Times(*(run.seconds for run in measure_in_turns(commands, repeat)))


def time_batch(levels: Sequence[LevelFile], baseline: str | None, repeat: int) -> Times:
    """Time one tileplan command for all levels against one process of the baseline for each level."""
    baseline_commands = [build_baseline_command(baseline, level.path) for level in levels] if baseline else []
    default = [*TILEPLAN, "solve", *(level.path for level in levels)]
    runs = measure_in_turns([*baseline_commands, [*default, "--engine", "circuit"], default], repeat)
    *baseline_seconds, circuit_seconds, default_seconds = (run.seconds for run in runs)
    return Times(sum(baseline_seconds) if baseline else None, circuit_seconds, default_seconds)


def print_times(title: str, times: Times) -> None:
    """Print a row, with the factor by which the circuit and the default are faster than the reference."""
    reference, *others = times
    if reference is None:
        print_row([title, "not given", *(f"{seconds:.2f} s" for seconds in others)])
    else:
        cells = (f"{seconds:.2f} s, {reference / seconds:.1f}x" for seconds in others)
        print_row([title, f"{reference:.2f} s", *cells])


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument(
        "levels",
        nargs="*",
        default=MEASURED_SQUARES,
        help="the levels among which the slowest is looked for (default: 31 levels of Game About Squares)",
    )
    parser.add_argument(
        "--hard",
        nargs="+",
        default=["squares:24", "squares:26", "squares:31"],
        metavar="LEVEL",
        help="the levels whose times are added up; count and explain use the last (default: %(default)s)",
    )
    parser.add_argument(
        "--batch",
        nargs="+",
        default=["helltaker"],
        metavar="LEVEL",
        help="the levels that are solved in one command (default: helltaker)",
    )
    add_baseline_option(parser)
    add_repeat_option(parser, default=3)
    arguments = parser.parse_args()
    levels, hard, batch = map(find_level_files, (arguments.levels, arguments.hard, arguments.batch))

    print_header(["run", "search, or the baseline", "circuit", "default"])
    times = {
        level: time_engines("solve", level.path, arguments.repeat) for level in dict.fromkeys(levels + hard)
    }
    totals = Times(*map(sum, zip(*(times[level] for level in hard), strict=True)))
    print_times(f"`solve`, {' + '.join(level.name for level in hard)}", totals)
    print_times("`solve`, each engine's slowest level", Times(*map(max, zip(*times.values(), strict=True))))
    worst = max(times, key=lambda level: times[level].default - times[level].reference)
    print_times(f"`solve`, where the default loses most: {worst.name}", times[worst])
    for command in ("count", "explain"):
        print_times(f"`{command}`, {hard[-1].name}", time_engines(command, hard[-1].path, arguments.repeat))
    batch_times = time_batch(batch, arguments.baseline, arguments.repeat)
    print_times(f"`solve`, {' '.join(arguments.batch)} in one command", batch_times)


if __name__ == "__main__":
    main()
