"""Make the standard streams safe to write to, for tileplan's own code and for the libraries that it uses.

Python's streams lose data in several ways. An unbuffered one drops the rest of a short write. A failed one
fails again at exit, and changes the exit code. A closed one is None, so that `print` falls back to standard
output. After `replace_standard_streams`, standard output takes all of a text or raises an error, and standard
error never raises one, since a lost message must not change a result.
"""

import errno
import io
import os
import select
import sys
from typing import Any, TextIO

from tileplan.errors import UsageError


class OutputClosed(Exception):
    """Nobody reads standard output any more."""


def replace_standard_streams() -> None:
    """Replace ``sys.stdout`` and ``sys.stderr``."""
    # The next file to be opened would get the number of a closed stream, and receive what is meant for it.
    while (descriptor := os.open(os.devnull, os.O_RDONLY)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    sys.stdout = _wrap(sys.stdout, _ResultWriter)
    sys.stderr = _wrap(sys.stderr, _MessageWriter)


def write_fully(file: Any, data: bytes) -> None:
    """Write all of the data to an unbuffered file, which may take only a part at a time."""
    rest = memoryview(data)
    while rest:
        if (written := file.write(rest)) is None:  # the file is non-blocking, and full for now
            select.select([], [file], [])
        else:
            rest = rest[written:]


class _Writer(io.RawIOBase):
    """The bytes of a standard stream. Nothing is buffered, so nothing is left to fail at exit."""

    def __init__(self, original: io.TextIOWrapper | None) -> None:
        self._original = original  # collecting it would close the file
        self._file: Any = original and getattr(original.buffer, "raw", original.buffer)

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return bool(self._file and self._file.isatty())

    def fileno(self) -> int:
        return int(self._file.fileno()) if self._file else super().fileno()

    def write(self, data: Any) -> int:
        try:
            if data and not self._file:
                raise OSError(errno.EBADF, "it is closed")
            write_fully(self._file, data)
        except OSError as error:
            self.handle_error(error)
        return len(data)

    def handle_error(self, error: OSError) -> None:
        """React to a write that has failed."""
        raise NotImplementedError


class _ResultWriter(_Writer):
    def handle_error(self, error: OSError) -> None:
        if isinstance(error, BrokenPipeError | ConnectionResetError):
            raise OutputClosed from None
        raise UsageError(f"cannot write to standard output: {error.strerror}") from None


class _MessageWriter(_Writer):
    def handle_error(self, error: OSError) -> None:
        """Do nothing, since there is nowhere left to report the error."""


def _wrap(stream: TextIO | Any, writer_class: type[_Writer]) -> TextIO | Any:
    """Return a text stream that sends its bytes to the file of `stream`, by way of a `writer_class`.

    A stream of another type than Python's own, such as a StringIO, is returned unchanged.
    """
    if stream is not None and not isinstance(stream, io.TextIOWrapper):
        return stream
    writer: Any = writer_class(stream)
    encoding = stream.encoding if stream else "utf-8"
    return io.TextIOWrapper(writer, encoding, errors="backslashreplace", write_through=True)
