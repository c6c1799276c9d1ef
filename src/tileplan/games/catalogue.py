"""The levels that have names, such as ``helltaker:1``.

A name consists of a collection and a key. The published collections are listed in ``published.toml``, and
are downloaded on first use. The collection ``example`` has the levels that come with tileplan.
"""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from tileplan.errors import LevelError, TileplanError
from tileplan.games import GAMES
from tileplan.printable import quote
from tileplan.reading.fetching import Download, fetch
from tileplan.reading.files import find_data_folder, list_files

SINGLE_FILE = ""
"""The key in `LevelCollection.files` of a file that holds all levels of its collection."""


class LevelCollection(NamedTuple):
    """A set of named levels."""

    name: str
    game: str | None
    """The game of its levels, or None if they belong to several games."""
    credit: str
    """The words that say who made the levels, and where they come from."""
    keys: tuple[str, ...]
    """The key of each level, which is the part of its name after the colon."""
    files: Mapping[str, Download | str]
    """The download or the local path of each file, by its level's key or by `SINGLE_FILE`."""

    def is_on_disk(self, key: str) -> bool:
        """Return whether ``files[key]`` can be read without a download."""
        file = self.files[key]
        return isinstance(file, str) or file.is_cached()

    def fetch(self, keys: Sequence[str], timeout: float) -> list[tuple[str, TileplanError | None]]:
        """Download what is missing for these keys of `files`. Return each path, and its error if any."""
        files = [self.files[key] for key in keys]
        errors = fetch([file for file in files if isinstance(file, Download)], self.credit, timeout)
        return [(file, None) if isinstance(file, str) else (file.path, errors.get(file)) for file in files]


@cache
def list_collections() -> dict[str, LevelCollection]:
    """Return all collections by name: the published ones, and then the examples."""
    with open(os.path.join(os.path.dirname(__file__), "published.toml"), "rb") as file:
        published = {name: _read_published(name, table) for name, table in tomllib.load(file).items()}
    paths = (path for game in GAMES for path in _list_examples(game))
    # The key of the file 2_relay.txt is "relay".
    files = {re.sub(r"^[0-9]+_|\.\w+$", "", os.path.basename(path)): path for path in paths}
    examples = LevelCollection("example", None, "tileplan's own examples", tuple(files), files)
    return published | {examples.name: examples}


def find_example(game: str) -> str:
    """Return the path of a built-in game's first example, which is its easiest."""
    return next(_list_examples(game))


def _list_examples(game: str) -> Iterator[str]:
    return list_files(os.path.join(find_data_folder("levels"), game))


def _read_published(name: str, table: dict[str, Any]) -> LevelCollection:
    """Return the collection that one table of ``published.toml`` describes."""
    if "levels" in table:
        checksums = {SINGLE_FILE: table["sha256"]}
        keys = tuple(str(number) for number in range(1, table["levels"] + 1))
    else:
        checksums = table["sha256"]
        keys = tuple(checksums)
    url = "https://raw.githubusercontent.com/{repository}/{commit}/{path}".format_map(table)
    files = {key: Download(url.format(key), sha256, name) for key, sha256 in checksums.items()}
    credit = "{credit}, from {repository} on GitHub".format_map(table)
    return LevelCollection(name, table["game"], credit, keys, files)


def look_up(name: str) -> tuple[LevelCollection, str | None]:
    """Return the collection and the key in a name such as ``lunar:3``. The name ``lunar`` has no key."""
    prefix, colon, key = name.lower().partition(":")
    if (collection := list_collections().get(prefix)) is None:
        raise LevelError(f"no such file, and no such collection ({', '.join(list_collections())})")
    key = re.sub(r"^0+(?=[0-9])", "", key)  # lunar:03 is lunar:3
    if colon and key not in collection.keys:
        first, *_, last = collection.keys
        choices = f"{first} to {last}" if last.isdigit() else ", ".join(collection.keys)
        raise LevelError(f"{prefix} has no level {quote(key)}; it has {choices}")
    return collection, key or None
