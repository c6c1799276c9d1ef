"""Load a level of any game, under the rules that the user names."""

import os
import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from tileplan.errors import LevelError, LimitError, UsageError
from tileplan.fork_safety import setting_up
from tileplan.games import GAMES, Loaded, first_that_reads, read_in_python
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of, one_of, path_of, wrong
from tileplan.jobs.level import Level
from tileplan.model.notation import LETTERS, STANDARD_LETTERS
from tileplan.model.setting import Setting
from tileplan.model.source import Constants, File
from tileplan.printable import printable, quote
from tileplan.reading.files import STANDARD_INPUT, check_size, files_below, read_bytes
from tileplan.reading.text import Line, decode, tidy
from tileplan.running import pool
from tileplan.running.worker import Limits

Path = str | os.PathLike[str]

_ASP_SUFFIXES = (".lp", ".asp")
_LEVEL_SUFFIXES = (".txt", ".json", ".xsb", ".sok")


def load(
    path: Path,
    *,
    game: Path | None = None,
    rules: Iterable[Path] = (),
    letters: str = STANDARD_LETTERS,
    clingo: str = "",
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Level:
    """Read a level file, or standard input for ``-``. Its plans are read and written in `letters`.

    `game` is a built-in game's name or a file of ASP, and `rules` are files to add to it.
    The limits are for grounding them.
    """
    return loader_for(game, rules, letters, clingo, limits_of(timeout, max_memory)).load(path)


def loads(
    content: str | bytes,
    *,
    name: str = "level",
    game: Path | None = None,
    rules: Iterable[Path] = (),
    letters: str = STANDARD_LETTERS,
    clingo: str = "",
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Level:
    """Read a level from a file's content. `name` stands for the file."""
    return loader_for(game, rules, letters, clingo, limits_of(timeout, max_memory)).loads(content, name)


class Loader(NamedTuple):
    """It has read the files of rules, so that all levels of a batch get the same, even from a pipe."""

    game: str | File | None
    rules: tuple[File, ...]
    letters: str
    constants: Constants
    solver_options: tuple[str, ...]
    limits: Limits

    def load(self, path: Path) -> Level:
        source = path_of(path)
        with naming(source):
            data = read_bytes(source)
        return self.loads(data, source)

    def loads(self, content: str | bytes, name: str) -> Level:
        if isinstance(content, str):
            content = BOM_UTF8 + content.encode("utf-8", "replace")
        elif not isinstance(content, bytes | bytearray):
            raise wrong("the content", "a string or bytes", content)
        with naming(name):
            text = decode(check_size(content))
            if isinstance(self.game, File) or self.rules:
                task, title, warnings = self._assemble(text, self.game, str(name))
            else:
                task, title, warnings = first_that_reads(text, self.game, partial(self._read_as, text))
        if self.solver_options:
            from tileplan.lp.options import merged

            options = merged(task.game.clingo_options, self.solver_options)
            task = task._replace(game=task.game._replace(clingo_options=options, only_default="asp"))
        title = title or os.path.splitext(os.path.basename(_shown(name)))[0]
        return Level(Setting(task, self.letters), name, title, warnings)

    def level_files(self, folder: str) -> list[str]:
        """Every file below a folder that has a level's suffix, or reads as one."""
        with naming(folder):
            paths = list(filter(self._is_level, files_below(folder)))
            if not paths:
                raise LevelError("there are no level files in this folder")
        return paths

    def _is_level(self, path: str) -> bool:
        if any(isinstance(each, File) and _is_same(each.name, path) for each in (self.game, *self.rules)):
            return False
        if path.lower().endswith(_LEVEL_SUFFIXES + _ASP_SUFFIXES * isinstance(self.game, File)):
            return True
        try:
            return os.path.isfile(path) and bool(self.load(path))
        except (LevelError, LimitError, UsageError):
            return False

    def _read_as(self, text: str, name: str, lines: Sequence[Line]) -> Loaded:
        if not GAMES[name].has_python:
            return self._assemble(text, name)
        task, title, _ = read_in_python(name, lines)
        return Loaded(task._replace(game=task.game._replace(constants=self.constants)), title)

    def _assemble(self, text: str, game: str | File | None, name: str = "") -> Loaded:
        with setting_up("the rules"):
            from tileplan.games.own.assembly import Order, assemble

        is_facts = isinstance(game, File) and name.lower().endswith(_ASP_SUFFIXES)
        order = Order(game, self.rules, self.constants)
        return pool.call(partial(assemble, order, _as_asp(text) if is_facts else text, is_facts), self.limits)


PLAIN = Loader(None, (), STANDARD_LETTERS, (), (), limits_of(None, DEFAULT_MAX_MEMORY))


def loader_for(game: Any, rules: Any, letters: str, clingo: str, limits: Limits) -> Loader:
    letters = one_of(LETTERS, letters, "letters")
    if isinstance(game, os.PathLike) or (isinstance(game, str) and names_a_file(game)):
        game = _read_rules(game)
    elif game is not None:
        game = one_of(GAMES, game, "game")
    if isinstance(rules, str | bytes | os.PathLike):
        rules = [rules]
    elif not isinstance(rules, Iterable | None):
        raise wrong("the rules", "a list of paths", rules)
    if not isinstance(clingo, str):
        raise wrong("clingo's options", "a string", clingo)
    constants, solver_options = (), ()
    if clingo:
        with setting_up("clingo's options"):
            from tileplan.lp.options import read_options
        constants, solver_options = read_options(clingo)  # type: ignore[assignment]
    files = tuple(dict.fromkeys(map(_read_rules, rules or ())))
    return Loader(game, files, letters, constants, solver_options, limits)


def names_a_file(game: str) -> bool:
    return game not in GAMES and (game.lower().endswith(_ASP_SUFFIXES) or os.path.exists(game))


def _read_rules(path: Path) -> File:
    name = path_of(path)
    if name == STANDARD_INPUT:
        raise UsageError(f"rules must be in a file, and {quote(name)} names none")
    try:
        return File(name, _as_asp(decode(check_size(read_bytes(name)))))
    except LevelError as error:
        raise UsageError(printable(f"{name}: {error}")) from None


def _as_asp(text: str) -> str:
    return re.sub(r"\r\n?", "\n", tidy(text))


def _is_same(path: str, other: str) -> bool:
    return os.path.realpath(path) == os.path.realpath(other)


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Put a file's name in front of the errors about it."""
    try:
        yield
    except LevelError as error:
        raise LevelError(printable(f"{_shown(source)}: {error}")) from None


def _shown(source: str) -> str:
    return "standard input" if source == STANDARD_INPUT else str(source)


def is_folder(path: str) -> bool:
    return path != STANDARD_INPUT and os.path.isdir(path)
