"""The command line: options and printing around the library."""

import signal
import sys
from typing import NoReturn

from tileplan.cli import console
from tileplan.errors import InternalError, TileplanError


def main() -> NoReturn:
    console.prepare()
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        code = _run(sys.argv[1:])
    except KeyboardInterrupt:
        code = console.interrupted()
    except console.Closed:
        code = console.EXIT_CLOSED
    except TileplanError as error:
        code = console.fail(error)
    except Exception as error:
        code = console.fail(InternalError(f"internal error: {error!r}"))
    sys.exit(code)


def _run(arguments: list[str]) -> int:
    # Importing typer takes longer than solving an easy level, and without options it has nothing to parse.
    if len(arguments) > 1 and arguments[0] == "solve" and not any(word.startswith("-") for word in arguments):
        from tileplan.cli.common import Options
        from tileplan.cli.many import solve

        return solve(arguments[1:], Options())

    from tileplan.cli.app import run

    return run(arguments)
