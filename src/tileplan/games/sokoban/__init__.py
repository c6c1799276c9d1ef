"""Sokoban's file formats, and its support for the level generator and the studio.

tileplan solves and checks Sokoban levels with encodings/sokoban.lp alone, like a game that a user wrote. So,
unlike other games' packages, this one defines no `Game`. Sokoban does have Python rules, in generator.py, but
only the generator uses them, to try out candidate levels quickly.

A board is written in XSB, the usual signs such as ``#``, ``@`` and ``$``. The format SOK adds titles, notes
and run lengths to it, and SLC wraps it in XML.

Read `reader.py` first. It gets the levels of a text file from `sok.py`, and those of an XML file from
`slc.py`. `lines.py` says which lines look like rows, `board.py` what the rows mean, `titles.py` which title
belongs to which board, and `solutions.py` which lines are saved moves.

docs/games/sokoban.md describes the rules and the formats.
"""
