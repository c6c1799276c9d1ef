"""One self-contained page that replays plans."""

from collections.abc import Iterator
from itertools import takewhile
from string import Template

from tileplan.model.scene import Replay, Show
from tileplan.printable import printable
from tileplan.views.assets import asset, script_data
from tileplan.views.canvas import Canvas
from tileplan.views.marks import markup
from tileplan.views.route import with_last_move
from tileplan.views.viewport import actor_of, scenes_of, spending


def render(show: Show) -> Iterator[str]:
    scenes = scenes_of(show)
    canvas = Canvas(scenes)
    # What all frames begin with is drawn once. The rest is a stock of parts that frames pick from.
    scenery = (canvas.sprites(scene)[: sum(not each.piece for each in scene.sprites)] for scene in scenes)
    layers = zip(*scenery, strict=False)
    still = [layer[0] for layer in takewhile(lambda layer: len(set(layer)) == 1, layers)]
    stock: dict[str, int] = {}

    def frames(replay: Replay) -> Iterator[dict[str, object]]:
        for number, frame in enumerate(replay.frames):
            parts = with_last_move(canvas, replay.frames[max(0, number - 1) : number + 1])[len(still) :]
            # Before the first move, the piece that will make it is the one to watch.
            actor = actor_of(frame, "" if number else replay.frames[:2][-1].piece)
            yield {
                "focus": actor and canvas.centre(actor.at),
                "parts": [stock.setdefault(part, len(stock)) for part in parts],
                "story": printable(f"{frame.action}: {frame.story}") if number else "",
                "spending": spending(frame, show.budget),
                "notes": printable(" ".join(frame.scene.notes)),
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
    yield Template(asset("page.html")).substitute(
        title=markup(show.title),
        style=asset("drawing.css") + asset("common.css") + asset("page.css"),
        script=asset("follow.js") + asset("page.js"),
        width=canvas.width,
        height=canvas.height,
        still="".join([*canvas.board(), *still]),
        stock="".join(stock),
        legend=canvas.legend_items(),
        plans=script_data(plans),
    )
