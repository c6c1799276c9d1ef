"""This module runs a command and measures its time and memory."""

import os
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

Command = Sequence[object]

TILEPLAN = [str(Path(sys.executable).with_name("tileplan"))]

# These are tileplan's exit codes.
SOLVED, UNSOLVABLE, LIMIT = 0, 1, 3


class Run(NamedTuple):
    """A run records one finished command."""

    command: str
    seconds: float
    megabytes: float
    """This is the peak resident size of the largest process that the command started."""
    exit_code: int
    output: str
    errors: str


def measure(
    command: Command,
    timeout: float = 3600,
    folder: str | Path | None = None,
    environment: Mapping[str, str] | None = None,
) -> Run:
    """Run a command in `folder`, and kill it and its child processes after `timeout` seconds."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        try:
            process = subprocess.Popen(
                words,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                cwd=folder,
                env=environment,
                process_group=0,
            )
        except OSError as error:
            sys.exit(f"cannot run {words[0]}: {error.strerror}")

        def kill_process_group() -> None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(timeout, kill_process_group)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
        finally:
            timer.cancel()
            kill_process_group()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        # macOS reports the size in bytes, and Linux reports it in kilobytes.
        megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
        return Run(shlex.join(words), seconds, megabytes, process.returncode, output.read(), errors.read())


def stop_if_failed(run: Run, allowed_codes: Sequence[int] = (SOLVED, UNSOLVABLE)) -> Run:
    """Return the run, or end the benchmark with the command's error message if the command failed."""
    # Python exits with 1 after an uncaught exception, and that code would pass for "unsolvable".
    if run.exit_code not in allowed_codes or "Traceback" in run.errors:
        sys.exit(f"{run.command} failed with exit code {run.exit_code}:\n{run.errors}")
    return run


def measure_in_turns(
    commands: Sequence[Command], repeat: int, allowed_codes: Sequence[int] = (SOLVED, UNSOLVABLE)
) -> list[Run]:
    """Run each command `repeat` times, and return for each command the run with the median time.

    The commands take turns, so that a period in which the machine is slow affects all of them.
    """
    rounds = [
        [stop_if_failed(measure(command), allowed_codes) for command in commands] for _ in range(repeat)
    ]
    return [sorted(runs, key=lambda run: run.seconds)[repeat // 2] for runs in zip(*rounds, strict=True)]
