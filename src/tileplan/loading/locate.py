"""Find and read the file that a level's name stands for. A name is a path, ``FILE:N`` or ``COLLECTION:N``."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from tileplan.errors import LevelError, TileplanError, add_fields, get_reason
from tileplan.fork_safety import block_forks
from tileplan.games import GAMES, guess_games
from tileplan.model.options import Limits
from tileplan.printable import format_count, make_printable
from tileplan.reading.files import STANDARD_INPUT, check_size, read_bytes
from tileplan.reading.limits import MAX_COLLECTION_BYTES, MAX_FILE_BYTES
from tileplan.reading.text import decode, split_lines

_BYTES_TO_GUESS_FROM = 100_000


class LevelLocation(NamedTuple):
    """Where a level is: a file, and perhaps the level's number in that file."""

    name: str
    """The name by which the user can ask for this level or file."""
    path: str
    number: int | None = None
    error: TileplanError | None = None
    """The reason why the file could not be downloaded, if it could not."""


def is_folder(path: str) -> bool:
    """Return whether a path names a folder. The path ``-`` always stands for standard input."""
    return path != STANDARD_INPUT and os.path.isdir(path)


def locate_on_disk(name: str) -> LevelLocation | None:
    """Return the location that a name stands for, which need not exist, or None if it may name a collection.

    ``a:3`` means the file ``a:3`` if that exists, or else level 3 of the file ``a`` if that exists, or else
    level 3 of the collection ``a``.
    """
    if name == STANDARD_INPUT or os.path.lexists(name):
        return LevelLocation(name, name)
    path, _, number = name.rpartition(":")
    is_file = path == STANDARD_INPUT or (os.path.exists(path) and not is_folder(path))
    if is_file and re.fullmatch("[0-9]{1,9}", number):
        return LevelLocation(name, path, int(number))
    return None if re.fullmatch(r"[A-Za-z]+(:[\w-]*)?", name) else LevelLocation(name, name)


def locate_levels(name: str, limits: Limits | None, only_one: bool = False) -> list[LevelLocation]:
    """Return the locations that a name stands for. Download a collection's files if they are missing.

    Each download must end within the limits. With `only_one`, the name of a whole collection is an error.
    """
    return [location] if (location := locate_on_disk(name)) else locate_named_levels(name, limits, only_one)


def locate_named_levels(name: str, limits: Limits | None, only_one: bool) -> list[LevelLocation]:
    """Return the locations of a collection such as ``lunar``, or of one of its levels such as ``lunar:3``."""
    with block_forks("the named levels"):
        from tileplan.games.catalogue import SINGLE_FILE, look_up

    collection, key = look_up(name)
    if key is None and only_one:
        raise make_too_many_error(name, collection.keys)
    # `wanted` maps the key of each file to its location, whose path is known only after the fetch.
    if SINGLE_FILE in collection.files:  # all the levels are in one file
        wanted = {SINGLE_FILE: LevelLocation(name, "", None if key is None else int(key))}
    elif key is None:
        wanted = {each: LevelLocation(f"{name}:{each}", "") for each in collection.keys}
    else:
        wanted = {key: LevelLocation(name, "")}
    found = collection.fetch(list(wanted), limits.timeout if limits else float("inf"))
    return [
        location._replace(path=path, error=error)
        for location, (path, error) in zip(wanted.values(), found, strict=True)
    ]


def make_too_many_error(name: str, keys: Sequence[object]) -> LevelError:
    """Return the error for a name that stands for several levels, where one level is needed."""
    choice = f"from {name}:{keys[0]} to {name}:{keys[-1]}"
    return LevelError(f"it holds {format_count(len(keys), 'level')}, and one is needed; pick it, {choice}")


def read_text(location: LevelLocation) -> str:
    """Return the decoded text of the whole file at a location."""
    if location.error:
        raise location.error
    return decode_within_limit(read_bytes(location.path, MAX_COLLECTION_BYTES))


def decode_within_limit(data: bytes) -> str:
    """Return the text of a file that may hold levels. Raise a LevelError if it is too large for its game."""
    limit = MAX_FILE_BYTES
    if len(data) > limit:
        # Signs are ASCII, so this rough decoding is enough to tell the game.
        lines = split_lines(data[:_BYTES_TO_GUESS_FROM].replace(b"\0", b"").decode("ascii", "ignore"))
        if lines and any(GAMES[name].has_large_files for name in guess_games(lines, None)[:1]):
            limit = MAX_COLLECTION_BYTES
    return decode(check_size(data, limit))


@contextmanager
def name_errors(name: str) -> Iterator[None]:
    """Put the name of a level or a file before the text of any LevelError from the `with` block."""
    try:
        yield
    except LevelError as error:
        raise add_fields(
            LevelError(prefix_with_name(name, str(error))), get_reason(error), error.line
        ) from None


def prefix_with_name(name: str, remark: str) -> str:
    """Return a message with the name of the level or the file that it is about in front."""
    return make_printable(f"{format_name(name)}: {remark}" if name else remark)


def format_name(name: str) -> str:
    """Return the name of a level or a file as messages show it."""
    return "standard input" if name == STANDARD_INPUT else str(name)
