"""Read a level as ASP facts: from a file of facts, from a grid of signs, or by a built-in game's reader."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from tileplan.errors import LevelError, UsageError
from tileplan.fork_safety import block_forks
from tileplan.games import GAMES, read_as_likeliest_game
from tileplan.games.own.built_in_level import BuiltInLevel, read_built_in_level
from tileplan.games.own.fact_file import read_facts
from tileplan.games.own.grid import GridReader, Signs, make_coordinate_facts
from tileplan.games.own.signs import find_signs, needs_coordinates
from tileplan.games.sokoban.board import has_sokoban_signs
from tileplan.model.options import LoadOptions
from tileplan.model.source import AspFile, Constants
from tileplan.printable import quote
from tileplan.reading.text import LevelText, Line


class LevelFacts(NamedTuple):
    """A level as ASP facts, with what else was learnt while it was read."""

    facts: tuple[str, ...]
    title: str | None = None
    built_in_game: str | None = None
    """The name of the built-in game in whose format the level is written, if any."""
    python_level: BuiltInLevel | None = None
    """The level under the Python rules of that game, if it has such rules."""
    signs: Signs = MappingProxyType({})
    """The signs that the encoding defines. This is empty if a built-in game's Python code read the level."""
    is_grid: bool = False
    """Whether the level was read as a grid of those signs."""
    constants: Constants = ()
    """The constants that a file of facts defines."""
    warnings: tuple[str, ...] = ()


def read_level_facts(options: LoadOptions, content: LevelText, is_facts: bool) -> LevelFacts:
    """Return a level as facts. `is_facts` says that it is written as facts, as only a user's game allows."""
    if isinstance(options.game, AspFile):
        return _read_for_own_game(content, options, is_facts)
    return read_as_likeliest_game(content, options, partial(_read_for_built_in_game, content, options))


def make_grid_reader(signs: Signs) -> GridReader:
    """Return the reader for the level files of a game with these signs."""
    if not has_sokoban_signs(signs):
        return GridReader(signs)
    with block_forks("Sokoban's reader"):  # other games start sooner without it
        from tileplan.games.sokoban.reader import SokobanReader

    return SokobanReader(signs)


def _read_for_own_game(content: LevelText, options: LoadOptions, is_facts: bool) -> LevelFacts:
    """Read a level as facts if `is_facts`, as a grid if the game has signs, or else as a built-in game's."""
    if is_facts and isinstance(content, str):
        facts, level_constants = read_facts(content)
        signs: Signs = {}
        with suppress(UsageError):  # a game that reads no grid may have another use for sign/2
            signs = find_signs(options)
        return LevelFacts(facts, signs=signs, constants=level_constants)
    if signs := find_signs(options):
        return _read_grid(content, signs, None, options)
    try:
        return read_as_likeliest_game(content, options, partial(_read_for_built_in_game, content, options))
    except LevelError as error:
        advice = f"{options.user_files[0].name} has no sign/2, so a built-in game must read it"
        raise LevelError(f"{error}; {advice}") from None


def _read_for_built_in_game(
    content: LevelText, options: LoadOptions, name: str, lines: Sequence[Line]
) -> LevelFacts:
    """Read a level of the built-in game `name`, with the signs that the user's rules add to the game's."""
    if GAMES[name].has_python_rules:
        level, title, warnings = read_built_in_level(name, lines, options)
        return LevelFacts(level.make_facts(), title, name, level, warnings=warnings)
    # A user's own game that has no signs gets the level just as the built-in game would.
    options = LoadOptions(name) if isinstance(options.game, AspFile) else options._replace(game=name)
    return _read_grid(content, find_signs(options), name, options)


def _read_grid(
    content: LevelText, signs: Signs, built_in_game: str | None, options: LoadOptions
) -> LevelFacts:
    reader = make_grid_reader(signs)
    facts, title, warnings, _ = reader.read_level(content, options.has_user_rules)
    if needs_coordinates(options.user_files):
        facts += make_coordinate_facts(facts)
    if not built_in_game and not options.has_budget and (line := reader.find_budget_line(content)):
        remark = "looks like a budget, but is read as a comment; give a budget with --budget"
        warnings += (f"line {line.number}: {quote(line.text.strip())} {remark}",)
    return LevelFacts(facts, title, built_in_game, signs=signs, is_grid=True, warnings=warnings)
