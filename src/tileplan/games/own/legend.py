"""Tell a grid game's pieces from its terrain, by its signs and its fluents."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tileplan.games.own.grid import Signs
from tileplan.lp.skeleton import HOLDS
from tileplan.lp.statements import rules_of
from tileplan.model.source import File

_ON_A_CELL = r"(\w+)\((?:[A-Z]\w*|\(.*\))\)"  # box(C) or box((X,Y))


class Legend(NamedTuple):
    signs: Signs
    cells: Mapping[str, tuple[str, ...]]
    """What each sign puts besides the floor, sorted."""
    pieces: frozenset[str]
    """The things that stand on the floor or move, and are no wall."""


def legend_of(signs: Signs, files: Sequence[File]) -> Legend:
    things = {sign: set(each) for sign, each in signs.items()}

    def likeness_to_a_floor(sign: str) -> tuple[int, bool, bool]:
        return sum(things[sign] <= each for each in things.values()), "floor" in things[sign], sign in " ."

    floor = things[max(things, key=likeness_to_a_floor)]
    cells = {sign: tuple(sorted(each - floor if floor <= each else each)) for sign, each in things.items()}
    standing = {thing for each in things.values() if floor <= each for thing in each}
    pieces = (standing | moving_things(files)) - floor - {"wall", *cells.get("#", ())}
    return Legend(dict(signs), cells, frozenset(pieces))


def moving_things(files: Sequence[File]) -> set[str]:
    """The names of the fluents that may stand on a cell."""
    heads = (head for rule in rules_of(files) for head in rule.heads)
    fluents = (head.arguments[0].text for head in heads if head.predicate == HOLDS)
    return {found[1] for fluent in fluents if (found := re.fullmatch(_ON_A_CELL, fluent))}
