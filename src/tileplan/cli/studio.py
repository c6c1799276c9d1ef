"""The command ``studio``, which serves the level editor to a browser."""

import threading
import webbrowser
from contextlib import suppress

from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.errors import LevelError
from tileplan.loading.level import get_context
from tileplan.loading.locate import locate_levels, name_errors
from tileplan.loading.options import ASP_SUFFIXES
from tileplan.loading.parse import require_game
from tileplan.studio.server import Server
from tileplan.studio.workbench import Workbench

_DEFAULT_TIMEOUT = 60


def studio(name: str | None, options: Options) -> int:
    """Serve the studio until Ctrl-C, starting with the named level or an example."""
    limits = options.get_limits(_DEFAULT_TIMEOUT)
    workbench = Workbench(require_game(options.get_load_options()._replace(limits=limits)), limits)
    if name is None:
        start = workbench.open_default()
    else:
        if options.game is None and not options.rules and name.lower().endswith(ASP_SUFFIXES):
            with suppress(LevelError):  # this refuses a standalone program, and leaves other errors for later
                get_context(options.load_level(name))
        with name_errors(name):
            [location] = locate_levels(name, workbench.limits, only_one=True)
        start = workbench.open_location(location)
    if options.budget is not None:
        levels = list(start.pack.levels)
        levels[start.number - 1] = workbench.set_budget(levels[start.number - 1], options.budget)
        start = start._replace(pack=start.pack._replace(levels=levels))
    server = Server(workbench, start, was_asked_for=name is not None, port=options.port)
    console.print_result(server.address)
    console.print_message("The studio is open at that address, for this machine alone. Ctrl-C ends it.")
    if not options.no_browser:
        # A browser that runs in the terminal would block this thread while it waits for the server.
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    server.serve()
    raise KeyboardInterrupt  # the server has swallowed Ctrl-C, which `main` must still report
