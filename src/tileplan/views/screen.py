"""Fit a game in play on a terminal of any size, so that the player's piece and the key help stay in view."""

from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.text import Text

from tileplan.model.scene import Point, Scene
from tileplan.views.terminal import TextBoard, format_notes

_MESSAGE_LINES = 3
"""The lines that are kept free for messages, so that the board does not change its size from move to move."""
_MIN_BOARD_LINES = 3
_LEGEND_GAP = "    "


class Screen:
    """Lays out the screen of ``tileplan play``, and remembers how far the board is scrolled."""

    def __init__(self, start: Scene) -> None:
        self._start = start
        self._scroll = (0, 0)
        """The column and the line of the board's text that are shown at the top left."""
        self._console = Console()

    def draw(
        self,
        size: Point,
        heading: Text,
        scene: Scene,
        focus: Point | None,
        message: Text,
        key_help: Sequence[Text],
    ) -> list[Text]:
        """Return the lines of the screen: the heading, the board, the messages, the key help and the legend.

        `size` is the terminal's width and height, and `focus` is the cell to keep in view. If the lines do
        not all fit, the legend is cut first, then the messages. The key help gets at most a third of them.
        """
        width, height = size
        board = TextBoard([self._start, scene])
        rows = list(board.draw(scene).split(allow_blank=True))
        key_lines = self._wrap(key_help, width)[-max(1, height // 3) :]
        # Two more lines go to the heading, and to the line that says where the board is cropped.
        board_height = max(_MIN_BOARD_LINES, height - len(key_lines) - _MESSAGE_LINES - 2)
        board_lines = self._crop(rows, width, board_height, board.locate_point(focus) if focus else None)
        # Notes that the start did not have, and the links of the focused tile, come above the key help.
        # The other notes and links come below the legend.
        links = board.describe_links()
        near_links = [sentence for link, sentence in links.items() if focus in (link.start, link.end)]
        other_links = [sentence for sentence in links.values() if sentence not in near_links]
        new_notes = list(format_notes(scene, omit=self._start.notes))
        other_notes = [note for note in format_notes(scene) if note not in new_notes]
        heading.truncate(width, overflow="ellipsis")
        top = [heading, *board_lines, *self._wrap([message, *new_notes, *near_links], width)]
        legend = [Text(), *_pack_into_lines(board.draw_legend(), width), *other_notes, *other_links]
        return [*top[: max(0, height - len(key_lines))], *key_lines, *self._wrap(legend, width)][:height]

    def _wrap(self, texts: Iterable[Text], width: int) -> list[Text]:
        return [line for text in texts for line in text.wrap(self._console, width, overflow="fold")]

    def _crop(self, rows: Sequence[Text], width: int, height: int, focus: Point | None) -> list[Text]:
        """Return the visible rows, and a line that says on which sides there is more.

        The board is first scrolled to `focus`, which is a column and a line of its text. Without a focus, it
        stays where it is.
        """
        full_width, full_height = max(map(len, rows)), len(rows)
        left, top = self._scroll
        x, y = focus or (left + width // 2, top + height // 2)
        left, top = _scroll_axis(left, x, width, full_width), _scroll_axis(top, y, height, full_height)
        self._scroll = left, top
        has_more = {
            "above": top > 0,
            "below": top + height < full_height,
            "to the left": left > 0,
            "to the right": left + width < full_width,
        }
        sides = ", ".join(side for side, is_cropped in has_more.items() if is_cropped)
        visible = [row[left : left + width] for row in rows[top : top + height]]
        for row in visible:
            row.rstrip()
        return [*visible, Text(f"(more {sides})"[:width] if sides else "", "grey50")]


def _pack_into_lines(entries: Iterable[Text], width: int) -> list[Text]:
    """Put as many entries of the legend on each line as fit."""
    lines: list[Text] = []
    for entry in entries:
        if lines and len(lines[-1]) + len(_LEGEND_GAP) + len(entry) <= width:
            lines[-1] = Text.assemble(lines[-1], _LEGEND_GAP, entry)
        else:
            lines.append(entry)
    return lines


def _scroll_axis(start: int, focus: int, visible_length: int, total_length: int) -> int:
    """Return the new start of the visible range, moved just enough to keep the focus in the middle third."""
    margin = visible_length // 3
    start = min(max(start, focus + margin + 1 - visible_length), focus - margin)
    return max(0, min(start, total_length - visible_length))
