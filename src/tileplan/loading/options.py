"""Check the arguments that callers pass to the library, and turn them into options and limits.

Callers may pass anything, so each check names the argument that is wrong.
"""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, TypeVar

from tileplan.errors import LevelError, UsageError
from tileplan.fork_safety import block_forks
from tileplan.games import GAMES, LETTERS
from tileplan.model.options import Limits, LoadOptions
from tileplan.model.source import AspFile
from tileplan.printable import make_printable, quote
from tileplan.reading.files import STANDARD_INPUT, check_size, read_bytes
from tileplan.reading.limits import MEGABYTE
from tileplan.reading.text import decode, normalize_text

DEFAULT_MAX_MEMORY = 2048 * MEGABYTE
ASP_SUFFIXES = (".lp", ".asp")

Name = TypeVar("Name", bound=str)


def make_type_error(name: str, wanted: str, value: object) -> UsageError:
    """Return the error for an argument `name` whose value has the wrong type."""
    return UsageError(f"{name} must be {wanted}, not {make_printable(type(value).__name__)}")


def check_choice(choices: Iterable[Name], value: object, name: str) -> Name:
    """Return the value if it is one of the choices, and raise a UsageError otherwise."""
    if not isinstance(value, str):
        raise make_type_error(name, f"one of {', '.join(choices)}", value)
    for choice in choices:
        if choice == value:
            return choice
    raise UsageError(f"unknown {name} {quote(value)}; choose from {', '.join(choices)}")


def check_integer(value: Any, name: str, least: int, most: int | None = None) -> int:
    """Return the value if it is a whole number from `least` to `most` (if given), or raise a UsageError."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise make_type_error(name, "a whole number", value)
    if value < least or (most is not None and value > most):
        raise UsageError(f"{name} must be from {least}{' up' if most is None else f' to {most:,}'}")
    return int(value)


def check_path(path: Any) -> str:
    """Return a path as a string, or raise a UsageError if the value is no path."""
    try:
        return os.fsdecode(path)
    except TypeError:
        raise make_type_error("a path", "a string or a Path", path) from None


def check_actions(actions: Any, wanted: str = "a sequence of actions") -> list[str]:
    """Return the actions as a list of strings. The error says "a plan must be `wanted`"."""
    try:
        iterator = iter(actions)
    except TypeError:
        raise make_type_error("a plan", wanted, actions) from None
    checked = []
    for action in iterator:
        if not isinstance(action, str):
            raise make_type_error("an action", "a string", action)
        checked.append(action)
    return checked


def make_limits(
    timeout: float | None, max_memory: int, progress: object = None, stats: object = None
) -> Limits:
    """Return the limits for a job, and check that `progress` and `stats` are functions if they are given."""
    for name, function in (("progress", progress), ("stats", stats)):
        if function and not callable(function):
            raise make_type_error(name, "a function", function)
    seconds = float("inf") if timeout is None else _check_positive(timeout, "the timeout", "seconds")
    return Limits(seconds, _check_positive(max_memory, "the memory ceiling", "bytes"))


def _check_positive(value: Any, name: str, unit: str) -> float:
    with suppress(TypeError, ValueError, ArithmeticError):  # these mean that the value is no number
        if value > 0:
            return float(min(value, 1e30))  # a huge int would overflow a float
        raise UsageError(f"{name} must be more than 0 {unit}")
    raise make_type_error(name, f"a number of {unit}", value)


def make_load_options(
    game: Any, rules: Any, letters: str, clingo: str, has_budget: bool, limits: Limits, horizon: Any = None
) -> LoadOptions:
    """Check the arguments of `tileplan.load`, read the files of rules that they name, and return options.

    `clingo` is the text of ``--clingo``. LoadOptions describes the other arguments.
    """
    if not isinstance(horizon, str | None):
        raise make_type_error("the horizon", "a name such as 'n' or 'moves/1'", horizon)
    letters = check_choice(LETTERS, letters, "letters")
    if isinstance(game, os.PathLike) or (isinstance(game, str) and is_rule_file(game)):
        game = read_rule_file(game)
    elif game is not None:
        game = check_choice(GAMES, game, "game")
    if isinstance(rules, str | bytes | os.PathLike):
        rules = [rules]
    elif not isinstance(rules, Iterable | None):
        raise make_type_error("the rules", "a list of paths", rules)
    if not isinstance(clingo, str):
        raise make_type_error("clingo's options", "a string", clingo)
    files = tuple(dict.fromkeys(map(read_rule_file, rules or ())))
    options = LoadOptions(game, files, letters=letters, has_budget=has_budget, limits=limits)
    options = options._replace(horizon=horizon, allows_standalone=not isinstance(game, str))
    if not clingo:
        return options
    with block_forks("clingo's options"):
        from tileplan.lp.options import read_options

    constants, solver_options = read_options(clingo)
    return options._replace(constants=constants, solver_options=solver_options)


def check_game_options(options: LoadOptions) -> None:
    """Raise a UsageError if the options suit only a standalone program, and no game on the skeleton."""
    constants = dict(options.constants)
    if options.horizon is not None:
        raise UsageError("--horizon is for a single-shot program for plain clingo; a game takes --budget")
    if "t" in constants:
        raise UsageError("t stands for the step, so clingo's -c cannot set it")
    if "horizon" in constants and not any("horizon" in file.text for file in options.user_files):
        raise UsageError("tileplan sets clingo's horizon: use --budget")
    if constants.get("tuning", "on") not in ("on", "off"):
        raise UsageError("tuning is on or off")


def is_rule_file(game: str) -> bool:
    """Return whether a value of ``--game`` is the path of a file, and not the name of a built-in game."""
    return game not in GAMES and (game.lower().endswith(ASP_SUFFIXES) or os.path.exists(game))


def normalize_asp(text: str) -> str:
    """Return ASP text with plain spaces and line ends, which are all that clingo's parser takes."""
    return re.sub(r"\r\n?", "\n", normalize_text(text))


def read_rule_file(path: object) -> AspFile:
    """Return a user's file of ASP, or raise a UsageError if it cannot be read."""
    name = check_path(path)
    if name == STANDARD_INPUT:
        raise UsageError(f"rules must be in a file, and {quote(name)} names none")
    try:
        return AspFile(name, normalize_asp(decode(check_size(read_bytes(name)))))
    except LevelError as error:
        raise UsageError(make_printable(f"{name}: {error}")) from None
