"""Draw a level as plain text for the header of an emitted program, with the name of each cell.

If the encoding numbers its cells, each cell shows its number and then the things on it. If the cells are
pairs ``(X, Y)``, the map has the values of X above it and those of Y on its left:

    ### ### ### ### ###             1 2 3 4 5
    ### 22H 23  24D ###          1  # # # # #
    ### ### ### ### ###          2  # @ $ . #
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from textwrap import wrap

from tileplan.errors import UsageError
from tileplan.model.game import POINTERS, Task
from tileplan.model.scene import Point, Sprite
from tileplan.printable import make_printable
from tileplan.reading.limits import MAX_CELLS

_LONGEST_FILLED_SPAN = 50
"""On a board that is wider or higher than this, the columns or rows without anything on them are left out."""
_LEGEND_WIDTH = 90
_NO_BREAK = "\0"


def draw_level_map(task: Task) -> list[str]:
    """Return the lines of a heading, the map and its legend, or no lines if the level has no picture."""
    game, rules, start, _ = task
    try:
        scene = game.display.make_scene(rules, start) if game.display.make_scene else None
    except UsageError:  # some rules cannot be replayed, and yet they can be emitted
        return []
    if scene is None or scene.is_empty:
        return []
    sprites_at: dict[Point, list[Sprite]] = defaultdict(list)
    for sprite in scene.sprites:
        sprites_at[sprite.at].append(sprite)
    columns, rows = (_choose_lines(values) for values in zip(*sprites_at, strict=True))
    if len(columns) * len(rows) > MAX_CELLS:
        return []
    if make_term := game.asp.make_cell_term:
        heading = "The level, with the number of each cell:"
        texts = {at: make_term(rules, at) + _draw_things(sprites) for at, sprites in sprites_at.items()}
        width = max(map(len, texts.values()))
        texts |= {
            at: sprites[0].appearance.glyph * width for at, sprites in sprites_at.items() if _is_wall(sprites)
        }
        table = [[texts.get((x, y), "") for x in columns] for y in rows]
    else:
        heading = "The level. Each cell is a pair (X, Y), with X along the top and Y down the side:"
        texts = {
            at: _draw_things(sprites) or sprites[-1].appearance.glyph for at, sprites in sprites_at.items()
        }
        empty = scene.backdrop.glyph if scene.backdrop else ""
        table = [
            ["", *map(str, columns)],
            *([str(y), *(texts.get((x, y), empty) for x in columns)] for y in rows),
        ]
    width = max(len(text) for row in table for text in row)
    lines = [" ".join(text.ljust(width) for text in row) for row in table]
    body = [*lines, "", *_draw_legend(scene.sprites)]
    return [heading, "", *(make_printable(f"  {line}".rstrip()) for line in body)]


def _choose_lines(values: Iterable[int]) -> Sequence[int]:
    """Return the columns or the rows to draw, given those on which something lies."""
    used = sorted(set(values))
    return range(used[0], used[-1] + 1) if used[-1] - used[0] < _LONGEST_FILLED_SPAN else used


def _is_wall(sprites: Sequence[Sprite]) -> bool:
    return all(sprite.appearance.shape == "wall" for sprite in sprites)


def _draw_things(sprites: Sequence[Sprite]) -> str:
    """Return the glyphs of what stands on a cell, the topmost first, each with the way that it faces."""
    things = (sprite for sprite in reversed(sprites) if not sprite.appearance.is_ground)
    return "".join(sprite.appearance.glyph + POINTERS.get(sprite.facing, "") for sprite in things)


def _draw_legend(sprites: Sequence[Sprite]) -> list[str]:
    """Return lines such as "H hero, B block, # wall"."""
    looks = dict.fromkeys(sprite.appearance for sprite in reversed(sprites))
    named = (look for look in looks if look.shape == "wall" or not look.is_ground)
    entries = (f"{look.glyph or '^ v < >'} {look.short_name}".replace(" ", _NO_BREAK) for look in named)
    return [
        line.replace(_NO_BREAK, " ")
        for line in wrap(",  ".join(entries), _LEGEND_WIDTH, break_on_hyphens=False)
    ]
