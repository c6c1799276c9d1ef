"""This module names the benchmarks' puzzles, which are levels of games that are written only in ASP.

The puzzles are not part of the project. The option --puzzles gives the folder that holds them.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

from level_files import ROOT, find_level_files

# For each puzzle, its level, its game and any further rules. Relative paths are in the folder of puzzles.
_FILES = {
    "tray18": ["tray18.lp", "slide.lp"],
    "stacks12": ["stacks12.lp", "stacks.lp"],
    "hanoi10": ["hanoi10.lp", "hanoi.lp"],
    "hanoi12": ["hanoi12.lp", "hanoi.lp"],
    "lights5": ["lights5.txt", ROOT / "examples" / "lights" / "lights.lp"],
    "korf79": ["korf79.lp", "tiles.lp"],
    "korf79+manhattan": ["korf79.lp", "tiles.lp", "manhattan.lp"],
    "items28": ["items28.lp", "collect.lp"],
    "pegs": ["english.txt", "pegs.lp"],
    "klotski": ["klotski.txt", "klotski.lp"],
}


class Case(NamedTuple):
    """A case is a level together with the options that load it."""

    name: str
    arguments: list[object]


def add_case_options(parser: argparse.ArgumentParser, default_names: list[str]) -> None:
    """Add the arguments that `find_cases` reads."""
    levels_help = f"levels, or these puzzles: {', '.join(_FILES)}"
    parser.add_argument("levels", nargs="*", default=default_names, help=levels_help)
    parser.add_argument("--puzzles", type=Path, metavar="FOLDER", help="without it, the puzzles are left out")


def find_cases(arguments: argparse.Namespace) -> list[Case]:
    """Return a case for each level and each puzzle that the command line names."""
    cases = []
    for name in arguments.levels:
        if name not in _FILES:
            cases += [Case(level.name, [level.path]) for level in find_level_files([name])]
        elif arguments.puzzles:
            level, game, *rules = (arguments.puzzles / file for file in _FILES[name])
            cases.append(Case(name, [level, "--game", game, *(f"--rules={file}" for file in rules)]))
    return cases
