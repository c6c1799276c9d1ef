"""Time `generate` over several seeds, and check each generated level with `explain`."""

import json
import statistics
import sys

from arguments import make_parser, parse_positive
from level_files import write_temporary_file
from tables import print_header, print_row
from timing import LIMIT, SOLVED, TILEPLAN, measure, stop_if_failed

# Each request gives the game, the size of the grid and the least cost.
REQUESTS = [
    ("helltaker", "8x7", 20),
    ("helltaker", "8x8", 30),
    ("helltaker", "9x8", 40),
    ("lunar", "5x5", 9),
    ("squares", "4x4", 12),
    ("sokoban", "7x7", 30),
]
GAMES = list(dict.fromkeys(game for game, _, _ in REQUESTS))


def check_level(text: str, cost: int) -> None:
    """End the benchmark unless the level has this least cost, one shortest plan and no removable piece."""
    run = measure([*TILEPLAN, "explain", "--json", write_temporary_file("generated.txt", text)])
    record = json.loads(stop_if_failed(run).output)
    if (record["cost"], record["unique"], record["removable"]) != (cost, True, []):
        sys.exit(f"this level breaks a promise:\n{text}")


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--games", nargs="+", choices=GAMES, default=GAMES)
    parser.add_argument(
        "--seeds", type=parse_positive, default=9, metavar="N", help="use the seeds 1 to N (default: 9)"
    )
    arguments = parser.parse_args()
    print_header(["game", "size", "cost", "median", "fastest", "slowest", "limits", "peak memory"])
    for game, size, cost in REQUESTS:
        if game not in arguments.games:
            continue
        command = [*TILEPLAN, "generate", game, "--size", size, "--cost", cost, "--seed"]
        runs = [measure([*command, seed]) for seed in range(1, arguments.seeds + 1)]
        for run in runs:
            if stop_if_failed(run, (SOLVED, LIMIT)).exit_code == SOLVED:
                check_level(run.output, cost)
        seconds = [run.seconds for run in runs]
        times = (f"{statistic(seconds):.1f} s" for statistic in (statistics.median, min, max))
        limits = sum(run.exit_code == LIMIT for run in runs)
        print_row(
            [game, size, str(cost), *times, str(limits), f"{max(run.megabytes for run in runs):.0f} MB"]
        )


if __name__ == "__main__":
    main()
