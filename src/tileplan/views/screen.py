"""Fit a game in play on a terminal of any size. The player and the keys always stay in view."""

from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.text import Text

from tileplan.model.scene import Point, Scene
from tileplan.views.terminal import TextBoard, notes

_NEWS_LINES = 3
"""Kept free for what there is to say, so that the board does not change its size from move to move."""
_FEWEST_ROWS = 3
_GAP = "    "


class Screen:
    def __init__(self, start: Scene) -> None:
        self._start = start
        self._corner = (0, 0)
        self._console = Console()

    def lines(
        self, size: Point, heading: Text, scene: Scene, focus: Point | None, news: Text, keys: Sequence[Text]
    ) -> list[Text]:
        """`focus` is the cell to keep in view. What there is no room for goes from the legend's end."""
        width, height = size
        board = TextBoard([self._start, scene])
        rows = list(board.draw(scene).split(allow_blank=True))
        links = board.links()
        ways = [words for link, words in links.items() if focus in (link.start, link.end)]
        help_lines = self._wrapped(keys, width)[-max(1, height // 3) :]
        room = max(_FEWEST_ROWS, height - len(help_lines) - _NEWS_LINES - 2)
        shown = self._cropped(rows, (width, room), board.where(focus) if focus else self._corner)
        fresh = list(notes(scene, known=self._start.notes))
        urgent = self._wrapped([news, *fresh, *ways], width)
        heading.truncate(width, overflow="ellipsis")
        top = [heading, *shown, *urgent][: max(0, height - len(help_lines))]
        lasting = (note for note in notes(scene) if note not in fresh)
        rest = [Text(), *_in_rows(board.legend(), width), *lasting]
        rest += (words for words in links.values() if words not in ways)
        return [*top, *help_lines, *self._wrapped(rest, width)][:height]

    def _wrapped(self, texts: Iterable[Text], width: int) -> list[Text]:
        return [line for text in texts for line in text.wrap(self._console, width, overflow="fold")]

    def _cropped(self, rows: Sequence[Text], room: Point, spot: Point) -> list[Text]:
        """The part around the spot, and a line that says where there is more."""
        width, height = max(map(len, rows)), len(rows)
        left = _follow(self._corner[0], spot[0], room[0], width)
        top = _follow(self._corner[1], spot[1], room[1], height)
        self._corner = left, top
        beyond = {
            "above": top > 0,
            "below": top + room[1] < height,
            "to the left": left > 0,
            "to the right": left + room[0] < width,
        }
        sides = ", ".join(side for side, is_cut in beyond.items() if is_cut)
        remark = Text(f"(more {sides})"[: room[0]] if sides else "", "grey50")
        shown = [row[left : left + room[0]] for row in rows[top : top + room[1]]]
        for row in shown:
            row.rstrip()
        return [*shown, remark]


def _in_rows(entries: Iterable[Text], width: int) -> list[Text]:
    rows: list[Text] = []
    for entry in entries:
        if rows and len(rows[-1]) + len(_GAP) + len(entry) <= width:
            rows[-1] = Text.assemble(rows[-1], _GAP, entry)
        else:
            rows.append(entry)
    return rows


def _follow(start: int, spot: int, room: int, length: int) -> int:
    """Where a window begins. It stands still until the spot nears an edge."""
    margin = room // 3
    near = min(max(start, spot + margin + 1 - room), spot - margin)
    return max(0, min(near, length - room))
