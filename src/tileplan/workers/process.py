"""A worker's process: how it is started, and the loop in which it runs one job after another.

The library starts a worker as a fresh interpreter. The command line forks instead, which is faster. Either
way, the worker ends when its host does. The package's docstring lists the messages that a worker sends.
"""

import gc
import os
import pickle
import signal
import sys
import threading
import time
from queue import SimpleQueue
from typing import IO, Any, NoReturn

from tileplan.errors import LevelError, PlanError, TileplanError, UsageError, to_tileplan_error
from tileplan.fork_safety import block_forks
from tileplan.model.progress import Bounds

GREETING = b"The tileplan worker is ready.\n"
"""The line that separates whatever Python has printed while it started from the worker's messages."""

_HEARTBEAT_SECONDS = 0.05
_PACKAGE_PARENT = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
_PYTHON_VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
_START_SCRIPT = """import os, sys; sys.path[:] = sys.argv[1:]
from tileplan.workers.process import serve; serve(os.dup(0), os.dup(1))"""

may_fork = False
"""Whether a worker may be a fork, which starts faster. The command line sets this; a library must not."""

_PR_SET_PDEATHSIG = 1
"""The option of Linux's prctl that asks for a signal when the parent process ends."""


def start_process() -> Any:
    """Start a worker's process, and return a Popen or an object that acts like one."""
    with block_forks("a worker"):
        if may_fork and hasattr(os, "fork") and threading.active_count() == 1:
            return _ForkedProcess()
        return _spawn_interpreter()


def _spawn_interpreter() -> Any:
    """Start a new Python with the host's import path. Unlike a fork, it inherits no modules or locks."""
    from subprocess import PIPE, STDOUT, Popen

    python, path = sys.executable, [os.path.abspath(entry) for entry in sys.path if entry]
    if "python" not in os.path.basename(python or "").lower():  # a host such as uWSGI embeds Python
        program = "python.exe" if os.name == "nt" else f"bin/python{_PYTHON_VERSION}"
        python = os.path.join(sys.exec_prefix, program)
    if _PACKAGE_PARENT not in path:
        path.insert(0, _PACKAGE_PARENT)
    return Popen([python, "-c", _START_SCRIPT, *path], stdin=PIPE, stdout=PIPE, stderr=STDOUT, cwd=os.sep)


class _ForkedProcess:
    """A worker that is a fork of the host. It imitates Popen, as far as Worker needs that."""

    def __init__(self) -> None:
        (worker_reads, host_writes), (host_reads, worker_writes) = os.pipe(), os.pipe()
        self._exit_code: int | None = None
        self._pid = os.fork()
        if self._pid == 0:
            os.close(host_writes)
            os.close(host_reads)
            serve(worker_reads, worker_writes)
        os.close(worker_reads)
        os.close(worker_writes)
        self.stdin, self.stdout = open(host_writes, "wb"), open(host_reads, "rb")  # noqa: SIM115

    def wait(self, options: int = 0) -> int | None:
        """Wait for the process to end, and return its exit code. The `options` are those of waitpid."""
        if self._exit_code is None:
            try:
                ended_pid, status = os.waitpid(self._pid, options)
                if ended_pid:
                    self._exit_code = os.waitstatus_to_exitcode(status)
            except ChildProcessError:
                self._exit_code = 0
        return self._exit_code

    def poll(self) -> int | None:
        """Return the exit code, or None if the process still runs."""
        return self.wait(os.WNOHANG)

    def kill(self) -> None:
        """Kill the process if it still runs."""
        if self.poll() is None:
            os.kill(self._pid, signal.SIGKILL)


class _Inbox:
    """What a worker has been sent by its host. A thread fills it, even while a job is running."""

    def __init__(self) -> None:
        self.requests: SimpleQueue[bytes] = SimpleQueue()
        self.shared_bounds: Bounds | None = None
        self.may_be_paused = False

    def receive(self, pipe: IO[bytes]) -> NoReturn:
        """Read the host's messages, and raise an exception once the host has closed the pipe."""
        while True:
            message = pickle.load(pipe)
            if isinstance(message, Bounds):
                self.shared_bounds = message
                self.may_be_paused = self.may_be_paused or _resume_when_host_ends()
            else:
                self.shared_bounds = None
                self.requests.put(message)


_inbox = _Inbox()


def get_shared_bounds() -> Bounds | None:
    """Return what the engines in this worker's race know about their task, or None if it has no rivals."""
    return _inbox.shared_bounds


def serve(request_fd: int, reply_fd: int) -> NoReturn:
    """Run the jobs that arrive on one file descriptor, and answer on the other, until the host has gone."""
    time_before_job = 0.0

    def send(kind: str, content: object = None) -> None:
        replies.write(pickle.dumps((kind, content)))
        replies.flush()

    def run(request: bytes) -> TileplanError | None:
        """Run one job. If it rejects its input, return that error, which leaves the worker usable."""
        nonlocal time_before_job
        job = pickle.loads(request)  # the imports that this causes do not count against the limits
        time_before_job = time.process_time()
        send("started", (os.getpid(), measure_memory(os.getpid())))
        try:
            for item in job(lambda progress: send("progress", progress)):
                send("item", item)
        except (LevelError, PlanError, UsageError) as input_error:
            # The traceback and the context would keep all of the job's data in memory.
            input_error.__context__ = None
            return input_error.with_traceback(None)
        return None

    def send_heartbeats() -> None:
        """Let the host report progress even while the job is silent. Sending fails once the host is gone."""
        while True:
            time.sleep(_HEARTBEAT_SECONDS)
            send("heartbeat", (time.process_time() - time_before_job, _inbox.may_be_paused))

    threading.excepthook = lambda _: os._exit(0)  # a closed pipe ends the whole worker
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the host handles Ctrl-C
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        limit_numpy_threads()
        gc.disable()  # a search makes millions of objects and next to no cycles
        gc.freeze()  # the collection after each job skips the objects that exist by now
        with open(request_fd, "rb") as requests, open(reply_fd, "wb", closefd=False) as replies:
            os.write(reply_fd, GREETING)
            for stream in {0, 1, 2} - {request_fd, reply_fd}:  # a stray print must not corrupt a message
                os.dup2(os.open(os.devnull, os.O_RDWR), stream)
            threading.Thread(target=send_heartbeats).start()
            threading.Thread(target=_exit_with_host, args=[os.getppid()]).start()
            threading.Thread(target=_inbox.receive, args=[requests]).start()
            while request := _inbox.requests.get():
                try:
                    input_error = run(request)
                    send("done", (measure_memory(os.getpid()), input_error))
                except Exception as error:
                    send("error", None if isinstance(error, MemoryError) else to_tileplan_error(error))
                gc.collect(0)  # the youngest generation holds only what this job has made
    finally:
        os._exit(0)


def _exit_with_host(host_pid: int) -> NoReturn:
    """Exit once the host has ended. The pipes may not show that, since a fork of the host keeps them open."""
    while os.getppid() == host_pid:
        time.sleep(0.2)
    os._exit(0)


def _resume_when_host_ends() -> bool:
    """Ask the system to resume this process when its host ends, and return whether it has agreed.

    A paused worker cannot notice that its host has been killed, and would otherwise stay for ever.
    """
    if sys.platform != "linux":
        return False
    try:
        import ctypes

        return bool(ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGCONT), 0, 0, 0) == 0)
    except (ImportError, OSError, AttributeError):
        return False


def limit_numpy_threads() -> None:
    """Keep numpy from starting a thread for each core. Those threads take time, and make a fork unsafe."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"


def measure_memory(pid: int) -> int:
    """Return the resident memory of a process, in bytes."""
    if sys.platform == "linux":  # importing psutil takes as long as solving an easy level
        with open(f"/proc/{pid}/statm", "rb") as file:
            _, resident_pages, *_ = file.read().split()
        return int(resident_pages) * os.sysconf("SC_PAGE_SIZE")
    import psutil

    return psutil.Process(pid).memory_info().rss
