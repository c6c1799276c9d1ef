"""Results on standard output; messages and a line of progress on standard error."""

import io
import os
import select
import sys
import time
from functools import cache

from tileplan.errors import InternalError, LimitError, TileplanError, UsageError
from tileplan.model.progress import Progress
from tileplan.printable import make_printable

EXIT_YES, EXIT_NO, EXIT_BAD_INPUT, EXIT_LIMIT = 0, 1, 2, 3
EXIT_INTERNAL, EXIT_INTERRUPTED, EXIT_CLOSED = 70, 130, 141

_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1


class Closed(Exception):
    """Nobody reads standard output any more."""


def prepare() -> None:
    """Set up the output so that any character and any number can be printed."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.set_int_max_str_digits(0)  # a count can have thousands of digits


def out(text: str | bytes, end: str = "\n") -> None:
    """Write a result to standard output. Raise Closed if nobody reads it any more."""
    status.clear()
    try:
        if isinstance(text, bytes):
            sys.stdout.buffer.write(text)
        else:
            sys.stdout.write(text + end)
        sys.stdout.flush()
    except OSError as error:
        # Python would try again, and complain, when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise Closed from None
        raise UsageError(f"cannot write to standard output: {error.strerror}") from None


def out_json(record: dict[str, object]) -> None:
    """Write a record to standard output, as one line of JSON."""
    import json

    out(json.dumps(record))


def say(message: str) -> None:
    """Write a message to standard error."""
    status.clear()
    print(make_printable(message), file=sys.stderr, flush=True)


@cache
def warn(message: str) -> None:
    """Once, however many levels it is about."""
    say(f"tileplan: warning: {message}")


@cache
def note(message: str) -> None:
    """Say once how a run is done, where that may surprise the user."""
    say(f"tileplan: note: {message}")


def exit_code(error: TileplanError) -> int:
    """Return the exit code for an error: a limit, an internal fault, or else bad input."""
    if isinstance(error, LimitError):
        return EXIT_LIMIT
    return EXIT_INTERNAL if isinstance(error, InternalError) else EXIT_BAD_INPUT


def fail(error: TileplanError) -> int:
    """Report an error, and return its exit code."""
    say(f"tileplan: {error}")
    return exit_code(error)


def interrupted() -> int:
    """Report Ctrl-C with what had been proven by then, and return its exit code."""
    say("tileplan: interrupted" + ("" if status.progress is None else f"; {status.progress}"))
    return EXIT_INTERRUPTED


class _Status:
    """One line that is drawn over itself, on a terminal, once a run has taken a while."""

    def __init__(self) -> None:
        self.progress: Progress | None = None
        self.prefix = ""
        self._started = time.monotonic()
        self._drawn = 0.0
        self._is_shown = False

    def __call__(self, progress: Progress) -> None:
        self.progress = progress
        self.show(str(progress))

    def show(self, text: str) -> None:
        now = time.monotonic()
        if now - self._drawn < _REDRAW_SECONDS:
            return
        self._drawn = now
        _require_a_reader()
        if now - self._started > _QUIET_SECONDS and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            line = f"{self.prefix}{now - self._started:.1f} s  {text}"
            self._is_shown = True
            print(f"\r{line[: columns - 1]}\x1b[K", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._is_shown:
            self._is_shown = False
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _require_a_reader() -> None:
    """Notice that `head` has gone without waiting for the next result, which may be far off."""
    if hasattr(select, "poll"):
        poll = select.poll()
        poll.register(1, 0)
        if any(events & select.POLLERR for _, events in poll.poll(0)):
            raise Closed


status = _Status()
