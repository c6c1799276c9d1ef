"""Parse a command line without typer, since importing typer takes longer than solving most levels.

Whatever this parser does not understand goes to typer: a request for help, a usage error, or a rare form such
as ``-oFILE``.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from tileplan.cli.commands import COMMANDS, Call, Command
from tileplan.cli.options import OPTIONS, Options, list_spellings


def parse(line: Sequence[str]) -> Call | None:
    """Return what a command line asks for, or None if typer must read it."""
    words = iter(line)
    try:
        command = COMMANDS[next(words)]
        positional, options, repeated = _parse_options(command, words)
        return Call(command, _match_arguments(command, positional), options, repeated)
    except (KeyError, StopIteration, ValueError):  # an unknown name, a missing word, or a bad value
        return None


def is_numbered_stdin_level(word: str) -> bool:
    """Return whether a word is ``-:N``, the Nth level on standard input, which looks like an option."""
    return word.startswith("-:") and word[2:].isdigit()


def _parse_options(command: Command, words: Iterator[str]) -> tuple[list[str], Options, tuple[str, ...]]:
    """Return the positional words, the options, and the names of the repeated options to warn about."""
    names = {spelling: name for name in command.options for spelling in list_spellings(name)}
    positional, values, repeated = [], dict[str, Any](), set()
    for word in words:
        if word == "-" or is_numbered_stdin_level(word) or not word.startswith("-"):
            positional.append(word)
            continue
        spelling, equals, text = word.partition("=") if word.startswith("--") else (word, "", "")
        name = names[spelling]
        option = OPTIONS[name]
        if option.warns_if_repeated and name in values:
            repeated.add(name)
        if option.metavar:
            value = option.parse(text if equals else next(words))
            values[name] = (*values.get(name, ()), value) if option.repeats else value
        elif equals:
            raise ValueError("a flag has no value")
        else:
            values[name] = True
    return positional, Options(**values), tuple(sorted(repeated))


def _match_arguments(command: Command, words: list[str]) -> list[str | list[str] | None]:
    """Return a value for each of the command's arguments, taken from the positional words."""
    values: list[str | list[str] | None] = []
    for argument in command.arguments:
        if not words and argument.is_required:
            raise ValueError("an argument is missing")
        if argument.is_list:
            return [*values, words]
        values.append(words.pop(0) if words else None)
    if words:
        raise ValueError("there are too many arguments")
    return values
