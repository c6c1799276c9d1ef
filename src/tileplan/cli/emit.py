"""The commands ``emit`` and ``encoding``, which write a level as a solver's input, or a built-in encoding."""

import tileplan
from tileplan.cli import console, files
from tileplan.cli.options import Options
from tileplan.cli.reporting import name_level_in_errors
from tileplan.errors import UsageError
from tileplan.export import FormatName
from tileplan.games import GAMES
from tileplan.loading.options import check_choice
from tileplan.reading.files import read_encoding

_FORMAT_BY_SUFFIX: dict[str, FormatName] = {".cnf": "dimacs", ".dimacs": "dimacs", ".pddl": "pddl"}


def emit(path: str, options: Options) -> int:
    """Write a level as a problem for another solver, and return the exit code."""
    output = files.get_output_path(options.output)
    with name_level_in_errors(path):
        format = options.format or _FORMAT_BY_SUFFIX.get(output.suffix.lower() if output else "", "lp")
        texts = tileplan.emit(options.load_level(path), format=format, **options.get_search_arguments())
        text, *more_texts = texts.values()
        if more_texts and output is None:
            raise UsageError(f"this format has two files, {' and '.join(texts)}: name a folder with -o")
        if output is None:
            console.print_result(text.encode())
        elif more_texts:
            files.save_in_folder(output, texts, options.list_input_files(path))
        else:
            files.save({output: text}, options.list_input_files(path))
    return console.EXIT_YES


def print_encoding(name: str, options: Options) -> int:
    """Write a built-in game's encoding or the skeleton (planning.lp), and return the exit code."""
    stem = check_choice([*GAMES, "planning"], name.lower().removesuffix(".lp"), "encoding")
    text = read_encoding(f"{stem}.lp")
    if (output := files.get_output_path(options.output)) is None:
        console.print_result(text.encode())
    else:
        files.save({output: text}, [])
    return console.EXIT_YES
