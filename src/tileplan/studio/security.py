"""Keep out other sites, which the user's browser can reach too, and the machine's other users."""

import secrets
from typing import NamedTuple

from flask import Response, abort, request

LOOPBACK = "127.0.0.1"
TOKEN_HEADER = "X-Token"


class Guard(NamedTuple):
    port: int
    token: str

    def admit(self) -> None:
        """A foreign Host is a name that someone has pointed at this machine."""
        port = f":{self.port}" * (self.port != 80)
        host = request.headers.get("Host", "").lower()
        if host not in (LOOPBACK + port, f"localhost{port}"):
            abort(403, "the studio answers only under its own address")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "the studio answers only its own page")
        token = request.headers.get(TOKEN_HEADER) or request.args.get("token", "")
        if not secrets.compare_digest(token.encode("utf-8", "replace"), self.token.encode()):
            abort(403, "open the whole address that tileplan studio printed; it is new at each start")


def sealed(response: Response, nonce: str) -> Response:
    """Only the script with this nonce runs, and the page reaches nothing but its server."""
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
