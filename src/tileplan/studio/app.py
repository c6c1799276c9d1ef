"""The studio's routes: the page at ``/``, and the requests of that page at ``/api/NAME``.

Each request has a handler here, which reads the fields, calls the workbench and encodes the result as JSON.
The JavaScript reads the keys of that JSON, and stores documents in the browser under the same keys.
"""

import secrets
from collections.abc import Callable
from functools import partial
from string import Template

from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException

from tileplan.errors import InternalError, UsageError, to_tileplan_error
from tileplan.model.draft import FREE
from tileplan.reading.limits import MAX_BOARDS, MAX_BUDGET, MAX_DRAWN_SIDE, MAX_FILE_BYTES
from tileplan.studio.document import Document, OpenedDocument
from tileplan.studio.fields import RequestFields, parse_request
from tileplan.studio.play import PlayerInput, PlayPosition
from tileplan.studio.streaming import PageMessage, ResponseStream, stream_answer
from tileplan.studio.workbench import Workbench
from tileplan.views import format_script_json, read_asset
from tileplan.views.panel import draw_brush_icons, make_drawing_panel

_SCRIPTS = ("common", "editor", "board", "verdict", "draw", "play", "files", "main")
"""The JavaScript files, in the order in which they are joined into the page's one script."""
_MAX_REQUEST_BYTES = 4 * MAX_FILE_BYTES  # a file takes more bytes once it is escaped for JSON


def make_app(workbench: Workbench, start: OpenedDocument, was_asked_for: bool, nonce: str) -> Flask:
    """Return the Flask application. It does not check who sends a request: `Server` adds that.

    See `Server` for `start` and `was_asked_for`. `nonce` marks the page's script as allowed to run.
    """
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = _MAX_REQUEST_BYTES
    page = _render_page(workbench, start, was_asked_for, nonce)
    app.register_error_handler(Exception, _make_error_response)
    app.add_url_rule("/", "page", lambda: page)

    @app.post("/api/<name>")
    def answer(name: str) -> Response:
        if name not in _HANDLERS:
            abort(404)
        handler = partial(_HANDLERS[name], workbench, parse_request(request.get_data()))
        # Only a few slow requests may run at once. Painting is quick, so it does not queue behind them.
        lines = stream_answer(handler, needs_slot=name not in ("new", "edit"))
        return Response(lines, mimetype="application/x-ndjson")

    return app


def _render_page(workbench: Workbench, start: OpenedDocument, was_asked_for: bool, nonce: str) -> str:
    """Return the page's HTML, with its styles, its script and its first level inside it."""
    settings = {
        "run": secrets.token_hex(8),  # lets the page tell a reload from a new start of the studio
        "games": workbench.games,
        "names": workbench.list_level_names(),
        "start": _encode_opened(workbench, start),
        "was_asked_for": was_asked_for,
        "largest_file": MAX_FILE_BYTES,
    }
    return Template(read_asset("studio.html", __file__)).substitute(
        style=read_asset("drawing.css") + read_asset("common.css") + read_asset("studio.css", __file__),
        script=read_asset("follow.js") + "".join(read_asset(f"{name}.js", __file__) for name in _SCRIPTS),
        settings=format_script_json(settings),
        nonce=nonce,
        largest_budget=MAX_BUDGET,
        largest_side=MAX_DRAWN_SIDE,
    )


def _make_error_response(error: Exception) -> Response:
    """Return the plain-text response for a request that fails before its handler starts."""
    if isinstance(error, HTTPException):
        return Response(f"{error.description}\n", error.code, mimetype="text/plain")
    error = to_tileplan_error(error)
    return Response(f"{error}\n", 500 if isinstance(error, InternalError) else 400, mimetype="text/plain")


def _handle_new(workbench: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """Send a blank level of a game."""
    stream.send(_encode_opened(workbench, OpenedDocument(workbench.make_blank(fields.get_text("game")))))


def _handle_open(workbench: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """Send the level that the request gives by its name, as an uploaded file or as a text."""
    if fields.has("level"):
        opened = workbench.open_named(fields.get_text("level").strip(), stream.send_progress)
    else:
        text = fields.decode_file("file") if fields.has("file") else fields.get_text("text")
        number = fields.get_integer("number", 1, MAX_BOARDS)
        name, game = fields.get_text("name"), fields.get_text("game")
        opened = workbench.open_text(name, text, number, game, stream.send_progress)
    stream.send(_encode_opened(workbench, opened))


def _handle_edit(workbench: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """Send the document after one edit. The page names no edit if it only needs a document's picture."""
    document = fields.get_document()
    match fields.get_text("edit"):
        case "paint":
            points, brush = fields.get_points("cells"), fields.get_cell("brush")
            document = workbench.make_editor(document).paint(points, brush, fields.has("copies"))
        case "resize":
            editor = workbench.make_editor(document)
            width, height = (fields.get_integer(side, 1, MAX_DRAWN_SIDE) for side in ("width", "height"))
            document = editor.resize(width, height)
        case "free":
            document = workbench.make_editor(document).mark_floor_free()
        case "header":
            document = workbench.rewrite_text(document)
        case "":
            pass
        case _:
            raise UsageError("there is no such edit")
    stream.send(_encode_document(workbench, document))


def _handle_assess(workbench: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """Send each finding about a level as soon as it is proven."""
    for finding in workbench.assess(fields.get_document(), stream.send_progress):
        stream.send(finding._asdict())


def _handle_play(workbench: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """Send the position to which a key or a click of the player leads."""
    player_input = PlayerInput(
        fields.get_text("plan"),
        fields.get_integer("made", 0, MAX_FILE_BYTES),  # a loose bound on the number of moves
        fields.get_text("picked"),
        fields.get_text("press"),
        fields.get_point("cell") if fields.has("cell") else None,
    )
    position = workbench.apply_input(fields.get_document(), player_input, stream.send_progress)
    stream.send(_encode_position(position))


def _handle_fill(workbench: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """Send the level that the generator makes from a sketch."""
    cost, plans = (fields.get_integer(name, 1, MAX_BUDGET) for name in ("cost", "plans"))
    document = workbench.fill_sketch(fields.get_document(), cost, plans, stream.send_progress)
    stream.send(_encode_document(workbench, document))


_HANDLERS: dict[str, Callable[[Workbench, RequestFields, ResponseStream], None]] = {
    "new": _handle_new,
    "open": _handle_open,
    "edit": _handle_edit,
    "assess": _handle_assess,
    "play": _handle_play,
    "fill": _handle_fill,
}


def _encode_document(workbench: Workbench, document: Document) -> PageMessage:
    """Return the message with a document and, if it can be painted, its picture and its brushes."""
    palette, drawing = workbench.get_palette(document.game), document.drawing
    message: PageMessage = {
        "document": document._asdict() | {"drawing": drawing._asdict() if drawing else None},
        "file_name": document.file_name,
        "holds_a_budget": bool(palette and palette.supports_budget),
        "needs_a_budget": bool(palette and palette.needs_budget),
    }
    if not palette or not drawing:
        return message
    problem, brushes = workbench.make_editor(document).problem, palette.list_brushes(drawing)
    icons = draw_brush_icons(palette, drawing)
    return message | {
        "problem": problem,
        "free_cells": document.free_cells,
        "can_fill": any(FREE in brush.cell for brush in brushes),
        "panel": make_drawing_panel(palette, drawing)._asdict(),
        "brushes": [brush._asdict() | {"icon": icon} for brush, icon in zip(brushes, icons, strict=True)],
    }


def _encode_opened(workbench: Workbench, opened: OpenedDocument) -> PageMessage:
    """Return the message for a document, with what the page needs to offer the other levels of its file."""
    collection = {"titles": opened.titles, "number": opened.number, "name": opened.name, "text": opened.text}
    message = _encode_document(workbench, opened.document)
    return message | {"collection": collection if opened.titles else None}


def _encode_position(position: PlayPosition) -> PageMessage:
    return {
        "plan": position.plan,
        "length": position.length,
        "made": position.moves_made,
        "picked": position.picked,
        "choices": position.choices,
        "steers": position.uses_arrows,
        "runs": [line._asdict() for line in position.walkthrough],
        "spending": position.cost_text,
        "news": position.message,
        "notes": position.notes,
        "is_won": position.is_won,
        "panel": position.panel._asdict(),
    }
