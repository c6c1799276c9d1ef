"""Scenes and routes as pieces of SVG, for the picture and the page."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from pathlib import Path

from tileplan.model.game import OFFSETS
from tileplan.model.scene import Frame, Link, Look, Point, Scene, Sprite
from tileplan.printable import printable
from tileplan.views.shapes import CELL, POINTER, SHAPES, TURNING
from tileplan.views.viewport import Viewport, legend_of

Spot = tuple[float, float]

_GRAPH_PITCH = 76
_ANGLES = {"r": 0, "d": 90, "l": 180, "u": 270, "": 0}
_LINK_STYLES = {
    "path": ("grey", ""),
    "one-way path": ("grey", ""),
    "drop": ("brown", "1 5"),
    "spear throw": ("orange", "7 5"),
}


def asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def markup(text: str) -> str:
    """A user's text as the content of an element."""
    return escape(printable(text))


class Canvas:
    """Draws scenes of one level, all at the same size."""

    def __init__(self, scenes: Sequence[Scene]) -> None:
        self._scenes = scenes
        self._view = Viewport.around(scenes)
        self._pitch = _GRAPH_PITCH if any(sprite.label for sprite in scenes[0].sprites) else CELL
        self.width, self.height = len(self._view.columns) * self._pitch, len(self._view.rows) * self._pitch
        self._drawn: dict[Sprite, str] = {}

    def _centre(self, point: Point) -> Spot:
        column, row = self._view.place(point)
        return (column + 0.5) * self._pitch, (row + 0.5) * self._pitch

    def board(self) -> Iterator[str]:
        """What lies under every scene."""
        first = self._scenes[0]
        for y, row in enumerate(self._view.rows if first.backdrop else ()):
            for x, column in enumerate(self._view.columns):
                spot = (x + 0.5) * self._pitch, (y + 0.5) * self._pitch
                if first.backdrop and row is not None and column is not None:
                    yield _figure(first.backdrop, spot)
                else:
                    yield _text("~", (spot[0], spot[1] + 5), "letter grey")
        yield from map(self._link, first.links)

    def sprites(self, scene: Scene) -> list[str]:
        for sprite in scene.sprites:
            if sprite not in self._drawn:
                self._drawn[sprite] = _figure(
                    sprite.look, self._centre(sprite.at), sprite.facing, sprite.label
                )
        return [self._drawn[sprite] for sprite in scene.sprites]

    def _link(self, link: Link) -> str:
        start, end = self._centre(link.start), self._centre(link.end)
        colour, dashes = _LINK_STYLES[link.kind]
        dx, dy = OFFSETS.get(link.direction, (0, 0))
        if (start[0] + dx * self._pitch, start[1] + dy * self._pitch) == end and link.direction:
            return _arrow(_toward(start, end, 22), _toward(end, start, 22), colour, head=link.kind != "path")
        if link.direction:
            # It leaves by the side that its press names, and arrives the same way round.
            points = [
                (x + dx * far, y + dy * far)
                for (x, y), far in ((start, 22), (start, 46), (end, -46), (end, -22))
            ]
        else:
            across = (end[1] - start[1], start[0] - end[0])
            bend = 44 / (math.hypot(*across) or 1)
            middle = (start[0] + end[0]) / 2 + across[0] * bend, (start[1] + end[1]) / 2 + across[1] * bend
            points = [_toward(start, middle, 25), middle, middle, _toward(end, middle, 25)]
        return _arrow(points[0], points[3], colour, link.kind != "path", dashes, via=points[1:3])

    def route(self, frames: Sequence[Frame], numbered: bool = True) -> Iterator[str]:
        """An arrow for each move of a piece, and beside each way the numbers of the steps that take it."""
        arrows: dict[str, None] = {}
        steps_along: dict[tuple[Spot, Spot], list[str]] = defaultdict(list)
        for number, (before, frame) in enumerate(pairwise(frames), 1):
            for start, end, colour, moved in self._strokes(before, frame):
                steps_along[start, end].append(str(number))
                if start != end:
                    tail, tip = (
                        _aside(_toward(start, end, 12), end, 5),
                        _aside(_toward(end, start, 12), start, -5),
                    )
                    arrows[_arrow(tail, tip, colour, dashes="" if moved else "1 5")] = None
        yield from arrows
        for (start, end), numbers in steps_along.items() if numbered else ():
            x, y = _aside(_toward(start, end, self._pitch / 2), end, 12)
            # A list grows away from its arrow.
            anchor = "middle" if start[0] != end[0] or start == end else "end" if start[1] < end[1] else ""
            spot = x + {"middle": 0, "end": 3, "": -3}[anchor], y + (29 if start == end else 3)
            yield _text(",".join(numbers), spot, f"step halo ink {anchor}")

    def _strokes(self, before: Frame, frame: Frame) -> list[tuple[Spot, Spot, str, bool]]:
        was = {sprite.piece: self._centre(sprite.at) for sprite in before.scene.sprites if sprite.piece}
        now = [(sprite, self._centre(sprite.at)) for sprite in frame.scene.sprites if sprite.piece]
        moves = [
            (was[sprite.piece], spot, str(sprite.look.colour), True)
            for sprite, spot in now
            if spot != was.get(sprite.piece, spot)
        ]
        if not now:
            return []
        (x, y), (dx, dy) = now[0][1], OFFSETS.get(frame.direction, (0, 0))
        return moves or [((x, y), (x + dx * CELL, y + dy * CELL), "ink", False)]

    def legend(self) -> list[tuple[str, str]]:
        """Each entry's icon, in a cell of its own, and its name as markup."""
        middle = (CELL / 2, CELL / 2)
        entries = [
            (_figure(looks[0], middle), markup(name)) for name, looks in legend_of(self._scenes).items()
        ]
        if any(sprite.facing and sprite.look.shape not in TURNING for sprite in self._scenes[0].sprites):
            entries.append(
                (f'<g class="grey" transform="translate(5 24)">{POINTER}</g>', "the way a piece faces")
            )
        for kind in dict.fromkeys(link.kind for link in self._scenes[0].links):
            colour, dashes = _LINK_STYLES[kind]
            entries.append((_arrow((4, 24), (44, 24), colour, kind != "path", dashes), kind))
        if self._view.is_folded:
            entries.append((_text("~", (24, 29), "letter grey"), "empty cells left out"))
        return entries


def route_legend(frames: Sequence[Frame]) -> list[tuple[str, str]]:
    """The entries that explain a route."""
    places = [[sprite.at for sprite in frame.scene.sprites if sprite.piece] for frame in frames]
    stays = {before == after for before, after in pairwise(places) if after}
    names = {False: "a move, with its number", True: "an action on the spot"}
    return [(_arrow((4, 24), (44, 24), "ink", dashes="1 5" * stay), names[stay]) for stay in sorted(stays)]


def _figure(look: Look, spot: Spot, facing: str = "", label: str = "") -> str:
    turned = f'<g transform="rotate({_ANGLES[facing]})">{{}}</g>'
    parts = [turned.format(SHAPES[look.shape]) if look.shape in TURNING else SHAPES[look.shape]]
    if facing and look.shape not in TURNING:
        parts.append(turned.format(POINTER))
    if look.lettered:
        parts.append(_text(look.glyph.upper(), (0, 7), "letter" if look.shape == "ring" else "letter paper"))
    if label:
        parts.append(_text(label, (-20, -24), "id halo"))
    return f'<g class="{look.colour}" transform="translate({_xy(spot)})">{"".join(parts)}</g>'


def _text(text: str, spot: Spot, classes: str) -> str:
    return f'<text class="{classes}" transform="translate({_xy(spot)})">{markup(text)}</text>'


def _arrow(
    start: Spot, end: Spot, colour: str, head: bool = True, dashes: str = "", via: Sequence[Spot] = ()
) -> str:
    curve = f"M{_xy(start)}{'C' if via else 'L'}{' '.join(map(_xy, [*via, end]))}"
    parts = f'<path class="line" d="{curve}"' + (f' stroke-dasharray="{dashes}"/>' if dashes else "/>")
    if head:
        x, y = via[-1] if via else start
        angle = math.degrees(math.atan2(end[1] - y, end[0] - x))
        parts += f'<path transform="translate({_xy(end)}) rotate({angle:.0f})" d="M2 0l-9 5v-10z"/>'
    return f'<g class="{colour}">{parts}</g>'


def _toward(start: Spot, end: Spot, distance: float) -> Spot:
    share = distance / (math.dist(start, end) or 1)
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def _aside(spot: Spot, ahead: Spot, distance: float) -> Spot:
    """A spot moved to the right of its way. Keeping right sets the way there apart from the way back."""
    share = distance / (math.dist(spot, ahead) or 1)
    return spot[0] + (spot[1] - ahead[1]) * share, spot[1] + (ahead[0] - spot[0]) * share


def _xy(spot: Spot) -> str:
    return f"{round(spot[0], 1):g} {round(spot[1], 1):g}"
