"""The host's side of one worker: send it a job, read its messages, and kill it if it exceeds a limit.

The package's docstring lists the messages.
"""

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

_POLL_SECONDS = 0.02
"""The time between two checks of the limits."""
_EXIT_BY_SIGKILL = -9


def _log_notice(text: str) -> None:
    import logging  # most runs have no notice, and need not wait for this import

    logging.getLogger("tileplan").info("%s", text)


show_notice: Callable[[str], None] = _log_notice
"""The function that gets the text of each Notice. The command line replaces it with one that prints."""


class Worker:
    """A worker as its host sees it. While a job runs, a watchdog thread in the host enforces the limits."""

    def __init__(self, process: Any) -> None:
        self.process = process
        self.memory_growth = 0.0
        """The bytes by which jobs have enlarged the worker. It is infinite until a job ends in ``done``."""
        self._is_new = True
        """Whether the worker has yet to start its first job."""
        self._watchdog = Thread()
        self._job_ended = Event()
        self._kill_reason = ""
        """Why the watchdog has killed the worker, if it has."""

    def run(
        self,
        request: bytes,
        limits: Limits,
        report: ProgressCallback | None,
        stats: StatisticsCallback | None,
    ) -> Generator[Any, None, bool]:
        """Run a pickled job, and yield its items. Raise the job's error, or a LimitError at a limit.

        Return True if the job is done, and False if it never started because the idle worker had died.
        """
        earlier_growth, self.memory_growth = self.memory_growth, float("inf")
        progress, started = Progress(), 0.0
        for kind, content in self._send_and_receive(request):
            if kind == "started":
                pid, memory_before = content
                started, self._is_new = time.monotonic(), False
                self._start_watchdog(pid, memory_before, limits, started)
            elif kind == "item":
                yield content
            elif kind == "done":
                self._stop_watchdog()
                memory_after, input_error = content
                if not self._kill_reason:
                    self.memory_growth = earlier_growth + memory_after - memory_before
                if input_error:
                    raise input_error
                return True
            elif kind == "error":
                raise content or make_limit_error("memory ran out", progress)
            # The remaining kind is "progress".
            elif isinstance(content, dict):  # statistics
                if stats:
                    stats(content)
            elif isinstance(content, Notice):
                show_notice(content.text)
            elif started:  # earlier heartbeats are from the time when the worker was idle
                progress = content or progress
                if report and not self._kill_reason:
                    report(progress._replace(seconds=time.monotonic() - started))
        if not started and not self._is_new:
            return False
        raise self._explain_exit(progress)

    def stop(self) -> None:
        """Kill the worker, and close its pipes."""
        self._stop_watchdog()
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            pipe.raw.close()  # closing the buffer would flush it to a broken pipe

    def _send_and_receive(self, request: bytes) -> Iterator[tuple[str, Any]]:
        """Send a job, and yield the worker's messages for as long as it lives."""
        last_line = b""
        while self._is_new and not (line := self.process.stdout.readline()).endswith(GREETING):
            if not line:
                raise InternalError(f"internal error: the worker did not start: {last_line!r}")
            last_line = line.strip()
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            # The bytes are pickled again, so the worker reads all of them even if the job fails to unpickle.
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            while True:
                yield pickle.load(self.process.stdout)

    def _explain_exit(self, progress: Progress) -> LimitError | InternalError:
        """Return the error for a worker that has ended in the middle of a job."""
        self._stop_watchdog()
        if self._kill_reason:
            return make_limit_error(self._kill_reason, progress)
        if (code := self.process.wait()) == _EXIT_BY_SIGKILL:
            return make_limit_error("the system ended the run, most likely for lack of memory", progress)
        return InternalError(f"internal error: the solver's process ended with code {code}")

    def _start_watchdog(self, pid: int, memory_before: int, limits: Limits, started: float) -> None:
        """Enforce the limits in a thread, since `run` can do nothing while it is suspended at a yield."""
        self._job_ended.clear()
        self._watchdog = Thread(target=self._watch, args=(pid, memory_before, limits, started), daemon=True)
        try:
            self._watchdog.start()
        except RuntimeError as error:
            raise LimitError(f"cannot set up a worker: {error}") from None

    def _watch(self, pid: int, memory_before: int, limits: Limits, started: float) -> None:
        """Check the time and the memory until the job ends, and kill the worker if it exceeds a limit."""
        while not self._kill_reason and not self._job_ended.wait(min(_POLL_SECONDS, limits.timeout)):
            try:
                if time.monotonic() - started > limits.timeout:
                    self._kill_reason = f"time ran out after {limits.timeout:.3g} s"
                elif measure_memory(pid) - memory_before > limits.max_memory:
                    megabytes = limits.max_memory / MEGABYTE
                    self._kill_reason = f"memory ran out (the ceiling is {megabytes:,.0f} MB)"
            except Exception as error:
                self._kill_reason = f"the run's memory cannot be watched ({error})"
        if self._kill_reason:
            self.process.kill()

    def _stop_watchdog(self) -> None:
        self._job_ended.set()
        # The garbage collector can close a generator in any thread, and even while Python shuts down.
        if self._watchdog.is_alive() and self._watchdog is not current_thread() and not sys.is_finalizing():
            self._watchdog.join()
