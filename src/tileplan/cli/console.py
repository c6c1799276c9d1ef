"""Print results on standard output, and messages and a status line on standard error.

The exit codes are defined here too.
"""

import os
import select
import sys
import time
from functools import cache

from tileplan.cli import EXIT_INTERRUPTED
from tileplan.cli.streams import OutputClosed, replace_standard_streams
from tileplan.errors import InternalError, LimitError, TileplanError
from tileplan.model.progress import Progress
from tileplan.printable import make_printable

EXIT_YES, EXIT_NO, EXIT_BAD_INPUT, EXIT_LIMIT = 0, 1, 2, 3
"""Yes is success. No means that a level has no plan, or that a given plan does not win."""
EXIT_INTERNAL, EXIT_CLOSED = 70, 141
"""The usual Unix codes for a bug and for a closed standard output."""

_QUIET_SECONDS = 0.5
"""The status line does not appear until a run has taken this long."""
_REDRAW_SECONDS = 0.1


def prepare() -> None:
    """Start the clock of the status line, set the streams up, and make huge integers printable."""
    status.started = time.monotonic()
    replace_standard_streams()
    sys.set_int_max_str_digits(0)  # a count can have thousands of digits


def print_result(text: str | bytes, end: str = "\n") -> None:
    """Write a result to standard output.

    Raise OutputClosed if nobody reads the output any more, and a UsageError if it fails for another reason.
    """
    status.clear()
    if isinstance(text, bytes):
        sys.stdout.buffer.write(text)
    else:
        sys.stdout.write(text + end)


def print_json(record: dict[str, object]) -> None:
    """Write a record to standard output, as one line of JSON."""
    import json

    print_result(json.dumps(record))


def print_message(message: str) -> None:
    """Write a message to standard error."""
    status.clear()
    sys.stderr.write(make_printable(message) + "\n")


@cache
def warn(message: str) -> None:
    """Print a warning, but only once, however many levels it applies to."""
    print_message(f"tileplan: warning: {message}")


@cache
def print_note(message: str) -> None:
    """Print a note, such as that an unexpected engine was chosen, but only once."""
    print_message(f"tileplan: note: {message}")


def report_error(error: TileplanError) -> int:
    """Print an error, and return its exit code."""
    print_message(f"tileplan: {error}")
    if isinstance(error, LimitError):
        return EXIT_LIMIT
    return EXIT_INTERNAL if isinstance(error, InternalError) else EXIT_BAD_INPUT


def report_interruption() -> int:
    """Report Ctrl-C with the latest progress, such as a lower bound, and return its exit code."""
    print_message("tileplan: interrupted" + ("" if status.progress is None else f"; {status.progress}"))
    return EXIT_INTERRUPTED


class _StatusLine:
    """The line on standard error that shows the progress. It appears only on a terminal, in a long run."""

    def __init__(self) -> None:
        self.started = 0.0
        """The value of ``time.monotonic()`` at the start of the run. `prepare` sets it."""
        self.progress: Progress | None = None
        """The latest progress on the current level, for the message after Ctrl-C."""
        self.prefix = ""
        """The text at the start of the line, such as a progress bar."""
        self._last_drawn = 0.0
        self._is_shown = False

    def show_progress(self, progress: Progress) -> None:
        """Remember the progress of an engine, and show it."""
        self.progress = progress
        self.show(str(progress))

    def show(self, text: str) -> None:
        """Show this text, at most once in `_REDRAW_SECONDS`. Raise OutputClosed if nobody reads results."""
        now = time.monotonic()
        if now - self._last_drawn < _REDRAW_SECONDS:
            return
        self._last_drawn = now
        _check_output_is_read()
        if now - self.started > _QUIET_SECONDS and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            line = f"{self.prefix}{now - self.started:.1f} s  {text}"
            self._is_shown = True
            print(f"\r{line[: columns - 1]}\x1b[K", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        """Erase the line, so that something else can be printed."""
        if self._is_shown:
            self._is_shown = False
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _check_output_is_read() -> None:
    """Raise OutputClosed if the reader of standard output, such as ``head``, has gone.

    Writing the next result would show that too, but the next result may be far off.
    """
    if hasattr(select, "poll"):
        poll = select.poll()
        poll.register(1, 0)
        if any(events & select.POLLERR for _, events in poll.poll(0)):
            raise OutputClosed


status = _StatusLine()
