"""Turn a text into a task, or split a text that holds several levels into one section for each."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import TYPE_CHECKING, TypeVar

from tileplan.errors import LevelError, LimitError, UnfitMod, UsageError, add_fields
from tileplan.fork_safety import block_forks
from tileplan.games import (
    GAMES,
    LoadedTask,
    get_file_format,
    guess_games,
    read_as_likeliest_game,
    read_in_python,
)
from tileplan.loading.locate import format_name
from tileplan.loading.options import ASP_SUFFIXES, check_game_options, normalize_asp
from tileplan.model.game import STANDALONE_REFUSAL, map_to_game_signs
from tileplan.model.options import LoadOptions
from tileplan.model.source import AspFile
from tileplan.reading.split import LevelSplitter, split_at_separators
from tileplan.reading.text import GridLayout, LevelSection, LevelText, Line, split_lines
from tileplan.workers import pool

if TYPE_CHECKING:
    from tileplan.games.own.grid import GridReader

Result = TypeVar("Result")

_ASP_RULE = r":-\s*(?:not |[a-z]\w*\()"
"""This matches the beginning of a rule's body, but neither a smiley nor a negative coordinate."""


def parse_level(options: LoadOptions, content: LevelText, path: str = "") -> LoadedTask:
    """Return the task in the text of one level.

    The text may be a standalone program, or an instance for one. Otherwise it is taken as ASP facts if the
    game is the user's own and `path` ends in ``.lp`` or ``.asp``.
    """
    if not (isinstance(content, str) and _may_be_standalone(options, content, path)):
        return _parse_game_level(options, content, path)
    try:
        loaded = _parse_standalone(options, content, path)
    except (LevelError, UsageError):
        # A level of a built-in game may quote a rule in its title or comments.
        if options.game is not None or not _can_read(options, content):
            raise
        loaded = None
    return loaded or _parse_game_level(options, content, path)


def require_game(options: LoadOptions) -> LoadOptions:
    """Return the options for a command that needs a game. Raise a UsageError if they name a program."""
    if isinstance(options.game, AspFile) and _has_standalone_game(options):
        raise UsageError(STANDALONE_REFUSAL)
    check_game_options(options)
    return options._replace(allows_standalone=False)


def _may_be_standalone(options: LoadOptions, text: str, path: str) -> bool:
    """Return whether the text may belong to a standalone program. This is quick for the built-in games."""
    if not options.allows_standalone:
        return False
    has_suffix = path.lower().endswith(ASP_SUFFIXES)
    if isinstance(options.game, AspFile):
        return has_suffix or _has_standalone_game(options)
    return has_suffix or options.horizon is not None or (":-" in text and bool(re.search(_ASP_RULE, text)))


@lru_cache(maxsize=4)
def _has_standalone_game(options: LoadOptions) -> bool:
    with block_forks("the rules"):
        from tileplan.games.own.standalone import has_standalone_game

    return _run_within_limits(options, partial(has_standalone_game, options))


def _parse_standalone(options: LoadOptions, text: str, path: str) -> LoadedTask | None:
    """Return the task of a standalone program, or None if the text and the user's files are not one."""
    with block_forks("the rules"):
        from tileplan.games.own.standalone import load_standalone_task

    file = AspFile(format_name(path), normalize_asp(text))
    try:
        return _run_within_limits(options, partial(load_standalone_task, options, file))
    except UsageError as error:
        if error.line is None or error.file_name != file.name:
            raise
        raise add_fields(LevelError(f"line {error.line}: {error.reason}"), error.reason, error.line) from None


def _parse_game_level(options: LoadOptions, content: LevelText, path: str) -> LoadedTask:
    check_game_options(options)
    return _read_game_level(options, content, path)


def _read_game_level(options: LoadOptions, content: LevelText, path: str) -> LoadedTask:
    if options.has_user_rules:
        return _parse_with_asp(options, content, _holds_facts(options, path))

    def parse_as(game: str, lines: Sequence[Line]) -> LoadedTask:
        if GAMES[game].has_python_rules:
            return read_in_python(game, lines, options)
        return _parse_built_in_grid(options._replace(game=game), content)

    assert not isinstance(options.game, AspFile)
    return read_as_likeliest_game(content, options, parse_as)


def split_levels(options: LoadOptions, text: str, path: str = "") -> Sequence[LevelText]:
    """Return the text of each level in a file. A text that can be read as one level is never split."""
    is_certainly_asp = isinstance(options.game, AspFile) or options.horizon is not None
    is_program = is_certainly_asp or (path.lower().endswith(ASP_SUFFIXES) and re.search(_ASP_RULE, text))
    if _holds_facts(options, path) or (is_program and _may_be_standalone(options, text, path)):
        return [text]
    # With has_budget, a level that lacks its budget still counts as readable.
    return _split(options._replace(has_budget=True), text)


def convert_for_editing(options: LoadOptions, text: str) -> str | None:
    """Return an XML file's levels as lines of text, which can be edited. Any other file gives None."""
    if text.lstrip().startswith("<"):
        for game_options, _ in _guess_layouts(options, text):
            if reader := _find_grid_reader(game_options):
                return reader.convert_for_editing(text)
    return None


def _holds_facts(options: LoadOptions, path: str) -> bool:
    return isinstance(options.game, AspFile) and path.lower().endswith(ASP_SUFFIXES)


def _parse_with_asp(options: LoadOptions, content: LevelText, is_facts: bool = False) -> LoadedTask:
    with block_forks("the rules"):
        from tileplan.games.own.assembly import load_asp_task

    content = normalize_asp(content) if is_facts and isinstance(content, str) else content
    return _run_within_limits(options, partial(load_asp_task, options, content, is_facts))


def _parse_built_in_grid(options: LoadOptions, content: LevelText) -> LoadedTask:
    """Return the task for a level of a built-in game that is only ASP, if possible without grounding it."""
    reader = _find_grid_reader(options)
    assert reader is not None
    level = reader.read_level(content, has_user_rules=False)
    if options.constants or not level.is_known_valid:
        return _parse_with_asp(options, content)
    with block_forks("the rules"):
        from tileplan.games.own.assembly import replace_level

    return replace_level(_parse_example(options, reader.valid_example), level)


@lru_cache(maxsize=4)
def _parse_example(options: LoadOptions, text: str) -> LoadedTask:
    return _parse_with_asp(options, text)


def _run_within_limits(options: LoadOptions, function: Callable[[], Result]) -> Result:
    """Call a function that grounds ASP, which may never end, in a worker. Without limits, call it here."""
    return pool.run_function(function, options.limits) if options.limits else function()


@lru_cache(maxsize=1)  # a command that names FILE:1 FILE:2 and so on splits the file only once
def _split(options: LoadOptions, text: str) -> Sequence[LevelText]:
    """Split the text into sections, one for each level. `tileplan.reading.split` describes how.

    Each likely game has a *layout*, which tells the rows of its boards from other lines. The first layout
    that gives a readable section is used. If none does, sections that all look like whole boards are still
    returned, so that loading reports an error for each. Otherwise the text stays in one piece, except that
    a single level gives one section if its game's reader would refuse the comments around the level.
    A game that has file formats of its own splits the text itself.
    """
    unreadable: Sequence[LevelText] = ()
    for index, (game_options, layout) in enumerate(_guess_layouts(options, text)):
        is_likeliest_game = index == 0
        can_read = partial(_can_read, game_options)
        game = game_options.game if isinstance(game_options.game, str) else None
        sections: Sequence[LevelSection] | None
        if layout is None:
            sections = split_at_separators(text, str(game))
            if any(map(can_read, sections)):
                return sections
            if sections and is_likeliest_game and not _can_read(options, text):
                unreadable = sections
            continue
        reader = _find_grid_reader(game_options)
        if reader and (sections := reader.split(text, game)) is not None:
            if len(sections) > 1 and any(map(can_read, sections)):
                return sections
            if len(sections) > 1:
                unreadable = unreadable or sections
            elif is_likeliest_game and sections and can_read(sections[0]):
                break
            continue
        splitter = LevelSplitter(text, game, layout, can_read)
        if is_likeliest_game and splitter.has_one_commented_board and not _can_read(options, text):
            return splitter.split()
        if not splitter.has_several_boards or can_read(text):
            break
        sections = splitter.split()
        if len(sections) > 1 and any(map(can_read, sections)):
            return sections
        if len(sections) > 1 and splitter.has_only_whole_boards:
            unreadable = unreadable or sections
    return unreadable or [text]


def _guess_layouts(options: LoadOptions, text: str) -> Iterator[tuple[LoadOptions, GridLayout | None]]:
    """Yield the options and the layout of each game with collections that the text may belong to.

    The likeliest game comes first. A game that puts separators between its levels has no layout.
    """
    if isinstance(options.game, AspFile) and (layout := _find_asp_layout(options)):
        yield options, layout
        return
    lines, named_game = split_lines(text), options.game if isinstance(options.game, str) else None
    # An encoding without sign/2 is used with the level files of a built-in game.
    built_in = options._replace(rules=(), constants=()) if isinstance(options.game, AspFile) else options
    for game in guess_games(lines, named_game, options.may_add_signs) if lines else ():
        try:
            yield from _find_built_in_layout(built_in._replace(game=game), options, game)
        except UnfitMod:
            continue  # if the mod fits no game, reading the level will say so


def _find_built_in_layout(
    game_options: LoadOptions, user_options: LoadOptions, game: str
) -> Iterator[tuple[LoadOptions, GridLayout | None]]:
    """Yield the options and the layout of a built-in game, if its files can hold several levels."""
    if not GAMES[game].has_python_rules:
        if layout := _find_asp_layout(game_options):
            yield game_options, layout
        return
    # This game's files are parsed in Python. Of the user's rules, only the signs that they add matter.
    game_options = game_options._replace(rules=(), added_signs=_find_added_signs(user_options, game))
    file_format = get_file_format(game, game_options)
    if file_format.layout or file_format.uses_separators:
        yield game_options, file_format.layout


@lru_cache(maxsize=4)
def _find_added_signs(options: LoadOptions, game: str) -> tuple[tuple[str, str], ...]:
    """Return each sign that the user's rules add to a game with Python rules, and what it counts as."""
    if not options.may_add_signs or not GAMES[game].has_mod_support:
        return ()
    with block_forks("the rules"):
        from tileplan.games.own.signs import find_added_signs

    added_signs = _run_within_limits(options, partial(find_added_signs, options, game))
    return tuple(map_to_game_signs(added_signs).items())


def _find_asp_layout(options: LoadOptions) -> GridLayout | None:
    """Return the layout of a game whose encoding lists its grid's characters in ``sign/2``, or else None."""
    reader = _find_grid_reader(options)
    return reader.layout if reader else None


@lru_cache(maxsize=4)
def _find_grid_reader(options: LoadOptions) -> "GridReader | None":
    """Return the reader for the grids of the options' game, or None if it has no ``sign/2``."""
    if isinstance(options.game, str) and GAMES[options.game].has_python_rules:
        return None
    with block_forks("the rules"):
        from tileplan.games.own.level_facts import make_grid_reader
        from tileplan.games.own.signs import find_signs

    signs = _run_within_limits(options, partial(find_signs, options))
    return make_grid_reader(signs) if signs else None


def _can_read(options: LoadOptions, content: LevelText) -> bool:
    try:
        _read_game_level(options, content, "")
    except LevelError:
        return False
    except LimitError:  # the text was read, and only the grounding that follows reached a limit
        pass
    return True
