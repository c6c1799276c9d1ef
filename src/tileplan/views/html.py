"""One self-contained page that replays plans."""

from collections.abc import Iterator
from itertools import takewhile
from string import Template

from tileplan.model.scene import PlanFrames, Presentation
from tileplan.printable import make_printable
from tileplan.views.assets import read_asset, to_script_json
from tileplan.views.canvas import SvgBoard
from tileplan.views.route import with_last_move
from tileplan.views.shapes import markup
from tileplan.views.viewport import describe_cost, find_actor, scenes_of


def render(show: Presentation) -> Iterator[str]:
    scenes = scenes_of(show)
    canvas = SvgBoard(scenes)
    # What all frames begin with is drawn once. The rest is a stock of parts that frames pick from.
    scenery = (canvas.sprites(scene)[: sum(not each.piece for each in scene.sprites)] for scene in scenes)
    layers = zip(*scenery, strict=False)
    still = [layer[0] for layer in takewhile(lambda layer: len(set(layer)) == 1, layers)]
    stock: dict[str, int] = {}

    def frames(replay: PlanFrames) -> Iterator[dict[str, object]]:
        for number, frame in enumerate(replay.frames):
            parts = with_last_move(canvas, replay.frames[max(0, number - 1) : number + 1])[len(still) :]
            # Before the first move, the piece that will make it is the one to watch.
            actor = find_actor(frame, "" if number else replay.frames[:2][-1].piece)
            yield {
                "focus": actor and canvas.centre(actor.at),
                "parts": [stock.setdefault(part, len(stock)) for part in parts],
                "story": make_printable(f"{frame.action}: {frame.story}") if number else "",
                "spending": describe_cost(frame, show.budget),
                "notes": make_printable(" ".join(frame.scene.notes)),
                "outcome": f"Won at cost {frame.spent}." if frame.won else "",
            }

    plans = [
        {
            "name": f"Plan {number}, cost {replay.frames[-1].spent}: {replay.text}",
            "failure": replay.failure and f"The plan is {replay.failure}.",
            "runs": [run._asdict() for run in replay.runs],
            "frames": list(frames(replay)),
        }
        for number, replay in enumerate(show.replays, 1)
    ]
    yield Template(read_asset("page.html")).substitute(
        title=markup(show.title),
        style=read_asset("drawing.css") + read_asset("common.css") + read_asset("page.css"),
        script=read_asset("follow.js") + read_asset("page.js"),
        width=canvas.width,
        height=canvas.height,
        still="".join([*canvas.board(), *still]),
        stock="".join(stock),
        legend=canvas.legend_items(),
        plans=to_script_json(plans),
    )
