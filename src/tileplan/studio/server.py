"""The studio's HTTP server, which only its own page may use.

Listening on the loopback address keeps out other machines. A secret token and checks of the headers keep out
the machine's other users, and other sites that are open in the user's browser.
"""

import os
import secrets
import socket
from functools import partial
from typing import Any

from flask import Response, abort, request
from werkzeug.serving import WSGIRequestHandler, make_server

from tileplan.errors import UsageError
from tileplan.studio.app import make_app
from tileplan.studio.pack import OpenedFile
from tileplan.studio.workbench import Workbench

_LOOPBACK = "127.0.0.1"
_DEFAULT_PORT = 8453
"""A browser has separate storage for each port, so only a fixed port lets the page find what it stored."""


class Server:
    """A server that listens from the moment it is made, and answers once `serve` is called."""

    def __init__(
        self, workbench: Workbench, start: OpenedFile, was_asked_for: bool, port: int | None
    ) -> None:
        """Open the port.

        `was_asked_for` says that the user named the level `start` on the command line. If not, the page
        shows `start` only if the browser has stored no draft.
        """
        token, nonce = secrets.token_urlsafe(24), secrets.token_urlsafe()
        with _listen(port) as listener:
            _, own_port = listener.getsockname()
            app = make_app(workbench, start, was_asked_for, nonce)
            app.before_request(partial(_check_access, own_port, token))
            app.after_request(partial(_add_security_headers, nonce))
            self._server = make_server(
                _LOOPBACK, own_port, app, threaded=True, request_handler=_QuietHandler, fd=listener.fileno()
            )
        self.address = f"http://{_LOOPBACK}:{own_port}/?token={token}"

    def serve(self) -> None:
        """Answer requests, and return after Ctrl-C."""
        self._server.serve_forever()


class _QuietHandler(WSGIRequestHandler):
    """A request handler that logs nothing, since the address of a request can hold the token."""

    timeout = 60  # seconds to wait for a client that connects and sends nothing

    def log(self, *_: Any) -> None:
        pass


def _listen(port: int | None) -> socket.socket:
    """Return a socket that listens on the port. For None, use the default port, or any if that is taken."""
    try:
        return socket.create_server((_LOOPBACK, _DEFAULT_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        reason = os.strerror(error.errno).lower() if error.errno else ""
        raise UsageError(f"cannot listen on port {port}: {reason}; name another with --port") from None


def _check_access(port: int, token: str) -> None:
    """Refuse the current request unless it has the server's own Host and Origin, and the token."""
    port_suffix = "" if port == 80 else f":{port}"
    host = request.headers.get("Host", "").lower()
    # Any other Host is a name that someone has pointed at this machine, which is known as DNS rebinding.
    if host not in (_LOOPBACK + port_suffix, f"localhost{port_suffix}"):
        abort(403, "the studio answers only under its own address")
    if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
        abort(403, "the studio answers only its own page")
    given = request.headers.get("X-Token") or request.args.get("token", "")
    if not secrets.compare_digest(given.encode("utf-8", "replace"), token.encode()):
        abort(403, "open the whole address that tileplan studio printed; it is new at each start")


def _add_security_headers(nonce: str, response: Response) -> Response:
    """Tell the browser to run only the script with this nonce, and to let the page reach only this server."""
    response.headers.update(
        {
            "Content-Security-Policy": f"default-src 'none'; script-src 'nonce-{nonce}'; connect-src 'self'; "
            "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; "
            "frame-ancestors 'none'",
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
            "Cache-Control": "no-store",
        }
    )
    return response
