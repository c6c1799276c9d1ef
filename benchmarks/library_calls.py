"""Measure how much time the worker process adds to a call of `tileplan.solve` on a tiny level.

The column "no worker" calls the engine directly, which the public interface does not offer. This is
therefore the only benchmark that imports internal modules.
"""

import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from statistics import median
from typing import get_args

from arguments import add_repeat_option, make_parser
from tables import print_header, print_row

import tileplan
from tileplan.api.engine_choice import import_engine
from tileplan.loading.level import get_context

ENGINES = get_args(tileplan.EngineName)
LEVEL = tileplan.loads("Small\n20\n#H B  S#\n# M   D#\n")
FIRST_CALLS = 5


def time_call(call: Callable[[], object]) -> float:
    """Call a function, and return how many milliseconds it took."""
    started = time.perf_counter()
    call()
    return 1000 * (time.perf_counter() - started)


def solve_without_worker(engine: tileplan.EngineName) -> None:
    """Solve the level in this process."""
    import_engine(engine)(get_context(LEVEL).task, lambda _: None).find_shortest_plan()


def stop_worker() -> None:
    """Make the library stop its worker, which it does when a generator of plans is closed early."""
    with closing(tileplan.plans(LEVEL, engine="search")) as plans:
        next(plans)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=ENGINES)
    add_repeat_option(parser, default=200)
    arguments = parser.parse_args()
    print_header(["engine", "no worker", "running worker", "added", "call that starts a worker"])
    for engine in arguments.engines:
        direct_call = partial(solve_without_worker, engine)
        library_call = partial(tileplan.solve, LEVEL, engine=engine)
        pairs = [(time_call(direct_call), time_call(library_call)) for _ in range(arguments.repeat)]
        without_worker, with_worker = map(median, zip(*pairs, strict=True))
        first_calls = []
        for _ in range(FIRST_CALLS):
            stop_worker()
            first_calls.append(time_call(library_call))
        figures = without_worker, with_worker, with_worker - without_worker, median(first_calls)
        print_row([engine, *(f"{milliseconds:.1f} ms" for milliseconds in figures)])


if __name__ == "__main__":
    main()
