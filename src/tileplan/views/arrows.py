"""Draw the moves of a plan as arrows on the board.

The *walkthrough* is the plan in numbered lines, such as "2. down 3 times". Each line gets an arrow for every
piece that moves, and a *badge*, which is a disc with the line's number. Arrows keep to the right like
traffic, in *lanes*, so that opposite arrows do not hide each other. A plan that one board cannot show clearly
is split greedily into *segments*, and each is drawn on a board of its own.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from tileplan.model.frames import find_actor
from tileplan.model.game import OFFSETS
from tileplan.model.scene import Colour, Frame, PlanFrames, Point, WalkthroughLine
from tileplan.views.shapes import SvgPoint, draw_arrow, draw_text, move_toward, paint_shape
from tileplan.views.svg_board import ICON_ARROW, SvgBoard

_MAX_SEGMENT_LINES = 5
"""The most lines of the walkthrough that one board shows, if the plan is split."""
_BADGE_RADIUS = 8
_LANE_OFFSETS = (_BADGE_RADIUS + 0.5, 17, 21)
"""How far each lane lies to the right of a cell's centre, within the cell. Extra lanes share the last."""
_DASHED, _DOTTED = "4 4", "1 5"


class MoveArrow(NamedTuple):
    """A straight arrow between two grid positions. It may cover several moves of one piece."""

    start: Point
    end: Point
    colour: Colour
    lane: int = 0
    """The piece that acts has lane 0. Other pieces, such as those that it pushes, have lanes 1, 2, ..."""
    is_move: bool = True
    """Whether the piece moves. If not, `end` is the next cell in the action's direction, or else `start`."""

    @property
    def positions(self) -> list[Point]:
        """The grid positions that lie exactly on the arrow, from its start to its end."""
        (x, y), (end_x, end_y) = self.start, self.end
        dx, dy = end_x - x, end_y - y
        steps = math.gcd(dx, dy) or 1
        return [(x + dx // steps * step, y + dy // steps * step) for step in range(steps + 1)]


class PlanSegment(NamedTuple):
    """Consecutive lines of a walkthrough that are drawn on one board."""

    arrows_by_line: dict[WalkthroughLine, list[MoveArrow]]

    @property
    def arrows(self) -> list[MoveArrow]:
        """The arrows of all lines, in the order of the plan."""
        return [arrow for arrows in self.arrows_by_line.values() for arrow in arrows]


class _BadgeSet:
    """The centres of badges, sorted into squares so that a new badge is compared only with those near it."""

    def __init__(self) -> None:
        self._centres_by_square: dict[Point, list[SvgPoint]] = {}

    def add(self, centre: SvgPoint) -> None:
        """Add the badge with this centre."""
        self._centres_by_square.setdefault(self._find_square(centre), []).append(centre)

    def overlaps(self, centre: SvgPoint) -> bool:
        """Return whether a badge with this centre would overlap one in the set."""
        column, row = self._find_square(centre)
        squares = product(range(column - 1, column + 2), range(row - 1, row + 2))
        near = (other for square in squares for other in self._centres_by_square.get(square, ()))
        return any(math.dist(centre, other) < 2 * _BADGE_RADIUS for other in near)

    @staticmethod
    def _find_square(centre: SvgPoint) -> Point:
        x, y = centre
        return int(x // (2 * _BADGE_RADIUS)), int(y // (2 * _BADGE_RADIUS))


def split_plan(board: SvgBoard, plan: PlanFrames) -> list[PlanSegment]:
    """Return one segment, or several short ones if a cell is entered twice or arrows or badges overlap."""
    whole = PlanSegment(
        {line: _trace_moves(board, plan.frames[line.start : line.end + 1]) for line in plan.walkthrough}
    )
    entered = [position for arrow in whole.arrows if arrow.is_move for position in arrow.positions[1:]]
    if len(set(entered)) == len(entered) and len(_split_segment(board, whole, len(plan.walkthrough))) == 1:
        return [whole]
    return _split_segment(board, whole, _MAX_SEGMENT_LINES)


def _split_segment(board: SvgBoard, whole: PlanSegment, max_lines: int) -> list[PlanSegment]:
    """Begin a new segment wherever the current one is full, or a line's arrows or badge would hide others."""
    segments = [PlanSegment({})]
    used_edges: set[Hashable] = set()
    badges = _BadgeSet()
    for line, arrows in whole.arrows_by_line.items():
        edges = {(arrow.lane, edge) for arrow in arrows for edge in pairwise(arrow.positions)}
        badge = _locate_badge(board, arrows[0]) if arrows else None
        hides_badge = badge and badges.overlaps(badge)
        if len(segments[-1].arrows_by_line) == max_lines or edges & used_edges or hides_badge:
            segments.append(PlanSegment({}))
            used_edges, badges = set(), _BadgeSet()
        segments[-1].arrows_by_line[line] = arrows
        used_edges |= edges
        if badge:
            badges.add(badge)
    return segments


def _trace_moves(board: SvgBoard, frames: Sequence[Frame]) -> list[MoveArrow]:
    """Return the arrows from the first frame to the last. Those of the piece that acts come first."""
    locate = board.viewport.locate
    arrows_by_piece: dict[str, list[MoveArrow]] = {}
    for before, frame in pairwise(frames):
        if (actor := find_actor(frame)) is None:
            continue
        origins = {sprite.piece: sprite.at for sprite in before.scene.pieces}
        others = (sprite for sprite in frame.scene.pieces if sprite is not actor)
        for sprite in (actor, *others):
            start, end = locate(origins.get(sprite.piece, sprite.at)), locate(sprite.at)
            is_move = start != end
            if not is_move:
                if sprite is not actor:
                    continue
                (x, y), (dx, dy) = start, OFFSETS.get(frame.direction, (0, 0))
                end = x + dx, y + dy
            arrows = arrows_by_piece.setdefault(sprite.piece, [])
            lane = list(arrows_by_piece).index(sprite.piece)
            _append_arrow(arrows, MoveArrow(start, end, sprite.appearance.colour, lane, is_move))
    return [arrow for arrows in arrows_by_piece.values() for arrow in arrows]


def _append_arrow(arrows: list[MoveArrow], arrow: MoveArrow) -> None:
    """Add an arrow to those of one piece. If it continues the last one in a straight line, join the two."""
    if arrows and not arrows[-1].is_move and (arrows[-1].start, arrows[-1].end) == (arrow.start, arrow.end):
        arrows.pop()  # The last arrow shows an action without a move, and the new arrow would cover it.
    are_both_moves = arrows and arrows[-1].is_move and arrow.is_move
    if are_both_moves and _lies_between(arrow.start, arrows[-1].start, arrow.end):
        arrows[-1] = arrows[-1]._replace(end=arrow.end)
    else:
        arrows.append(arrow)


def _lies_between(point: Point, start: Point, end: Point) -> bool:
    """Return whether a point is on the straight line from `start` to `end`, and is neither of the two."""
    (x, y), (start_x, start_y), (end_x, end_y) = point, start, end
    (dx, dy), (next_dx, next_dy) = (x - start_x, y - start_y), (end_x - x, end_y - y)
    return dx * next_dy == dy * next_dx and dx * next_dx + dy * next_dy > 0


def draw_segment(board: SvgBoard, segment: PlanSegment) -> Iterator[str]:
    """Yield the SVG of a segment's arrows, and then of its badges."""
    yield from _draw_arrows(board, segment.arrows)
    for line, arrows in segment.arrows_by_line.items():
        if arrows:
            yield _draw_badge(str(line.number), arrows[0].colour, _locate_badge(board, arrows[0]))


def draw_last_frame(board: SvgBoard, frames: Sequence[Frame]) -> list[str]:
    """Return the SVG of the last frame's sprites, and of the moves between the frames, under the pieces."""
    scene = frames[-1].scene
    sprites = board.draw_sprites(scene)
    first_piece = len(sprites) - len(scene.pieces)
    return [*sprites[:first_piece], *draw_moves(board, frames), *sprites[first_piece:]]


def draw_moves(board: SvgBoard, frames: Sequence[Frame]) -> Iterator[str]:
    """Yield the SVG of the arrows from the first frame to the last."""
    return _draw_arrows(board, _trace_moves(board, frames))


def draw_arrow_legend(segments: Sequence[PlanSegment]) -> list[tuple[str, str]]:
    """Return the icon and the name of each kind of arrow that occurs in the segments."""
    arrows = [arrow for segment in segments for arrow in segment.arrows]
    entries = []
    if arrows:
        icon = draw_arrow(*ICON_ARROW, "ink") + _draw_badge("1", "ink", (18, 24))
        entries.append((icon, "a step of the list"))
    if any(arrow.lane for arrow in arrows):
        entries.append((draw_arrow(*ICON_ARROW, "ink", dashes=_DASHED), "moved by another"))
    if any(not arrow.is_move and arrow.start != arrow.end for arrow in arrows):
        entries.append((draw_arrow(*ICON_ARROW, "ink", dashes=_DOTTED), "an action on the spot"))
    return entries


def _draw_arrows(board: SvgBoard, arrows: Sequence[MoveArrow]) -> Iterator[str]:
    for arrow in arrows:
        if arrow.start != arrow.end:
            start, end = _shift_into_lane(board, arrow)
            lane_0_dashes = "" if arrow.is_move else _DOTTED
            dashes = _DASHED if arrow.lane else lane_0_dashes
            yield draw_arrow(
                move_toward(start, end, 8), move_toward(end, start, 8), arrow.colour, dashes=dashes
            )


def _draw_badge(number: str, colour: Colour, centre: SvgPoint) -> str:
    label = draw_text(number, (0, 3), "badge paper" if len(number) < 3 else "badge long paper")
    return paint_shape(colour, f'<circle class="halo" r="{_BADGE_RADIUS}"/>', label, centre)


def _locate_badge(board: SvgBoard, arrow: MoveArrow) -> SvgPoint:
    """Return where an arrow leaves its first cell, or the cell's lower left if the arrow has no length."""
    if arrow.start == arrow.end:
        x, y = board.locate_position(arrow.start)
        return x - 17, y + 17
    return move_toward(*_shift_into_lane(board, arrow), board.pitch * 0.47)


def _shift_into_lane(board: SvgBoard, arrow: MoveArrow) -> tuple[SvgPoint, SvgPoint]:
    """Return the start and the end of an arrow, moved to its own right by the offset of its lane."""
    (x, y), (end_x, end_y) = board.locate_position(arrow.start), board.locate_position(arrow.end)
    scale = _LANE_OFFSETS[min(arrow.lane, len(_LANE_OFFSETS) - 1)] / math.hypot(end_x - x, end_y - y)
    dx, dy = (y - end_y) * scale, (end_x - x) * scale
    return (x + dx, y + dy), (end_x + dx, end_y + dy)
