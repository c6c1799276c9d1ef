"""The routes. Every request carries its whole document, so the server remembers nothing."""

import secrets
from collections.abc import Callable
from functools import partial
from string import Template

from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException

from tileplan.errors import InternalError, UsageError, as_ours
from tileplan.jobs.workbench import Workbench
from tileplan.jobs.workbench.opening import Opened
from tileplan.jobs.workbench.stepping import Turn
from tileplan.reading.limits import MAX_BOARDS, MAX_BUDGET, MAX_DRAWN_SIDE, MAX_FILE_BYTES
from tileplan.studio import replies
from tileplan.studio.fields import Fields
from tileplan.studio.guard import Guard, sealed
from tileplan.studio.streaming import Outlet, streamed
from tileplan.views.assets import asset, script_data

_SCRIPTS = ("common", "desk", "board", "verdict", "draw", "play", "files", "main")
_LARGEST_REQUEST = 4 * MAX_FILE_BYTES  # JSON spells a file out


def app_for(bench: Workbench, start: Opened, was_asked_for: bool, guard: Guard) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = _LARGEST_REQUEST
    nonce = secrets.token_urlsafe()
    page = _page(bench, start, was_asked_for, nonce)
    app.before_request(guard.admit)
    app.after_request(partial(sealed, nonce=nonce))
    app.register_error_handler(Exception, _refusal)
    app.add_url_rule("/", "page", lambda: page)

    @app.post("/api/<name>")
    def call(name: str) -> Response:
        work = _WORK.get(name) or abort(404)
        fields = Fields.in_json(request.get_data())
        lines = streamed(partial(work, bench, fields), is_light=work in (_new, _edit))
        return Response(lines, mimetype="application/x-ndjson")

    return app


def _page(bench: Workbench, start: Opened, was_asked_for: bool, nonce: str) -> str:
    settings = {
        "run": secrets.token_hex(8),
        "games": bench.games,
        "names": bench.names(),
        "start": replies.of_opened(bench, start),
        "was_asked_for": was_asked_for,
        "largest_file": MAX_FILE_BYTES,
    }
    return Template(asset("studio.html", __file__)).substitute(
        style=asset("drawing.css") + asset("common.css") + asset("studio.css", __file__),
        script=asset("follow.js") + "".join(asset(f"{name}.js", __file__) for name in _SCRIPTS),
        settings=script_data(settings),
        nonce=nonce,
        largest_budget=MAX_BUDGET,
        largest_side=MAX_DRAWN_SIDE,
    )


def _refusal(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return Response(f"{error.description}\n", error.code, mimetype="text/plain")
    status = 500 if isinstance(as_ours(error), InternalError) else 400
    return Response(f"{as_ours(error)}\n", status, mimetype="text/plain")


def _new(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    outlet.send(replies.of_opened(bench, Opened(bench.blank(fields.text("game")))))


def _open(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    if fields.has("level"):
        opened = bench.open_named(fields.text("level").strip(), outlet.tell)
    else:
        text = fields.file("file") if fields.has("file") else fields.text("text")
        number = fields.number("number", 1, MAX_BOARDS)
        opened = bench.open_text(fields.text("name"), text, number, fields.text("game"), outlet.tell)
    outlet.send(replies.of_opened(bench, opened))


def _edit(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    document = fields.document()
    match fields.text("edit"):
        case "paint":
            stroke = fields.points("cells"), fields.cell("brush"), fields.has("copies")
            document = bench.easel(document).painted(*stroke)
        case "resize":
            size = (fields.number(side, 1, MAX_DRAWN_SIDE) for side in ("width", "height"))
            document = bench.easel(document).resized(*size)
        case "free":
            document = bench.easel(document).freed()
        case "header":
            document = bench.changed(document)
        case "":
            pass
        case _:
            raise UsageError("there is no such edit")
    outlet.send(replies.of_document(bench, document))


def _assess(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    for finding in bench.assess(fields.document(), outlet.tell):
        outlet.send(finding._asdict())


def _play(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    turn = Turn(
        fields.text("plan"),
        fields.number("made", 0, MAX_FILE_BYTES),
        fields.text("picked"),
        fields.text("press"),
        fields.point("cell") if fields.has("cell") else None,
    )
    outlet.send(replies.of_position(bench.take_turn(fields.document(), turn, outlet.tell)))


def _fill(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    cost, plans = (fields.number(name, 1, MAX_BUDGET) for name in ("cost", "plans"))
    outlet.send(replies.of_document(bench, bench.filled(fields.document(), cost, plans, outlet.tell)))


_WORK: dict[str, Callable[[Workbench, Fields, Outlet], None]] = {
    "new": _new,
    "open": _open,
    "edit": _edit,
    "assess": _assess,
    "play": _play,
    "fill": _fill,
}
