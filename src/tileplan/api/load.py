"""The library's functions that load levels: `load`, `loads` and `load_all`."""

import os
from codecs import BOM_UTF8
from collections.abc import Iterable

from tileplan.loading.level import Level, replace_budget
from tileplan.loading.load import list_entries, load_entry_or_error, load_level, load_text
from tileplan.loading.locate import decode_within_limit, name_errors
from tileplan.loading.options import (
    DEFAULT_MAX_MEMORY,
    check_path,
    make_limits,
    make_load_options,
    make_type_error,
)
from tileplan.model.notation import STANDARD_LETTERS

Path = str | os.PathLike[str]


def load(
    path: Path,
    *,
    game: Path | None = None,
    rules: Iterable[Path] = (),
    letters: str = STANDARD_LETTERS,
    clingo: str = "",
    horizon: str | None = None,
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Level:
    """Read one level by its path, as ``FILE:N`` (the Nth level of a file), or by a name like ``microban:3``.

    The path ``-`` stands for standard input. `game` is the name of a built-in game or the path of an ASP
    encoding, and `rules` are files of ASP to add to the game. `timeout` and `max_memory` limit the grounding
    of those files. `clingo` holds options for clingo, and `budget` replaces the level's own. `letters` are
    those for up, down, left and right in Helltaker plans: ``udlr``, or the French ``hbgd``.

    The files may also be a planning program for plain clingo. If it is single-shot, `horizon` names the
    constant or the fact that is its horizon, such as ``n`` or ``moves/1``.
    """
    options = make_load_options(
        game, rules, letters, clingo, budget is not None, make_limits(timeout, max_memory), horizon
    )
    return replace_budget(load_level(options, check_path(path)), budget)


def loads(
    content: str | bytes,
    *,
    name: str = "level",
    game: Path | None = None,
    rules: Iterable[Path] = (),
    letters: str = STANDARD_LETTERS,
    clingo: str = "",
    horizon: str | None = None,
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> Level:
    """Read one level from the content of a file. `name` stands for the file's name, as in messages."""
    options = make_load_options(
        game, rules, letters, clingo, budget is not None, make_limits(timeout, max_memory), horizon
    )
    if isinstance(content, str):
        # The byte order mark spares `decode` from guessing the encoding.
        content = BOM_UTF8 + content.encode("utf-8", "replace")
    elif not isinstance(content, bytes | bytearray):
        raise make_type_error("the content", "a string or bytes", content)
    with name_errors(name):
        text = decode_within_limit(content)
    return replace_budget(load_text(options, text, name), budget)


def load_all(
    path: Path,
    *,
    game: Path | None = None,
    rules: Iterable[Path] = (),
    letters: str = STANDARD_LETTERS,
    clingo: str = "",
    horizon: str | None = None,
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> list[Level]:
    """Read every level of a file, a folder or a named collection.

    A level that cannot be read keeps its place in the list. It has the exception in its attribute
    `error`, and any function that is given this level raises that exception. If no level can be read,
    `load_all` raises the first error.
    """
    options = make_load_options(
        game, rules, letters, clingo, budget is not None, make_limits(timeout, max_memory), horizon
    )
    levels = [load_entry_or_error(options, entry) for entry in list_entries(options, check_path(path))]
    if levels[0].error and all(level.error for level in levels):
        raise levels[0].error
    return [level if level.error else replace_budget(level, budget) for level in levels]
