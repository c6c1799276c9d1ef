"""Gather what clingo says, and give it back with the file and the line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from clingo import MessageCode

from tileplan.errors import UsageError
from tileplan.model.source import File
from tileplan.printable import printable

_PLACE = re.compile(r"<(?:block|string)>:(\d+):[-:\d]+: (?:(?:error|info|warning): )?")


def place(file: str, line: int) -> str:
    return f"{file}, line {line}"


def mistake(file: str, line: int, cause: str) -> UsageError:
    return UsageError(printable(f"{place(file, line)}: {cause}"))


class Log:
    """clingo gives no name to a text that it is handed. So each file gets line numbers of its own."""

    def __init__(self, files: Sequence[File]) -> None:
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

    def remarks(self) -> list[str]:
        return list(dict.fromkeys(map(self._located, self._remarks)))

    @contextmanager
    def blaming(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            raise UsageError(self._located(next(iter(self._errors), str(error)))) from None

    def _located(self, message: str) -> str:
        if not (found := _PLACE.match(message)):
            return printable(f"clingo: {' '.join(message.split())}")
        line = int(found[1])
        for file in self._files:
            if line <= len(rows := file.text.split("\n")) + 1:
                break
            line -= len(rows) + 1
        line = min(line, file.text.rstrip().count("\n") + 1)
        # clingo quotes an unsafe rule in its own inner form.
        message = re.sub(r"(?<=unsafe variables in:\n).*", lambda _: rows[line - 1], message)
        return printable(f"{place(file.name, line)}: {' '.join(_PLACE.sub('', message).split())}")
