"""From what a user calls a level to its file: a path, ``FILE:N``, or a name such as ``microban:3``."""

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.fork_safety import setting_up
from tileplan.printable import counted
from tileplan.reading.files import STANDARD_INPUT


class Place(NamedTuple):
    """A file, or one level in it."""

    name: str
    """As the user would write it."""
    path: str
    number: int | None = None
    error: LevelError | None = None
    """Why the file could not be fetched."""


def is_folder(path: str) -> bool:
    return path != STANDARD_INPUT and os.path.isdir(path)


def on_disk(name: str) -> Place | None:
    """What exists wins over a level's number, and both win over the name of a collection."""
    if name == STANDARD_INPUT or os.path.lexists(name):
        return Place(name, name)
    path, _, number = name.rpartition(":")
    is_file = path == STANDARD_INPUT or (os.path.exists(path) and not is_folder(path))
    if is_file and re.fullmatch("[0-9]{1,9}", number):
        return Place(name, path, int(number))
    return None if re.fullmatch(r"[A-Za-z]+(:[\w-]*)?", name) else Place(name, name)


def places_of(name: str, only_one: bool = False) -> list[Place]:
    """The files that a name stands for. Those that are published are fetched if need be."""
    return [place] if (place := on_disk(name)) else named_places(name, only_one)


def named_places(name: str, only_one: bool) -> list[Place]:
    with setting_up("the named levels"):
        from tileplan.games.catalogue import WHOLE, look_up

    collection, key = look_up(name)
    if key is None and only_one:
        raise too_many(name, collection.keys)
    if WHOLE in collection.files:
        wanted = {WHOLE: Place(name, "", None if key is None else int(key))}
    elif key is None:
        wanted = {each: Place(f"{name}:{each}", "") for each in collection.keys}
    else:
        wanted = {key: Place(name, "")}
    found = collection.fetch(list(wanted))
    return [
        place._replace(path=path, error=error)
        for place, (path, error) in zip(wanted.values(), found, strict=True)
    ]


def too_many(name: str, keys: Sequence[object]) -> LevelError:
    choice = f"from {name}:{keys[0]} to {name}:{keys[-1]}"
    return LevelError(f"it holds {counted(len(keys), 'level')}, and one is needed; pick it, {choice}")
