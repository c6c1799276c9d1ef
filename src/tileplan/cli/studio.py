"""The studio command."""

import threading
import webbrowser

from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.loading.locate import locate_levels, name_errors
from tileplan.loading.options import make_limits
from tileplan.studio import Server
from tileplan.studio.document import OpenedDocument
from tileplan.studio.workbench import Workbench

_SECONDS = 60


def studio(name: str | None, options: Options) -> int:
    bench = Workbench(
        options.get_load_options(), make_limits(options.timeout or _SECONDS, options.max_memory)
    )
    if name is None:
        start = OpenedDocument(bench.make_blank(next(iter(bench.games))))
    else:
        with name_errors(name):
            [place] = locate_levels(name, only_one=True)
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
