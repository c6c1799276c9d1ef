"""The command line, which parses options, calls the library and prints. No other folder prints or exits.

Read `commands.py` and `options.py` first. They declare every command and every option, once. Two parsers are
built from those declarations: `shortcut.py` reads ordinary command lines quickly, and `app.py` uses typer for
the rest, including the help, the error messages and shell completion. Either one returns a `Call`, whose
method `run` runs the command. The commands share `console.py`, `reporting.py`, `batch.py` and `files.py`, and
each other module holds the function of one command or of a few.

A level's `path` is what the user typed for it, which may also be ``FILE:N``, a name such as
``example:level1``, or ``-``. Terms such as worker, sketch and skeleton are in docs/glossary.md.
"""

import gc
import signal
import sys
from typing import NoReturn

from tileplan.cli import console, shortcut
from tileplan.errors import to_tileplan_error
from tileplan.workers import process, worker


def main() -> NoReturn:
    """Run the command line, and exit with its code."""
    gc.set_threshold(50_000)  # collect garbage less often, since imports make many objects and no garbage
    process.limit_numpy_threads()
    console.prepare()
    process.may_fork = True
    worker.show_notice = console.print_note
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        code = _run(sys.argv[1:])
    except KeyboardInterrupt:
        code = console.report_interruption()
    except console.OutputClosed:
        code = console.EXIT_CLOSED
    except Exception as error:
        code = console.report_error(to_tileplan_error(error))
    console.status.clear()
    gc.freeze()  # skip the garbage collection at exit, which would only take time
    sys.exit(code)


def _run(arguments: list[str]) -> int:
    if (call := shortcut.parse(arguments)) is None:
        from tileplan.cli import app

        call = app.parse(arguments)
    return call.run()
