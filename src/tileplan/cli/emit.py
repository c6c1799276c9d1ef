"""The emit command."""

import tileplan
from tileplan.cli import console, files
from tileplan.cli.options import Options
from tileplan.cli.reporting import reporting
from tileplan.errors import UsageError
from tileplan.export import FormatName
from tileplan.games import GAMES
from tileplan.loading.options import check_choice
from tileplan.reading.files import read_encoding

_FORMATS: dict[str, FormatName] = {".cnf": "dimacs", ".dimacs": "dimacs", ".pddl": "pddl"}


def emit(path: str, options: Options) -> int:
    output = files.destination(options.output)
    with reporting(path):
        format = options.format or _FORMATS.get(output.suffix.lower() if output else "", "lp")
        texts = tileplan.emit(options.load(path), format=format, **options.run())
        text, *more = texts.values()
        if more and output is None:
            raise UsageError(f"this format has two files, {' and '.join(texts)}: name a folder with -o")
        if output is None:
            console.out(text.encode())
        elif more:
            files.save_in_folder(output, texts, options.inputs(path))
        else:
            files.save({output: text}, options.inputs(path))
    return console.EXIT_YES


def print_encoding(name: str, options: Options) -> int:
    text = read_encoding(
        f"{check_choice([*GAMES, 'planning'], name.lower().removesuffix('.lp'), 'encoding')}.lp"
    )
    if (output := files.destination(options.output)) is None:
        console.out(text.encode())
    else:
        files.save({output: text}, [])
    return console.EXIT_YES
