"""One picture: the level, with the first plan's route on it."""

from collections.abc import Iterator
from textwrap import wrap

from tileplan.model.scene import Show
from tileplan.printable import counted, printable
from tileplan.views.canvas import Canvas, asset, markup, route_legend

_MARGIN, _LINE, _ENTRY, _LEGEND_WIDTH = 16, 20, 32, 300
_ZOOM = 1.4  # so that the route's numbers can be small beside a cell, and still be read
_LETTER_WIDTH = 8  # enough for 14px text


def render(show: Show) -> Iterator[str]:
    replay = show.replays[0]
    frames = replay.frames
    canvas = Canvas([frame.scene for frame in frames])
    legend = canvas.legend() + route_legend(frames)
    board_width, board_height = round(canvas.width * _ZOOM), round(canvas.height * _ZOOM)
    width = board_width + _LEGEND_WIDTH + 3 * _MARGIN
    top = 2 * _MARGIN + _LINE
    bottom = top + max(board_height, len(legend) * _ENTRY)

    captions = [*frames[0].scene.notes, *([] if show.budget is None else [f"Budget: {show.budget}."])]
    if replay.text:
        captions.append(
            f"Plan ({counted(len(frames) - 1, 'action')}, cost {frames[-1].spent}): {replay.text}"
        )
    if replay.failure:
        captions.append(f"The plan is {replay.failure}.")
    lines = [
        line for text in captions for line in wrap(printable(text), (width - 2 * _MARGIN) // _LETTER_WIDTH)
    ]
    height = bottom + len(lines) * _LINE + _MARGIN + 8

    yield f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing" role="img" viewBox="0 0 {width} {height}"'
    yield f' width="{width}" height="{height}" font-size="14">'
    yield f"<title>{markup(show.title)}</title><style>{asset('drawing.css')}</style>"
    yield f'<rect class="paper" width="{width}" height="{height}"/>'
    yield f'<text x="{_MARGIN}" y="{_MARGIN + _LINE}" class="title">{markup(show.title)}</text>'
    yield f'<g transform="translate({_MARGIN} {top}) scale({_ZOOM})">'
    yield from (*canvas.board(), *canvas.sprites(frames[0].scene), *canvas.route(frames), "</g>")
    for row, (icon, name) in enumerate(legend):
        yield f'<g transform="translate({board_width + 2 * _MARGIN} {top + row * _ENTRY})">'
        yield f'<g transform="scale(.58)">{icon}</g><text x="36" y="19">{name}</text></g>'
    for row, line in enumerate(lines, 1):
        yield f'<text x="{_MARGIN}" y="{bottom + row * _LINE + 4}">{markup(line)}</text>'
    yield "</svg>"
