"""Read and check the options that a user passes on to clingo with ``--clingo``."""

import re
import shlex
from collections.abc import Sequence
from typing import Any, NamedTuple

from clingo import Control

from tileplan.errors import UsageError
from tileplan.lp.parser import parse_statements
from tileplan.model.source import Constants
from tileplan.printable import make_printable, quote

_DOES_NOT_SOLVE = "it would print the ground program, and not solve it"
_REFUSED_OPTIONS = {
    "single-shot": "tileplan solves in several shots",
    "show-preds": "tileplan reads a plan from the atoms that the skeleton shows",
    **dict.fromkeys(["mode", "output", "pre", "text"], _DOES_NOT_SOLVE),
}
"""The long options that tileplan refuses, each with the reason."""


class ClingoOptions(NamedTuple):
    """A user's options for clingo, split into those for every engine and those for clingo's solver."""

    constants: Constants
    """The constants set with ``-c``. They change the rules, so every engine gets them."""
    solver: tuple[str, ...]
    """All other options, which only clingo's solver gets."""


def read_options(text: str) -> ClingoOptions:
    """Split the options into constants and the rest, and refuse any that could change an answer."""
    if not text.isascii():
        raise UsageError(f"clingo's options must be ASCII, and {quote(text)} is not")
    try:
        words = iter(shlex.split(text))
    except ValueError as error:
        raise UsageError(f"clingo's options cannot be read: {str(error).lower()}") from None
    constants, solver = {}, []
    for word in words:
        if option := re.fullmatch(r"(?:--const?(?:=|$)|-c)(.*)", word):
            name, value = _read_constant(option[1] or next(words, ""))
            constants[name] = value
        elif reason := _find_reason_to_refuse(word):
            raise UsageError(make_printable(f"leave out clingo's option {quote(word)}: {reason}"))
        else:
            solver.append(word)
    if problem := _try_options([*solver, *(f"--const={name}={value}" for name, value in constants.items())]):
        raise UsageError(make_printable(f"clingo refuses the options {quote(text)}: {problem}"))
    return ClingoOptions(tuple(constants.items()), tuple(solver))


def merge_options(game_options: Sequence[str], user_options: Sequence[str]) -> tuple[str, ...]:
    """Return the user's options, followed by each of the game's that clingo accepts together with them."""
    options = tuple(user_options)
    for option in game_options:
        if not _try_options([*options, option]):
            options += (option,)
    return options


def _read_constant(argument: str) -> tuple[str, str]:
    """Return the name and the value in ``NAME=VALUE``, or raise a UsageError."""
    if not (match := re.fullmatch(r"\s*(_*[a-z][\w']*)\s*=(.+)", argument)):
        raise UsageError("clingo's -c takes NAME=VALUE")
    name, value = match.groups()
    # The value is parsed here first, because clingo's -c reads beyond the end of a malformed value.
    definition, *other_statements = parse_statements("clingo's -c", f"#const {name} = {value}\n.")
    if other_statements:
        raise UsageError("clingo's -c takes one term as its value")
    return name, str(definition.ast.value)


def _find_reason_to_refuse(word: str) -> str | None:
    """Return why tileplan refuses an option, or None if it does not."""
    if word.startswith("-o"):
        return _DOES_NOT_SOLVE
    name, _, _ = word.removeprefix("--").partition("=")
    if word.startswith("--") and name:
        for refused, reason in _REFUSED_OPTIONS.items():
            if refused.startswith(name):  # clingo takes any unambiguous beginning of a name.
                return reason
    return None


def _try_options(options: Sequence[str]) -> str:
    """Give the options to clingo, and return what is wrong with them, or an empty text if nothing is."""
    messages: list[str] = []
    try:
        control = Control(options, lambda _, message: messages.append(message))
    except RuntimeError as error:
        message = messages[0] if messages else str(error)
        return " ".join(message.split()).removeprefix("In context '<libclingo>': ")
    settings: Any = control.configuration
    allows_unstable_models = settings.asp.supp_models != "0" or settings.asp.no_ufs_check != "0"
    if allows_unstable_models or settings.solve.enum_mode not in ("auto", "bt", "record"):
        return "its models would no longer be plans"
    if settings.solve.project.startswith("project"):
        return "it would take different plans for one; leave --project out"
    return ""
