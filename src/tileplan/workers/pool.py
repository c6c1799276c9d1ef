"""Run a job in a worker, and keep the worker for the next."""

import atexit
import os
import pickle
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from tileplan.model.options import Limits
from tileplan.model.progress import ProgressCallback, StatisticsCallback, WorkerCallback
from tileplan.reading.limits import MEGABYTE
from tileplan.workers.process import start_process
from tileplan.workers.worker import Worker

Item = TypeVar("Item")

_MOST_GROWTH = 32 * MEGABYTE
_MOST_IDLE = max(8, os.cpu_count() or 1)
_idle: list[Worker] = []  # pop and append are atomic, so there is no lock for a fork to inherit


def stream_job(
    job: Callable[[WorkerCallback], Iterable[Item]],
    limits: Limits,
    report: ProgressCallback | None = None,
    stats: StatisticsCallback | None = None,
) -> Generator[Item, None, None]:
    """Yield what the job yields, and raise what it raises, or LimitError. The job must pickle."""
    request, is_done = pickle.dumps(job), False
    while not is_done:
        worker = _take(limits)
        try:
            is_done = yield from worker.run(request, limits, report, stats)
        finally:
            if worker.grown < _MOST_GROWTH and len(_idle) < _MOST_IDLE:
                _idle.append(worker)
            else:
                worker.stop()


def run_job(
    job: Callable[[WorkerCallback], Item],
    limits: Limits,
    report: ProgressCallback | None = None,
    stats: StatisticsCallback | None = None,
) -> Item:
    (item,) = stream_job(partial(_as_only_item, job), limits, report, stats)
    return item


def run_function(function: Callable[[], Item], limits: Limits) -> Item:
    """A job that has no progress to report."""
    return run_job(partial(_in_silence, function), limits)


def _as_only_item(job: Callable[[WorkerCallback], Item], channel: WorkerCallback) -> list[Item]:
    return [job(channel)]


def _in_silence(function: Callable[[], Item], _: WorkerCallback) -> Item:
    return function()


def start_workers(workers: int) -> None:
    """Start workers before the threads that will use them, while a fork is still safe."""
    _idle.extend(Worker(start_process()) for _ in range(workers))


def keep_ready(workers: int, warm_up: Callable[[WorkerCallback], Iterable[None]], limits: Limits) -> None:
    """Start workers until this many are idle, each with what the job `warm_up` imports."""
    while len(_idle) < workers:
        worker = Worker(start_process())
        try:
            list(worker.run(pickle.dumps(warm_up), limits, None, None))
        except BaseException:
            worker.stop()
            raise
        worker.grown = 0  # modules are not memory that a job could fill unseen
        _idle.insert(0, worker)


def _take(limits: Limits) -> Worker:
    # A job could fill what earlier ones have freed, and so get past its ceiling unseen.
    allowed = 8 * MEGABYTE + limits.max_memory / 10
    with suppress(IndexError):
        while (worker := _idle.pop()).grown > allowed or worker.process.poll() is not None:
            worker.stop()
        return worker
    return Worker(start_process())


@atexit.register
def stop_idle() -> None:
    """In a fork of the host, which is not their parent, this only closes their pipes."""
    while _idle:
        _idle.pop().stop()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=stop_idle)
