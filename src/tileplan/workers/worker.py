"""The host's side of one worker: send it a job, and read its messages.

The package's docstring lists the messages.
"""

import pickle
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import Any

from tileplan.errors import InternalError, LimitError, make_limit_error
from tileplan.model.progress import Notice, Progress
from tileplan.workers.process import GREETING
from tileplan.workers.supervisor import MEMORY_ADVICE, SupervisedJob

Message = tuple[str, Any]
"""The kind and the content of something that a worker has sent."""

_EXIT_BY_SIGKILL = -9


def _log_notice(text: str) -> None:
    import logging  # most runs have no notice, and need not wait for this import

    logging.getLogger("tileplan").info("%s", text)


show_notice: Callable[[str], None] = _log_notice
"""The function that gets the text of each Notice. The command line replaces it with one that prints."""


def send_to_worker(process: Any, content: object) -> None:
    """Send a request or bounds to a worker. If it has died, the reader of its messages will notice."""
    with suppress(OSError):
        pickle.dump(content, process.stdin)
        process.stdin.flush()


class Worker:
    """A worker as its host sees it."""

    def __init__(self, process: Any) -> None:
        self.process = process
        self.memory_growth = 0.0
        """The bytes by which jobs have enlarged the worker. It is infinite until a job ends in ``done``."""
        self._is_new = True
        """Whether the worker has yet to start its first job."""

    def run(self, request: bytes, job: SupervisedJob) -> Generator[Message, None, bool]:
        """Run a pickled job, and yield its items, progress and heartbeats. Raise its error or a LimitError.

        Return True if the job is done, and False if it never started because the idle worker had died.
        """
        earlier_growth, self.memory_growth = self.memory_growth, float("inf")
        progress, supervisor = Progress(), job.supervisor
        supervisor.add(job, self.process)
        try:
            for kind, content in self._send_and_receive(request):
                if kind == "started":
                    self._is_new = False
                    supervisor.start_watching(job, *content)
                elif kind == "done":
                    supervisor.remove(job)
                    memory_after, input_error = content
                    if not job.kill_error:
                        self.memory_growth = earlier_growth + memory_after - job.memory_before
                    if input_error:
                        raise input_error
                    return True
                elif kind == "error":
                    raise content or make_limit_error("memory ran out", progress, MEMORY_ADVICE)
                elif job.pid:  # earlier heartbeats are from the time when the worker was idle
                    if kind == "heartbeat":
                        _, job.may_be_paused = content
                    elif (
                        kind == "progress"
                        and isinstance(content, Progress)
                        and not isinstance(content, Notice)
                    ):
                        progress = content
                    yield kind, content
        finally:
            supervisor.remove(job)
        if not job.pid and not self._is_new and not job.kill_error:
            return False
        raise self._explain_exit(job, progress)

    def stop(self) -> None:
        """Kill the worker, and close its pipes."""
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            pipe.raw.close()  # closing the buffer would flush it to a broken pipe

    def _send_and_receive(self, request: bytes) -> Iterator[Message]:
        """Send a job, and yield the worker's messages for as long as it lives."""
        last_line = b""
        while self._is_new and not (line := self.process.stdout.readline()).endswith(GREETING):
            if not line:
                raise InternalError(f"internal error: the worker did not start: {last_line!r}")
            last_line = line.strip()
        # The bytes are pickled again, so the worker reads all of them even if the job fails to unpickle.
        send_to_worker(self.process, request)
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            while True:
                yield pickle.load(self.process.stdout)

    def _explain_exit(self, job: SupervisedJob, progress: Progress) -> LimitError | InternalError:
        """Return the error for a worker that has ended in the middle of a job."""
        if job.kill_error:
            return make_limit_error(job.kill_error.reason, progress, job.kill_error.advice)
        if (code := self.process.wait()) == _EXIT_BY_SIGKILL:
            reason = "the system ended the run, most likely for lack of memory"
            return make_limit_error(reason, progress, "try again when more memory is free")
        return InternalError(f"internal error: the solver's process ended with code {code}")
