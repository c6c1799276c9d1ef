"""The command line, which parses options, calls the library and prints. No other folder prints or exits.

Read `commands.py` and `options.py` first. They declare every command and every option, once. Two parsers are
built from those declarations: `shortcut.py` reads ordinary command lines quickly, and `app.py` uses typer for
the rest, including the help, the error messages and shell completion. Either one returns a `Call`, whose
method `run` runs the command, and `run.py` turns the outcome into an exit code. The commands share
`console.py`, `streams.py`, `reporting.py`, `batch.py` and `files.py`. Each other module holds the function of
one command or of a few.

A level's `path` is what the user typed for it, which may also be ``FILE:N``, a name such as
``example:level1``, or ``-``. Terms such as worker, sketch and skeleton are in docs/glossary.md.
"""

import os
import sys

EXIT_INTERRUPTED = 130
"""The exit code for Ctrl-C. The other codes are in `console.py`, but this one is needed before any import."""


def main() -> None:
    """Run the command line, and exit with its code."""
    # Importing the commands takes most of the time of a short run. Ctrl-C during an import would print a
    # traceback, or be swallowed by the import system. So Ctrl-C is handled before anything is imported.
    try:
        import signal

        handler = signal.SIG_IGN if signal.getsignal(signal.SIGINT) == signal.SIG_IGN else _exit_quietly
        signal.signal(signal.SIGINT, handler)
        from tileplan.cli.run import run_command_line

        code = run_command_line(sys.argv[1:])
        signal.signal(signal.SIGINT, handler)
    except KeyboardInterrupt:
        code = EXIT_INTERRUPTED
    sys.exit(code)


def _exit_quietly(*_: object) -> None:
    os._exit(EXIT_INTERRUPTED)
