"""The studio, a level editor that runs in the browser, with the local server behind it.

A *pack* is the file that is being edited, and a *document* is one of its levels. The user *paints* a
document's *drawing*, a grid of cells, with the brushes of the game's *palette* (`model/palette.py`). A *free*
cell, ``?``, is one for the generator to fill. A *draft* is a pack together with its undo history and the
player's moves. The page holds the draft, and a request brings only the documents that it is about.
docs/glossary.md explains *sketch* and *worker*.

Read `app.py` first, which has the routes. A route reads its request with `fields.py`, has `workbench.py` do
the work, and answers through `streaming.py`. The workbench relies on these modules:

- `document.py` describes one level, `editor.py` changes it, and `view.py` draws it.
- `pack.py` splits a file into documents, and `read_back.py` makes sure that they join into a readable file.
- `assess.py` analyses a level, and `play.py` plays it.
- `rule_files.py` follows the user's files of rules as they change.

`drafts.py` keeps copies of the drafts on disk. `server.py` listens, and keeps other sites and users out.

The page is `studio.html` with the JavaScript files, of which `editor.js` is the one to read first.
"""
