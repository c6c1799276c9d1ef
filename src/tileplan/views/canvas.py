"""Scenes as pieces of SVG, for the picture, the page and the studio."""

import math
from collections.abc import Iterator, Sequence

from tileplan.model.game import OFFSETS
from tileplan.model.scene import Link, Point, Scene, Sprite
from tileplan.views.shapes import CELL, POINTER, TURNING, Spot, arrow, figure, markup, text, toward
from tileplan.views.viewport import Viewport, Window, legend_of

_GRAPH_PITCH = 76


class SvgBoard:
    """Draws scenes of one level, all at the same size."""

    def __init__(self, scenes: Sequence[Scene], view: Viewport | None = None) -> None:
        self._scenes = scenes
        self.view = view or Viewport.around(scenes)
        self.pitch = _GRAPH_PITCH if any(sprite.label for sprite in scenes[0].sprites) else CELL
        self.width, self.height = len(self.view.columns) * self.pitch, len(self.view.rows) * self.pitch
        self._drawn: dict[tuple[Sprite, bool], str] = {}

    def centre(self, point: Point) -> Spot:
        return self.middle_of(self.view.place(point))

    def middle_of(self, place: Point) -> Spot:
        return (place[0] + 0.5) * self.pitch, (place[1] + 0.5) * self.pitch

    def board(self, window: Window | None = None) -> Iterator[str]:
        """What lies under every scene."""
        first, window = self._scenes[0], window or self.view.whole
        for y in window.rows if first.backdrop else ():
            for x in window.columns:
                spot = self.middle_of((x, y))
                if first.backdrop and self.view.rows[y] is not None and self.view.columns[x] is not None:
                    yield figure(first.backdrop, spot)
                else:
                    yield text("~", (spot[0], spot[1] + 5), "letter grey")
        for link in first.links:
            if window.holds(self.view.place(link.start)) or window.holds(self.view.place(link.end)):
                yield self._link(link)

    def sprites(self, scene: Scene, window: Window | None = None) -> list[str]:
        shown = [each for each in scene.sprites if not window or window.holds(self.view.place(each.at))]
        on_top = {sprite.at: sprite for sprite in shown if sprite.look.lettered}
        return [self._sprite(sprite, on_top.get(sprite.at) is sprite) for sprite in shown]

    def _sprite(self, sprite: Sprite, lettered: bool) -> str:
        if (sprite, lettered) not in self._drawn:
            look = sprite.look._replace(lettered=lettered)
            self._drawn[sprite, lettered] = figure(look, self.centre(sprite.at), sprite.facing, sprite.label)
        return self._drawn[sprite, lettered]

    def _link(self, link: Link) -> str:
        start, end = self.centre(link.start), self.centre(link.end)
        colour, dashes = link.kind.colour, link.kind.dashes
        dx, dy = OFFSETS.get(link.direction, (0, 0))
        if (start[0] + dx * self.pitch, start[1] + dy * self.pitch) == end and link.direction:
            return arrow(toward(start, end, 22), toward(end, start, 22), colour, head=link.kind.is_one_way)
        if link.direction:
            # It leaves by the side that its press names. So does the way back, if there is one.
            out = (start[0] + dx * 46, start[1] + dy * 46)
            back = (end[0] - dx * 46, end[1] - dy * 46) if not link.kind.is_one_way else toward(end, out, 46)
            points = [toward(start, out, 22), out, back, toward(end, back, 25)]
        else:
            across = (end[1] - start[1], start[0] - end[0])
            bend = 44 / (math.hypot(*across) or 1)
            middle = (start[0] + end[0]) / 2 + across[0] * bend, (start[1] + end[1]) / 2 + across[1] * bend
            points = [toward(start, middle, 25), middle, middle, toward(end, middle, 25)]
        return arrow(points[0], points[3], colour, link.kind.is_one_way, dashes, via=points[1:3])

    def legend(self) -> list[tuple[str, str]]:
        """Each entry's icon, in a cell of its own, and its name."""
        middle = (CELL / 2, CELL / 2)
        entries = [(figure(looks[0], middle), name) for name, looks in legend_of(self._scenes).items()]
        if any(sprite.facing and sprite.look.shape not in TURNING for sprite in self._scenes[0].sprites):
            entries.append(
                (f'<g class="grey" transform="translate(5 24)">{POINTER}</g>', "the way a piece faces")
            )
        for kind in dict.fromkeys(link.kind for link in self._scenes[0].links):
            entries.append((arrow((4, 24), (44, 24), kind.colour, kind.is_one_way, kind.dashes), kind.name))
        if self.view.is_folded:
            entries.append((text("~", (24, 29), "letter grey"), "empty cells left out"))
        return entries

    def legend_items(self) -> str:
        """The legend as the items of an HTML list."""
        item = '<li><svg class="drawing" viewBox="0 0 48 48" aria-hidden="true">{}</svg><span>{}</span></li>'
        return "".join(item.format(icon, markup(name)) for icon, name in self.legend())
