"""The views, which draw scenes in a terminal, as SVG and as HTML. They know no game.

Read model/scene.py first, which defines what is drawn, and then `viewport`, which all views share.

- Text: `terminal` draws boards and plans, and `screen` fits a game in play on the terminal.
- Parts of SVG: `shapes` draws one object, `svg_board` one scene, and `arrows` the moves of a plan.
- Results made of those parts: `svg` is a picture, `html` a page that replays plans, and `panel` the board in
  the studio.

There are three kinds of coordinates. A *point* is a cell as the game numbers it. A *grid position* is the
column and row in which the viewport shows that cell, counted from 0. An `SvgPoint` is in SVG's units.
"""
