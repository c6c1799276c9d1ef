"""The two ways to start a worker's process: a fresh interpreter, or a fork of the command line."""

import os
import signal
import sys
import threading
from typing import Any

from tileplan.fork_safety import setting_up
from tileplan.running.serving import serve

_PACKAGE_PARENT = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
_VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
_BOOT = """import os, sys; sys.path[:] = sys.argv[1:]
from tileplan.running.serving import serve; serve(os.dup(0), os.dup(1))"""

may_fork = False  # saves a worker's start-up, but only a program that owns its process may set it


def start() -> Any:
    with setting_up("a worker"):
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
