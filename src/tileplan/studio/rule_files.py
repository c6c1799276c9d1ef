"""Follow the files of ``--game`` and ``--rules`` while the user edits them.

Their paths come from the command line alone. A request can only say which version of them it expects.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager

from tileplan.errors import UsageError
from tileplan.loading.options import read_rule_file
from tileplan.model.options import LoadOptions
from tileplan.model.source import AspFile
from tileplan.printable import make_printable


class RuleFiles:
    """The user's files of rules. Reading them takes microseconds, so each request reads them again."""

    def __init__(self, options: LoadOptions) -> None:
        self._options = options
        self.paths = {file.name for file in options.user_files if os.path.isfile(file.name)}
        """The files that are followed. A pipe is not among them, since it cannot be read twice."""

    def read_options(self) -> LoadOptions:
        """Return the options with the files as they are now. Raise a UsageError if one cannot be read."""
        game, rules = self._options.game, tuple(map(self._read_again, self._options.rules))
        return self._options._replace(
            game=self._read_again(game) if isinstance(game, AspFile) else game, rules=rules
        )

    def _read_again(self, file: AspFile) -> AspFile:
        return read_rule_file(file.name) if file.name in self.paths else file

    @contextmanager
    def quote_faulty_line(self) -> Iterator[None]:
        """If the `with` block raises an error about a line of the rules, add that line to it as a note."""
        try:
            yield
        except UsageError as error:
            for file in self.read_options().user_files:
                if error.line and error.file_name == file.name:
                    for line in file.text.split("\n")[error.line - 1 : error.line]:
                        error.add_note(make_printable(line.strip()))
            raise


def compute_version(options: LoadOptions) -> str:
    """Return a short text that changes whenever the user's rules do."""
    return hashlib.sha256(repr(options.user_files).encode()).hexdigest()[:16]
