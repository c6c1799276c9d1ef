"""Which cells to draw, and what the legend lists."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tileplan.model.scene import Appearance, Frame, Point, Presentation, Scene, Sprite

_LONGEST_GAP = 12


class Window(NamedTuple):
    """A part of a viewport."""

    columns: range
    rows: range

    def holds(self, place: Point) -> bool:
        return place[0] in self.columns and place[1] in self.rows

    def around(self, places: Sequence[Point]) -> "Window":
        """The part with these places and their neighbours."""
        xs, ys = zip(*places, strict=True)
        return Window(
            *(
                range(max(axis.start, min(used) - 1), min(axis.stop, max(used) + 2))
                for axis, used in ((self.columns, xs), (self.rows, ys))
            )
        )


class Viewport(NamedTuple):
    """The columns and rows on show. A long empty stretch is folded into one, marked None."""

    columns: list[int | None]
    rows: list[int | None]
    column_of: dict[int | None, int]
    row_of: dict[int | None, int]

    @staticmethod
    def around(scenes: Iterable[Scene], margin: int = 0) -> "Viewport":
        points = {sprite.at for scene in scenes for sprite in scene.sprites}
        near = range(-margin, margin + 1)
        return Viewport.of(
            *(_axis({point[axis] + step for point in points for step in near}) for axis in (0, 1))
        )

    @staticmethod
    def of(columns: list[int | None], rows: list[int | None]) -> "Viewport":
        return Viewport(
            columns, rows, *({v: index for index, v in enumerate(axis)} for axis in (columns, rows))
        )

    def place(self, point: Point) -> Point:
        return self.column_of[point[0]], self.row_of[point[1]]

    @property
    def whole(self) -> Window:
        return Window(range(len(self.columns)), range(len(self.rows)))

    @property
    def is_folded(self) -> bool:
        return None in self.column_of or None in self.row_of


def _axis(used: set[int]) -> list[int | None]:
    shown: list[int | None] = []
    last = min(used, default=0) - 1
    for value in sorted(used):
        shown += (
            range(last + 1, value + 1) if value - last <= _LONGEST_GAP else (last + 1, None, value - 1, value)
        )
        last = value
    return shown


def scenes_of(show: Presentation) -> list[Scene]:
    return [frame.scene for replay in show.replays for frame in replay.frames]


def find_actor(frame: Frame, piece: str = "") -> Sprite | None:
    """The piece to watch: the one that is named, or else the one that acted, or else the one on top."""
    pieces = {sprite.piece: sprite for sprite in frame.scene.sprites if sprite.piece}
    return pieces.get(piece) or pieces.get(frame.piece) or next(reversed(pieces.values()), None)


def legend_of(scenes: Iterable[Scene]) -> dict[str, list[Appearance]]:
    """Every kind of thing that appears, by name, those on top first."""
    legend: dict[str, list[Appearance]] = {}
    for look in {sprite.look: None for scene in scenes for sprite in reversed(scene.sprites)}:
        if look.shape != "floor":
            legend.setdefault(look.name, []).insert(0, look)
    return legend


def describe_cost(frame: Frame, budget: int | None) -> str:
    return f"cost {frame.spent}" if budget is None else f"budget left: {budget - frame.spent} of {budget}"
