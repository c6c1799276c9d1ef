"""A plan as arrows on the board, and its division into legs whose arrows do not hide each other."""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from tileplan.model.game import OFFSETS
from tileplan.model.scene import Colour, Frame, PlanFrames, Point, WalkthroughLine
from tileplan.views.canvas import SvgBoard
from tileplan.views.shapes import Spot, arrow, painted, text, toward
from tileplan.views.viewport import find_actor

_RUNS_IN_A_LEG = 5
_BADGE = 8
"""The radius of the disc that bears a run's number."""
_LANES = (_BADGE + 0.5, 17, 21)
"""How far right of a cell's middle each lane runs. All stay within the cell."""
_DOTS = "1 5"


class Stroke(NamedTuple):
    """A straight arrow between two places of the viewport. Of no length, it is an action on the spot."""

    start: Point
    end: Point
    colour: Colour
    lane: int = 0
    """The piece that acts has lane 0. Those that it moves keep further right."""
    is_move: bool = True

    @property
    def places(self) -> list[Point]:
        (x, y), (dx, dy) = self.start, (self.end[0] - self.start[0], self.end[1] - self.start[1])
        steps = math.gcd(dx, dy) or 1
        return [(x + dx // steps * step, y + dy // steps * step) for step in range(steps + 1)]


class Leg(NamedTuple):
    """Runs in a row that one board can show, each with its strokes."""

    runs: list[tuple[WalkthroughLine, list[Stroke]]]

    @property
    def places(self) -> list[Point]:
        return [end for _, strokes in self.runs for stroke in strokes for end in (stroke.start, stroke.end)]


def strokes_of(canvas: SvgBoard, frames: Sequence[Frame]) -> list[Stroke]:
    """What happens from the first frame to the last. The strokes of the piece that acts come first."""
    tracks: dict[str, list[Stroke]] = {}
    for before, frame in pairwise(frames):
        if (actor := find_actor(frame)) is None:
            continue
        was = {sprite.piece: sprite.at for sprite in before.scene.sprites if sprite.piece}
        others = (sprite for sprite in frame.scene.sprites if sprite.piece and sprite is not actor)
        for sprite in (actor, *others):
            start, end = canvas.view.place(was.get(sprite.piece, sprite.at)), canvas.view.place(sprite.at)
            is_move = start != end
            if not is_move and sprite is actor:
                dx, dy = OFFSETS.get(frame.direction, (0, 0))
                end = start[0] + dx, start[1] + dy
            if is_move or sprite is actor:
                track = tracks.setdefault(sprite.piece, [])
                _extend(
                    track, Stroke(start, end, sprite.look.colour, list(tracks).index(sprite.piece), is_move)
                )
    return [stroke for track in tracks.values() for stroke in track]


def _extend(track: list[Stroke], stroke: Stroke) -> None:
    if track and not track[-1].is_move and track[-1][:2] == stroke[:2]:
        track.pop()  # a kick, and then the same way again
    if track and track[-1].is_move and stroke.is_move:
        longer = track[-1]._replace(end=stroke.end)
        if stroke.start in longer.places[1:-1]:
            track[-1] = longer
            return
    track.append(stroke)


def legs_of(canvas: SvgBoard, replay: PlanFrames) -> list[Leg]:
    """One leg, unless the plan crosses itself."""
    runs = [(run, strokes_of(canvas, replay.frames[run.start : run.end + 1])) for run in replay.runs]
    passed = [place for _, strokes in runs for each in strokes if each.is_move for place in each.places[1:]]
    legs = _divide(canvas, runs, len(runs))
    if len(legs) == 1 and len(set(passed)) == len(passed):
        return legs
    return _divide(canvas, runs, _RUNS_IN_A_LEG)


def _divide(
    canvas: SvgBoard, runs: Sequence[tuple[WalkthroughLine, list[Stroke]]], longest: int
) -> list[Leg]:
    legs = [Leg([])]
    taken: set[Hashable] = set()
    badges: list[Spot] = []
    for run, strokes in runs:
        needed = {(stroke.lane, way) for stroke in strokes for way in pairwise(stroke.places)}
        badge = [_badge_spot(canvas, stroke) for stroke in strokes[:1]]
        is_crowded = any(math.dist(new, old) < 2 * _BADGE for new in badge for old in badges)
        if len(legs[-1].runs) == longest or needed & taken or is_crowded:
            legs.append(Leg([]))
            taken, badges = set(), []
        legs[-1].runs.append((run, strokes))
        taken |= needed
        badges += badge
    return legs


def _arrows(canvas: SvgBoard, strokes: Sequence[Stroke]) -> Iterator[str]:
    for stroke in strokes:
        if stroke.start != stroke.end:
            start, end = _in_lane(canvas, stroke)
            dashes = "4 4" if stroke.lane else "" if stroke.is_move else _DOTS
            yield arrow(toward(start, end, 8), toward(end, start, 8), stroke.colour, dashes=dashes)


def with_last_move(canvas: SvgBoard, frames: Sequence[Frame]) -> list[str]:
    """The last frame, with arrows for the way there. They go under the pieces, which are on top."""
    scene = frames[-1].scene
    parts = canvas.sprites(scene)
    under = len(parts) - sum(bool(sprite.piece) for sprite in scene.sprites)
    return [*parts[:under], *_arrows(canvas, strokes_of(canvas, frames)), *parts[under:]]


def draw_leg(canvas: SvgBoard, leg: Leg) -> Iterator[str]:
    for _, strokes in leg.runs:
        yield from _arrows(canvas, strokes)
    for run, strokes in leg.runs:
        if strokes:
            yield _badge(str(run.number), strokes[0].colour, _badge_spot(canvas, strokes[0]))


def route_legend(legs: Sequence[Leg]) -> list[tuple[str, str]]:
    strokes = [stroke for leg in legs for _, some in leg.runs for stroke in some]
    ends = (4, 24), (44, 24)
    kinds = (
        (strokes, arrow(*ends, "ink") + _badge("1", "ink", (18, 24)), "a step of the list"),
        ([each for each in strokes if each.lane], arrow(*ends, "ink", dashes="4 4"), "moved by another"),
        (
            [each for each in strokes if not each.is_move and each.start != each.end],
            arrow(*ends, "ink", dashes=_DOTS),
            "an action on the spot",
        ),
    )
    return [(icon, name) for found, icon, name in kinds if found]


def _badge(number: str, colour: Colour, spot: Spot) -> str:
    size = "badge" if len(number) < 3 else "badge long"
    return painted(
        colour, f'<circle class="halo" r="{_BADGE}"/>', text(number, (0, 3), f"{size} paper"), spot
    )


def _badge_spot(canvas: SvgBoard, stroke: Stroke) -> Spot:
    if stroke.start == stroke.end:
        x, y = canvas.middle_of(stroke.start)
        return x - 17, y + 17
    return toward(*_in_lane(canvas, stroke), canvas.pitch * 0.47)


def _in_lane(canvas: SvgBoard, stroke: Stroke) -> tuple[Spot, Spot]:
    """Keeping right sets the way there apart from the way back."""
    (x, y), (end_x, end_y) = canvas.middle_of(stroke.start), canvas.middle_of(stroke.end)
    share = _LANES[min(stroke.lane, len(_LANES) - 1)] / math.hypot(end_x - x, end_y - y)
    right, down = (y - end_y) * share, (end_x - x) * share
    return (x + right, y + down), (end_x + right, end_y + down)
