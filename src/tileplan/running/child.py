"""A forked process that runs jobs under a memory ceiling, and the pipes to it."""

import gc
import os
import pickle
import select
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn

from tileplan.errors import InternalError, TileplanError
from tileplan.model.progress import Report
from tileplan.reading.limits import MEGABYTE

if sys.platform != "win32":
    import resource

Job = Callable[[Report], Iterable[Any]]

OUT_OF_MEMORY = 99
"""An exit code."""

_GLANCE = 0.02  # seconds between looks at the clock and the memory
_HEADER = 8
_MOST_LEFT_OVER = 16 * MEGABYTE
# A child forked by another thread must not inherit this one's end of its pipe.
_FORKING = threading.Lock()


class Child:
    """The parent's hold on the process."""

    def __init__(self, max_memory: int) -> None:
        self.max_memory = max_memory
        self._pid = 0
        self._descriptors: list[int] = []

    def start(self, job: Job) -> None:
        parent = os.getpid()
        with _FORKING:
            # Ctrl-C is the parent's to handle, once it knows whom to stop.
            unblocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            try:
                (self._replies, replying), (listening, self._requests) = os.pipe(), os.pipe()
                self._descriptors = [self._replies, self._requests]
                try:
                    self._pid = os.fork()
                    if not self._pid:
                        _serve(job, listening, replying, parent, self.max_memory)
                finally:
                    os.close(replying)
                    os.close(listening)
            finally:
                signal.pthread_sigmask(signal.SIG_SETMASK, unblocked)

    def accepts(self, job: Job) -> bool:
        """Hand another job to a child that has finished its last, if the job can be sent."""
        try:
            request = pickle.dumps(job)
            with open(self._requests, "wb", closefd=False) as pipe:
                pipe.write(request)
        except (pickle.PicklingError, AttributeError, TypeError, BrokenPipeError):
            return False
        return True

    def messages(self) -> Iterator[tuple[str, Any]]:
        """What the child sends, until it ends. Empty progress marks the passing of time."""
        poll = select.poll()
        poll.register(self._replies, select.POLLIN)
        received = bytearray()
        while True:
            if poll.poll(_GLANCE * 1000):
                if not (data := os.read(self._replies, 1 << 16)):
                    return
                received += data
            while len(received) >= (end := _HEADER + int.from_bytes(received[:_HEADER], "big")):
                yield pickle.loads(received[_HEADER:end])
                del received[:end]
            yield "progress", None

    def stop(self) -> int:
        """End the process, and return its exit code."""
        while self._descriptors:
            os.close(self._descriptors.pop())
        if not self._pid:
            return 0
        try:
            os.kill(self._pid, signal.SIGKILL)
            return os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        except (ChildProcessError, ProcessLookupError):  # the host program ignores SIGCHLD
            return 0


def _serve(job: Job, listening: int, replying: int, parent: int, max_memory: int) -> NoReturn:
    code = 1
    try:
        gc.disable()  # a search makes millions of objects and next to no cycles
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        at_first = _peak_memory()
        threading.Thread(target=_guard, args=(parent, at_first + max_memory), daemon=True).start()
        # The pipe closes with the process, so the exit code is there when the parent sees the end.
        with open(listening, "rb") as requests, open(replying, "wb", closefd=False) as replies:

            def send(kind: str, content: object) -> None:
                data = pickle.dumps((kind, content))
                replies.write(len(data).to_bytes(_HEADER, "big") + data)
                replies.flush()

            try:
                while True:
                    for item in job(lambda progress: send("progress", progress)):
                        send("item", item)
                    is_fresh = _peak_memory() - at_first < min(_MOST_LEFT_OVER, max_memory / 10)
                    send("done", is_fresh)
                    job = pickle.load(requests)
            except MemoryError:
                code = OUT_OF_MEMORY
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
    os._exit(OUT_OF_MEMORY)


def _peak_memory() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
