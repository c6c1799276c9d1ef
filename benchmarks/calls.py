"""Measure what the worker adds to a call of the library: the first call, and a warm one."""

import time
from collections.abc import Callable
from functools import partial
from statistics import median

from measure import print_header, print_row

import tileplan
from tileplan.engines import ENGINES, planner_named
from tileplan.jobs.level import setting_of
from tileplan.running import pool

REPEAT = 200
LEVEL = tileplan.loads("Small\n20\n#H B  S#\n# M   D#\n")


def milliseconds(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return 1000 * (time.perf_counter() - started)


def in_this_process(engine: tileplan.EngineName) -> None:
    planner_named(engine)(setting_of(LEVEL).task, lambda _: None).cheapest()


def main() -> None:
    print_header(["engine", "no worker", "warm call", "added", "call that starts a worker"])
    for engine in ENGINES:
        bare, call = partial(in_this_process, engine), partial(tileplan.solve, LEVEL, engine=engine)
        rounds = [(milliseconds(bare), milliseconds(call)) for _ in range(REPEAT)]
        alone, warm = map(median, zip(*rounds, strict=True))
        cold = []
        for _ in range(5):
            pool.stop_idle()
            cold.append(milliseconds(call))
        print_row([engine, *(f"{ms:.1f} ms" for ms in (alone, warm, warm - alone, median(cold)))])


if __name__ == "__main__":
    main()
