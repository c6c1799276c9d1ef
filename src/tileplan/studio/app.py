"""The routes. Every request carries its whole document, so the server remembers nothing."""

import secrets
from collections.abc import Callable
from functools import partial
from string import Template

from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException

from tileplan.errors import InternalError, UsageError, to_tileplan_error
from tileplan.model.draft import FREE
from tileplan.reading.limits import MAX_BOARDS, MAX_BUDGET, MAX_DRAWN_SIDE, MAX_FILE_BYTES
from tileplan.studio import app
from tileplan.studio.document import Document, OpenedDocument
from tileplan.studio.fields import Fields
from tileplan.studio.play import PlayerInput, Position
from tileplan.studio.security import Guard, sealed
from tileplan.studio.streaming import Message, Outlet, streamed
from tileplan.studio.workbench import Workbench
from tileplan.views.assets import read_asset, to_script_json
from tileplan.views.panel import draw_brush_icons, make_drawing_panel

_SCRIPTS = ("common", "desk", "board", "verdict", "draw", "play", "files", "main")
_LARGEST_REQUEST = 4 * MAX_FILE_BYTES  # JSON spells a file out


def app_for(bench: Workbench, start: OpenedDocument, was_asked_for: bool, guard: Guard) -> Flask:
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


def _page(bench: Workbench, start: OpenedDocument, was_asked_for: bool, nonce: str) -> str:
    settings = {
        "run": secrets.token_hex(8),
        "games": bench.games,
        "names": bench.names(),
        "start": app.of_opened(bench, start),
        "was_asked_for": was_asked_for,
        "largest_file": MAX_FILE_BYTES,
    }
    return Template(read_asset("studio.html", __file__)).substitute(
        style=read_asset("drawing.css") + read_asset("common.css") + read_asset("studio.css", __file__),
        script=read_asset("follow.js") + "".join(read_asset(f"{name}.js", __file__) for name in _SCRIPTS),
        settings=to_script_json(settings),
        nonce=nonce,
        largest_budget=MAX_BUDGET,
        largest_side=MAX_DRAWN_SIDE,
    )


def _refusal(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return Response(f"{error.description}\n", error.code, mimetype="text/plain")
    status = 500 if isinstance(to_tileplan_error(error), InternalError) else 400
    return Response(f"{to_tileplan_error(error)}\n", status, mimetype="text/plain")


def _new(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    outlet.send(app.of_opened(bench, OpenedDocument(bench.make_blank(fields.text("game")))))


def _open(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    if fields.has("level"):
        opened = bench.open_named(fields.text("level").strip(), outlet.tell)
    else:
        text = fields.file("file") if fields.has("file") else fields.text("text")
        number = fields.number("number", 1, MAX_BOARDS)
        opened = bench.open_text(fields.text("name"), text, number, fields.text("game"), outlet.tell)
    outlet.send(app.of_opened(bench, opened))


def _edit(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    document = fields.document()
    match fields.text("edit"):
        case "paint":
            stroke = fields.points("cells"), fields.cell("brush"), fields.has("copies")
            document = bench.easel(document).paint(*stroke)
        case "resize":
            size = (fields.number(side, 1, MAX_DRAWN_SIDE) for side in ("width", "height"))
            document = bench.easel(document).resize(*size)
        case "free":
            document = bench.easel(document).freed()
        case "header":
            document = bench.changed(document)
        case "":
            pass
        case _:
            raise UsageError("there is no such edit")
    outlet.send(app.of_document(bench, document))


def _assess(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    for finding in bench.assess(fields.document(), outlet.tell):
        outlet.send(finding._asdict())


def _play(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    turn = PlayerInput(
        fields.text("plan"),
        fields.number("made", 0, MAX_FILE_BYTES),
        fields.text("picked"),
        fields.text("press"),
        fields.point("cell") if fields.has("cell") else None,
    )
    outlet.send(app.of_position(bench.take_turn(fields.document(), turn, outlet.tell)))


def _fill(bench: Workbench, fields: Fields, outlet: Outlet) -> None:
    cost, plans = (fields.number(name, 1, MAX_BUDGET) for name in ("cost", "plans"))
    outlet.send(app.of_document(bench, bench.filled(fields.document(), cost, plans, outlet.tell)))


_WORK: dict[str, Callable[[Workbench, Fields, Outlet], None]] = {
    "new": _new,
    "open": _open,
    "edit": _edit,
    "assess": _assess,
    "play": _play,
    "fill": _fill,
}


def of_document(bench: Workbench, document: Document) -> Message:
    palette, drawing = bench.palette(document.game), document.drawing
    reply: Message = {
        "document": document._asdict() | {"drawing": drawing and drawing._asdict()},
        "file_name": document.file_name,
        "holds_a_budget": bool(palette and palette.supports_budget),
        "needs_a_budget": bool(palette and palette.needs_budget),
    }
    if not palette or not drawing:
        return reply
    problem, brushes = bench.easel(document).problem, palette.list_brushes(drawing)
    icons = draw_brush_icons(palette, drawing)
    return reply | {
        "problem": problem,
        "free_cells": document.free_cells,
        "can_fill": any(FREE in brush.cell for brush in brushes),
        "panel": make_drawing_panel(palette, drawing)._asdict(),
        "brushes": [brush._asdict() | {"icon": icon} for brush, icon in zip(brushes, icons, strict=True)],
    }


def of_opened(bench: Workbench, opened: OpenedDocument) -> Message:
    others = {field: getattr(opened, field) for field in ("titles", "number", "name", "text")}
    return of_document(bench, opened.document) | {"collection": others if opened.titles else None}


def of_position(position: Position) -> Message:
    return position._asdict() | {"panel": position.panel._asdict()}
