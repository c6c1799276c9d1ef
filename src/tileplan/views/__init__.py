"""The views, which draw scenes in a terminal, as SVG and as HTML. They know no game.

Read model/scene.py first, which defines what is drawn, and then `viewport`, which all views share.

- Text: `terminal` draws boards and plans, and `screen` fits a game in play on the terminal.
- Parts of SVG: `shapes` draws one object, `svg_board` one scene, and `arrows` the moves of a plan.
- Results made of those parts: `svg` is a picture, `html` a page that replays plans, and `panel` the board in
  the studio.
- This module reads the style sheets, scripts and templates for those results, and embeds JSON in a page.

There are three kinds of coordinates. A *point* is a cell as the game numbers it. A *grid position* is the
column and row in which the viewport shows that cell, counted from 0. An `SvgPoint` is in SVG's units.
"""

import json
from pathlib import Path


def read_asset(name: str, beside: str = __file__) -> str:
    """Return the text of a style sheet, script or template that is in the same folder as `beside`."""
    return Path(beside).with_name(name).read_text(encoding="utf-8")


def format_script_json(value: object) -> str:
    """Return JSON for a script element. Each ``<`` is escaped, so a user's text cannot close the element."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
