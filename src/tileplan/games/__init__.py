"""The registry of games. A game is imported only when a file looks like one of its levels."""

import re
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import NamedTuple, TypeVar

from tileplan.errors import LevelError
from tileplan.fork_safety import block_forks
from tileplan.model.game import Game, Task
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.model.options import LoadOptions
from tileplan.reading.text import LevelSection, LevelText, Line, get_lines

Result = TypeVar("Result")


class GameInfo(NamedTuple):
    title: str
    mark: str
    """What makes a file look like one of its levels, in words."""
    typical: str
    """What a line of its files looks like."""
    telling: str = ""
    """What one of them must look like, unless the first looks like `opening`."""
    opening: str = "(?!)"
    has_python_rules: bool = True
    """Whether it has a package here. Otherwise its encoding is all of it, and reads its grids."""
    spellings: Mapping[str, Mapping[str, str]] = {}
    """Other letters for its actions, by the name that ``--letters`` gives them."""


GAMES = {
    "helltaker": GameInfo(
        "Helltaker",
        "rows of # and letters",
        r"(?i)[#HDBMKLSTUOPQ\s]+$|\s*#[^:$@*+]*#$",
        spellings={"hbgd": {"u": "h", "d": "b", "l": "g", "r": "d"}},
    ),
    "lunar": GameInfo(
        "Lunar Lockout",
        "rows of dots or dashes",
        r"\s*+([A-Za-z#]*[.*-][A-Za-z#.*-]*|(?=.*[.*-])[A-Za-z#.*-](\s+[A-Za-z#.*-])+)$",
    ),
    "squares": GameInfo(
        "Game About Squares",
        "lines like Red:0,0 or // comments",
        r"\s*//|.*:\s*[-+\u2212]?[0-9]+\s*,\s*[-+\u2212]?[0-9]",
    ),
    "lara": GameInfo("Lara Croft GO", "JSON", r'\s*[\[{]|.*"\s*:', r'(?i).*"tiles"\s*:', r"\s*\{"),
    "sokoban": GameInfo(
        "Sokoban",
        "rows with $ or @",
        r"\s*#.*#$|[-\s#$.*@+_]+$",
        r"\s*#.*[$@*+].*#$|[-\s#.*+_]*[$@][-\s#$.*@+_]*$",
        has_python_rules=False,
    ),
}
LETTERS = (STANDARD_LETTERS, *(letters for info in GAMES.values() for letters in info.spellings))
"""The values that ``--letters`` may have."""
_SAMPLE = 200  # lines
_OTHERWISE = "--game names another game, or your own"


class LoadedTask(NamedTuple):
    task: Task
    title: str | None
    doubts: tuple[str, ...] = ()
    """About the level."""
    warnings: tuple[str, ...] = ()
    """About the rules."""


def import_game(name: str) -> Game:
    with block_forks(f"the game {name}"):
        game: Game = import_module(f"{__name__}.{name}").GAME
    return game


def read_in_python(name: str, lines: Sequence[Line], options: LoadOptions) -> LoadedTask:
    """Return the task in a level's lines, as the Python reader of the built-in game `name` finds it."""
    game = import_game(name)
    assert game.file_format is not None
    read_level, layout = game.file_format
    rules, start, title, budget, doubts = read_level(lines)
    if budget is None and not options.has_budget and layout and layout.needs_budget:
        place = lines[title is not None]
        raise place.error("expected the budget above the grid; add a line with it, or give --budget")
    game = game._replace(asp=game.asp._replace(constants=options.constants))
    return LoadedTask(Task(game, rules, start, budget), title, doubts)


def read_as_likeliest_game(
    content: LevelText, forced: str | None, read: Callable[[str, Sequence[Line]], Result]
) -> Result:
    """Try the games that the text could be a level of. If none reads it, the likeliest says why."""
    if not (lines := get_lines(content)):
        raise LevelError("the file is empty")
    names = (
        [content.game] if isinstance(content, LevelSection) and content.game else guess_games(lines, forced)
    )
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


def guess_games(lines: Sequence[Line], forced: str | None) -> list[str]:
    if forced:
        return [forced]
    sample = [line.text for line in lines[:_SAMPLE]]
    votes = {
        name: sum(re.match(entry.typical, text) is not None for text in sample)
        for name, entry in GAMES.items()
        if any(re.match(entry.telling, text) for text in sample) or re.match(entry.opening, sample[0])
    }
    return sorted(filter(votes.__getitem__, votes), key=votes.__getitem__, reverse=True)
