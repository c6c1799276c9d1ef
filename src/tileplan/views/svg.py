"""One picture: the level, with the first plan on it. A plan that crosses itself makes a strip of panels."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from tileplan.model.scene import PlanFrames, Presentation, Scene
from tileplan.printable import format_count, make_printable
from tileplan.views.assets import read_asset
from tileplan.views.canvas import SvgBoard
from tileplan.views.route import Leg, draw_leg, legs_of, route_legend
from tileplan.views.shapes import markup, text, xy
from tileplan.views.viewport import Window

FONT_SIZE = 14
_TITLE_SIZE = 20

# In ems. The reader's font is unknown, so these are enough for the widest of the common ones.
_WIDTHS = dict.fromkeys("fijlrt.,:;!|'() -", 0.43) | dict.fromkeys("mwMW@%", 1.03)
_WIDTHS |= dict.fromkeys("ABCDEFGHIJKLNOPQRSTUVXYZ#&+<=>^~", 0.85)
_BOLD = 1.16

_MARGIN, _GAP = 16, 20
_STRIP_WIDTH, _NARROWEST, _COLUMN = 1200, 480, 320
_NARROWEST_CAPTION = 200
_ZOOM = 1.25  # for a board that stands alone
_LARGEST_PANEL = 500
"""A panel of a board with a longer side shows only where its moves are."""


class Block(NamedTuple):
    width: float
    height: float
    content: str

    def at(self, x: float, y: float) -> str:
        return f'<g transform="translate({xy((x, y))})">{self.content}</g>\n'


def paragraph(words: str, width: float, is_title: bool = False) -> Block:
    size = _TITLE_SIZE if is_title else FONT_SIZE
    em, leading = size * (_BOLD if is_title else 1), round(size * 1.4)
    lines = list(_wrapped(make_printable(words), width / em))
    content = (text(line, (0, size + row * leading), "title" * is_title) for row, line in enumerate(lines))
    return Block(max(map(_ems, lines), default=0) * em, len(lines) * leading, "".join(content))


def _ems(words: str) -> float:
    return sum(_WIDTHS.get(letter, 0.65 if letter.isascii() else 1.3) for letter in words)


def _wrapped(words: str, room: float) -> Iterator[str]:
    line, used = "", 0.0
    for word in words.split():
        if line and used + _ems(f" {word}") > room:
            yield line
            line, used = "", 0
        for letter in f" {word}" if line else word:
            if line and used + _ems(letter) > room:
                yield line
                line, used = "", 0
            line, used = line + letter, used + _ems(letter)
    if line:
        yield line


def stacked(blocks: Iterable[Block], gap: float = 0) -> Block:
    width, y, parts = 0.0, 0.0, []
    for block in blocks:
        if block.height:
            parts.append(block.at(0, y))
            width, y = max(width, block.width), y + block.height + gap
    return Block(width, max(0, y - gap), "".join(parts))


def beside(blocks: Sequence[Block], gap: float) -> Block:
    x, parts = 0.0, []
    for block in blocks:
        parts.append(block.at(x, 0))
        x += block.width + gap
    return Block(max(0, x - gap), max((block.height for block in blocks), default=0), "".join(parts))


def flowing(blocks: Iterable[Block], width: float, gap: float, row_gap: float) -> Block:
    """In rows, like words."""
    rows: list[list[Block]] = [[]]
    for block in blocks:
        if sum(each.width + gap for each in rows[-1]) + block.width > width:
            rows.append([])
        rows[-1].append(block)
    return stacked((beside(row, gap) for row in rows), row_gap)


def render(show: Presentation) -> Iterator[str]:
    replay = show.replays[0]
    canvas = SvgBoard([frame.scene for frame in replay.frames])
    legs = legs_of(canvas, replay)
    legend = [_entry(*entry) for entry in canvas.legend() + route_legend(legs)]
    body = _strip(canvas, replay, legs, legend) if len(legs) > 1 else _alone(canvas, replay, legs[0], legend)
    room = max(body.width, _NARROWEST)
    captions = stacked(paragraph(each, room) for each in _captions(show))
    whole = stacked([paragraph(show.title, room, is_title=True), body, captions], 12)
    width, height = (math.ceil(side) + 2 * _MARGIN for side in (whole.width, whole.height))
    yield f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing" role="img" viewBox="0 0 {width} {height}"'
    yield f' width="{width}" height="{height}" font-size="{FONT_SIZE}">'
    yield f"<title>{markup(show.title)}</title><style>{read_asset('drawing.css')}</style>"
    yield f'<rect class="paper" width="{width}" height="{height}"/>'
    yield whole.at(_MARGIN, _MARGIN) + "</svg>"


def _alone(canvas: SvgBoard, replay: PlanFrames, leg: Leg, legend: Sequence[Block]) -> Block:
    board = _board(canvas, replay.frames[0].scene, leg, canvas.view.whole, _ZOOM)
    return flowing([board, _steps(leg, _COLUMN), stacked(legend, 4)], _STRIP_WIDTH, _GAP, _GAP)


def _strip(canvas: SvgBoard, replay: PlanFrames, legs: Sequence[Leg], legend: Sequence[Block]) -> Block:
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


def _board(canvas: SvgBoard, scene: Scene, leg: Leg, window: Window, zoom: float = 1) -> Block:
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


def _captions(show: Presentation) -> Iterator[str]:
    replay = show.replays[0]
    frames = replay.frames
    yield from frames[0].scene.notes
    if show.budget is not None:
        yield f"Budget: {show.budget}."
    if replay.text:
        yield f"Plan ({format_count(len(frames) - 1, 'action')}, cost {frames[-1].spent}): {replay.text}"
    if replay.failure:
        yield f"The plan is {replay.failure}."
