"""Work through many levels, one by one or on an executor, with results in order."""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from tileplan.errors import LimitError, TileplanError
from tileplan.jobs.loading import Level, PlanLike, load
from tileplan.jobs.solving import Solution, Status, engine_for, solve
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.reading.limits import DEFAULT_MAX_MEMORY
from tileplan.running.worker import Keeper

if TYPE_CHECKING:
    from concurrent.futures import Executor

Item = TypeVar("Item")
Result = TypeVar("Result")
Source = Level | str | os.PathLike[str]

# Enough to keep a cluster busy behind one slow level, while memory stays flat.
_SUBMITTED_AHEAD = 512


def solve_many(
    levels: Iterable[Source],
    *,
    executor: Executor | None = None,
    game: str | None = None,
    letters: str = STANDARD_LETTERS,
    engine: str | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Generator[Solution, None, None]:
    """Solve levels or level files. One that is bad or reaches a limit does not stop the rest."""
    solver = partial(solve, engine=engine, budget=budget, after=after, timeout=timeout, max_memory=max_memory)
    job = partial(attempt, loader=partial(load, game=game, letters=letters), solver=solver, engine=engine)
    return in_order(job, levels, executor)


def attempt(
    source: Source, loader: Callable[[str], Level], solver: Callable[[Level], Solution], engine: str | None
) -> Solution:
    """Solve one level, with any error as part of the outcome."""
    started = time.monotonic()
    failure = Solution(source.source if isinstance(source, Level) else os.fspath(source), "error")
    try:
        level = source if isinstance(source, Level) else loader(failure.level)
        failure = failure._replace(game=level.game, title=level.title, engine=engine_for(level, engine))
        return solver(level)
    except TileplanError as error:
        return failure._replace(status=status_of(error), seconds=time.monotonic() - started, error=error)


def status_of(error: TileplanError) -> Status:
    return "limit" if isinstance(error, LimitError) else "error"


def in_order(
    job: Callable[[Item], Result],
    items: Iterable[Item],
    executor: Executor | None,
    meanwhile: Callable[[], None] | None = None,
) -> Generator[Result, None, None]:
    """Like ``executor.map``, but it submits lazily, and can call `meanwhile` as it waits."""
    if executor is None:
        with closing(Keeper()) as keeper:
            yield from (keeper.call(job, item) for item in items)
        return
    from concurrent.futures import wait

    futures = (executor.submit(job, item) for item in items)
    submitted = deque(islice(futures, _SUBMITTED_AHEAD))
    try:
        while submitted:
            while meanwhile:
                meanwhile()
                if wait([submitted[0]], timeout=0.05).done:
                    break
            yield submitted.popleft().result()
            submitted.extend(islice(futures, 1))
    finally:
        for future in submitted:
            future.cancel()
