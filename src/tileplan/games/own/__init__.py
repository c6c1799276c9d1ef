"""Games that are played by their ASP alone: a user's game, a built-in game with added rules, and Sokoban.

A level of such a game is a file of facts, a grid, or a level in the format of a built-in game. For a grid,
the encoding says what each *sign* (a character) means. The fact ``sign("$", box).`` says that ``$`` puts the
*thing* ``box`` on its cell. From the signs alone, this package also derives a picture, a palette for the
editor, what the level generator must know, and the *pieces*. Those are the things that ``tileplan explain``
takes away one by one, to see whether they matter. A value of type `Cell` is the things on a cell, and a
`Point` is its position.

A *mod* is a file of rules that adds signs to a built-in game (``signs.py`` says how one is recognised).
``standalone.py`` makes the task of a program that was written for plain clingo, and not on the skeleton.

Read ``assembly.py`` first. It joins a level and the ASP files into a task. docs/own-games.md describes the
same matters for users, and docs/glossary.md defines terms such as skeleton, tuning, guard and draft.
"""
