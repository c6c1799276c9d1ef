"""The views, which draw scenes in a terminal, as SVG and as HTML. They know no game.

Read model/scene.py first, which defines what is drawn, and then `viewport`, which all views share.
Here, a *piece* is a sprite that the player moves. A board is a grid of cells, or a graph of linked *tiles*.

- Text: `terminal` draws boards and plans, and `screen` lays out the screen of ``tileplan play``.
- Parts of SVG: `shapes` draws one object, `svg_board` one scene, and `arrows` the moves of a plan.
- Results made of those parts: `svg` is a picture, `html` a page that replays plans, and `panel` the board in
  the studio, which is the level editor.

There are three kinds of coordinates. A *point* is the game's (x, y) of a cell. A *grid position* is the
column and row in which the viewport shows that cell, counted from 0. Both have the type `Point`. An
`SvgPoint` is in SVG's units.
"""

import json
from pathlib import Path


def read_asset(name: str, beside: str = __file__) -> str:
    """Return the text of a style sheet, script or template in the same folder as the file `beside`."""
    return Path(beside).with_name(name).read_text(encoding="utf-8")


def format_script_json(value: object) -> str:
    """Return JSON for a script element. Each ``<`` is escaped, so a user's text cannot close the element."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
