"""One self-contained page that replays plans."""

import json
from collections.abc import Iterator
from itertools import takewhile
from string import Template

from tileplan.model.scene import Replay, Show
from tileplan.printable import printable
from tileplan.views.canvas import Canvas, asset, markup
from tileplan.views.viewport import scenes_of, spending


def render(show: Show) -> Iterator[str]:
    scenes = scenes_of(show)
    canvas = Canvas(scenes)
    # What all frames begin with is drawn once. The rest is a stock of parts that frames pick from.
    layers = zip(*map(canvas.sprites, scenes), strict=False)
    still = [layer[0] for layer in takewhile(lambda layer: len(set(layer)) == 1, layers)]
    stock: dict[str, int] = {}

    def frames(replay: Replay) -> Iterator[dict[str, object]]:
        for number, frame in enumerate(replay.frames):
            last_move = canvas.route(replay.frames[max(0, number - 1) : number + 1], numbered=False)
            parts = canvas.sprites(frame.scene)[len(still) :]
            # The arrow goes under the pieces, which are on top.
            under = max(0, len(parts) - sum(bool(sprite.piece) for sprite in frame.scene.sprites))
            parts[under:under] = last_move
            yield {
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
            "frames": list(frames(replay)),
        }
        for number, replay in enumerate(show.replays, 1)
    ]
    icon = '<li><svg class="drawing" viewBox="0 0 48 48" aria-hidden="true">{}</svg><span>{}</span></li>'
    yield Template(asset("page.html")).substitute(
        title=markup(show.title),
        style=asset("drawing.css") + asset("page.css"),
        script=asset("page.js"),
        width=canvas.width,
        height=canvas.height,
        still="".join([*canvas.board(), *still]),
        stock="".join(stock),
        legend="".join(icon.format(*entry) for entry in canvas.legend()),
        plans=json.dumps(plans, separators=(",", ":")).replace("<", "\\u003c"),
    )
