"""The host's hold on one worker: hand it a job, watch it, and end it, since a solver cannot be asked to."""

import pickle
import sys
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from threading import Event, Thread, current_thread
from typing import Any

from tileplan.errors import InternalError, LimitError, make_limit_error
from tileplan.model.options import Limits
from tileplan.model.progress import Notice, Progress, ProgressCallback, StatisticsCallback
from tileplan.reading.limits import MEGABYTE
from tileplan.workers.process import GREETING, measure_memory

_GLANCE = 0.02  # seconds between looks at the clock and the memory


def _log_notice(text: str) -> None:
    import logging  # most runs have no notice, and need not wait for this import

    logging.getLogger("tileplan").info("%s", text)


show_notice: Callable[[str], None] = _log_notice
"""The command line replaces this function with one that prints."""


class Worker:
    def __init__(self, process: Any) -> None:
        self.process, self._watcher, self._resting = process, Thread(), Event()
        self._is_new, self._breach = True, ""
        self.grown = 0.0  # what its jobs have left in memory; infinite if the last did not come to its end

    def run(
        self,
        request: bytes,
        limits: Limits,
        report: ProgressCallback | None,
        stats: StatisticsCallback | None,
    ) -> Generator[Any, None, bool]:
        """Yield the job's items. Return False if the worker turns out to have ended since its last job."""
        grown, self.grown, progress, started = self.grown, float("inf"), Progress(), 0.0
        for kind, content in self._exchange(request):
            if kind == "started":
                (pid, memory), started, self._is_new = content, time.monotonic(), False
                self._resting.clear()
                # A thread, since the caller may be anywhere while this generator waits at a yield.
                self._watcher = Thread(target=self._watch, args=(pid, memory, limits, started), daemon=True)
                try:
                    self._watcher.start()
                except RuntimeError as error:
                    raise LimitError(f"cannot set up a worker: {error}") from None
            elif kind == "item":
                yield content
            elif kind == "done":
                self._rest()
                memory_after, refusal = content
                self.grown = self.grown if self._breach else grown + memory_after - memory
                if refusal:
                    raise refusal
                return True
            elif kind == "error":
                raise content or make_limit_error("memory ran out", progress)
            elif isinstance(content, dict):
                if stats:
                    stats(content)
            elif isinstance(content, Notice):
                show_notice(content.text)
            elif started:  # earlier heartbeats are from its idle time
                progress = content or progress
                if report and not self._breach:
                    report(progress._replace(seconds=time.monotonic() - started))
        if not started and not self._is_new:
            return False
        self._rest()
        if self._breach or (code := self.process.wait()) == -9:  # SIGKILL
            cause = self._breach or "the system ended the run, most likely for lack of memory"
            raise make_limit_error(cause, progress)
        raise InternalError(f"internal error: the solver's process ended with code {code}")

    def _exchange(self, request: bytes) -> Iterator[tuple[str, Any]]:
        """Send a job, and yield the worker's messages for as long as it lives."""
        said = b""
        while self._is_new and not (line := self.process.stdout.readline()).endswith(GREETING):
            if not line:
                raise InternalError(f"internal error: the worker did not start: {said!r}")
            said = line.strip()
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            while True:
                yield pickle.load(self.process.stdout)

    def _watch(self, pid: int, memory: int, limits: Limits, started: float) -> None:
        while not self._breach and not self._resting.wait(min(_GLANCE, limits.timeout)):
            try:
                if time.monotonic() - started > limits.timeout:
                    self._breach = f"time ran out after {limits.timeout:.3g} s"
                elif measure_memory(pid) - memory > limits.max_memory:
                    self._breach = f"memory ran out (the ceiling is {limits.max_memory / MEGABYTE:,.0f} MB)"
            except Exception as error:
                self._breach = f"the run's memory cannot be watched ({error})"
        if self._breach:
            self.process.kill()

    def _rest(self) -> None:
        self._resting.set()
        # The garbage collector can close a generator in any thread, and when no thread runs any more.
        if self._watcher.is_alive() and self._watcher is not current_thread() and not sys.is_finalizing():
            self._watcher.join()

    def stop(self) -> None:
        self._rest()
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            pipe.raw.close()  # without a flush to a broken pipe
