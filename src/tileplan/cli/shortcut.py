"""Parse a command line without typer, whose import takes longer than most levels do.

Whatever is not plainly right goes to typer, which has the help and the error messages.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from tileplan.cli.commands import COMMANDS, Call, Command
from tileplan.cli.options import OPTIONS, Options, spellings


def parse(line: Sequence[str]) -> Call | None:
    """Return what a command line asks for, or None if typer must read it."""
    words = iter(line)
    try:
        command = COMMANDS[next(words)]
        plain, options, repeated = _split(command, words)
        return Call(command, _arguments(command, plain), options, repeated)
    except (KeyError, StopIteration, ValueError):
        return None


def is_piped_level(word: str) -> bool:
    """As ``-:2`` is, which looks like an option."""
    return word.startswith("-:") and word[2:].isdigit()


def _split(command: Command, words: Iterator[str]) -> tuple[list[str], Options, tuple[str, ...]]:
    names = {spelling: name for name in command.options for spelling in spellings(name)}
    plain, chosen, repeated = [], dict[str, Any](), set()
    for word in words:
        if word == "-" or is_piped_level(word) or not word.startswith("-"):
            plain.append(word)
            continue
        spelling, equals, text = word.partition("=") if word.startswith("--") else (word, "", "")
        option = OPTIONS[name := names[spelling]]
        if option.warns_if_repeated and name in chosen:
            repeated.add(name)
        if option.metavar:
            value = option.parse(text if equals else next(words))
            chosen[name] = (*chosen.get(name, ()), value) if option.repeats else value
        elif equals:
            raise ValueError("a flag has no value")
        else:
            chosen[name] = True
    return plain, Options(**chosen), tuple(sorted(repeated))


def _arguments(command: Command, words: list[str]) -> list[str | list[str] | None]:
    found: list[str | list[str] | None] = []
    for argument in command.arguments:
        if not words and argument.is_required:
            raise ValueError("an argument is missing")
        if argument.is_list:
            return [*found, words]
        found.append(words.pop(0) if words else None)
    if words:
        raise ValueError("there are too many arguments")
    return found
