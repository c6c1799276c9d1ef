"""The editor's server. It listens on loopback, and leaves all logic to the workbench."""

import os
import secrets
import socket
from typing import Any

from werkzeug.serving import WSGIRequestHandler, make_server

from tileplan.errors import UsageError
from tileplan.studio.app import app_for
from tileplan.studio.document import OpenedDocument
from tileplan.studio.security import LOOPBACK, Guard
from tileplan.studio.workbench import Workbench

_USUAL_PORT = 8453
"""A browser keeps drafts by port, so the same one finds yesterday's."""


class _QuietHandler(WSGIRequestHandler):
    timeout = 60  # for a client that connects and says nothing

    def log(self, *_: Any) -> None:
        """An address holds the token, which belongs in no log."""


class Server:
    def __init__(
        self, bench: Workbench, start: OpenedDocument, was_asked_for: bool, port: int | None
    ) -> None:
        """If the level `start` was not asked for, the page goes on with its last draft."""
        with _listening(port) as listener:
            guard = Guard(listener.getsockname()[1], secrets.token_urlsafe(24))
            app = app_for(bench, start, was_asked_for, guard)
            self._server = make_server(
                LOOPBACK, guard.port, app, threaded=True, request_handler=_QuietHandler, fd=listener.fileno()
            )
        self.address = f"http://{LOOPBACK}:{guard.port}/?token={guard.token}"

    def serve(self) -> None:
        """Until Ctrl-C."""
        self._server.serve_forever()


def _listening(port: int | None) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        reason = os.strerror(error.errno).lower() if error.errno else ""
        raise UsageError(f"cannot listen on port {port}: {reason}; name another with --port") from None
