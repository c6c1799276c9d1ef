"""Work through many levels, one by one or on an executor, with results in order."""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from functools import partial
from itertools import islice
from threading import Event
from typing import TYPE_CHECKING, TypeVar

from tileplan.errors import TileplanError
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of, path_of, wrong
from tileplan.jobs.level import Level
from tileplan.jobs.loading import PLAIN, Loader, Path, is_folder, loader_for
from tileplan.jobs.solution import PlanLike, Solution, moves_made, status_of
from tileplan.jobs.solving import engine_for, solve
from tileplan.model.game import EngineName
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.model.progress import Report
from tileplan.running import pool

if TYPE_CHECKING:
    from concurrent.futures import Executor

Item = TypeVar("Item")
Result = TypeVar("Result")
Source = Level | Path

# Enough to keep a cluster busy behind one slow level, while memory stays flat.
_SUBMITTED_AHEAD = 512


def solve_many(
    levels: Source | Iterable[Source],
    *,
    executor: Executor | None = None,
    game: Path | None = None,
    rules: Iterable[Path] = (),
    letters: str = STANDARD_LETTERS,
    clingo: str = "",
    engine: EngineName | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Generator[Solution, None, None]:
    """Solve levels, level files or one folder. One that is bad or reaches a limit does not stop the rest."""
    if executor is not None and not hasattr(executor, "submit"):
        raise wrong("the executor", "a concurrent.futures.Executor", executor)
    solver = partial(solve, budget=budget, after=moves_made(after), timeout=timeout, max_memory=max_memory)
    loader: Loader | TileplanError
    try:
        loader = loader_for(game, rules, letters, clingo, limits_of(timeout, max_memory))
    except TileplanError as error:  # it is each level's outcome
        loader = error
    return in_order(partial(_load_and_attempt, loader, solver, engine), _sources(levels, loader), executor)


def _sources(levels: Source | Iterable[Source], loader: Loader | TileplanError) -> Iterable[Source]:
    if isinstance(levels, Level):
        return [levels]
    if isinstance(levels, str | bytes | os.PathLike):
        path = path_of(levels)
        return (
            (loader if isinstance(loader, Loader) else PLAIN).level_files(path) if is_folder(path) else [path]
        )
    try:
        return iter(levels)
    except TypeError:
        raise wrong("the levels", "levels or paths", levels) from None


def _load_and_attempt(
    loader: Loader | TileplanError, solver: Callable[..., Solution], engine: EngineName | None, source: Source
) -> Solution:
    path = ""
    try:
        if isinstance(source, Level):
            level = source
        else:
            path = path_of(source)
            if isinstance(loader, TileplanError):
                raise loader
            level = loader.load(path)
    except TileplanError as error:
        return Solution(path, status_of(error), error=error)
    return attempt(level, solver, engine)


def attempt(level: Level, solver: Callable[..., Solution], engine: EngineName | None) -> Solution:
    """Solve one level, with any error as part of the outcome."""
    started, name = time.monotonic(), engine
    try:
        name = engine_for(level, engine)
        return solver(level, engine=engine)
    except TileplanError as error:
        failure = Solution(level.source, status_of(error), game=level.game, title=level.title, engine=name)
        return failure._replace(seconds=time.monotonic() - started, error=error)


def in_order(
    job: Callable[[Item], Result],
    items: Iterable[Item],
    executor: Executor | None,
    meanwhile: Callable[[], None] | None = None,
) -> Generator[Result, None, None]:
    """Like ``executor.map``, but it submits lazily, and can call `meanwhile` as it waits."""
    if executor is None:
        yield from map(job, items)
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


def side_by_side(
    job: Callable[[Report, Item], Result], items: Iterable[Item], workers: int, meanwhile: Callable[[], None]
) -> Generator[Result, None, None]:
    """A thread for each worker. When the results are no longer wanted, each job ends at its next report."""
    from concurrent.futures import CancelledError, ThreadPoolExecutor

    def report(_: object) -> None:
        if unwanted.is_set():
            raise CancelledError

    unwanted = Event()
    pool.prepare(workers)
    with ThreadPoolExecutor(workers) as threads:
        try:
            yield from in_order(partial(job, report), items, threads, meanwhile)
        finally:
            unwanted.set()
