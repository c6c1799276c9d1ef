"""Draw scenes and their legend as fragments of SVG, for the picture, the web page and the studio."""

import math
from collections.abc import Iterator, Sequence, Set
from itertools import product

from tileplan.model.game import OFFSETS
from tileplan.model.scene import Appearance, Link, Point, Scene, Sprite
from tileplan.reading.limits import MAX_CELLS
from tileplan.views.shapes import (
    CELL_SIZE,
    POINTER,
    ROTATING_SHAPES,
    SvgPoint,
    draw_arrow,
    draw_object,
    draw_text,
    escape_text,
    move_toward,
)
from tileplan.views.viewport import Viewport, Window, collect_legend

ICON_CENTRE = CELL_SIZE / 2, CELL_SIZE / 2
"""An icon is drawn in a cell of its own, whose top left corner is the origin. This is that cell's centre."""
ICON_ARROW = (4, 24), (44, 24)
"""The start and the end of an arrow in an icon."""

_GRAPH_PITCH = 76
"""The tiles of a graph are further apart than the cells of a grid, to leave room for the links."""


class SvgBoard:
    """Draws the scenes of one level as SVG, all at the same size."""

    def __init__(self, scenes: Sequence[Scene], viewport: Viewport | None = None) -> None:
        self._scenes = scenes
        self.viewport = viewport or Viewport.from_scenes(scenes)
        self.pitch = _GRAPH_PITCH if any(sprite.label for sprite in scenes[0].sprites) else CELL_SIZE
        """The distance between the centres of neighbouring cells."""
        self.width = len(self.viewport.columns) * self.pitch
        self.height = len(self.viewport.rows) * self.pitch
        self._sprite_cache: dict[tuple[Sprite, bool], str] = {}
        self._links_at: dict[Point, list[int]] = {}
        """The indices of the links that start or end at each point."""
        for index, link in enumerate(scenes[0].links):
            for point in (link.start, link.end):
                self._links_at.setdefault(point, []).append(index)

    def locate_point(self, point: Point) -> SvgPoint:
        """Return the centre of the cell that shows a point of a scene."""
        return self.locate_position(self.viewport.locate(point))

    def locate_position(self, position: Point) -> SvgPoint:
        """Return the centre of the cell at a grid position."""
        column, row = position
        return (column + 0.5) * self.pitch, (row + 0.5) * self.pitch

    def draw_background(self, window: Window | None = None) -> Iterator[str]:
        """Yield what lies under the sprites in every scene: the backdrop, a ~ in each fold, and the links."""
        first, viewport = self._scenes[0], self.viewport
        window = window or viewport.full_window
        if first.backdrop:
            yield from self._draw_backdrop(first.backdrop, window)
        if first.links:
            indices = {
                index for point in viewport.list_points(window) for index in self._links_at.get(point, ())
            }
            yield from (self._draw_link(first.links[index]) for index in sorted(indices))

    def _draw_backdrop(self, backdrop: Appearance, window: Window) -> Iterator[str]:
        """Yield the ground of each cell. A window that is too large for that gets one ruled rectangle."""
        columns, rows = self.viewport.columns, self.viewport.rows
        if len(window.columns) * len(window.rows) <= MAX_CELLS:
            for row, column in product(window.rows, window.columns):
                centre = self.locate_position((column, row))
                is_fold = rows[row] is None or columns[column] is None
                yield _draw_fold(centre) if is_fold else draw_object(backdrop, centre)
            return
        xs, ys = (range(axis.start * self.pitch, axis.stop * self.pitch, self.pitch) for axis in window)
        lines = [*(f"M{x} {ys.start}V{ys.stop}" for x in xs), *(f"M{xs.start} {y}H{xs.stop}" for y in ys)]
        outline = f"M{xs.start} {ys.start}H{xs.stop}V{ys.stop}H{xs.start}z"
        yield f'<path class="floor" d="{outline}{"".join(lines)}"/>'
        # A fold is marked only at the window's top or left edge.
        folds = [(column, window.rows.start) for column in window.columns if columns[column] is None]
        folds += [(window.columns.start, row) for row in window.rows if rows[row] is None]
        yield from (_draw_fold(self.locate_position(position)) for position in folds)

    def draw_sprites(self, scene: Scene, window: Window | None = None) -> list[str]:
        """Return the SVG of each sprite in the window, in drawing order."""
        if window is None or window == self.viewport.full_window:
            return self.draw_stack(scene.sprites)
        sprites: list[Sprite] = []
        for layer in scene.layers:
            if len(layer.sprites) > len(window.columns) * len(window.rows):
                sprites += layer.find_sprites(self.viewport.list_points(window))
            else:
                sprites += (each for each in layer.sprites if window.contains(self.viewport.locate(each.at)))
        return self.draw_stack(sprites)

    def draw_stack(self, sprites: Sequence[Sprite], hidden_glyphs: Set[Point] = frozenset()) -> list[str]:
        """Return the SVG of each sprite. If several on a cell would show their glyph, only the topmost does.

        `hidden_glyphs` are the cells on which a sprite that is drawn later shows its glyph.
        """
        top_glyphs = {
            each.at: each for each in sprites if each.appearance.shows_glyph and each.at not in hidden_glyphs
        }
        return [self._draw_sprite(sprite, top_glyphs.get(sprite.at) is sprite) for sprite in sprites]

    def _draw_sprite(self, sprite: Sprite, shows_glyph: bool) -> str:
        key = sprite, shows_glyph
        if key not in self._sprite_cache:
            appearance, centre = (
                sprite.appearance._replace(shows_glyph=shows_glyph),
                self.locate_point(sprite.at),
            )
            self._sprite_cache[key] = draw_object(appearance, centre, sprite.facing, sprite.label)
        return self._sprite_cache[key]

    def _draw_link(self, link: Link) -> str:
        """Return a straight line if the link leads to the adjacent cell in its direction, or else a curve."""
        start, end, kind = self.locate_point(link.start), self.locate_point(link.end), link.kind
        (x, y), (end_x, end_y) = start, end
        if link.direction:
            dx, dy = OFFSETS[link.direction]
            if (x + dx * self.pitch, y + dy * self.pitch) == end:
                tail, head = move_toward(start, end, 22), move_toward(end, start, 22)
                return draw_arrow(tail, head, kind.colour, kind.is_one_way)
            # `leaving` and `arriving` are the curve's control points. The curve leaves its tile in the link's
            # direction. If the link is two-way, the curve also arrives in that direction.
            leaving = x + dx * 46, y + dy * 46
            arriving = (
                move_toward(end, leaving, 46) if kind.is_one_way else (end_x - dx * 46, end_y - dy * 46)
            )
            tail = move_toward(start, leaving, 22)
        else:
            # The curve bends to one side, along the normal of the straight line.
            normal_x, normal_y = end_y - y, x - end_x
            bend = 44 / (math.hypot(normal_x, normal_y) or 1)
            leaving = arriving = (x + end_x) / 2 + normal_x * bend, (y + end_y) / 2 + normal_y * bend
            tail = move_toward(start, leaving, 25)
        head = move_toward(end, arriving, 25)
        return draw_arrow(tail, head, kind.colour, kind.is_one_way, kind.dashes, (leaving, arriving))

    def draw_legend(self) -> list[tuple[str, str]]:
        """Return the icon and the name of each entry of the legend."""
        first = self._scenes[0]
        entries = [
            (draw_object(appearances[0], ICON_CENTRE), name)
            for name, appearances in collect_legend(self._scenes).items()
        ]
        if any(sprite.facing and sprite.appearance.shape not in ROTATING_SHAPES for sprite in first.sprites):
            pointer = f'<g class="grey" transform="translate(5 24)">{POINTER}</g>'
            entries.append((pointer, "the way a piece faces"))
        for kind in dict.fromkeys(link.kind for link in first.links):
            entries.append((draw_arrow(*ICON_ARROW, kind.colour, kind.is_one_way, kind.dashes), kind.name))
        if self.viewport.is_folded:
            entries.append((_draw_fold(ICON_CENTRE), "empty cells left out"))
        return entries

    def draw_html_legend(self) -> str:
        """Return the legend as the items of an HTML list."""
        item = '<li><svg class="drawing" viewBox="0 0 48 48" aria-hidden="true">{}</svg><span>{}</span></li>'
        return "".join(item.format(icon, escape_text(name)) for icon, name in self.draw_legend())


def _draw_fold(centre: SvgPoint) -> str:
    """Return the mark on a cell that stands for many empty ones."""
    x, y = centre
    return draw_text("~", (x, y + 5), "letter grey")
