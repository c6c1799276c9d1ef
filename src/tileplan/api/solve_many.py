"""The library's function `solve_many`, and helpers that map a function over items in parallel."""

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

from tileplan.api.engine_choice import choose_engine_name
from tileplan.api.load import Path
from tileplan.api.solution import PlanLike, Solution, get_after_text, get_error_status
from tileplan.api.solve import solve
from tileplan.errors import TileplanError
from tileplan.loading.level import Level
from tileplan.loading.load import LevelEntry, list_entries, load_entry
from tileplan.loading.locate import LevelLocation, is_folder, locate_on_disk
from tileplan.loading.options import (
    DEFAULT_MAX_MEMORY,
    check_path,
    make_limits,
    make_load_options,
    make_type_error,
)
from tileplan.model.game import EngineName
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.model.options import LoadOptions
from tileplan.model.progress import ProgressCallback
from tileplan.reading.files import STANDARD_INPUT
from tileplan.workers import pool

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Item = TypeVar("Item")
Result = TypeVar("Result")
LevelOrPath = Level | Path

# The most items that are submitted to an executor and not yet yielded. It is enough to keep a cluster busy
# while the next result is slow to come, and still takes little memory.
_SUBMITTED_AHEAD = 512


def solve_many(
    levels: LevelOrPath | Iterable[LevelOrPath],
    *,
    executor: Executor | None = None,
    game: Path | None = None,
    rules: Iterable[Path] = (),
    letters: str = STANDARD_LETTERS,
    clingo: str = "",
    horizon: str | None = None,
    any_plan: bool = False,
    engine: EngineName | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Generator[Solution, None, None]:
    """Solve many levels, and yield their solutions in order.

    `levels` may be loaded levels, paths, names of collections, or one folder. A level that fails or
    reaches a limit gets a solution with an `error`, and the others go on. With an `executor`, such as a
    thread pool, the levels are solved in parallel.
    """
    if executor is not None and not hasattr(executor, "submit"):
        raise make_type_error("the executor", "a concurrent.futures.Executor", executor)
    solver = partial(
        solve,
        any_plan=any_plan,
        budget=budget,
        after=get_after_text(after),
        timeout=timeout,
        max_memory=max_memory,
    )
    options: LoadOptions | TileplanError
    try:
        limits = make_limits(timeout, max_memory)
        options = make_load_options(game, rules, letters, clingo, budget is not None, limits, horizon)
    except TileplanError as error:  # every level that has to be loaded gets this error as its result
        options = error
    load_and_solve = partial(_load_and_solve, options, solver, engine)
    return map_in_order(load_and_solve, _list_levels(levels, options), executor)


def _list_levels(
    levels: LevelOrPath | Iterable[LevelOrPath], options: LoadOptions | TileplanError
) -> Iterable[Level | LevelEntry]:
    """Return one item for each level in the argument of `solve_many`: a Level, or an entry to load."""
    if isinstance(levels, str | bytes | os.PathLike) and is_folder(folder := check_path(levels)):
        if isinstance(options, TileplanError):
            options = LoadOptions(limits=make_limits(None, DEFAULT_MAX_MEMORY))
        entries = list_entries(options, folder)
        if entries[0].name == folder and isinstance(error := entries[0].content, TileplanError):
            raise error  # the folder itself could not be listed
        return entries
    try:
        items = iter([levels] if isinstance(levels, Level | str | bytes | os.PathLike) else levels)
    except TypeError:
        raise make_type_error("the levels", "levels or paths", levels) from None
    piped_texts: dict[str, str] = {}
    return (level for item in items for level in _list_levels_in(item, options, piped_texts))


def _list_levels_in(
    item: object, options: LoadOptions | TileplanError, piped_texts: dict[str, str]
) -> Sequence[Level | LevelEntry]:
    """Return the levels in one item of `levels`. A folder is not expanded here, and fails when loaded."""
    if isinstance(item, Level):
        return [item]
    try:
        name = check_path(item)
    except TileplanError as error:
        return [LevelEntry("", error)]
    # A file that does not exist here may exist on the machine where the executor runs.
    is_plain_path = locate_on_disk(name) == LevelLocation(name, name) and name != STANDARD_INPUT
    if isinstance(options, TileplanError) or is_folder(name) or (is_plain_path and not os.path.exists(name)):
        return [LevelEntry(name)]
    return list_entries(options, name, piped_texts)


def _load_and_solve(
    options: LoadOptions | TileplanError,
    solver: Callable[..., Solution],
    engine: EngineName | None,
    level: Level | LevelEntry,
) -> Solution:
    if isinstance(level, Level):
        return try_to_solve(level, solver, engine)
    try:
        if isinstance(options, TileplanError):
            raise options
        return try_to_solve(load_entry(options, level), solver, engine)
    except TileplanError as error:
        return Solution(level.name, get_error_status(error), error=error)


def try_to_solve(level: Level, solver: Callable[..., Solution], engine: EngineName | None) -> Solution:
    """Return what `solver` finds for a level. If it raises a TileplanError, return a solution with it."""
    started, name = time.monotonic(), engine
    try:
        name = choose_engine_name(level, engine)
        return solver(level, engine=engine)
    except TileplanError as error:
        failure = Solution(
            level.source, get_error_status(error), game=level.game, title=level.title, engine=name
        )
        return failure._replace(seconds=time.monotonic() - started, error=error)


def map_in_order(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    executor: Executor | None,
    while_waiting: Callable[[], None] | None = None,
) -> Generator[Result, None, None]:
    """Yield the function's result for each item, in order, as ``executor.map`` does.

    Unlike that method it submits only `_SUBMITTED_AHEAD` items ahead, so there may be infinitely many. While
    it waits for the executor, it calls `while_waiting` about twenty times a second. Without an executor, it
    calls the function on the items one by one.
    """
    if executor is None:
        yield from map(function, items)
        return
    futures = (executor.submit(function, item) for item in items)
    submitted = deque(islice(futures, _SUBMITTED_AHEAD))
    try:
        while submitted:
            if while_waiting:
                _wait_for(submitted[0], while_waiting)
            yield submitted.popleft().result()
            submitted.extend(islice(futures, 1))
    finally:
        for future in submitted:
            future.cancel()


def _wait_for(future: Future[Result], while_waiting: Callable[[], None]) -> None:
    """Call `while_waiting` again and again until the future is done."""
    from queue import Empty, SimpleQueue

    # A queue is used because Ctrl-C inside concurrent.futures.wait can leave the future locked, and then
    # its thread never ends.
    finished: SimpleQueue[object] = SimpleQueue()
    future.add_done_callback(finished.put)
    while True:
        while_waiting()
        with suppress(Empty):
            finished.get(timeout=0.05)
            return


def map_in_threads(
    function: Callable[[ProgressCallback, Item], Result],
    items: Iterable[Item],
    workers: int,
    while_waiting: Callable[[], None],
) -> Generator[Result, None, None]:
    """Yield the function's result for each item, in order, using `workers` threads and worker processes.

    The function's first argument is a progress callback. Once this generator is closed, that callback raises
    and so ends the call.
    """
    from concurrent.futures import CancelledError, ThreadPoolExecutor

    def report(_: object) -> None:
        if is_cancelled.is_set():
            raise CancelledError

    is_cancelled = Event()
    pool.start_workers(workers)
    with ThreadPoolExecutor(workers) as threads:
        try:
            yield from map_in_order(partial(function, report), items, threads, while_waiting)
        finally:
            is_cancelled.set()
