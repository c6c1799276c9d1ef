"""Sokoban's support for the level generator.

tileplan reads, solves and checks Sokoban levels with encodings/sokoban.lp alone, as it does a user's game. So
this package defines no ``GAME``. Sokoban does have Python rules, in generator.py, but only the generator uses
them, to try out drafts quickly.

docs/games/sokoban.md describes the rules and the file format.
"""
