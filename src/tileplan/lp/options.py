"""Read the options that a user passes on to clingo."""

import re
import shlex
from collections.abc import Sequence
from typing import Any, NamedTuple

from clingo import Control

from tileplan.errors import UsageError
from tileplan.lp.parser import parse_statements
from tileplan.model.source import Constants
from tileplan.printable import make_printable, quote

_CONSTANT = r"\s*(_*[a-z][\w']*)\s*=(.+)"
_NOT_A_SOLVE = "it would print the ground program, and not solve it"
# clingo takes any unambiguous beginning of these names.
_REFUSED = {
    "single-shot": "tileplan solves in several shots",
    "show-preds": "tileplan reads a plan from the atoms that the skeleton shows",
    **dict.fromkeys(["mode", "output", "pre", "text"], _NOT_A_SOLVE),
}


class ClingoOptions(NamedTuple):
    constants: Constants
    """They change the rules, so every engine gets them."""
    solver: tuple[str, ...]


def read_options(text: str, has_own_horizon: bool = False) -> ClingoOptions:
    """Split the options into constants and the rest, and refuse any that could change an answer."""
    if not text.isascii():
        raise UsageError(f"clingo's options must be ASCII, and {quote(text)} is not")
    try:
        line = shlex.split(text)
    except ValueError as error:
        raise UsageError(f"clingo's options cannot be read: {str(error).lower()}") from None
    constants, solver, words = {}, [], iter(line)
    for word in words:
        if option := re.fullmatch(r"(?:--const?(?:=|$)|-c)(.*)", word):
            if not (constant := re.fullmatch(_CONSTANT, option[1] or next(words, ""))):
                raise UsageError("clingo's -c takes NAME=VALUE")
            # On a bad value, clingo's own reader of -c runs past the end of it.
            definition, *more = parse_statements("clingo's -c", f"#const {constant[1]} = {constant[2]}\n.")
            if more:
                raise UsageError("clingo's -c takes one term as its value")
            constants[constant[1]] = str(definition.ast.value)
        else:
            if reason := _reason_to_refuse(word):
                raise UsageError(make_printable(f"leave out clingo's option {quote(word)}: {reason}"))
            solver.append(word)
    if "t" in constants:
        raise UsageError("t stands for the step, so clingo's -c cannot set it")
    if "horizon" in constants and not has_own_horizon:
        raise UsageError("tileplan sets clingo's horizon: use --budget")
    if constants.get("tuning", "on") not in ("on", "off"):
        raise UsageError("tuning is on or off")
    if problem := _problem([*solver, *(f"--const={name}={value}" for name, value in constants.items())]):
        raise UsageError(make_printable(f"clingo refuses the options {quote(text)}: {problem}"))
    return ClingoOptions(tuple(constants.items()), tuple(solver))


def _reason_to_refuse(word: str) -> str | None:
    if word.startswith("-o"):
        return _NOT_A_SOLVE
    name = word.removeprefix("--").partition("=")[0] if word.startswith("--") else ""
    return next((reason for refused, reason in _REFUSED.items() if name and refused.startswith(name)), None)


def merge_options(ours: Sequence[str], theirs: Sequence[str]) -> tuple[str, ...]:
    """The user's options, and each of ours that clingo takes beside them."""
    options = tuple(theirs)
    for option in ours:
        if not _problem([*options, option]):
            options += (option,)
    return options


def _problem(options: Sequence[str]) -> str:
    said: list[str] = []
    try:
        control = Control(options, lambda _, message: said.append(message))
    except RuntimeError as error:
        return " ".join(next(iter(said), str(error)).split()).removeprefix("In context '<libclingo>': ")
    settings: Any = control.configuration
    has_other_models = settings.asp.supp_models != "0" or settings.asp.no_ufs_check != "0"
    if has_other_models or settings.solve.enum_mode not in ("auto", "bt", "record"):
        return "its models would no longer be plans"
    if settings.solve.project.startswith("project"):
        return "it would take different plans for one; leave --project out"
    return ""
