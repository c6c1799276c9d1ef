"""Run a job in a child process, so that limits and Ctrl-C can end it at any point.

Neither clingo's grounder nor a SAT solver can be stopped from within, and neither gives its memory back.
"""

import gc
import os
import pickle
import select
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, Generic, NamedTuple, NoReturn, TypeVar

from tileplan.errors import InternalError, LimitError, TileplanError, UsageError
from tileplan.limits import MEGABYTE
from tileplan.progress import Progress, Report

if sys.platform != "win32":
    import resource

Item = TypeVar("Item")
Job = Callable[[Report], Iterable[Item]]

_GLANCE = 0.02  # seconds between looks at the clock and the memory
_OUT_OF_MEMORY = 99
_HEADER = 8
# A child forked by another thread must not inherit this one's end of its pipe.
_FORKING = threading.Lock()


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
    (item,) = run(lambda report: [job(report)], limits, report)
    return item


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
        child = _Child()
        try:
            child.start(self._job, self._limits.max_memory)
            for kind, content in child.messages():
                if kind == "item":
                    yield content
                elif kind == "error":
                    raise content
                elif kind == "done":
                    return
                else:
                    self._glance(content or self._progress)
        finally:
            code = child.stop()
        if code == _OUT_OF_MEMORY:
            ceiling = f"{self._limits.max_memory / MEGABYTE:,.0f} MB"
            raise LimitError(f"memory ran out (the ceiling is {ceiling}); {self._progress}")
        if code == -signal.SIGKILL:
            raise LimitError(f"the system ended the run, most likely for lack of memory; {self._progress}")
        raise InternalError(f"internal error: the solver's process ended with code {code}")


class _Child:
    """The parent's hold on a forked job."""

    _pid = 0
    _pipe = -1

    def start(self, job: Job[Any], max_memory: int) -> None:
        parent = os.getpid()
        with _FORKING:
            # Ctrl-C is the parent's to handle, once it knows whom to stop.
            unblocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            try:
                self._pipe, writing = os.pipe()
                try:
                    self._pid = os.fork()
                    if not self._pid:
                        _work(job, writing, parent, max_memory)
                finally:
                    os.close(writing)
            finally:
                signal.pthread_sigmask(signal.SIG_SETMASK, unblocked)

    def messages(self) -> Iterator[tuple[str, Any]]:
        """What the child sends, until it ends. Empty progress marks the passing of time."""
        poll = select.poll()
        poll.register(self._pipe, select.POLLIN)
        received = bytearray()
        while True:
            if poll.poll(_GLANCE * 1000):
                if not (data := os.read(self._pipe, 1 << 16)):
                    return
                received += data
            while len(received) >= (end := _HEADER + int.from_bytes(received[:_HEADER], "big")):
                yield pickle.loads(received[_HEADER:end])
                del received[:end]
            yield "progress", None

    def stop(self) -> int:
        if self._pipe >= 0:
            os.close(self._pipe)
        if not self._pid:
            return 0
        try:
            os.kill(self._pid, signal.SIGKILL)
            return os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        except (ChildProcessError, ProcessLookupError):  # the host program ignores SIGCHLD
            return 0


def _work(job: Job[Any], descriptor: int, parent: int, max_memory: int) -> NoReturn:
    code = 1
    try:
        gc.disable()  # a search makes millions of objects and no cycles
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        threading.Thread(target=_guard, args=(parent, _peak_memory() + max_memory), daemon=True).start()
        # The pipe closes with the process, so the exit code is there when the parent sees the end.
        pipe = open(descriptor, "wb", closefd=False)  # noqa: SIM115

        def send(kind: str, content: object = None) -> None:
            data = pickle.dumps((kind, content))
            pipe.write(len(data).to_bytes(_HEADER, "big") + data)
            pipe.flush()

        try:
            for item in job(lambda progress: send("progress", progress)):
                send("item", item)
            send("done")
        except MemoryError:
            code = _OUT_OF_MEMORY
        except TileplanError as error:
            send("error", error)
        except Exception as error:
            send("error", InternalError(f"internal error: {error!r}"))
    finally:
        os._exit(code)


def _guard(parent: int, ceiling: int) -> None:
    """End this process when it outgrows the ceiling or outlives its parent."""
    while _peak_memory() <= ceiling and os.getppid() == parent:
        time.sleep(_GLANCE)
    os._exit(_OUT_OF_MEMORY)


def _peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
