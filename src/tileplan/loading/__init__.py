"""Turn the name of a level, such as a path or ``microban:3``, into a `Level`.

Read `load.py` first, which joins the steps. `options.py` checks the user's arguments, `locate.py` finds the
files that a name stands for, and `parse.py` turns a text into a *task*: the level with the rules of its game.
`level.py` defines the class that the library's users get.

A *collection* is a set of levels that tileplan knows by name, such as ``microban``. A *file of rules* is ASP
from the user: the encoding of a whole game (``--game``), or an addition to a game (``--rules``).
"""
