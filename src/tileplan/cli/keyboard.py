"""Read single keys from the terminal, and leave it as it was."""

import os
import re
import select
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tileplan.cli import console
from tileplan.errors import UsageError

_SEQUENCE = re.compile(rb"\x1b[\[O][0-9;]*[@-~]|.", re.DOTALL)
_UNFINISHED = re.compile(rb"\x1b([\[O][0-9;]*)?\Z")
_ARROWS = {b"A": "up", b"B": "down", b"C": "right", b"D": "left"}
_NAMES = {
    b"\t": "tab",
    b"\n": "enter",
    b"\r": "enter",
    b" ": "enter",
    b"\x7f": "u",
    b"\x04": "q",
    b"\x1b": "q",
}
_ENTER_SCREEN, _LEAVE_SCREEN = "\x1b[?1049h\x1b[?25l", "\x1b[?25h\x1b[?1049l"


@contextmanager
def full_screen() -> Iterator[Iterator[str]]:
    """Take the terminal over, and yield the names of the keys that are pressed."""
    with ExitStack() as stack:
        try:
            import termios
            import tty

            if not sys.stdout.isatty():
                raise OSError
            # The level itself may have come through standard input.
            keyboard = 0 if os.isatty(0) else stack.enter_context(Path("/dev/tty").open("rb")).fileno()
        except (ImportError, OSError):
            raise UsageError("play needs a Unix terminal; show draws a level anywhere") from None
        stack.callback(termios.tcsetattr, keyboard, termios.TCSADRAIN, termios.tcgetattr(keyboard))
        tty.setcbreak(keyboard, termios.TCSANOW)
        stack.callback(console.out, _LEAVE_SCREEN, end="")
        console.out(_ENTER_SCREEN, end="")
        yield _keys(keyboard)


def _keys(keyboard: int) -> Iterator[str]:
    while data := os.read(keyboard, 1024):
        # An arrow key's bytes may arrive apart, and its first is the Escape key's only one.
        while _UNFINISHED.search(data) and select.select([keyboard], [], [], 0.1)[0]:
            data += os.read(keyboard, 1024) or b"?"
        for key in _SEQUENCE.findall(data):
            yield _ARROWS.get(key[-1:], "") if len(key) > 1 else _NAMES.get(key, key.decode("latin-1"))
