"""Recognise the commonest command lines without typer, whose import takes longer than most levels do.

Whatever is not plainly right goes to typer, which has the last word on every option.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any

from tileplan.cli import listing, many
from tileplan.cli.common import Options
from tileplan.engines import ENGINES

Command = Callable[[Sequence[str], Options], int]

_VALUES: dict[str, tuple[str, Callable[[str], object]]] = {
    "--engine": ("|".join(ENGINES), str),
    "--budget": (r"[0-9]{1,5}", int),
    "--timeout": (r"[1-9][0-9]*(\.[0-9]+)?", float),
}


def _enumerate(paths: Sequence[str], options: Options) -> int:
    return listing.enumerate_plans(paths[0], None, options)


_COMMANDS: dict[str, Command] = {"solve": many.solve, "count": many.count, "enumerate": _enumerate}


def parse(arguments: Sequence[str]) -> tuple[Command, list[str], Options] | None:
    words = iter(arguments)
    if (name := next(words, "")) not in _COMMANDS:
        return None
    paths, chosen = [], dict[str, Any]()
    for word in words:
        if not word.startswith("-"):
            paths.append(word)
        elif word == "--json" or (word == "--shortest" and name != "solve"):
            chosen[word[2:]] = True
        elif word in _VALUES and re.fullmatch(_VALUES[word][0], value := next(words, "")):
            chosen[word[2:]] = _VALUES[word][1](value)
        else:
            return None
    if not paths or (name == "enumerate" and len(paths) > 1):
        return None
    return _COMMANDS[name], paths, Options(**chosen)
