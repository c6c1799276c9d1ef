"""Make one SVG picture of a level, with its first plan drawn on it.

A plan that `arrows` splits into segments is shown as a *strip*, like a comic: one board for each segment,
above its lines of the walkthrough. SVG has no layout of its own, so the picture is put together from boxes of
known size, and the width of text is estimated.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from tileplan.model.scene import PlanFrames, Presentation, Scene
from tileplan.printable import format_count, make_printable
from tileplan.views import read_asset
from tileplan.views.arrows import PlanSegment, draw_arrow_legend, draw_segment, split_plan
from tileplan.views.shapes import draw_text, escape_text, format_point
from tileplan.views.svg_board import SvgBoard
from tileplan.views.viewport import Window, describe_budget

_FONT_SIZE, _TITLE_FONT_SIZE = 14, 20
# The widths of characters, in ems. The reader's font is unknown, so these allow for the widest common font.
_CHARACTER_WIDTHS = dict.fromkeys("fijlrt.,:;!|'() -", 0.43) | dict.fromkeys("mwMW@%", 1.03)
_CHARACTER_WIDTHS |= dict.fromkeys("ABCDEFGHIJKLNOPQRSTUVXYZ#&+<=>^~", 0.85)
_BOLD_WIDTH_FACTOR = 1.16

_MARGIN, _GAP = 16, 20
_MAX_ROW_WIDTH = 1200
"""The width at which a row of boxes wraps."""
_MIN_TEXT_WIDTH = 480
"""The least room for the title, the captions and a legend below the boards."""
_SIDEBAR_WIDTH = 320
"""The room for the walkthrough beside a single board, and for the name of an entry in the legend."""
_MIN_WALKTHROUGH_WIDTH = 200
"""The least room for the lines of the walkthrough below a board of the strip."""
_SINGLE_BOARD_ZOOM = 1.25
_MAX_UNCROPPED_SIDE = 500
"""If a board is wider or taller than this, each board of the strip shows only the area around its moves."""
_MAX_OVERVIEW_HEIGHT = 800
"""The overview, which shows the whole board at the start, is shrunk to this height if it is taller."""


class _SvgBox(NamedTuple):
    """A rectangular part of the picture, whose content is drawn with its top left corner at the origin."""

    width: float
    height: float
    content: str

    def draw_at(self, x: float, y: float) -> str:
        """Return the SVG of the box, moved to this position."""
        return f'<g transform="translate({format_point((x, y))})">{self.content}</g>\n'


def render(presentation: Presentation) -> Iterator[str]:
    """Yield the text of the SVG file, in parts."""
    plan = presentation.plans[0]
    board = SvgBoard([frame.scene for frame in plan.frames])
    segments = split_plan(board, plan)
    legend = [_make_legend_entry(*entry) for entry in board.draw_legend() + draw_arrow_legend(segments)]
    if len(segments) > 1:
        body = _make_strip(board, plan, segments, legend)
    else:
        body = _make_single_board(board, plan, segments[0], legend)
    text_width = max(body.width, _MIN_TEXT_WIDTH)
    captions = _make_column(_make_paragraph(each, text_width) for each in _list_captions(presentation))
    title = _make_paragraph(presentation.title, text_width, is_title=True)
    picture = _make_column([title, body, captions], 12)
    width, height = (math.ceil(side) + 2 * _MARGIN for side in (picture.width, picture.height))
    yield f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing" role="img" viewBox="0 0 {width} {height}"'
    yield f' width="{width}" height="{height}" font-size="{_FONT_SIZE}">'
    yield f"<title>{escape_text(presentation.title)}</title><style>{read_asset('drawing.css')}</style>"
    yield f'<rect class="paper" width="{width}" height="{height}"/>'
    yield picture.draw_at(_MARGIN, _MARGIN) + "</svg>"


def _make_single_board(
    board: SvgBoard, plan: PlanFrames, segment: PlanSegment, legend: Sequence[_SvgBox]
) -> _SvgBox:
    """Return one board with the whole plan on it, followed by the walkthrough and the legend."""
    box = _make_board(board, plan.frames[0].scene, segment, board.viewport.full_window, _SINGLE_BOARD_ZOOM)
    boxes = [box, _make_walkthrough(segment, _SIDEBAR_WIDTH), _make_column(legend, 4)]
    return _make_wrapped_rows(boxes, _MAX_ROW_WIDTH, _GAP, _GAP)


def _make_strip(
    board: SvgBoard, plan: PlanFrames, segments: Sequence[PlanSegment], legend: Sequence[_SvgBox]
) -> _SvgBox:
    """Return a board for each segment, and the legend. If the boards are cropped, an overview comes first."""
    full_window, boxes = board.viewport.full_window, []
    is_cropped = max(board.width, board.height) > _MAX_UNCROPPED_SIDE
    for segment in segments:
        first_line = next(iter(segment.arrows_by_line))
        ends = [end for arrow in segment.arrows for end in (arrow.start, arrow.end)]
        window = full_window.crop_to(ends) if is_cropped and ends else full_window
        box = _make_board(board, plan.frames[first_line.start].scene, segment, window)
        walkthrough = _make_walkthrough(segment, max(box.width, _MIN_WALKTHROUGH_WIDTH))
        boxes.append(_make_column([box, walkthrough], 6))
    strip = _make_wrapped_rows(boxes, _MAX_ROW_WIDTH, _GAP, _GAP)
    if not is_cropped:
        legend_rows = _make_wrapped_rows(legend, max(strip.width, _MIN_TEXT_WIDTH), _GAP, 4)
        return _make_column([strip, legend_rows], _GAP)
    zoom = min(1, _MAX_OVERVIEW_HEIGHT / board.height)
    overview = _make_board(board, plan.frames[0].scene, PlanSegment({}), full_window, zoom)
    return _make_column([_make_row([overview, _make_column(legend, 4)], _GAP), strip], _GAP)


def _make_board(
    board: SvgBoard, scene: Scene, segment: PlanSegment, window: Window, zoom: float = 1
) -> _SvgBox:
    """Return the part of a scene that is inside the window, with the segment's arrows on it."""
    left, top = window.columns.start * board.pitch, window.rows.start * board.pitch
    width, height = len(window.columns) * board.pitch, len(window.rows) * board.pitch
    layers = board.draw_background(window), board.draw_sprites(scene, window), draw_segment(board, segment)
    drawn = "".join(fragment for layer in layers for fragment in layer)
    size = f'width="{width * zoom:.10g}" height="{height * zoom:.10g}"'
    content = f'<svg {size} viewBox="{left} {top} {width} {height}">{drawn}</svg><rect class="rim" {size}/>'
    return _SvgBox(width * zoom, height * zoom, content)


def _make_walkthrough(segment: PlanSegment, width: float) -> _SvgBox:
    return _make_column(_make_paragraph(str(line), width) for line in segment.arrows_by_line)


def _make_legend_entry(icon: str, name: str) -> _SvgBox:
    label = _make_paragraph(name, _SIDEBAR_WIDTH)
    content = f'<g transform="scale(.58)">{icon}</g>{label.draw_at(36, 5)}'
    return _SvgBox(label.width + 36, label.height + 8, content)


def _list_captions(presentation: Presentation) -> Iterator[str]:
    """Yield the sentences at the bottom of the picture."""
    plan = presentation.plans[0]
    frames = plan.frames
    yield from frames[0].scene.notes
    if (budget := presentation.budget) is not None:
        yield f"Budget: {budget}." if budget >= 0 else f"The moves so far are {describe_budget(budget)}."
    if plan.text:
        yield f"Plan ({format_count(len(frames) - 1, 'action')}, cost {frames[-1].spent}): {plan.text}"
    if plan.failure:
        yield f"The plan is {plan.failure}."


def _make_column(boxes: Iterable[_SvgBox], gap: float = 0) -> _SvgBox:
    """Put the boxes below each other. Empty boxes are left out."""
    width, y, contents = 0.0, 0.0, []
    for box in boxes:
        if box.height:
            contents.append(box.draw_at(0, y))
            width, y = max(width, box.width), y + box.height + gap
    return _SvgBox(width, max(0, y - gap), "".join(contents))


def _make_row(boxes: Sequence[_SvgBox], gap: float) -> _SvgBox:
    """Put the boxes side by side."""
    x, contents = 0.0, []
    for box in boxes:
        contents.append(box.draw_at(x, 0))
        x += box.width + gap
    return _SvgBox(max(0, x - gap), max((box.height for box in boxes), default=0), "".join(contents))


def _make_wrapped_rows(boxes: Iterable[_SvgBox], width: float, gap: float, row_gap: float) -> _SvgBox:
    """Put the boxes side by side, and begin a new row whenever the next box would exceed the width."""
    rows: list[list[_SvgBox]] = [[]]
    for box in boxes:
        if sum(each.width + gap for each in rows[-1]) + box.width > width:
            rows.append([])
        rows[-1].append(box)
    return _make_column((_make_row(row, gap) for row in rows), row_gap)


def _make_paragraph(text: str, width: float, is_title: bool = False) -> _SvgBox:
    """Return a box with the text, wrapped to the width."""
    size, css_class = (_TITLE_FONT_SIZE, "title") if is_title else (_FONT_SIZE, "")
    em = size * _BOLD_WIDTH_FACTOR if is_title else size
    line_height = round(size * 1.4)
    lines = list(_wrap_text(make_printable(text), width / em))
    content = (draw_text(line, (0, size + row * line_height), css_class) for row, line in enumerate(lines))
    return _SvgBox(max(map(_measure_text, lines), default=0) * em, len(lines) * line_height, "".join(content))


def _wrap_text(text: str, width: float) -> Iterator[str]:
    """Yield lines of at most `width` ems. A word is broken only if it is longer than a whole line."""
    line, used = "", 0.0
    for word in text.split():
        if line and used + _measure_text(f" {word}") > width:
            yield line
            line, used = "", 0
        for letter in f" {word}" if line else word:
            if line and used + _measure_text(letter) > width:
                yield line
                line, used = "", 0
            line, used = line + letter, used + _measure_text(letter)
    if line:
        yield line


def _measure_text(text: str) -> float:
    """Return a generous estimate of the text's width in ems."""
    return sum(_CHARACTER_WIDTHS.get(letter, 0.65 if letter.isascii() else 1.3) for letter in text)
