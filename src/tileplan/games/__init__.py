"""The registry of games. A game is imported only when a file looks like one of its levels."""

import re
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

from tileplan.errors import LevelError
from tileplan.fork_safety import setting_up
from tileplan.model.game import Game, Task
from tileplan.reading.text import Line, split_lines

Result = TypeVar("Result")


class Entry(NamedTuple):
    typical: str
    """What a line of its files looks like."""
    telling: str = ""
    """What one of them must look like."""
    has_python: bool = True
    """Whether it has a package here. Otherwise its encoding is all of it, and reads its grids."""


GAMES = {
    "helltaker": Entry(r"(?i)[#HDBMKLSTUOPQ\s]+$|\s*#[^:$@*+]*#$"),
    "lunar": Entry(r"\s*[A-Za-z]*[.*][A-Za-z.*]*$"),
    "squares": Entry(r"\s*//|.*:\s*[-+\u2212]?[0-9]+\s*,\s*[-+\u2212]?[0-9]"),
    "lara": Entry(r'\s*[\[{]|.*"\s*:'),
    "sokoban": Entry(r"\s*#.*#$|[-\s#$.*@+_]+$", r"\s*#.*[$@*+].*#$|[-\s#.*+_]*[$@][-\s#$.*@+_]*$", False),
}
_SAMPLE = 200  # lines


class Loaded(NamedTuple):
    task: Task
    title: str | None
    warnings: tuple[str, ...] = ()


def game_named(name: str) -> Game[Any, Any]:
    with setting_up(f"the game {name}"):
        game: Game[Any, Any] = import_module(f"{__name__}.{name}").GAME
    return game


def read_in_python(name: str, lines: Sequence[Line]) -> Loaded:
    game = game_named(name)
    assert game.read is not None
    reading = game.read(lines)
    return Loaded(Task(game, reading.rules, reading.start, reading.budget), reading.title)


def first_that_reads(text: str, forced: str | None, read: Callable[[str, Sequence[Line]], Result]) -> Result:
    """Try the games that the text could be a level of. If none reads it, the likeliest says why."""
    if not (lines := split_lines(text)):
        raise LevelError("the file is empty")
    errors = []
    for name in _likely_games(lines[:_SAMPLE]) if forced is None else [forced]:
        try:
            return read(name, lines)
        except LevelError as error:
            errors.append(error)
    raise errors[0] if errors else lines[0].error(f"this is no level of a known game ({', '.join(GAMES)})")


def _likely_games(lines: Sequence[Line]) -> list[str]:
    votes = {
        name: sum(re.match(entry.typical, line.text) is not None for line in lines)
        for name, entry in GAMES.items()
        if any(re.match(entry.telling, line.text) for line in lines)
    }
    return sorted(filter(votes.__getitem__, votes), key=votes.__getitem__, reverse=True)
