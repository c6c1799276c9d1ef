"""Draw the studio's board, and the icons of its brushes, with which the user paints cells."""

from collections.abc import Sequence
from typing import NamedTuple

from tileplan.model.frames import find_actor
from tileplan.model.palette import Drawing, Palette
from tileplan.model.scene import Frame, Layer, Point, Scene
from tileplan.printable import make_printable
from tileplan.views.arrows import draw_last_frame
from tileplan.views.shapes import SvgPoint, draw_object
from tileplan.views.svg_board import ICON_CENTRE, SvgBoard
from tileplan.views.viewport import Viewport

_OPEN_BOARD_MARGIN = 1
"""The number of cells that are shown around the objects if the scene has a backdrop, and so no edge."""


class Panel(NamedTuple):
    """A board as the studio's page gets it. The names of the fields are the keys of its JSON."""

    svg: str
    columns: Sequence[int | None]
    """The x coordinate that each column shows, or None where empty columns are left out."""
    rows: Sequence[int | None]
    """The y coordinate that each row shows, or None where empty rows are left out."""
    pitch: int
    """The distance between the centres of neighbouring cells."""
    legend: str = ""
    """The legend, as the items of an HTML list."""
    focus: SvgPoint | None = None
    """The place in the SVG that the page keeps in view if the board is too large to show whole."""
    picked: Point | None = None
    """The cell of the piece that the player has selected to move."""
    names: Sequence[Sequence[str]] = ()
    """The contents of each cell in words, row by row, for screen readers."""


def make_play_panel(start: Scene, frames: Sequence[Frame], picked: str) -> Panel:
    """Return the board of a game in play.

    `frames` are the previous frame, if any, and the current one. `picked` names the selected piece, if any.
    """
    scenes = [start, *(frame.scene for frame in frames)]
    board = SvgBoard(scenes, Viewport.from_scenes(scenes, _OPEN_BOARD_MARGIN if start.backdrop else 0))
    actor = find_actor(frames[-1], picked)
    return Panel(
        svg="".join([*board.draw_background(), *draw_last_frame(board, frames)]),
        columns=board.viewport.columns,
        rows=board.viewport.rows,
        pitch=board.pitch,
        legend=board.draw_html_legend(),
        focus=board.locate_point(actor.at) if actor else None,
        picked=actor.at if actor and actor.piece == picked else None,
    )


def make_drawing_panel(palette: Palette, drawing: Drawing) -> Panel:
    """Return the board of a level that is being edited."""
    scene = Scene((Layer(palette.make_sprites(drawing.cells)),))
    columns, rows = drawing.axes
    board = SvgBoard([scene], Viewport.from_axes(list(columns), list(rows)))
    contents: dict[Point, list[str]] = {}
    for sprite in reversed(scene.sprites):
        contents.setdefault(sprite.at, []).append(make_printable(sprite.appearance.short_name))
    names = [[" on ".join(contents.get((x, y), ["gap"])) for x in columns] for y in rows]
    return Panel("".join(board.draw_sprites(scene)), list(columns), list(rows), board.pitch, names=names)


def draw_brush_icons(palette: Palette, drawing: Drawing) -> list[str]:
    """Return the SVG of an icon for each brush of the palette.

    An object's appearance can depend on what else is in the level. So each brush is painted into a scratch
    level that also has a column with one of each kind of cell in the drawing. The icon is the painted cell.
    """
    left, _ = drawing.corner
    column = {(left, y): cell for y, cell in enumerate(dict.fromkeys(drawing.cells.values()))}
    point = left - 1, 0
    icons = []
    for brush in palette.list_brushes(drawing):
        sprites = (each for each in palette.make_sprites(column | {point: brush.cell}) if each.at == point)
        icons.append(
            "".join(draw_object(sprite.appearance, ICON_CENTRE, sprite.facing) for sprite in sprites)
        )
    return icons
