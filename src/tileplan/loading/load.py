"""Load one level, or list the levels that a file, a folder or a collection holds."""

import os
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from tileplan.errors import LevelError, LimitError, TileplanError, UsageError
from tileplan.loading.level import Level, UnreadLevel
from tileplan.loading.locate import (
    LevelLocation,
    format_name,
    is_folder,
    locate_levels,
    make_too_many_error,
    name_errors,
    prefix_with_name,
    read_text,
)
from tileplan.loading.options import ASP_SUFFIXES
from tileplan.loading.parse import parse_level, split_levels
from tileplan.model.context import PlanContext
from tileplan.model.game import Task
from tileplan.model.options import LoadOptions
from tileplan.model.source import AspFile
from tileplan.printable import format_count
from tileplan.reading.files import STANDARD_INPUT, list_files
from tileplan.reading.text import LevelSection, LevelText
from tileplan.workers import worker

Item = TypeVar("Item")

_LEVEL_SUFFIXES = (".txt", ".json", ".xsb", ".sok", ".slc")
_DOCUMENT_SUFFIXES = (".md", ".rst", ".html", ".py")


class LevelEntry(NamedTuple):
    """A level that has been found but not yet parsed."""

    name: str
    content: LevelText | TileplanError | None = None
    """The level's text, or the error in getting it, or None if the file is yet to be read."""
    path: str = ""
    """The file that the text is from. For the name ``a.txt:3``, this is ``a.txt``."""


def load_level(options: LoadOptions, name: str) -> Level:
    """Return the one level that a path or a name stands for."""
    with name_errors(name):
        [location] = locate_levels(name, options.limits, only_one=True)
        text = read_text(location)
    if location.number is None:
        return load_text(options, text, name)
    [entry] = _list_entries_in_text(options, text, location)
    return load_entry(options, entry)


def load_text(options: LoadOptions, text: str, name: str) -> Level:
    """Return the level in a text. If the text holds several, the error says how to pick one."""
    try:
        return load_entry(options, LevelEntry(name, text, str(name)))
    except LevelError:
        with name_errors(name):
            first, *others = split_levels(options, text, str(name))
            if others:
                raise make_too_many_error(name, range(1, len(others) + 2)) from None
        if not isinstance(first, LevelSection):
            raise
    return load_entry(options, LevelEntry(name, first, str(name)))


def load_entry(options: LoadOptions, entry: LevelEntry) -> Level:
    """Return the level of an entry, or raise the error that the entry holds."""
    name, content, path = entry
    if content is None:
        return load_level(options, name)
    if isinstance(content, TileplanError):
        raise content
    with name_errors(name):
        task, title, level_warnings, rule_warnings, notice = parse_level(options, content, path)
    if notice:
        worker.show_notice(notice)
    if options.solver_options:
        task = _add_solver_options(task, options.solver_options)
    warnings = (*(prefix_with_name(name, warning) for warning in level_warnings), *rule_warnings)
    return Level(PlanContext(task, options.letters, str(name)), name, _choose_title(entry, title), warnings)


def load_entry_or_error(options: LoadOptions, entry: LevelEntry) -> Level:
    """Return the level of an entry. If it cannot be read, return an UnreadLevel that holds the error."""
    try:
        return load_entry(options, entry)
    except (LevelError, LimitError) as error:
        game = entry.content.game if isinstance(entry.content, LevelSection) else None
        return UnreadLevel(entry.name, _choose_title(entry, None), game or "", error)


def list_entries(
    options: LoadOptions, name: str, piped_texts: dict[str, str] | None = None
) -> list[LevelEntry]:
    """Return an entry for each level of a file, a folder or a collection, and for each unreadable file.

    A pipe can be read only once. Calls that may name the same one, as ``-:1`` and ``-:2`` do, must share a
    dictionary `piped_texts`, which keeps the text of each pipe by its path.
    """
    piped_texts = {} if piped_texts is None else piped_texts
    try:
        with name_errors(name):
            locations = (
                _locate_in_folder(options, name) if is_folder(name) else locate_levels(name, options.limits)
            )
    except TileplanError as error:
        return [LevelEntry(name, error)]
    return [
        entry for location in locations for entry in _list_entries_in_file(options, location, piped_texts)
    ]


def pick_level(levels: Sequence[Item], number: int) -> Item:
    """Return level `number`, counted from 1, or raise a LevelError if there is none."""
    if not 1 <= number <= len(levels):
        count = format_count(len(levels), "level")
        raise LevelError(f"there is no level {number}: the file holds {count}, from 1")
    return levels[number - 1]


def _list_entries_in_file(
    options: LoadOptions, location: LevelLocation, piped_texts: dict[str, str]
) -> list[LevelEntry]:
    is_pipe = location.path == STANDARD_INPUT or not os.path.isfile(location.path)
    try:
        with name_errors(location.name):
            text = piped_texts.get(location.path) or read_text(location)
        if is_pipe:
            piped_texts[location.path] = text
        entries = _list_entries_in_text(options, text, location)
    except TileplanError as error:
        return [LevelEntry(location.name, error)]
    # To save memory in a large batch, a file of one level is read again when the level is loaded. Only such a
    # level is named by its path, without ":N". A pipe cannot be read twice, so its text is kept.
    can_reread = entries[0].name == location.path and not is_pipe
    return [LevelEntry(location.name)] if can_reread else entries


def _list_entries_in_text(options: LoadOptions, text: str, location: LevelLocation) -> list[LevelEntry]:
    name, path, number, _ = location
    with name_errors(name):
        levels = split_levels(options, text, path)
        if number is None and len(levels) > 1:
            return [LevelEntry(f"{name}:{index}", level, path) for index, level in enumerate(levels, 1)]
        return [LevelEntry(name, pick_level(levels, 1 if number is None else number), path)]


def _locate_in_folder(options: LoadOptions, folder: str) -> list[LevelLocation]:
    """Return the level files in a folder. Report each other file as skipped, unless it holds rules.

    Standalone programs count only in a folder that has no levels, since ``emit`` may have written programs
    beside the levels.
    """
    rule_files = {os.path.realpath(file.name) for file in options.user_files}
    paths = [path for path in list_files(folder) if os.path.realpath(path) not in rule_files]
    game_options = options._replace(allows_standalone=False) if options.game is None else options
    levels = [path for path in paths if _is_level_file(game_options, path)]
    if not levels and options.allows_standalone:
        levels = [
            path for path in paths if path.lower().endswith(ASP_SUFFIXES) and _is_level_file(options, path)
        ]
    skipped = set(paths) - set(levels)
    for path in [path for path in paths if path in skipped]:
        worker.show_notice(prefix_with_name(path, "skipped, since it cannot be read as levels"))
    if not levels:
        raise LevelError("there are no level files in this folder")
    return [LevelLocation(path, path) for path in levels]


def _is_level_file(options: LoadOptions, path: str) -> bool:
    """Return whether a file in a folder has the suffix of a level, or else can be read as levels."""
    suffixes = _LEVEL_SUFFIXES + ASP_SUFFIXES if isinstance(options.game, AspFile) else _LEVEL_SUFFIXES
    if path.lower().endswith(suffixes):
        return True
    if not os.path.isfile(path):
        return False
    # A README may quote levels, so a document counts only if all of it is one level.
    entries = [LevelEntry(path)] if path.lower().endswith(_DOCUMENT_SUFFIXES) else list_entries(options, path)
    try:
        for entry in entries:
            load_entry(options, entry)
    except (LevelError, LimitError, UsageError):
        return False
    return True


def _add_solver_options(task: Task, user_options: Sequence[str]) -> Task:
    from tileplan.lp.options import merge_options

    solver = task.game.solver
    merged = merge_options(solver.clingo_options, user_options)
    solver = solver._replace(clingo_options=merged, has_user_options=True)
    return task._replace(game=task.game._replace(solver=solver))


def _choose_title(entry: LevelEntry, title_in_text: str | None) -> str:
    """Return the title that the file gives the level, or else the file's name without its suffix.

    For one of several levels in a file, the name is followed by the level's number: ``maps:3``.
    """
    name = os.path.basename(format_name(entry.name))
    if not isinstance(entry.content, LevelSection):
        return title_in_text or remove_suffix(name)
    if entry.name == entry.path:  # the section is the file's only level
        return entry.content.title or remove_suffix(name)
    file, _, number = name.rpartition(":")
    return entry.content.title or f"{remove_suffix(format_name(file))}:{number}"


def remove_suffix(file_name: str) -> str:
    """Return a file's name without its suffix. A number stays, as it tells ``screen.1`` from ``screen.2``."""
    stem, suffix = os.path.splitext(file_name)
    return file_name if suffix[1:].isdigit() else stem
