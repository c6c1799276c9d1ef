"""The studio, a level editor that runs in the browser, with the local server behind it.

A *document* is the level that is being edited: the text of its file and, if possible, its *drawing*, a grid
of cells that the user *paints* with brushes. The game's *palette* (`model/palette.py`) has the brushes, and
converts between drawing and text. A *free* cell, ``?``, is one for the generator to fill. docs/glossary.md
explains *draft*, *sketch* and *worker*. The server stores no documents: a request brings the one it is about.

Read `app.py` first, which has the routes. A route reads its request with `fields.py`, has `workbench.py` do
the work, and answers through `streaming.py`. The workbench relies on `document.py` for editing, `assess.py`
for analysing and `play.py` for playing. `server.py` listens, and keeps other sites and other users out.

The page is `studio.html` with the JavaScript files, of which `editor.js` is the one to read first.
"""
