"""The levels that have names: the published sets, which are fetched, and the examples, which are here."""

import os
import re
import tomllib
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from tileplan.errors import LevelError
from tileplan.games import GAMES
from tileplan.printable import quote
from tileplan.reading.fetching import Download, fetch
from tileplan.reading.files import find_data_folder, list_files

SINGLE_FILE = ""
"""The key of a file that holds all levels of its set."""


class Collection(NamedTuple):
    name: str
    game: str | None
    """None if it has several."""
    credit: str
    keys: tuple[str, ...]
    files: Mapping[str, Download | str]
    """By key."""

    def is_at_hand(self, key: str) -> bool:
        file = self.files[key]
        return isinstance(file, str) or file.is_cached()

    def fetch(self, keys: Sequence[str]) -> list[tuple[str, LevelError | None]]:
        """Each file's path, and why it is not there."""
        files = [self.files[key] for key in keys]
        errors = fetch([file for file in files if isinstance(file, Download)], self.credit)
        return [(file, None) if isinstance(file, str) else (file.path, errors.get(file)) for file in files]


@cache
def list_collections() -> dict[str, Collection]:
    with open(os.path.join(os.path.dirname(__file__), "published.toml"), "rb") as file:
        found = [_published(name, facts) for name, facts in tomllib.load(file).items()]
    paths = (path for game in GAMES for path in list_files(os.path.join(find_data_folder("levels"), game)))
    examples = {re.sub(r"^[0-9]+_|\.\w+$", "", os.path.basename(path)): path for path in paths}
    found.append(Collection("example", None, "tileplan's own examples", tuple(examples), examples))
    return {collection.name: collection for collection in found}


def _published(name: str, facts: dict[str, Any]) -> Collection:
    url = "https://raw.githubusercontent.com/{repository}/{commit}/{path}".format_map(facts)
    sums = {SINGLE_FILE: facts["sha256"]} if "levels" in facts else facts["sha256"]
    keys = map(str, range(1, facts["levels"] + 1)) if "levels" in facts else sums
    files = {key: Download(url.format(key), sha256, name) for key, sha256 in sums.items()}
    credit = "{credit}, from {repository} on GitHub".format_map(facts)
    return Collection(name, facts["game"], credit, tuple(keys), files)


def look_up(name: str) -> tuple[Collection, str | None]:
    """The collection in a name, and the level's key if it has one."""
    head, colon, key = name.lower().partition(":")
    if (collection := list_collections().get(head)) is None:
        raise LevelError(f"no such file, and no such collection ({', '.join(list_collections())})")
    key = re.sub(r"^0+(?=[0-9])", "", key)
    if colon and key not in collection.keys:
        first, *_, last = collection.keys
        choice = f"{first} to {last}" if last.isdigit() else ", ".join(collection.keys)
        raise LevelError(f"{head} has no level {quote(key)}; it has {choice}")
    return collection, key or None
