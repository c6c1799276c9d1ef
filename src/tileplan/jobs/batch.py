"""Work through many levels, one by one or on an executor, with results in order."""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from threading import Event
from typing import TYPE_CHECKING, TypeVar

from tileplan.errors import TileplanError
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of, path_of, wrong
from tileplan.jobs.finding import Place, is_folder, on_disk
from tileplan.jobs.level import Level
from tileplan.jobs.loader import PLAIN, Entry, Loader, loader_for
from tileplan.jobs.loading import Path
from tileplan.jobs.solution import PlanLike, Solution, moves_made, status_of
from tileplan.jobs.solving import engine_for, solve
from tileplan.model.game import EngineName
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.model.progress import Report
from tileplan.reading.files import STANDARD_INPUT
from tileplan.running import pool

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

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
    """Solve levels, files, collections or one folder. A bad one or a limit does not stop the rest."""
    if executor is not None and not hasattr(executor, "submit"):
        raise wrong("the executor", "a concurrent.futures.Executor", executor)
    solver = partial(solve, budget=budget, after=moves_made(after), timeout=timeout, max_memory=max_memory)
    loader: Loader | TileplanError
    try:
        loader = loader_for(game, rules, letters, clingo, budget is not None, limits_of(timeout, max_memory))
    except TileplanError as error:  # it is each level's outcome
        loader = error
    return in_order(partial(_load_and_attempt, loader, solver, engine), _sources(levels, loader), executor)


def _sources(levels: Source | Iterable[Source], loader: Loader | TileplanError) -> Iterable[Level | Entry]:
    finder = loader if isinstance(loader, Loader) else PLAIN
    if isinstance(levels, str | bytes | os.PathLike) and is_folder(path := path_of(levels)):
        entries = finder.entries(path)
        if entries[0].name == path and isinstance(error := entries[0].content, TileplanError):
            raise error
        return entries
    try:
        sources = iter([levels] if isinstance(levels, Level | str | bytes | os.PathLike) else levels)
    except TypeError:
        raise wrong("the levels", "levels or paths", levels) from None
    return (each for source in sources for each in _expanded(source, loader))


def _expanded(source: object, loader: Loader | TileplanError) -> Sequence[Level | Entry]:
    if isinstance(source, Level):
        return [source]
    try:
        name = path_of(source)
    except TileplanError as error:
        return [Entry("", error)]
    # A file that is not here may be where the executor runs.
    is_elsewhere = on_disk(name) == Place(name, name) and name != STANDARD_INPUT and not os.path.exists(name)
    if isinstance(loader, TileplanError) or is_folder(name) or is_elsewhere:
        return [Entry(name)]
    return loader.entries(name)


def _load_and_attempt(
    loader: Loader | TileplanError,
    solver: Callable[..., Solution],
    engine: EngineName | None,
    source: Level | Entry,
) -> Solution:
    if isinstance(source, Level):
        return attempt(source, solver, engine)
    try:
        if isinstance(loader, TileplanError):
            raise loader
        level = loader.load_entry(source)
    except TileplanError as error:
        return Solution(source.name, status_of(error), error=error)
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
    futures = (executor.submit(job, item) for item in items)
    submitted = deque(islice(futures, _SUBMITTED_AHEAD))
    try:
        while submitted:
            if meanwhile:
                _wait_for(submitted[0], meanwhile)
            yield submitted.popleft().result()
            submitted.extend(islice(futures, 1))
    finally:
        for future in submitted:
            future.cancel()


def _wait_for(future: Future[Result], meanwhile: Callable[[], None]) -> None:
    """Call `meanwhile` again and again until the future is done."""
    from queue import Empty, SimpleQueue

    # Ctrl-C inside concurrent.futures.wait can leave the future locked, and then its thread never ends.
    finished: SimpleQueue[object] = SimpleQueue()
    future.add_done_callback(finished.put)
    while True:
        meanwhile()
        with suppress(Empty):
            finished.get(timeout=0.05)
            return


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
