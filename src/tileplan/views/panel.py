"""A board for the studio's page, which lays its own marks over it."""

from collections.abc import Sequence
from typing import NamedTuple

from tileplan.model.palette import Drawing, Palette
from tileplan.model.scene import Frame, Point, Scene
from tileplan.printable import make_printable
from tileplan.views.canvas import SvgBoard
from tileplan.views.route import with_last_move
from tileplan.views.shapes import CELL, Spot, figure
from tileplan.views.viewport import Viewport, find_actor

_ROOM_TO_PLAY = 1
"""The cells shown around a board that has no edge."""


class Panel(NamedTuple):
    svg: str
    columns: Sequence[int | None]
    rows: Sequence[int | None]
    pitch: int
    legend: str = ""
    focus: Spot | None = None
    picked: Point | None = None
    names: Sequence[Sequence[str]] = ()
    """What is on each cell, for those who cannot see it."""


def make_play_panel(start: Scene, frames: Sequence[Frame], picked: str) -> Panel:
    """`frames` are the one to show and, before it, the one that it came from."""
    scenes = [start, *(frame.scene for frame in frames)]
    canvas = SvgBoard(scenes, Viewport.around(scenes, _ROOM_TO_PLAY * bool(start.backdrop)))
    actor = find_actor(frames[-1], picked)
    return Panel(
        "".join([*canvas.board(), *with_last_move(canvas, frames)]),
        canvas.view.columns,
        canvas.view.rows,
        canvas.pitch,
        canvas.legend_items(),
        canvas.centre(actor.at) if actor else None,
        actor.at if actor and actor.piece == picked else None,
    )


def make_drawing_panel(palette: Palette, drawing: Drawing) -> Panel:
    scene, (columns, rows) = Scene(tuple(palette.make_sprites(drawing.cells))), drawing.axes
    canvas = SvgBoard([scene], Viewport.of(list(columns), list(rows)))
    on_top: dict[Point, list[str]] = {}
    for sprite in reversed(scene.sprites):
        on_top.setdefault(sprite.at, []).append(make_printable(sprite.look.short_name))
    names = [[" on ".join(on_top.get((x, y), ["gap"])) for x in columns] for y in rows]
    return Panel("".join(canvas.sprites(scene)), list(columns), list(rows), canvas.pitch, names=names)


def draw_brush_icons(palette: Palette, drawing: Drawing) -> list[str]:
    """Each is painted beside the drawing, since a look can depend on what else is there."""
    aside, middle = (drawing.corner[0] - 1, 0), (CELL / 2, CELL / 2)
    kinds = dict(enumerate(dict.fromkeys(drawing.cells.values())))
    icons = []
    for brush in palette.list_brushes(drawing):
        cells = {(drawing.corner[0], y): cell for y, cell in kinds.items()} | {aside: brush.cell}
        sprites = (sprite for sprite in palette.make_sprites(cells) if sprite.at == aside)
        icons.append("".join(figure(sprite.look, middle, sprite.facing) for sprite in sprites))
    return icons
