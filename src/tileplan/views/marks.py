"""The smallest pieces of SVG: a figure, a text, an arrow."""

import math
from collections.abc import Sequence
from html import escape

from tileplan.model.scene import Colour, Look
from tileplan.printable import printable
from tileplan.views.shapes import POINTER, SHAPES, TURNING

Spot = tuple[float, float]

_ANGLES = {"r": 0, "d": 90, "l": 180, "u": 270, "": 0}


def markup(words: str) -> str:
    """A user's text as the content of an element."""
    return escape(printable(words))


def painted(colour: Colour, shape: str, over: str = "", at: Spot = (0, 0)) -> str:
    """Black and white get an edge, since each is the colour of some page."""
    edge = f'<g class="edge">{shape}</g>' * (colour in ("black", "white"))
    place = f' transform="translate({xy(at)})"' * (at != (0, 0))
    return f'<g class="{colour}"{place}>{edge}{shape}{over}</g>'


def figure(look: Look, spot: Spot, facing: str = "", label: str = "") -> str:
    turned = f'<g transform="rotate({_ANGLES[facing]})">{{}}</g>'
    shape = turned.format(SHAPES[look.shape]) if look.shape in TURNING else SHAPES[look.shape]
    if facing and look.shape not in TURNING:
        shape += turned.format(POINTER)
    over = ""
    if look.lettered:
        over += text(
            look.glyph.upper(), (0, 6), "letter" if look.shape in ("ring", "dashed") else "letter paper"
        )
    if label:
        over += text(label, (-20, -24), "id halo")
    return painted(look.colour, shape, over, spot)


def text(words: str, spot: Spot, classes: str = "") -> str:
    return f'<text class="{classes}" transform="translate({xy(spot)})">{markup(words)}</text>'


def arrow(
    start: Spot, end: Spot, colour: Colour, head: bool = True, dashes: str = "", via: Sequence[Spot] = ()
) -> str:
    curve = f"M{xy(start)}{'C' if via else 'L'}{' '.join(map(xy, [*via, end]))}"
    parts = f'<path class="line" d="{curve}"' + (f' stroke-dasharray="{dashes}"/>' if dashes else "/>")
    if head:
        x, y = via[-1] if via else start
        angle = math.degrees(math.atan2(end[1] - y, end[0] - x))
        parts += f'<path transform="translate({xy(end)}) rotate({angle:.0f})" d="M2 0l-9 5v-10z"/>'
    return painted(colour, parts)


def toward(start: Spot, end: Spot, distance: float) -> Spot:
    share = distance / (math.dist(start, end) or 1)
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def xy(spot: Spot) -> str:
    return f"{round(spot[0], 1):g} {round(spot[1], 1):g}"
