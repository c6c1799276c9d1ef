"""The registry of games. A game is imported only when a file looks like one of its levels."""

import re
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

from tileplan.errors import LevelError
from tileplan.fork_safety import setting_up
from tileplan.model.game import Game, Task
from tileplan.reading.parts import Content, Part, lines_of
from tileplan.reading.text import Line

Result = TypeVar("Result")


class Entry(NamedTuple):
    title: str
    mark: str
    """What makes a file look like one of its levels, in words."""
    typical: str
    """What a line of its files looks like."""
    telling: str = ""
    """What one of them must look like, unless the first looks like `opening`."""
    opening: str = "(?!)"
    has_python: bool = True
    """Whether it has a package here. Otherwise its encoding is all of it, and reads its grids."""


GAMES = {
    "helltaker": Entry("Helltaker", "rows of # and letters", r"(?i)[#HDBMKLSTUOPQ\s]+$|\s*#[^:$@*+]*#$"),
    "lunar": Entry(
        "Lunar Lockout",
        "rows of dots or dashes",
        r"\s*+([A-Za-z#]*[.*-][A-Za-z#.*-]*|(?=.*[.*-])[A-Za-z#.*-](\s+[A-Za-z#.*-])+)$",
    ),
    "squares": Entry(
        "Game About Squares",
        "lines like Red:0,0 or // comments",
        r"\s*//|.*:\s*[-+\u2212]?[0-9]+\s*,\s*[-+\u2212]?[0-9]",
    ),
    "lara": Entry("Lara Croft GO", "JSON", r'\s*[\[{]|.*"\s*:', r'(?i).*"tiles"\s*:', r"\s*\{"),
    "sokoban": Entry(
        "Sokoban",
        "rows with $ or @",
        r"\s*#.*#$|[-\s#$.*@+_]+$",
        r"\s*#.*[$@*+].*#$|[-\s#.*+_]*[$@][-\s#$.*@+_]*$",
        has_python=False,
    ),
}
_SAMPLE = 200  # lines
_OTHERWISE = "--game names another game, or your own"


class Loaded(NamedTuple):
    task: Task
    title: str | None
    doubts: tuple[str, ...] = ()
    """About the level."""
    warnings: tuple[str, ...] = ()
    """About the rules."""


def game_named(name: str) -> Game[Any, Any]:
    with setting_up(f"the game {name}"):
        game: Game[Any, Any] = import_module(f"{__name__}.{name}").GAME
    return game


def read_in_python(name: str, lines: Sequence[Line], has_budget: bool) -> Loaded:
    """`has_budget` says that the user gives one."""
    game = game_named(name)
    assert game.read is not None
    rules, start, title, budget, doubts = game.read(lines)
    if budget is None and not has_budget and game.layout and game.layout.needs_budget:
        place = lines[title is not None]
        raise place.error("expected the budget above the grid; add a line with it, or give --budget")
    return Loaded(Task(game, rules, start, budget), title, doubts)


def first_that_reads(
    content: Content, forced: str | None, read: Callable[[str, Sequence[Line]], Result]
) -> Result:
    """Try the games that the text could be a level of. If none reads it, the likeliest says why."""
    if not (lines := lines_of(content)):
        raise LevelError("the file is empty")
    names = [content.game] if isinstance(content, Part) and content.game else likely_games(lines, forced)
    errors = []
    for name in names:
        try:
            return read(name, lines)
        except LevelError as error:
            errors.append(error)
    if not errors:
        raise lines[0].error(f"this is no level of a known game ({', '.join(GAMES)}); {_OTHERWISE}")
    if forced:
        raise errors[0]
    title, mark, *_ = GAMES[names[0]]
    raise LevelError(f"{errors[0]} (read as {title}, since it has {mark}; {_OTHERWISE})")


def likely_games(lines: Sequence[Line], forced: str | None) -> list[str]:
    if forced:
        return [forced]
    sample = [line.text for line in lines[:_SAMPLE]]
    votes = {
        name: sum(re.match(entry.typical, text) is not None for text in sample)
        for name, entry in GAMES.items()
        if any(re.match(entry.telling, text) for text in sample) or re.match(entry.opening, sample[0])
    }
    return sorted(filter(votes.__getitem__, votes), key=votes.__getitem__, reverse=True)
