"""Measure the circuit's time and memory for each state, as a search grows.

The game is benchmarks/inputs/ring.lp, whose search never ends. The benchmark stops the search at the first
report of the engine's work that shows enough states, so a row has slightly more states than were asked for.
"""

import argparse
import json
import sys
import time
from collections.abc import Mapping
from contextlib import suppress

from arguments import make_parser, parse_positive
from level_files import INPUTS
from tables import print_header, print_row
from timing import SOLVED, measure, stop_if_failed

import tileplan

DEFAULT_SIZES = [1_000_000, 4_200_000, 10_000_000, 20_000_000]


class EnoughStates(Exception):
    """This exception stops a search that has reached the size to be measured."""


def search(size: int) -> tuple[int, float]:
    """Search until there are `size` states, and return the number of states and the seconds it took."""
    level = tileplan.loads("init(lit(0; 3; 50)).", name="level.lp", game=INPUTS / "ring.lp")
    reports: list[tuple[int, float]] = []

    def record_work(work: Mapping[str, int]) -> None:
        # The clock starts with the first states, so that grounding is not counted.
        if states := work.get("states"):
            reports.append((states, time.perf_counter()))
            if states >= size:
                raise EnoughStates

    with suppress(EnoughStates):
        tileplan.solve(level, engine="circuit", budget=1000, max_memory=1 << 40, stats=record_work)
        sys.exit("the search ended before it had enough states")
    (_, started), (states, stopped) = reports[0], reports[-1]
    return states, stopped - started


def measure_search(size: int) -> tuple[int, float, float]:
    """Run a search in a fresh process, and return its states, its seconds and its peak megabytes."""
    run = stop_if_failed(measure([sys.executable, __file__, "--child", size]), [SOLVED])
    states, seconds = json.loads(run.output)
    return states, seconds, run.megabytes


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument(
        "sizes",
        nargs="*",
        type=parse_positive,
        default=DEFAULT_SIZES,
        help="numbers of states; below a million, a search is too short to time (default: %(default)s)",
    )
    parser.add_argument("--child", type=int, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.child:
        print(json.dumps(search(arguments.child)))
        return
    print_header(["states", "time", "time for each state", "peak memory", "memory for each state"])
    _, _, start_up_megabytes = measure_search(1)
    for size in arguments.sizes:
        states, seconds, megabytes = measure_search(size)
        bytes_per_state = (megabytes - start_up_megabytes) * 2**20 / states
        time_cells = f"{seconds:.2f} s", f"{seconds / states * 1e9:.0f} ns"
        print_row([f"{states:,}", *time_cells, f"{megabytes:.0f} MB", f"{bytes_per_state:.0f} bytes"])


if __name__ == "__main__":
    main()
