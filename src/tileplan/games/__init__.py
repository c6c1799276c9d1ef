"""The registry of games. A game is imported only when a file looks like one of its levels."""

import re
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from tileplan.fork_safety import setting_up
from tileplan.model.game import Game
from tileplan.reading.text import Line

# Each game's package, and what a typical line of its files looks like.
GAMES = {
    "helltaker": r"(?i)[#HDBMKLSTUOPQ\s]+$|\s*#[^:]*#$",
    "lunar": r"\s*[A-Za-z]*[.*][A-Za-z.*]*$",
    "squares": r"\s*//|.*:\s*[-+\u2212]?[0-9]+\s*,\s*[-+\u2212]?[0-9]",
    "lara": r'\s*[\[{]|.*"\s*:',
}
_SAMPLE = 200  # lines


def game_named(name: str) -> Game[Any, Any]:
    with setting_up(f"the game {name}"):
        game: Game[Any, Any] = import_module(f"{__name__}.{name}").GAME
    return game


def likely_games(lines: Sequence[Line]) -> list[str]:
    """The games that these lines could be a level of, the likeliest first."""
    votes = {
        name: sum(re.match(pattern, line.text) is not None for line in lines[:_SAMPLE])
        for name, pattern in GAMES.items()
    }
    return sorted(filter(votes.__getitem__, GAMES), key=votes.__getitem__, reverse=True)
