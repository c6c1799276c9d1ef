"""The library's functions that load levels."""

import os
from codecs import BOM_UTF8
from collections.abc import Iterable

from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of, path_of, wrong
from tileplan.jobs.level import Level, with_budget
from tileplan.jobs.loader import loader_for, naming
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.reading.files import check_size
from tileplan.reading.text import decode

Path = str | os.PathLike[str]


def load(
    path: Path,
    *,
    game: Path | None = None,
    rules: Iterable[Path] = (),
    letters: str = STANDARD_LETTERS,
    clingo: str = "",
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Level:
    """Read one level: a file, ``FILE:N``, a name such as ``microban:3``, or standard input for ``-``.

    `game` is a built-in game's name or a file of ASP, and `rules` are files to add to it.
    The limits are for grounding them. The level's plans are read and written in `letters`.
    """
    loader = loader_for(game, rules, letters, clingo, budget is not None, limits_of(timeout, max_memory))
    return with_budget(loader.load(path_of(path)), budget)


def loads(
    content: str | bytes,
    *,
    name: str = "level",
    game: Path | None = None,
    rules: Iterable[Path] = (),
    letters: str = STANDARD_LETTERS,
    clingo: str = "",
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Level:
    """Read a level from a file's content. `name` stands for the file."""
    loader = loader_for(game, rules, letters, clingo, budget is not None, limits_of(timeout, max_memory))
    if isinstance(content, str):
        content = BOM_UTF8 + content.encode("utf-8", "replace")
    elif not isinstance(content, bytes | bytearray):
        raise wrong("the content", "a string or bytes", content)
    with naming(name):
        text = decode(check_size(content))
    return with_budget(loader.load_text(text, name), budget)


def load_all(
    path: Path,
    *,
    game: Path | None = None,
    rules: Iterable[Path] = (),
    letters: str = STANDARD_LETTERS,
    clingo: str = "",
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> list[Level]:
    """Read every level of a file, a folder or a named collection.

    One that cannot be read keeps its place and has an `error`, which any job on it raises.
    If none can be read, the first error is raised.
    """
    loader = loader_for(game, rules, letters, clingo, budget is not None, limits_of(timeout, max_memory))
    levels = [loader.load_or_keep_error(entry) for entry in loader.entries(path_of(path))]
    if levels[0].error and all(level.error for level in levels):
        raise levels[0].error
    return [level if level.error else with_budget(level, budget) for level in levels]
