"""Time whole processes, and print Markdown tables."""

import os
import platform
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

TILEPLAN = [str(Path(sys.executable).with_name("tileplan"))]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    """The peak resident size of the largest process in the tree."""
    code: int
    output: str
    errors: str


def measure(command: Sequence[object], timeout: float = 3600, cwd: str | None = None) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=errors, cwd=cwd, process_group=0
        )

        def kill() -> None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(timeout, kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
        finally:
            timer.cancel()
            kill()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
        return Run(seconds, megabytes, process.returncode, output.read(), errors.read())


def medians(commands: Sequence[Sequence[object]], repeat: int) -> list[Run]:
    """The commands take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [[measure(command) for command in commands] for _ in range(repeat)]
    return [sorted(runs)[repeat // 2] for runs in zip(*rounds, strict=True)]


def levels_in(paths: Iterable[Path]) -> list[Path]:
    found = (sorted(path.rglob("*")) if path.is_dir() else [path] for path in paths)
    return [
        level.resolve() for files in found for level in files if level.suffix in (".txt", ".json", ".xsb")
    ]


def print_header(cells: Sequence[str]) -> None:
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print_row(cells)
    print_row(["---", *["---:"] * (len(cells) - 1)])


def print_row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)
