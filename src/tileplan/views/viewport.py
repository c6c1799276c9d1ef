"""Which cells to draw, and what the legend lists."""

from collections.abc import Iterable
from typing import NamedTuple

from tileplan.model.scene import Frame, Look, Point, Scene, Show

_LONGEST_GAP = 12


class Viewport(NamedTuple):
    """The columns and rows on show. A long empty stretch is folded into one, marked None."""

    columns: list[int | None]
    rows: list[int | None]
    column_of: dict[int | None, int]
    row_of: dict[int | None, int]

    @staticmethod
    def around(scenes: Iterable[Scene]) -> "Viewport":
        points = {sprite.at for scene in scenes for sprite in scene.sprites}
        columns, rows = _axis({x for x, _ in points}), _axis({y for _, y in points})
        return Viewport(
            columns, rows, *({v: index for index, v in enumerate(axis)} for axis in (columns, rows))
        )

    def place(self, point: Point) -> Point:
        return self.column_of[point[0]], self.row_of[point[1]]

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


def scenes_of(show: Show) -> list[Scene]:
    return [frame.scene for replay in show.replays for frame in replay.frames]


def legend_of(scenes: Iterable[Scene]) -> dict[str, list[Look]]:
    """Every kind of thing that appears, by name, those on top first."""
    legend: dict[str, list[Look]] = {}
    for look in {sprite.look: None for scene in scenes for sprite in reversed(scene.sprites)}:
        if look.shape != "floor":
            legend.setdefault(look.name, []).insert(0, look)
    return legend


def spending(frame: Frame, budget: int | None) -> str:
    return f"cost {frame.spent}" if budget is None else f"budget left: {budget - frame.spent} of {budget}"
