"""The smallest parts of an SVG drawing: the shape of each object, text and arrows.

Each shape is drawn around the origin, in a cell that runs from -24 to 24. Its colours come from the classes
in drawing.css. Of these, ``paper`` fills with the colour of the background, ``cut`` draws a line in that
colour, and ``halo`` draws an outline in it.
"""

import math
from collections.abc import Sequence
from html import escape

from tileplan.model.scene import Appearance, Colour, Shape
from tileplan.printable import make_printable

CELL_SIZE = 48

SvgPoint = tuple[float, float]
"""The coordinates x and y in an SVG drawing."""

_PLATFORM = '<rect class="tile" x="-21" y="-21" width="42" height="42" rx="6"/>'
_EYES = '<circle class="paper" cx="-5" cy="{0}" r="3"/><circle class="paper" cx="5" cy="{0}" r="3"/>'
_TOOTH = "l4.5 -12 4.5 12"

SHAPES: dict[Shape, str] = {
    "floor": '<rect class="floor" x="-24" y="-24" width="48" height="48"/>',
    "wall": '<rect class="wall" x="-24" y="-24" width="48" height="48"/>'
    '<path class="mortar" d="M-24 -12h48M-24 12h48M0 -24v12M-12 -12v24M12 -12v24M0 12v12"/>',
    "platform": _PLATFORM,
    "lift": _PLATFORM + '<path class="line" d="M-15 13h30M-15 17h30"/>',
    "dashed": '<rect class="line" x="-21" y="-21" width="42" height="42" rx="6" stroke-dasharray="3 5"/>',
    "crack": _PLATFORM + '<path class="line" d="M12 -21l-3 7 6 3-2 6M-21 12l7-1 2 6"/>',
    "split": _PLATFORM + '<path class="line" d="M8 -21l-7 12 7 7-10 9 3 14M-21 4l11-3 8 6M8 -2l13 5"/>',
    "hole": '<path class="line" d="M-21 -12v-9h9M12 -21h9v9M21 12v9h-9M-12 21h-9v-9"/>'
    '<path class="line" d="M-9 -9l18 18M9 -9l-18 18"/>',
    "spikes": f'<path d="M-22.5 22{_TOOTH * 5}zM-22.5 -8{_TOOTH * 5}z"/>',
    "trap": f'<path d="M-18 20{_TOOTH * 4}zM-18 -7{_TOOTH * 4}z"/>'
    '<rect class="line" x="-22" y="-22" width="44" height="44"/>',
    "holes": '<rect class="line" x="-22" y="-22" width="44" height="44" stroke-dasharray="3 4"/>'
    + "".join(f'<circle class="line" cx="{x}" cy="{y}" r="2.5"/>' for x in (-15, 15) for y in (-15, 15)),
    "target": '<circle class="line" r="18"/><circle class="line" r="11"/><circle r="4"/>',
    "dot": '<circle r="5"/>',
    "ring": '<circle class="line" r="20" style="stroke-width:4"/>',
    "arrow": '<path opacity=".7" d="M-22 -4h26v-10l19 14-19 14v-10h-26z"/>',
    "lever": '<path d="M3 19a8 8 0 0 1 16 0z"/><path class="line" d="M11 15l5-19"/>'
    '<circle cx="16" cy="-6" r="4"/>',
    "key": '<path class="line" style="stroke-width:4" d="M-3 0h20v8M10 0v6M-3 0a7 7 0 1 0 0 .1"/>',
    "spear": '<path class="line" d="M-15 16l24-25"/><path d="M18 -18l-4 13-9-9z"/>',
    "lock": '<path class="line" style="stroke-width:4" d="M-8 -3v-6a8 8 0 0 1 16 0v6"/>'
    '<rect x="-14" y="-3" width="28" height="21" rx="3"/><path class="cut" d="M0 4v7"/>',
    "crate": '<rect x="-15" y="-15" width="30" height="30" rx="2"/>'
    '<path class="cut" d="M-10 -10h20v20h-20zl20 20M10 -10l-20 20"/>',
    "person": '<circle class="halo" cy="-9" r="7.5"/><path class="halo" d="M-12 17v-6a12 11 0 0 1 24 0v6z"/>',
    "heart": '<path d="M0 19C-28 0-13-20 0-7C13-20 28 0 0 19zM-15 -9l-2-12 10 7zM15 -9l2-12-10 7z"/>',
    "skull": '<circle cy="-4" r="13"/><rect x="-8" y="4" width="16" height="12" rx="2"/>'
    + _EYES.format(-4)
    + '<path class="cut" d="M-3 10v6M3 10v6"/>',
    "robot": '<rect x="-15" y="-11" width="30" height="26" rx="7"/>'
    '<path class="line" d="M0 -11v-6M-8 15v5M8 15v5"/><circle cy="-19" r="3"/>',
    "rocket": '<path d="M0 -22C12 -12 12 0 11 8l7 11h-36l7-11C-12 0-12 -12 0 -22z"/>',
    "square": '<rect x="-16" y="-16" width="32" height="32" rx="4"/>',
    "snake": '<path class="line" style="stroke-width:5" d="M-14 12q9 5 12-1t-6-10 2-9 11 1"/>'
    '<ellipse cx="9" cy="-6" rx="7" ry="5"/>',
    "saw": "".join(f'<path transform="rotate({45 * n})" d="M-5 -9l3-8 8 10z"/>' for n in range(8))
    + '<circle r="11"/><circle class="paper" r="3.5"/>',
    "spider": '<circle r="7"/><circle cy="-9" r="4"/><path class="line" '
    'd="M-14 -12l4 7h20l4-7M-16 -1l6-1h20l6 1M-15 9l5-6h20l5 6M-10 15l4-10M10 15l-4-10"/>',
    "lizard": '<ellipse rx="10" ry="5"/><circle cx="12" r="4.5"/>'
    '<path class="line" d="M-9 0q-9 0-8 10M9 -11l-4 5v12l4 5M-8 -11l3 5v12l-3 5"/>',
    "danger": '<path d="M13 -20l7 13h-14z"/>'
    '<path class="cut" style="stroke-width:1.5" d="M13 -15v3M13 -9v0"/>',
}
ROTATING_SHAPES: set[Shape] = {"arrow"}
"""The shapes that are rotated to the way the object faces. In `SHAPES`, they point right."""
POINTER = '<path class="halo" d="M15 -7l9 7-9 7z"/>'
"""The triangle that shows the direction of a shape that does not turn."""

_ANGLES = {"r": 0, "d": 90, "l": 180, "u": 270, "": 0}


def draw_object(appearance: Appearance, centre: SvgPoint, facing: str = "", label: str = "") -> str:
    """Return the SVG of an object: its shape, the way it faces, its glyph if shown, and a tile's label."""
    shape = SHAPES[appearance.shape]
    if appearance.shape in ROTATING_SHAPES:
        shape = _rotate(shape, facing or appearance.facing)
    elif facing:
        shape += _rotate(POINTER, facing)
    overlay = ""
    if appearance.shows_glyph:
        is_hollow = appearance.shape in ("ring", "dashed")
        overlay += draw_text(appearance.glyph.upper(), (0, 6), "letter" if is_hollow else "letter paper")
    if label:
        overlay += draw_text(label, (-20, -24), "id halo")
    return paint_shape(appearance.colour, shape, overlay, centre)


def _rotate(shape: str, facing: str) -> str:
    return f'<g transform="rotate({_ANGLES[facing]})">{shape}</g>'


def draw_text(text: str, at: SvgPoint, classes: str = "") -> str:
    """Return an SVG text element with these CSS classes."""
    return f'<text class="{classes}" transform="translate({format_point(at)})">{escape_text(text)}</text>'


def draw_arrow(
    start: SvgPoint,
    end: SvgPoint,
    colour: Colour,
    has_head: bool = True,
    dashes: str = "",
    controls: Sequence[SvgPoint] = (),
) -> str:
    """Return the SVG of an arrow, or of a plain line if it has no head.

    It is straight, or a cubic Bézier curve if it has two control points. `dashes` is a ``stroke-dasharray``.
    """
    path = f"M{format_point(start)}{'C' if controls else 'L'}{' '.join(map(format_point, [*controls, end]))}"
    dash_attribute = f' stroke-dasharray="{dashes}"' if dashes else ""
    shape = f'<path class="line" d="{path}"{dash_attribute}/>'
    if has_head:
        (x, y), (end_x, end_y) = controls[-1] if controls else start, end
        angle = math.degrees(math.atan2(end_y - y, end_x - x))
        shape += f'<path transform="translate({format_point(end)}) rotate({angle:.0f})" d="M2 0l-9 5v-10z"/>'
    return paint_shape(colour, shape)


def paint_shape(colour: Colour, shape: str, overlay: str = "", at: SvgPoint = (0, 0)) -> str:
    """Return an SVG group that shows a shape in a colour, with `overlay` on top of it.

    A black or white shape gets an outline, since the page behind it may have the same colour.
    """
    outline = f'<g class="edge">{shape}</g>' if colour in ("black", "white") else ""
    transform = f' transform="translate({format_point(at)})"' if at != (0, 0) else ""
    return f'<g class="{colour}"{transform}>{outline}{shape}{overlay}</g>'


def move_toward(start: SvgPoint, end: SvgPoint, distance: float) -> SvgPoint:
    """Return the point at this distance from `start`, in the direction of `end`."""
    (x, y), (end_x, end_y) = start, end
    fraction = distance / (math.dist(start, end) or 1)
    return x + (end_x - x) * fraction, y + (end_y - y) * fraction


def format_point(point: SvgPoint) -> str:
    """Return a point as an SVG attribute takes it, rounded to one decimal place."""
    x, y = point
    return f"{round(x, 1):.10g} {round(y, 1):.10g}"


def escape_text(text: str) -> str:
    """Return a user's text in a form that is safe as the content of an HTML or SVG element."""
    return escape(make_printable(text))
