"""Collect clingo's errors and warnings, and report each with its file and line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from clingo import MessageCode

from tileplan.errors import UsageError, add_fields
from tileplan.model.source import AspFile
from tileplan.printable import make_printable

_LOCATION = re.compile(r"<(?:block|string)>:(\d+):[-:\d]+: (?:(?:error|info|warning): )?")
"""This pattern matches the beginning of clingo's messages, such as ``<block>:3:1-7: error: ``."""


def format_location(file: str, line: int) -> str:
    """Return the words by which messages refer to a line, such as "mine.lp, line 3"."""
    return f"{file}, line {line}"


def make_file_error(file: str, line: int, cause: str) -> UsageError:
    """Return the error for a mistake on one line of a file."""
    message = make_printable(f"{format_location(file, line)}: {cause}")
    return add_fields(UsageError(message), make_printable(cause), line, file)


class ClingoLog:
    """A logger for clingo that traces each message back to one of the given files.

    clingo gets the files as strings, so its messages have no file names. `pad_texts` therefore gives each
    file a range of line numbers of its own, and the line number in a message then identifies the file.
    """

    def __init__(self, files: Sequence[AspFile]) -> None:
        self._files = files
        self._errors: list[str] = []
        self._warnings: list[str] = []

    def __call__(self, code: MessageCode, message: str) -> None:
        """Store a message of clingo's."""
        if code == MessageCode.RuntimeError:
            self._errors.append(message)
        else:
            self._warnings.append(message)

    def pad_texts(self, texts: Sequence[str]) -> Iterator[str]:
        """Yield the text for each file, with enough empty lines in front to reach that file's range."""
        lines_above = 0
        for file, text in zip(self._files, texts, strict=True):
            yield "\n" * lines_above + text
            # The range has a spare line, since clingo reports an unexpected end of file on the next line.
            lines_above += file.text.count("\n") + 2

    def list_warnings(self, files: Sequence[AspFile]) -> list[str]:
        """Return each of clingo's warnings about the given files once, with its file and line."""
        names = {file.name for file in files}
        located = (self._locate(message) for message in self._warnings)
        return list(dict.fromkeys(str(error) for error in located if error.file_name in names))

    @contextmanager
    def locate_errors(self) -> Iterator[None]:
        """Turn a RuntimeError from clingo inside the ``with`` block into a UsageError with file and line."""
        try:
            yield
        except RuntimeError as error:
            raise self._locate(self._errors[0] if self._errors else str(error)) from None

    def _locate(self, message: str) -> UsageError:
        """Return a message of clingo's as an error, with the file and the line that it is about."""
        if not (location := _LOCATION.match(message)):
            return UsageError(make_printable(f"clingo: {' '.join(message.split())}"))
        line = int(location[1])
        for file in self._files:
            rows = file.text.split("\n")
            if line <= len(rows) + 1:
                break
            line -= len(rows) + 1
        line = min(line, file.text.rstrip().count("\n") + 1)
        # clingo quotes an unsafe rule in its internal form, so the quotation is replaced by the file's line.
        message = re.sub(r"(?<=unsafe variables in:\n).*", lambda _: rows[line - 1], message)
        return make_file_error(file.name, line, " ".join(_LOCATION.sub("", message).split()))
