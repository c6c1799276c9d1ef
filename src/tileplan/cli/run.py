"""Set the process up for a command, run the command, and turn its outcome into an exit code."""

import gc
import signal
import sys

from tileplan.cli import console, shortcut
from tileplan.cli.streams import OutputClosed
from tileplan.errors import to_tileplan_error
from tileplan.workers import process, worker


def run_command_line(arguments: list[str]) -> int:
    """Run the command that the arguments ask for, report any error, and return the exit code."""
    gc.set_threshold(50_000)  # collect garbage less often, since imports make many objects and no garbage
    process.limit_numpy_threads()
    console.prepare()
    process.may_fork = True
    worker.show_notice = console.print_note
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    was_interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal was_interrupted
        was_interrupted = True
        raise KeyboardInterrupt

    try:
        if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
            signal.signal(signal.SIGINT, interrupt)
        code = _parse_and_run(arguments)
    except KeyboardInterrupt:
        code = console.report_interruption()
    except OutputClosed:
        code = console.EXIT_CLOSED
    except Exception as error:
        # A library may turn Ctrl-C into another exception, as numpy does while it is imported.
        code = (
            console.report_interruption()
            if was_interrupted
            else console.report_error(to_tileplan_error(error))
        )
    console.status.clear()
    gc.freeze()  # skip the garbage collection at exit, which would only take time
    return code


def _parse_and_run(arguments: list[str]) -> int:
    if (call := shortcut.parse(arguments)) is None:
        from tileplan.cli import app

        call = app.parse(arguments)
    return call.run()
