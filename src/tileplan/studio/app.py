"""The studio's routes: the page at ``/``, and the requests of that page at ``/api/NAME``.

Each request has a handler here, which reads the fields, calls the workbench and encodes the result as JSON.
The JavaScript reads the keys of that JSON.
"""

import secrets
from collections.abc import Callable
from functools import partial
from operator import methodcaller
from string import Template

from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException

from tileplan.errors import InternalError, UsageError, to_tileplan_error
from tileplan.reading.limits import MAX_BOARDS, MAX_BUDGET, MAX_DRAWN_SIDE, MAX_FILE_BYTES
from tileplan.studio import drafts
from tileplan.studio.assess import Finding
from tileplan.studio.fields import RequestFields, parse_request
from tileplan.studio.pack import OpenedFile, choose_file_name
from tileplan.studio.play import PlayerInput, PlayPosition
from tileplan.studio.rule_files import compute_version
from tileplan.studio.streaming import PageMessage, RequestSlots, ResponseStream, encode_error, stream_answer
from tileplan.studio.view import encode_document, encode_opened
from tileplan.studio.workbench import Edit, Workbench
from tileplan.views import format_script_json, read_asset

_SCRIPTS = (
    "common", "draft", "storage", "migration", "editor", "board", "rules", "verdict", "draw", "play",
    "header", "text", "read_back", "costs", "pack", "files", "main",
)  # fmt: skip
"""The JavaScript files, in the order in which they are joined into the page's one script."""
_MAX_REQUEST_BYTES = 4 * MAX_FILE_BYTES  # a file takes more bytes once it is escaped for JSON


def make_app(workbench: Workbench, start: OpenedFile, was_asked_for: bool, nonce: str) -> Flask:
    """Return the Flask application. It does not check who sends a request: `Server` adds that.

    See `Server` for `start` and `was_asked_for`. `nonce` marks the page's script as allowed to run.
    """
    app = Flask(__name__, static_folder=None)
    # Flask silently cuts a chunked body at this length, so the spare byte shows that a body was too long.
    app.config["MAX_CONTENT_LENGTH"] = _MAX_REQUEST_BYTES + 1
    page = _render_page(workbench, start, was_asked_for, nonce)
    app.register_error_handler(Exception, _make_error_response)
    app.add_url_rule("/", "page", lambda: page)
    # Edits have slots of their own, so that painting does not queue behind searches. A route that needs no
    # worker needs no slot.
    search_slots, edit_slots = (RequestSlots(count, workbench.limits.timeout) for count in (4, 2))
    slots_by_route = {"new": edit_slots, "edit": edit_slots, "rules": None, "drafts": None}

    @app.post("/api/<name>")
    def answer(name: str) -> Response:
        if name not in _HANDLERS:
            abort(404)
        if len(body := request.get_data()) > _MAX_REQUEST_BYTES:
            abort(413)
        handler = partial(_HANDLERS[name], workbench, parse_request(body))
        lines = stream_answer(handler, slots_by_route.get(name, search_slots))
        return Response(lines, mimetype="application/x-ndjson")

    return app


def _render_page(workbench: Workbench, start: OpenedFile, was_asked_for: bool, nonce: str) -> str:
    """Return the page's HTML, with its styles, its script and its first file inside it."""
    settings = {
        "run": secrets.token_hex(8),  # lets the page tell a reload from a new start of the studio
        "games": workbench.games,
        "paintable_games": workbench.list_paintable_games(),
        "names": workbench.list_level_names(),
        "start": encode_opened(start),
        "was_asked_for": was_asked_for,
        "follows_rules": bool(workbench.rule_files.paths),
        "rules_version": workbench.first_rules_version,
        "largest_file": MAX_FILE_BYTES,
        "largest_request": _MAX_REQUEST_BYTES,
        "most_levels": MAX_BOARDS,
    }
    return Template(read_asset("studio.html", __file__)).substitute(
        drawing_style=read_asset("drawing.css"),
        style=read_asset("common.css") + read_asset("studio.css", __file__),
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
    """Send a pack with one blank level of a game."""
    stream.send(
        encode_opened(OpenedFile(workbench.make_blank(fields.get_text("game"), stream.send_progress)))
    )


def _handle_open(workbench: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """Send the pack that the request gives by a level's name, as an uploaded file or as a text."""
    if fields.has("level"):
        opened = workbench.open_named(fields.get_text("level").strip(), stream.send_progress)
    else:
        text = fields.decode_file("file") if fields.has("file") else fields.get_text("text")
        name, game = fields.get_text("name"), fields.get_text("game")
        pack = workbench.open_text(name, text, game, fields.has("typed"), stream.send_progress)
        opened = OpenedFile(pack, choose_file_name(name))
    stream.send(encode_opened(opened))


def _handle_edit(workbench: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """Send the view of a document after one edit. The page names no edit if it only needs the view."""
    document = fields.get_document()
    edit: Edit | None = None
    match fields.get_text("edit"):
        case "paint":
            edit = methodcaller(
                "paint", fields.get_points("cells"), fields.get_cell("brush"), fields.has("copies")
            )
        case "resize":
            sides = (fields.get_optional_integer(side, 1, MAX_DRAWN_SIDE) for side in ("width", "height"))
            edit = methodcaller("resize", *sides)
        case "free":
            edit = methodcaller("mark_floor_free")
        case "rewrite":
            edit = methodcaller("write_drawing")
        case "title":
            edit = methodcaller("rename", fields.get_text("title"))
        case "budget":
            budget = fields.get_optional_integer("budget", 0, MAX_BUDGET)
            document = workbench.set_budget(document, budget, stream.send_progress)
        case "":
            pass
        case _:
            raise UsageError("there is no such edit")
    stream.send(workbench.edit(document, edit, stream.send_progress))


def _handle_thumbnails(workbench: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """Send a small picture of each of some levels."""
    stream.send({"pictures": workbench.draw_thumbnails(fields.get_documents(), stream.send_progress)})


def _handle_mend(workbench: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """Send the changes that a pack needs so that its file is read as its levels, and any problem left."""
    pack = fields.get_pack()
    mended, problem = workbench.mend_pack(pack, stream.send_progress)
    pairs = enumerate(zip(pack.levels, mended.levels, strict=True))
    levels = {index: encode_document(new) for index, (old, new) in pairs if new != old}
    stream.send({"levels": levels, "head": mended.head, "tail": mended.tail, "problem": problem})


def _handle_assess(workbench: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """Send each finding about a level as soon as it is proven."""
    seconds = fields.get_optional_integer("seconds", 1, MAX_BUDGET) or workbench.limits.timeout
    document, version = fields.get_document(), fields.get_text("rules")

    def send(finding: Finding) -> None:
        stream.send(finding._asdict())

    for finding in workbench.assess(
        document, stream.send_progress, version, fields.has("for_list"), seconds, send
    ):
        send(finding)


def _handle_rules(workbench: Workbench, _: RequestFields, stream: ResponseStream) -> None:
    """Send the version of the user's rules, or the reason why one of their files cannot be read."""
    try:
        stream.send({"version": compute_version(workbench.rule_files.read_options())})
    except UsageError as error:
        # The message stands in for the version, so that the page notices when the error changes or ends.
        stream.send({"version": str(error), "read_error": encode_error(error)})


def _handle_drafts(_: Workbench, fields: RequestFields, stream: ResponseStream) -> None:
    """List, load, save or delete the copies of drafts on disk."""
    match fields.get_text("action"):
        case "list":
            stream.send({"summaries": drafts.list_summaries()})
        case "load":
            stream.send({"draft": drafts.load_draft(fields.get_text("id"))})
        case "save":
            drafts.save_draft(fields.get_text("id"), fields.get_json("summary"), fields.get_json("draft"))
        case "delete":
            drafts.delete_draft(fields.get_text("id"))
        case _:
            raise UsageError("there is no such action")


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
    stream.send(workbench.fill_sketch(fields.get_document(), cost, plans, stream.send_progress))


_HANDLERS: dict[str, Callable[[Workbench, RequestFields, ResponseStream], None]] = {
    "new": _handle_new,
    "open": _handle_open,
    "edit": _handle_edit,
    "thumbnails": _handle_thumbnails,
    "mend": _handle_mend,
    "assess": _handle_assess,
    "rules": _handle_rules,
    "drafts": _handle_drafts,
    "play": _handle_play,
    "fill": _handle_fill,
}


def _encode_position(position: PlayPosition) -> PageMessage:
    return {
        "plan": position.plan,
        "fault": position.fault,
        "length": position.length,
        "made": position.moves_made,
        "picked": position.picked,
        "choices": position.choices,
        "blocked": position.blocked_choices,
        "mistake": position.mistake,
        "uses_arrows": position.uses_arrows,
        "walkthrough": [line._asdict() for line in position.walkthrough],
        "cost_text": position.cost_text,
        "message": position.message,
        "notes": position.notes,
        "is_won": position.is_won,
        "panel": position.panel._asdict(),
    }
