"""The emit command."""

import tileplan
from tileplan.cli import console, saving
from tileplan.cli.options import Options
from tileplan.cli.reporting import reporting
from tileplan.errors import UsageError
from tileplan.export import FormatName

_FORMATS: dict[str, FormatName] = {".cnf": "dimacs", ".dimacs": "dimacs", ".pddl": "pddl"}


def emit(path: str, options: Options) -> int:
    output = saving.destination(options.output)
    with reporting(path):
        format = options.format or _FORMATS.get(output.suffix.lower() if output else "", "lp")
        files = tileplan.emit(options.load(path), format=format, **options.run())
        text, *more = files.values()
        if more and output is None:
            raise UsageError(f"this format has two files, {' and '.join(files)}: name a folder with -o")
        if output is None:
            console.out(text.encode())
        elif more:
            saving.save_in_folder(output, files, options.inputs(path))
        else:
            saving.save({output: text}, options.inputs(path))
    return console.EXIT_YES
