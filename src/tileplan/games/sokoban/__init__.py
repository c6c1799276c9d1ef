"""Sokoban's support for the level generator.

tileplan reads, solves and checks Sokoban levels with encodings/sokoban.lp alone, like a game that a user
wrote. So, unlike other games' packages, this one defines no `Game`. Sokoban does have Python rules, in
generator.py, but only the generator uses them, to try out candidate levels quickly.

docs/games/sokoban.md describes the rules and the file format.
"""
