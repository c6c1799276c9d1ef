"""The studio command."""

import threading
import webbrowser

from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.jobs.arguments import limits_of
from tileplan.jobs.finding import places_of
from tileplan.jobs.loader import naming
from tileplan.jobs.workbench import Workbench
from tileplan.jobs.workbench.opening import Opened
from tileplan.studio import Server

_SECONDS = 60


def studio(name: str | None, options: Options) -> int:
    bench = Workbench(options.loader(), limits_of(options.timeout or _SECONDS, options.max_memory))
    if name is None:
        start = Opened(bench.blank(next(iter(bench.games))))
    else:
        with naming(name):
            [place] = places_of(name, only_one=True)
        start = bench.open_place(place)
    if options.budget is not None:
        start = start._replace(document=bench.changed(start.document._replace(budget=options.budget)))
    server = Server(bench, start, was_asked_for=name is not None, port=options.port)
    console.out(server.address)
    console.say("The studio is open at that address, for this machine alone. Ctrl-C ends it.")
    if not options.no_browser:
        # A browser in the terminal would hold this thread, and wait for the server.
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    server.serve()
    raise KeyboardInterrupt
