"""Make one self-contained web page that replays a level's plans.

The template is page.html, and page.js steps through the frames. To keep the page small, each fragment of SVG
is stored once, and a frame is a list of indices of fragments.
"""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from string import Template

from tileplan.model.scene import PlanFrames, Presentation, Scene
from tileplan.printable import make_printable
from tileplan.views import format_script_json, read_asset
from tileplan.views.arrows import draw_last_frame
from tileplan.views.shapes import escape_text
from tileplan.views.svg_board import SvgBoard
from tileplan.views.viewport import describe_cost, find_actor, list_scenes


def render(presentation: Presentation) -> Iterator[str]:
    """Yield the HTML of the page."""
    scenes = list_scenes(presentation)
    board = SvgBoard(scenes)
    static_sprites = _draw_static_sprites(board, scenes)
    fragment_indices: dict[str, int] = {}

    def encode_frames(plan: PlanFrames) -> Iterator[dict[str, object]]:
        """Yield each frame as page.js reads it, and give an index to each fragment that is new."""
        first_piece = plan.frames[1].piece if len(plan.frames) > 1 else ""
        for number, frame in enumerate(plan.frames):
            fragments = draw_last_frame(board, plan.frames[max(0, number - 1) : number + 1])
            del fragments[: len(static_sprites)]
            # At the start, the view follows the piece that will make the first move.
            actor = find_actor(frame, "" if number else first_piece)
            yield {
                "focus": board.locate_point(actor.at) if actor else None,
                "parts": [fragment_indices.setdefault(each, len(fragment_indices)) for each in fragments],
                "story": make_printable(f"{frame.action}: {frame.description}") if number else "",
                "spending": describe_cost(frame, presentation.budget),
                "notes": make_printable(" ".join(frame.scene.notes)),
                "outcome": f"Won at cost {frame.spent}." if frame.won else "",
            }

    plans = [
        {
            "name": f"Plan {number}, cost {plan.frames[-1].spent}: {plan.text}",
            "failure": f"The plan is {plan.failure}." if plan.failure else "",
            "runs": [line._asdict() for line in plan.walkthrough],
            "frames": list(encode_frames(plan)),
        }
        for number, plan in enumerate(presentation.plans, 1)
    ]
    yield Template(read_asset("page.html")).substitute(
        title=escape_text(presentation.title),
        style=read_asset("drawing.css") + read_asset("common.css") + read_asset("page.css"),
        script=read_asset("follow.js") + read_asset("page.js"),
        width=board.width,
        height=board.height,
        background="".join([*board.draw_background(), *static_sprites]),
        fragments="".join(fragment_indices),
        legend=board.draw_html_legend(),
        plans=format_script_json(plans),
    )


def _draw_static_sprites(board: SvgBoard, scenes: Sequence[Scene]) -> list[str]:
    """Return the SVG of the first sprites in drawing order that all scenes share. The page draws them once.

    Pieces are never included, since the arrows of a move must be drawn under them.
    """
    drawn = (board.draw_sprites(scene)[: sum(not each.piece for each in scene.sprites)] for scene in scenes)
    versions_by_index = zip(*drawn, strict=False)
    return [versions[0] for versions in takewhile(lambda each: len(set(each)) == 1, versions_by_index)]
