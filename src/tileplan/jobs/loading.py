"""Load a level of any game."""

import os
from codecs import BOM_UTF8
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from tileplan.errors import LevelError
from tileplan.games import GAMES, game_named, likely_games
from tileplan.jobs.arguments import one_of, path_of, wrong
from tileplan.jobs.level import Level
from tileplan.model.game import Game, Reading, Task
from tileplan.model.notation import LETTERS, STANDARD_LETTERS
from tileplan.model.setting import Setting
from tileplan.printable import printable
from tileplan.reading.files import STANDARD_INPUT, check_size, files_below, read_bytes
from tileplan.reading.text import Line, decode, split_lines


def load(path: str | os.PathLike[str], *, game: str | None = None, letters: str = STANDARD_LETTERS) -> Level:
    """Read a level file, or standard input for ``-``. Its plans are read and written in `letters`."""
    source = path_of(path)
    with naming(source):
        data = read_bytes(source)
    return loads(data, name=source, game=game, letters=letters)


def loads(
    content: str | bytes, *, name: str = "level", game: str | None = None, letters: str = STANDARD_LETTERS
) -> Level:
    """Read a level from a file's content. `name` stands for the file in messages."""
    letters = one_of(LETTERS, letters, "letters")
    game = None if game is None else one_of(GAMES, game, "game")
    if isinstance(content, str):
        content = BOM_UTF8 + content.encode("utf-8", "replace")
    elif not isinstance(content, bytes | bytearray):
        raise wrong("the content", "a string or bytes", content)
    with naming(name):
        found, reading = _read(split_lines(decode(check_size(content))), game)
    title = reading.title or os.path.splitext(os.path.basename(_shown(name)))[0]
    return Level(Setting(Task(found, reading.rules, reading.start, reading.budget), letters), name, title)


def _read(lines: Sequence[Line], forced: str | None) -> tuple[Game[Any, Any], Reading]:
    if not lines:
        raise LevelError("the file is empty")
    errors = []
    for game in map(game_named, likely_games(lines) if forced is None else [forced]):
        try:
            return game, game.read(lines)
        except LevelError as error:
            errors.append(error)
    raise errors[0] if errors else lines[0].error(f"this is no level of a known game ({', '.join(GAMES)})")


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


def level_files(folder: str) -> list[str]:
    """Every .txt and .json file below a folder, and any other file there that reads as a level."""
    with naming(folder):
        paths = list(filter(_is_level, files_below(folder)))
        if not paths:
            raise LevelError("there are no level files in this folder")
    return paths


def _is_level(path: str) -> bool:
    try:
        return path.lower().endswith((".txt", ".json")) or (os.path.isfile(path) and bool(load(path)))
    except LevelError:
        return False
