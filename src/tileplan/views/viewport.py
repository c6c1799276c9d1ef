"""What all views share: the cells to draw, the piece to keep in view, the legend, and the cost as text."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from tileplan.model.scene import Appearance, Frame, Point, Presentation, Scene, Sprite

_MAX_UNFOLDED_DISTANCE = 12
"""If two occupied columns or rows are further apart than this, the empty ones between them are folded."""


class Window(NamedTuple):
    """A rectangle of grid positions within a viewport."""

    columns: range
    rows: range

    def contains(self, position: Point) -> bool:
        """Return whether a grid position is inside the window."""
        column, row = position
        return column in self.columns and row in self.rows

    def crop_to(self, positions: Sequence[Point]) -> "Window":
        """Return the smallest part of this window that contains these positions and their neighbours."""
        columns, rows = zip(*positions, strict=True)
        return Window(
            range(max(self.columns.start, min(columns) - 1), min(self.columns.stop, max(columns) + 2)),
            range(max(self.rows.start, min(rows) - 1), min(self.rows.stop, max(rows) + 2)),
        )


class Viewport(NamedTuple):
    """The columns and rows that are drawn. A long stretch of empty ones is *folded* into a single one."""

    columns: list[int | None]
    """The x coordinate that each column shows, or None for a fold."""
    rows: list[int | None]
    """The y coordinate that each row shows, or None for a fold."""
    column_by_x: dict[int | None, int]
    """The inverse of `columns`, so None is a key if there is a fold."""
    row_by_y: dict[int | None, int]

    @staticmethod
    def from_scenes(scenes: Iterable[Scene], margin: int = 0) -> "Viewport":
        """Return the viewport that shows all sprites of the scenes, and `margin` more cells around each."""
        points = {sprite.at for sprite in list_sprites(scenes)}
        offsets = range(-margin, margin + 1)
        return Viewport.from_axes(
            _make_axis({x + offset for x, _ in points for offset in offsets}),
            _make_axis({y + offset for _, y in points for offset in offsets}),
        )

    @staticmethod
    def from_axes(columns: list[int | None], rows: list[int | None]) -> "Viewport":
        """Return the viewport that shows exactly these x and y coordinates."""
        column_by_x = {x: column for column, x in enumerate(columns)}
        row_by_y = {y: row for row, y in enumerate(rows)}
        return Viewport(columns, rows, column_by_x, row_by_y)

    def locate(self, point: Point) -> Point:
        """Return the grid position at which a point of a scene is drawn."""
        x, y = point
        return self.column_by_x[x], self.row_by_y[y]

    def list_points(self, window: Window) -> list[Point]:
        """Return the points of a scene that a window shows."""
        xs, ys = (self.columns[column] for column in window.columns), [self.rows[row] for row in window.rows]
        return [(x, y) for x in xs if x is not None for y in ys if y is not None]

    @property
    def full_window(self) -> Window:
        """The window that covers the whole viewport."""
        return Window(range(len(self.columns)), range(len(self.rows)))

    @property
    def is_folded(self) -> bool:
        """Whether any columns or rows are left out."""
        return None in self.column_by_x or None in self.row_by_y


def _make_axis(occupied: set[int]) -> list[int | None]:
    """Return the coordinates to show: ``{0, 2, 50}`` gives ``[0, 1, 2, 3, None, 49, 50]``."""
    axis: list[int | None] = []
    previous = min(occupied, default=0) - 1
    for value in sorted(occupied):
        if value - previous <= _MAX_UNFOLDED_DISTANCE:
            axis += range(previous + 1, value + 1)
        else:
            axis += [previous + 1, None, value - 1, value]
        previous = value
    return axis


def list_scenes(presentation: Presentation) -> list[Scene]:
    """Return the scenes of all frames of all plans."""
    return [frame.scene for plan in presentation.plans for frame in plan.frames]


def list_sprites(scenes: Iterable[Scene]) -> Iterator[Sprite]:
    """Yield the sprites of each scene from the topmost down, leaving out layers that an earlier scene has."""
    layers = dict.fromkeys(layer for scene in scenes for layer in reversed(scene.layers))
    return (sprite for layer in layers for sprite in reversed(layer.sprites))


def collect_legend(scenes: Iterable[Scene]) -> dict[str, list[Appearance]]:
    """Return the appearances in the scenes, grouped by name. Plain floor is left out.

    The names are in the order in which they are first met, reading each scene from its topmost sprite down.
    """
    legend: dict[str, list[Appearance]] = {}
    for appearance in dict.fromkeys(sprite.appearance for sprite in list_sprites(scenes)):
        if appearance.shape != "floor":
            legend.setdefault(appearance.name, []).insert(0, appearance)
    return legend


def describe_cost(frame: Frame, budget: int | None) -> str:
    """Return words such as "budget left: 2 of 5", or "cost 3" if there is no budget."""
    if budget is None:
        return f"cost {frame.spent}"
    left = budget - frame.spent
    return f"budget left: {left} of {budget}" if left >= 0 else describe_budget(left)


def describe_budget(budget: int) -> str:
    """Return words such as "budget 5". Moves that were made before the start may have overspent it."""
    return f"budget {budget}" if budget >= 0 else f"over the budget by {-budget}"
