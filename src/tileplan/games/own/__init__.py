"""Games that are played by their ASP alone: a user's own, a built-in one with a user's rules, and Sokoban.

A level of such a game is a file of facts, a grid, or a level in the format of a built-in game. For a grid,
the encoding says what each *sign* (a character) means. The fact ``sign("$", box).`` says that ``$`` puts the
*thing* ``box`` on its cell. From the signs alone, this package also derives a picture, the pieces that
``explain`` takes away, a palette for the editor, and support for the generator.

Read ``assembly.py`` first. It joins a level and the ASP files into a task. docs/own-games.md describes the
same matters for users.
"""
