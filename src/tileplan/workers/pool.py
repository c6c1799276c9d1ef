"""Run a job in a worker, and keep the worker for the next job."""

import atexit
import os
import pickle
from collections.abc import Callable, Generator, Iterable
from contextlib import closing, suppress
from functools import partial
from typing import TypeVar

from tileplan.model.options import Limits
from tileplan.model.progress import Notice, Progress, ProgressCallback, StatisticsCallback, WorkerCallback
from tileplan.reading.limits import MEGABYTE
from tileplan.workers import worker as worker_module
from tileplan.workers.process import start_process
from tileplan.workers.supervisor import SupervisedJob, Supervisor
from tileplan.workers.worker import Message, Worker

Item = TypeVar("Item")

_MAX_GROWTH = 32 * MEGABYTE
"""A worker is not kept once its jobs have enlarged its process by this many bytes."""
_MAX_IDLE_WORKERS = max(8, os.cpu_count() or 1)
_idle: list[Worker] = []
"""The workers that wait for a job. The list has no lock, which a fork could inherit while it is held: pop and
append are atomic."""
_reserved: dict[str, list[Worker]] = {}
"""The idle workers that only one kind of job may take, by the name of that kind."""


def stream_job(
    job: Callable[[WorkerCallback], Iterable[Item]],
    limits: Limits,
    report: ProgressCallback | None = None,
    stats: StatisticsCallback | None = None,
    reserved_for: str = "",
) -> Generator[Item, None, None]:
    """Run a job in a worker, and yield its items. Raise the job's error, or a LimitError at a limit.

    To end the job early, close the generator or raise an exception from `report`. That kills the worker.
    If `reserved_for` names a kind of job, the worker is afterwards kept for jobs of that kind alone. Such
    a job runs in the background: it takes no core from a race.
    """
    supervised = SupervisedJob(Supervisor(limits, is_background=bool(reserved_for)))
    progress = Progress()
    with closing(supervised.supervisor), closing(stream_messages(job, supervised, reserved_for)) as messages:
        for kind, content in messages:
            if kind == "item":
                yield content
            elif isinstance(content, dict):
                if stats:
                    stats(content)
            elif isinstance(content, Notice):
                worker_module.show_notice(content.text)
            elif report and not supervised.kill_error:
                progress = content if kind == "progress" else progress
                report(Progress(*progress)._replace(seconds=supervised.supervisor.seconds))


def stream_messages(
    job: Callable[[WorkerCallback], Iterable[object]], supervised: SupervisedJob, reserved_for: str = ""
) -> Generator[Message, None, None]:
    """Run a job in a worker, and yield what `Worker.run` yields. Closing the generator kills the worker."""
    request, is_done = pickle.dumps(job), False
    idle = _reserved.setdefault(reserved_for, []) if reserved_for else _idle
    while not is_done:  # if the worker has died while it was idle, try another
        worker = _take_worker(supervised.supervisor.limits, idle or _idle)
        try:
            is_done = yield from worker.run(request, supervised)
        finally:
            # After an unfinished job, the growth is infinite, so the worker is stopped.
            if worker.memory_growth < _MAX_GROWTH and len(idle) < _MAX_IDLE_WORKERS:
                idle.append(worker)
            else:
                worker.stop()


def run_job(
    job: Callable[[WorkerCallback], Item],
    limits: Limits,
    report: ProgressCallback | None = None,
    stats: StatisticsCallback | None = None,
    reserved_for: str = "",
) -> Item:
    """Run a job that has a single result in a worker, and return that result."""
    (item,) = stream_job(partial(wrap_result_in_list, job), limits, report, stats, reserved_for)
    return item


def run_function(
    function: Callable[[], Item],
    limits: Limits,
    report: ProgressCallback | None = None,
    reserved_for: str = "",
) -> Item:
    """Run a function without arguments in a worker, and return its result."""
    return run_job(partial(_call_without_callback, function), limits, report, reserved_for=reserved_for)


def wrap_result_in_list(job: Callable[..., Item], *arguments: object) -> list[Item]:
    """Call a job that has a single result, and return that result as the job's only item."""
    return [job(*arguments)]


def _call_without_callback(function: Callable[[], Item], _: WorkerCallback) -> Item:
    return function()


def _take_worker(limits: Limits, idle: list[Worker]) -> Worker:
    """Return an idle worker, or else a new one. Stop any on the way that has died or grown too much."""
    # A process keeps memory that earlier jobs have freed. A job can reuse it, and exceed its ceiling unseen.
    allowed_growth = 8 * MEGABYTE + limits.max_memory / 10
    with suppress(IndexError):
        while (worker := idle.pop()).memory_growth > allowed_growth or worker.process.poll() is not None:
            worker.stop()
        return worker
    return Worker(start_process())


def start_workers(count: int) -> None:
    """Start `count` idle workers. Call this before the host starts threads, which make a fork unsafe."""
    _idle.extend(Worker(start_process()) for _ in range(count))


def start_spare_workers(
    count: int, warm_up: Callable[[WorkerCallback], Iterable[None]], limits: Limits
) -> None:
    """Start workers until `count` are idle. Each new one runs the job `warm_up`, which imports modules."""
    while len(_idle) < count:
        worker = Worker(start_process())
        try:
            with closing(Supervisor(limits, is_background=True)) as supervisor:
                list(worker.run(pickle.dumps(warm_up), SupervisedJob(supervisor)))
        except BaseException:
            worker.stop()
            raise
        worker.memory_growth = 0  # the modules stay loaded, so no job can reuse their memory
        _idle.insert(0, worker)


@atexit.register
def stop_idle_workers() -> None:
    """Stop all idle workers.

    In a fork of the host, this only closes the pipes. The workers are not the fork's children, so `kill`
    treats them as already ended.
    """
    for idle in (_idle, *_reserved.values()):
        while idle:
            idle.pop().stop()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=stop_idle_workers)
