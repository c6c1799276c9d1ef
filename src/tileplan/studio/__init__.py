"""The studio, a level editor that runs in the browser, with the local server behind it.

A *document* is the level that is being edited: the text of its file and, if it can be painted, its *drawing*,
which is a grid of cells. The page sends the whole document with every request, so the server keeps no state.

Read `app.py` first, which has the routes. A route reads its request with `fields.py`, has `workbench.py` do
the work, and answers through `streaming.py`. The workbench relies on `document.py` for editing, `assess.py`
for analysing and `play.py` for playing. `server.py` listens, and keeps other sites and other users out.

The page is `studio.html` with the JavaScript files, of which `editor.js` is the one to read first.
"""
