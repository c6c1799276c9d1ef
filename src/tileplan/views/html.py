"""Make one self-contained web page that replays a level's plans.

The template is page.html, and page.js steps through the frames. To keep the page small, everything is stored
once, in a table, and is referred to by its index there:

- A *fragment* is the SVG of one sprite or one arrow.
- A *group* lists the fragments of one layer, or the arrows of one move.
- A *picture* lists groups, and has the words that go with a move.
- A *status* has the words that depend on the cost so far.

A frame is a picture and a status. The lowest layers, which all scenes share, are drawn as the background.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import takewhile
from string import Template
from typing import Generic, TypeVar

from tileplan.model.frames import find_actor
from tileplan.model.scene import Frame, Layer, PlanFrames, Point, Presentation, Scene
from tileplan.printable import make_printable
from tileplan.views import format_script_json, read_asset
from tileplan.views.arrows import draw_moves
from tileplan.views.shapes import escape_text
from tileplan.views.svg_board import SvgBoard
from tileplan.views.viewport import describe_cost, list_scenes

Entry = TypeVar("Entry", bound=Hashable)


class _Table(dict[Entry, int], Generic[Entry]):
    """Numbers its entries. ``table[entry]`` is the index of the entry, which is added if it is new."""

    def __missing__(self, entry: Entry) -> int:
        index = self[entry] = len(self)
        return index


def render(presentation: Presentation) -> Iterator[str]:
    """Yield the HTML of the page."""
    scenes = list_scenes(presentation)
    board = SvgBoard(scenes)
    encoder = _FrameEncoder(board, scenes, presentation.budget)
    plans = [
        {
            "name": f"Plan {number}, cost {plan.frames[-1].spent}: {plan.text}",
            "differences": _describe_differences(plan),
            "failure": f"The plan is {plan.failure}." if plan.failure else "",
            "runs": [line._asdict() for line in plan.walkthrough],
            "frames": list(encoder.encode_frames(plan)),
        }
        for number, plan in enumerate(presentation.plans, 1)
    ]
    tables = {"groups": [*encoder.groups], "pictures": [*encoder.pictures], "statuses": [*encoder.statuses]}
    yield Template(read_asset("page.html")).substitute(
        title=escape_text(presentation.title),
        style=read_asset("drawing.css") + read_asset("common.css") + read_asset("page.css"),
        script=read_asset("follow.js") + read_asset("page.js"),
        width=board.width,
        height=board.height,
        background="".join([*board.draw_background(), *board.draw_sprites(Scene(encoder.shared_layers))]),
        fragments="".join(encoder.fragments),
        legend=board.draw_html_legend(),
        plans=format_script_json({"plans": plans, **tables}),
    )


class _FrameEncoder:
    """Turns frames into indices, and fills the tables that the indices refer to."""

    def __init__(self, board: SvgBoard, scenes: Sequence[Scene], budget: int | None) -> None:
        self._board, self._budget = board, budget
        self.fragments = _Table[str]()
        self.groups = _Table[tuple[int, ...]]()
        self.pictures = _Table[tuple[object, ...]]()
        self.statuses = _Table[tuple[str, str]]()
        self._find_glyph_cells = cache(_find_glyph_cells)
        self._encode_layer_once = cache(self._encode_layer)
        self.shared_layers = self._find_shared_layers(scenes)

    def encode_frames(self, plan: PlanFrames) -> Iterator[tuple[int, int]]:
        """Yield the picture and the status of each frame. page.js unpacks both by position."""
        first_piece = plan.frames[1].piece if len(plan.frames) > 1 else ""
        for number, frame in enumerate(plan.frames):
            # At the start, the view follows the piece that will make the first move.
            actor = find_actor(frame, "" if number else first_piece)
            picture = (
                self._encode_scene(plan.frames[max(0, number - 1) : number + 1]),
                self._board.locate_point(actor.at) if actor else None,
                make_printable(f"{frame.action}: {frame.description}") if number else "",
                make_printable(" ".join(frame.scene.notes)),
            )
            status = describe_cost(frame, self._budget), f"Won at cost {frame.spent}." if frame.won else ""
            yield self.pictures[picture], self.statuses[status]

    def _encode_scene(self, frames: Sequence[Frame]) -> tuple[int, ...]:
        """Return the groups of the last frame. The arrows from the frame before it lie under the pieces."""
        layers = [layer for layer in frames[-1].scene.layers[len(self.shared_layers) :] if layer.sprites]
        groups = [
            self._encode_layer_once(layer, self._find_hidden_glyphs(layer, layers[index + 1 :]))
            for index, layer in enumerate(layers)
        ]
        first_piece = sum(not layer.has_pieces for layer in layers)
        groups.insert(first_piece, self._encode_group(draw_moves(self._board, frames)))
        return tuple(groups)

    def _encode_layer(self, layer: Layer, hidden_glyphs: frozenset[Point]) -> int:
        return self._encode_group(self._board.draw_stack(layer.sprites, hidden_glyphs))

    def _encode_group(self, fragments: Iterable[str]) -> int:
        return self.groups[tuple(self.fragments[fragment] for fragment in fragments)]

    def _find_hidden_glyphs(self, layer: Layer, layers_above: Sequence[Layer]) -> frozenset[Point]:
        """Return the cells on which both the layer and one above it have a sprite with a glyph."""
        cells = self._find_glyph_cells(layer)
        return frozenset().union(*(cells & self._find_glyph_cells(above) for above in layers_above if cells))

    def _find_shared_layers(self, scenes: Sequence[Scene]) -> tuple[Layer, ...]:
        """Return the lowest layers, up to the first that differs between scenes or has pieces or glyphs."""
        versions_by_height = zip(*(scene.layers for scene in scenes), strict=False)

        def is_shared(versions: tuple[Layer, ...]) -> bool:
            first = versions[0]
            return len(set(versions)) == 1 and not first.has_pieces and not self._find_glyph_cells(first)

        return tuple(versions[0] for versions in takewhile(is_shared, versions_by_height))


def _find_glyph_cells(layer: Layer) -> frozenset[Point]:
    return frozenset(sprite.at for sprite in layer.sprites if sprite.appearance.shows_glyph)


def _describe_differences(plan: PlanFrames) -> str:
    """Return a sentence on what sets a plan's strategy apart from the first, or nothing for the first."""
    return f"Compared with plan 1, it {'; '.join(plan.differences)}." if plan.differences else ""
