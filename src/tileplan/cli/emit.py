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
        level = options.load_level(path)
        inputs = options.list_input_files(path) if output else {}
        texts = tileplan.emit(level, format=format, **options.get_search_arguments())
        if len(texts) == 1:
            _write_file(next(iter(texts.values())), options.output, inputs)
        elif output is None:
            raise UsageError(f"this format has two files, {' and '.join(texts)}: name a folder with -o")
        else:
            files.make_folder(output)
            files.save({output / name: [text] for name, text in texts.items()}, inputs)
    return console.EXIT_YES


def print_encoding(name: str, options: Options) -> int:
    """Write a built-in game's encoding or the skeleton (planning.lp), and return the exit code."""
    stem = check_choice([*GAMES, "planning"], name.lower().removesuffix(".lp"), "encoding")
    _write_file(read_encoding(f"{stem}.lp"), options.output, {})
    return console.EXIT_YES


def _write_file(text: str, output: str | None, inputs: files.Inputs) -> None:
    """Write a text to the file that ``-o`` names, or else to standard output."""
    files.require_file_name(output)
    if (path := files.get_output_path(output)) is None:
        console.print_result(text.encode())
    else:
        files.save({path: [text]}, inputs)
