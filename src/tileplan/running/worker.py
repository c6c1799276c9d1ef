"""Run a job in a child process, so that limits and Ctrl-C can end it at any point.

Neither clingo's grounder nor a SAT solver can be stopped from within, and neither gives its memory back.
"""

import os
import signal
import time
from collections.abc import Callable, Generator, Iterable
from contextvars import ContextVar
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from tileplan.errors import InternalError, LimitError, UsageError
from tileplan.model.progress import Progress, Report
from tileplan.reading.limits import MEGABYTE
from tileplan.running.child import OUT_OF_MEMORY, Child

Item = TypeVar("Item")
Argument = TypeVar("Argument")
Job = Callable[[Report], Iterable[Item]]


class Keeper:
    """Keeps a child from one level of a batch to the next: a new one costs as much as a small level."""

    def __init__(self) -> None:
        self.idle: Child | None = None

    def call(self, function: Callable[[Argument], Item], argument: Argument) -> Item:
        token = _keeper.set(self)
        try:
            return function(argument)
        finally:
            _keeper.reset(token)

    def close(self) -> None:
        if self.idle:
            self.idle.stop()
        self.idle = None


_keeper: ContextVar[Keeper | None] = ContextVar("keeper", default=None)


class Limits(NamedTuple):
    timeout: float | None
    max_memory: int


def run(job: Job[Item], limits: Limits, report: Report | None = None) -> Generator[Item, None, None]:
    """Yield what the job yields, and raise what it raises, or LimitError."""
    if limits.timeout is not None and not limits.timeout > 0:
        raise UsageError("the timeout must be more than 0 seconds")
    if limits.max_memory <= 0:
        raise UsageError("the memory ceiling must be more than 0")
    supervisor = _Supervisor(job, limits, report)
    return supervisor.run_in_child() if hasattr(os, "fork") else supervisor.run_here()


def result(job: Callable[[Report], Item], limits: Limits, report: Report | None = None) -> Item:
    (item,) = run(partial(_as_only_item, job), limits, report)
    return item


def _as_only_item(job: Callable[[Report], Item], report: Report) -> list[Item]:
    return [job(report)]


class _Supervisor(Generic[Item]):
    def __init__(self, job: Job[Item], limits: Limits, report: Report | None) -> None:
        self._job, self._limits, self._report = job, limits, report
        self._progress = Progress()
        self._started = 0.0

    def _glance(self, progress: Progress) -> None:
        self._progress = progress
        seconds = time.monotonic() - self._started
        if self._report:
            self._report(progress._replace(seconds=seconds))
        if self._limits.timeout is not None and seconds > self._limits.timeout:
            raise LimitError(f"time ran out after {self._limits.timeout:.3g} s; {progress}")

    def run_here(self) -> Generator[Item, None, None]:
        """Without fork, as on Windows, only time is limited, and only when the job reports."""
        self._started = time.monotonic()
        yield from self._job(self._glance)

    def run_in_child(self) -> Generator[Item, None, None]:
        self._started = time.monotonic()
        keeper, child = _keeper.get(), Child(self._limits.max_memory)
        try:
            if (
                keeper
                and keeper.idle
                and keeper.idle.max_memory == child.max_memory
                and keeper.idle.accepts(self._job)
            ):
                child, keeper.idle = keeper.idle, None
            else:
                child.start(self._job)
            for kind, content in child.messages():
                if kind == "item":
                    yield content
                elif kind == "error":
                    raise content
                elif kind == "done":
                    if keeper and not keeper.idle and content:
                        keeper.idle = child
                    return
                else:
                    self._glance(content or self._progress)
        finally:
            code = 0 if keeper and keeper.idle is child else child.stop()
        if code == OUT_OF_MEMORY:
            ceiling = f"{self._limits.max_memory / MEGABYTE:,.0f} MB"
            raise LimitError(f"memory ran out (the ceiling is {ceiling}); {self._progress}")
        if code == -signal.SIGKILL:
            raise LimitError(f"the system ended the run, most likely for lack of memory; {self._progress}")
        raise InternalError(f"internal error: the solver's process ended with code {code}")
