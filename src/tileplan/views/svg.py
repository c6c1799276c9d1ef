"""One picture: the level, with the first plan on it. A plan that crosses itself makes a strip of panels."""

import math
from collections.abc import Iterator, Sequence

from tileplan.model.scene import Replay, Scene, Show
from tileplan.printable import counted
from tileplan.views.assets import asset
from tileplan.views.canvas import Canvas
from tileplan.views.marks import markup
from tileplan.views.route import Leg, draw_leg, legs_of, route_legend
from tileplan.views.typesetting import FONT_SIZE, Block, beside, flowing, paragraph, stacked
from tileplan.views.viewport import Window

_MARGIN, _GAP = 16, 20
_STRIP_WIDTH, _NARROWEST, _COLUMN = 1200, 480, 320
_NARROWEST_CAPTION = 200
_ZOOM = 1.25  # for a board that stands alone
_LARGEST_PANEL = 500
"""A panel of a board with a longer side shows only where its moves are."""


def render(show: Show) -> Iterator[str]:
    replay = show.replays[0]
    canvas = Canvas([frame.scene for frame in replay.frames])
    legs = legs_of(canvas, replay)
    legend = [_entry(*entry) for entry in canvas.legend() + route_legend(legs)]
    body = _strip(canvas, replay, legs, legend) if len(legs) > 1 else _alone(canvas, replay, legs[0], legend)
    room = max(body.width, _NARROWEST)
    captions = stacked(paragraph(each, room) for each in _captions(show))
    whole = stacked([paragraph(show.title, room, is_title=True), body, captions], 12)
    width, height = (math.ceil(side) + 2 * _MARGIN for side in (whole.width, whole.height))
    yield f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing" role="img" viewBox="0 0 {width} {height}"'
    yield f' width="{width}" height="{height}" font-size="{FONT_SIZE}">'
    yield f"<title>{markup(show.title)}</title><style>{asset('drawing.css')}</style>"
    yield f'<rect class="paper" width="{width}" height="{height}"/>'
    yield whole.at(_MARGIN, _MARGIN) + "</svg>"


def _alone(canvas: Canvas, replay: Replay, leg: Leg, legend: Sequence[Block]) -> Block:
    board = _board(canvas, replay.frames[0].scene, leg, canvas.view.whole, _ZOOM)
    return flowing([board, _steps(leg, _COLUMN), stacked(legend, 4)], _STRIP_WIDTH, _GAP, _GAP)


def _strip(canvas: Canvas, replay: Replay, legs: Sequence[Leg], legend: Sequence[Block]) -> Block:
    whole, panels = canvas.view.whole, []
    is_cropped = max(canvas.width, canvas.height) > _LARGEST_PANEL
    for leg in legs:
        scene = replay.frames[leg.runs[0][0].start].scene
        board = _board(canvas, scene, leg, whole.around(leg.places) if is_cropped and leg.places else whole)
        panels.append(stacked([board, _steps(leg, max(board.width, _NARROWEST_CAPTION))], 6))
    strip = flowing(panels, _STRIP_WIDTH, _GAP, _GAP)
    if not is_cropped:
        return stacked([strip, flowing(legend, max(strip.width, _NARROWEST), _GAP, 4)], _GAP)
    overview = _board(
        canvas, replay.frames[0].scene, Leg([]), whole, min(1, _LARGEST_PANEL * 1.6 / canvas.height)
    )
    return stacked([beside([overview, stacked(legend, 4)], _GAP), strip], _GAP)


def _board(canvas: Canvas, scene: Scene, leg: Leg, window: Window, zoom: float = 1) -> Block:
    left, top = window.columns.start * canvas.pitch, window.rows.start * canvas.pitch
    width, height = len(window.columns) * canvas.pitch, len(window.rows) * canvas.pitch
    parts = "".join([*canvas.board(window), *canvas.sprites(scene, window), *draw_leg(canvas, leg)])
    size = f'width="{width * zoom:g}" height="{height * zoom:g}"'
    content = f'<svg {size} viewBox="{left} {top} {width} {height}">{parts}</svg><rect class="rim" {size}/>'
    return Block(width * zoom, height * zoom, content)


def _steps(leg: Leg, width: float) -> Block:
    return stacked(paragraph(str(run), width) for run, _ in leg.runs)


def _entry(icon: str, name: str) -> Block:
    label = paragraph(name, _COLUMN)
    content = f'<g transform="scale(.58)">{icon}</g>{label.at(36, 5)}'
    return Block(label.width + 36, label.height + 8, content)


def _captions(show: Show) -> Iterator[str]:
    replay = show.replays[0]
    frames = replay.frames
    yield from frames[0].scene.notes
    if show.budget is not None:
        yield f"Budget: {show.budget}."
    if replay.text:
        yield f"Plan ({counted(len(frames) - 1, 'action')}, cost {frames[-1].spent}): {replay.text}"
    if replay.failure:
        yield f"The plan is {replay.failure}."
