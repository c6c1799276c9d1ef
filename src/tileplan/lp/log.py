"""Gather what clingo says, and give it back with the file and the line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from clingo import MessageCode

from tileplan.errors import UsageError
from tileplan.model.source import AspFile
from tileplan.printable import make_printable

_PLACE = re.compile(r"<(?:block|string)>:(\d+):[-:\d]+: (?:(?:error|info|warning): )?")


def format_location(file: str, line: int) -> str:
    return f"{file}, line {line}"


def make_file_error(file: str, line: int, cause: str) -> UsageError:
    message = make_printable(f"{format_location(file, line)}: {cause}")
    return UsageError(message, reason=make_printable(cause), line=line)


class ClingoLog:
    """clingo gives no name to a text that it is handed. So each file gets line numbers of its own."""

    def __init__(self, files: Sequence[AspFile]) -> None:
        self._files = files
        self._errors: list[str] = []
        self._remarks: list[str] = []

    def __call__(self, code: MessageCode, message: str) -> None:
        (self._errors if code == MessageCode.RuntimeError else self._remarks).append(message)

    def number_lines(self, texts: Sequence[str]) -> Iterator[str]:
        """Yield each text, which stands for the file in its place, moved down to that file's line numbers."""
        above = 0
        for file, text in zip(self._files, texts, strict=True):
            yield "\n" * above + text
            above += file.text.count("\n") + 2  # an error at its end is put on the line after

    def list_warnings(self, files: Sequence[AspFile]) -> list[str]:
        """Return each of clingo's warnings about the given files once, with its file and line."""
        names = {file.name for file in files}
        located = (self._locate(message) for message in self._remarks)
        return list(dict.fromkeys(str(error) for name, error in located if name in names))

    @contextmanager
    def blaming(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            _, located = self._locate(next(iter(self._errors), str(error)))
            raise located from None

    def _locate(self, message: str) -> tuple[str | None, UsageError]:
        """Return the name of the file that a message is about, and the message as an error with its place."""
        if not (found := _PLACE.match(message)):
            return None, UsageError(make_printable(f"clingo: {' '.join(message.split())}"))
        line = int(found[1])
        for file in self._files:
            if line <= len(rows := file.text.split("\n")) + 1:
                break
            line -= len(rows) + 1
        line = min(line, file.text.rstrip().count("\n") + 1)
        # clingo quotes an unsafe rule in its own inner form.
        message = re.sub(r"(?<=unsafe variables in:\n).*", lambda _: rows[line - 1], message)
        return file.name, make_file_error(file.name, line, " ".join(_PLACE.sub("", message).split()))
