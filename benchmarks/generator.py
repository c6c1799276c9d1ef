"""How long the generator takes over several seeds. Each level is then put to `explain`."""

import argparse
import json
import statistics
import sys
import tempfile

from measure import TILEPLAN, measure, print_header, print_row

WISHES = [
    ("helltaker", "8x7", 20),
    ("helltaker", "8x8", 30),
    ("helltaker", "9x8", 40),
    ("lunar", "5x5", 9),
    ("squares", "4x4", 12),
    ("sokoban", "7x7", 30),
]


def require_promises(text: str, cost: int) -> None:
    with tempfile.NamedTemporaryFile("w") as level:
        level.write(text)
        level.flush()
        found = json.loads(measure([*TILEPLAN, "explain", "--json", level.name]).output)
    if (found["cost"], found["unique"], found["removable"]) != (cost, True, []):
        sys.exit(f"this level breaks a promise:\n{text}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=9)
    seeds = range(1, parser.parse_args().seeds + 1)
    print_header(["game", "size", "cost", "median", "fastest", "slowest", "limits", "peak memory"])
    for game, size, cost in WISHES:
        command = [*TILEPLAN, "generate", game, "--size", size, "--cost", cost, "--seed"]
        runs = [measure([*command, seed]) for seed in seeds]
        for run in runs:
            if run.code == 0:
                require_promises(run.output, cost)
            elif run.code != 3:
                sys.exit(run.errors)
        seconds = [run.seconds for run in runs]
        times = (f"{pick(seconds):.1f} s" for pick in (statistics.median, min, max))
        limits, memory = sum(run.code == 3 for run in runs), max(run.megabytes for run in runs)
        print_row([game, size, str(cost), *times, str(limits), f"{memory:.0f} MB"])


if __name__ == "__main__":
    main()
