"""This module turns the names of levels, such as `helltaker:6`, into files that hold one level each.

The benchmarks time commands on files for two reasons. Another solver cannot read tileplan's names, and
looking up a name takes time that is no part of solving the level.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_dir

ROOT = Path(__file__).resolve().parents[1]
INPUTS = ROOT / "benchmarks" / "inputs"

# The tables in docs/performance.md cover these levels of Game About Squares and Lara Croft GO.
MEASURED_SQUARES = [f"squares:{number}" for number in range(36) if number not in (18, 22, 27, 30, 33)]
MEASURED_LARA = [
    *(f"lara:entrance_{part}" for part in ("1", "2", "3")),
    *(f"lara:maze_of_snakes_{part}" for part in ("1a", "3", "4", "6b", "6c")),
]

# These collections are published as one file each. The pattern matches one board in that file.
BOARD_PATTERNS = {"lunar": r"(?m)(?:^[.a-z]{5}$\n?){5}", "microban": r"(?m)(?:^ *#.*\n?)+"}


class LevelFile(NamedTuple):
    """A level file is a file with one level, together with the name that a table shows for it."""

    name: str
    path: Path


def find_level_files(names: Iterable[str | Path]) -> list[LevelFile]:
    """Return a file for each level that the names, files and folders stand for."""
    level_files = []
    for name in map(str, names):
        if Path(name).is_dir():
            paths = sorted(Path(name).rglob("*"))
            level_files += find_level_files(
                path for path in paths if path.suffix in (".txt", ".json", ".xsb", ".sok", ".slc")
            )
            continue
        level_names = fetch_levels(name)
        if Path(name).is_file() and len(level_names) == 1:
            level_files.append(LevelFile(Path(name).stem, Path(name).resolve()))
        elif Path(name.rpartition(":")[0] or name).is_file():
            sys.exit(f"{name}: the benchmarks take a file only if it holds one level")
        else:
            level_files += [LevelFile(each, find_named_level(each)) for each in level_names]
    if not level_files:
        sys.exit("no level was found")
    return level_files


def fetch_levels(name: str) -> list[str]:
    """Make tileplan fetch the levels of a name if it lacks them, and return the name of each level."""
    command = [sys.executable, ROOT / "benchmarks" / "load_levels.py", name]
    loaded = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if loaded.returncode:
        sys.exit(loaded.returncode)
    return loaded.stdout.splitlines()


def find_named_level(name: str) -> Path:
    """Return the path of a file that holds only the named level. tileplan must have fetched the level."""
    collection, _, key = name.lower().partition(":")
    if collection == "example":
        return next(path for path in ROOT.glob("levels/*/*") if re.fullmatch(rf"(\d+_)?{key}", path.stem))
    key = str(int(key)) if key.isdecimal() else key
    cache_folder = os.environ.get("TILEPLAN_CACHE") or user_cache_dir("tileplan", appauthor=False)
    cached_files = sorted(Path(cache_folder, collection).expanduser().resolve().glob("[!.]*.*"))
    if collection not in BOARD_PATTERNS:
        return next(path for path in cached_files if path.stem in (key, f"level{key}"))
    collection_file = next(path for path in cached_files if path.stem.startswith(collection))
    boards = re.findall(BOARD_PATTERNS[collection], collection_file.read_text("utf-8"))
    return write_temporary_file(f"{collection}{key}{collection_file.suffix}", boards[int(key) - 1])


def write_temporary_file(name: str, text: str) -> Path:
    """Write a file that is deleted when the benchmark ends, and return its path."""
    path = Path(_get_temporary_folder().name, name)
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, "utf-8")
    return path


@cache
def _get_temporary_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="tileplan-benchmark-")
