"""The inside of a worker: run one job after another, and end with the host."""

import gc
import os
import pickle
import signal
import sys
import threading
import time
from typing import Any, NoReturn

from tileplan.errors import LevelError, PlanError, TileplanError, UsageError, to_tileplan_error
from tileplan.fork_safety import block_forks

GREETING = b"The tileplan worker is ready.\n"

_PACKAGE_PARENT = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
_VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
_BOOT = """import os, sys; sys.path[:] = sys.argv[1:]
from tileplan.workers.process import serve; serve(os.dup(0), os.dup(1))"""

may_fork = False  # saves a worker's start-up, but only a program that owns its process may set it


def serve(listening: int, replying: int) -> NoReturn:
    def send(kind: str, content: object = None) -> None:
        replies.write(pickle.dumps((kind, content)))
        replies.flush()

    def run(request: bytes) -> TileplanError | None:
        """Run one job. If it refuses its input, return that error, after which the worker can go on."""
        job = pickle.loads(request)  # the imports that this causes do not count against the limits
        send("started", (os.getpid(), measure_memory(os.getpid())))
        try:
            for item in job(lambda progress: send("progress", progress)):
                send("item", item)
        except (LevelError, PlanError, UsageError) as refusal:
            # The traceback and the context would keep all of the job's data in memory.
            refusal.__context__ = None
            return refusal.with_traceback(None)
        return None

    def beat() -> None:
        """Wake the host even if the job is silent. The pipe breaks when the host has gone."""
        while True:
            time.sleep(0.05)
            send("progress")

    threading.excepthook = lambda _: os._exit(0)
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the host's to handle
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        limit_numpy_threads()
        gc.disable()  # a search makes millions of objects and next to no cycles
        gc.freeze()
        with open(listening, "rb") as requests, open(replying, "wb", closefd=False) as replies:
            os.write(replying, GREETING)
            for stream in {0, 1, 2} - {listening, replying}:  # a stray print must not spoil a message
                os.dup2(os.open(os.devnull, os.O_RDWR), stream)
            threading.Thread(target=beat).start()
            threading.Thread(target=_end_with, args=[os.getppid()]).start()
            while request := pickle.load(requests):
                try:
                    refusal = run(request)
                    send("done", (measure_memory(os.getpid()), refusal))
                except Exception as error:
                    send("error", None if isinstance(error, MemoryError) else to_tileplan_error(error))
                gc.collect(0)  # only what this job made
    finally:
        os._exit(0)


def limit_numpy_threads() -> None:
    """It would start one for each core, for linear algebra. They take time, and make a fork unsafe."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"


def _end_with(host: int) -> NoReturn:
    """A fork of the host can keep the pipes open after it."""
    while os.getppid() == host:
        time.sleep(0.2)
    os._exit(0)


def measure_memory(pid: int) -> int:
    if sys.platform == "linux":  # importing psutil takes as long as solving an easy level
        with open(f"/proc/{pid}/statm", "rb") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    import psutil

    return psutil.Process(pid).memory_info().rss


def start_process() -> Any:
    with block_forks("a worker"):
        return _Fork() if may_fork and hasattr(os, "fork") and threading.active_count() == 1 else _spawn()


def _spawn() -> Any:
    """It has the host's import path, and none of its code, descriptors, locks or handlers."""
    from subprocess import PIPE, STDOUT, Popen

    python, path = sys.executable, [os.path.abspath(entry) for entry in sys.path if entry]
    if "python" not in os.path.basename(python or "").lower():  # a host such as uWSGI embeds Python
        python = os.path.join(sys.exec_prefix, "python.exe" if os.name == "nt" else f"bin/python{_VERSION}")
    if _PACKAGE_PARENT not in path:
        path.insert(0, _PACKAGE_PARENT)
    return Popen([python, "-c", _BOOT, *path], stdin=PIPE, stdout=PIPE, stderr=STDOUT, cwd=os.sep)


class _Fork:
    """As much of Popen as a worker needs."""

    def __init__(self) -> None:
        (listening, requests), (replies, replying) = os.pipe(), os.pipe()
        self._code: int | None = None
        self._pid = os.fork()
        for end in (listening, replying) if self._pid else (requests, replies):
            os.close(end)
        if not self._pid:
            serve(listening, replying)
        self.stdin, self.stdout = open(requests, "wb"), open(replies, "rb")  # noqa: SIM115

    def wait(self, options: int = 0) -> int | None:
        try:
            if self._code is None and (ended := os.waitpid(self._pid, options))[0]:
                self._code = os.waitstatus_to_exitcode(ended[1])
        except ChildProcessError:
            self._code = 0
        return self._code

    def poll(self) -> int | None:
        return self.wait(os.WNOHANG)

    def kill(self) -> None:
        if self.poll() is None:
            os.kill(self._pid, signal.SIGKILL)
