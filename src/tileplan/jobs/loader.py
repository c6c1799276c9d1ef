"""Find the levels that a path or a name stands for, and load each."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from tileplan.errors import LevelError, LimitError, TileplanError, UsageError
from tileplan.fork_safety import setting_up
from tileplan.games import GAMES
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of, one_of, path_of, wrong
from tileplan.jobs.finding import Place, is_folder, places_of, too_many
from tileplan.jobs.level import Level, UnreadLevel
from tileplan.jobs.reader import ASP_SUFFIXES, Reader, as_asp
from tileplan.model.notation import LETTERS, STANDARD_LETTERS
from tileplan.model.setting import Setting
from tileplan.model.source import File
from tileplan.printable import counted, printable, quote
from tileplan.reading.files import STANDARD_INPUT, check_size, files_below, read_bytes
from tileplan.reading.parts import Content, Part
from tileplan.reading.text import decode
from tileplan.running.worker import Limits

_LEVEL_SUFFIXES = (".txt", ".json", ".xsb", ".sok")
_PROSE_SUFFIXES = (".md", ".rst", ".html", ".py")  # these may quote levels


class Entry(NamedTuple):
    """A level that has been found, and not yet read."""

    name: str
    content: Content | TileplanError | None = None
    """None for a file that can be read when its turn comes."""
    path: str = ""


class Loader(NamedTuple):
    reader: Reader
    letters: str
    solver_options: tuple[str, ...]

    def load(self, name: str) -> Level:
        with naming(name):
            [place] = places_of(name, only_one=True)
            text = text_at(place)
        if place.number is None:
            return self.load_text(text, name)
        return self.load_entry(self._entries_in(text, place)[0])

    def load_text(self, text: str, name: str) -> Level:
        try:
            return self.load_entry(Entry(name, text, str(name)))
        except LevelError:
            with naming(name):
                if (count := len(self.reader.cut(text, str(name)))) > 1:
                    raise too_many(name, range(1, count + 1)) from None
            raise

    def load_entry(self, entry: Entry) -> Level:
        name, content, path = entry
        if content is None:
            return self.load(name)
        if isinstance(content, TileplanError):
            raise content
        with naming(name):
            task, title, doubts, warnings = self.reader.read(content, path)
        if self.solver_options:
            from tileplan.lp.options import merged

            options = merged(task.game.clingo_options, self.solver_options)
            task = task._replace(game=task.game._replace(clingo_options=options, only_default="asp"))
        doubts = tuple(_about(name, doubt) for doubt in doubts)
        return Level(Setting(task, self.letters, str(name)), name, _title(entry, title), (*doubts, *warnings))

    def load_or_keep_error(self, entry: Entry) -> Level:
        try:
            return self.load_entry(entry)
        except (LevelError, LimitError) as error:
            game = entry.content.game if isinstance(entry.content, Part) else None
            return UnreadLevel(entry.name, _title(entry, None), game or "", error)

    def entries(self, name: str) -> list[Entry]:
        """All that a file, a folder or a collection holds. What goes wrong is an entry too."""
        try:
            with naming(name):
                places = self._files_in(name) if is_folder(name) else places_of(name)
        except TileplanError as error:
            return [Entry(name, error)]
        return [entry for place in places for entry in self._entries_at(place)]

    def _entries_at(self, place: Place) -> list[Entry]:
        try:
            with naming(place.name):
                text = text_at(place)
            entries = self._entries_in(text, place)
        except TileplanError as error:
            return [Entry(place.name, error)]
        can_wait = entries[0].name == place.path != STANDARD_INPUT and os.path.isfile(place.path)
        return [Entry(place.name)] if can_wait else entries

    def _entries_in(self, text: str, place: Place) -> list[Entry]:
        name, path, number, _ = place
        with naming(name):
            parts = self.reader.cut(text, path)
            if number is None and len(parts) > 1:
                return [Entry(f"{name}:{index}", part, path) for index, part in enumerate(parts, 1)]
            return [Entry(name, numbered(parts, 1 if number is None else number), path)]

    def _files_in(self, folder: str) -> list[Place]:
        """Every file below a folder that has a level's suffix, or reads as levels."""
        if not (paths := list(filter(self._is_level, files_below(folder)))):
            raise LevelError("there are no level files in this folder")
        return [Place(path, path) for path in paths]

    def _is_level(self, path: str) -> bool:
        game, rules, *_ = self.reader
        if any(isinstance(each, File) and _is_same(each.name, path) for each in (game, *rules)):
            return False
        if path.lower().endswith(_LEVEL_SUFFIXES + ASP_SUFFIXES * isinstance(game, File)):
            return True
        if not os.path.isfile(path):
            return False
        entries = [Entry(path)] if path.lower().endswith(_PROSE_SUFFIXES) else self.entries(path)
        try:
            return all(map(self.load_entry, entries))
        except (LevelError, LimitError, UsageError):
            return False


PLAIN = Loader(Reader(None, (), (), False, limits_of(None, DEFAULT_MAX_MEMORY)), STANDARD_LETTERS, ())


def loader_for(game: Any, rules: Any, letters: str, clingo: str, has_budget: bool, limits: Limits) -> Loader:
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
    files = tuple(dict.fromkeys(map(_read_rules, rules or ())))
    constants, solver_options = (), ()
    if clingo:
        with setting_up("clingo's options"):
            from tileplan.lp.options import read_options
        has_own_horizon = any(isinstance(each, File) and "horizon" in each.text for each in (game, *files))
        constants, solver_options = read_options(clingo, has_own_horizon)  # type: ignore[assignment]
    return Loader(Reader(game, files, constants, has_budget, limits), letters, solver_options)


def names_a_file(game: str) -> bool:
    return game not in GAMES and (game.lower().endswith(ASP_SUFFIXES) or os.path.exists(game))


def _read_rules(path: object) -> File:
    name = path_of(path)
    if name == STANDARD_INPUT:
        raise UsageError(f"rules must be in a file, and {quote(name)} names none")
    try:
        return File(name, as_asp(decode(check_size(read_bytes(name)))))
    except LevelError as error:
        raise UsageError(printable(f"{name}: {error}")) from None


def numbered(parts: Sequence[Content], number: int) -> Content:
    if not 1 <= number <= len(parts):
        raise LevelError(f"there is no level {number}: the file holds {counted(len(parts), 'level')}, from 1")
    return parts[number - 1]


def text_at(place: Place) -> str:
    if place.error:
        raise place.error
    return decode(check_size(read_bytes(place.path)))


def _title(entry: Entry, read: str | None) -> str:
    name = os.path.basename(_shown(entry.name))
    if not isinstance(entry.content, Part):
        return read or os.path.splitext(name)[0]
    file, _, number = name.rpartition(":")
    return entry.content.title or f"{os.path.splitext(_shown(file))[0]}:{number}"


def _is_same(path: str, other: str) -> bool:
    return os.path.realpath(path) == os.path.realpath(other)


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Put a file's name in front of the errors about it."""
    try:
        yield
    except LevelError as error:
        raise LevelError(_about(source, str(error))) from None


def _about(source: str, remark: str) -> str:
    return printable(f"{_shown(source)}: {remark}" if source else remark)


def _shown(source: str) -> str:
    return "standard input" if source == STANDARD_INPUT else str(source)
