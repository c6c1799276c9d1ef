"""The command line: options and printing around the library."""

import gc
import signal
import sys
from typing import NoReturn

from tileplan.cli import console, shortcut
from tileplan.errors import to_tileplan_error
from tileplan.workers import process, worker
from tileplan.workers.process import limit_numpy_threads


def main() -> NoReturn:
    """Run the command line, and exit with its code."""
    gc.set_threshold(50_000)  # imports make many objects and no garbage
    limit_numpy_threads()
    console.prepare()
    process.may_fork = True
    worker.show_notice = console.note
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        code = _run(sys.argv[1:])
    except KeyboardInterrupt:
        code = console.interrupted()
    except console.Closed:
        code = console.EXIT_CLOSED
    except Exception as error:
        code = console.fail(to_tileplan_error(error))
    console.status.clear()
    gc.freeze()  # nothing is left worth a last collection
    sys.exit(code)


def _run(arguments: list[str]) -> int:
    if (call := shortcut.parse(arguments)) is None:
        from tileplan.cli import app

        call = app.parse(arguments)
    return call.run()
