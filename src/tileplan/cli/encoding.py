"""The encoding command."""

from tileplan.cli import console, saving
from tileplan.cli.options import Options
from tileplan.games import GAMES
from tileplan.jobs.arguments import one_of
from tileplan.reading.resources import encoding


def print_encoding(name: str, options: Options) -> int:
    text = encoding(f"{one_of([*GAMES, 'planning'], name.lower().removesuffix('.lp'), 'encoding')}.lp")
    if (output := saving.destination(options.output)) is None:
        console.out(text.encode())
    else:
        saving.save({output: text}, [])
    return console.EXIT_YES
