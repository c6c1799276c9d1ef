"""Read a Game About Squares level: one square, goal or arrow a line."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tileplan.games.squares.rules import Squares
from tileplan.model.game import ParsedLevel
from tileplan.model.notation import split_words
from tileplan.model.scene import Point
from tileplan.printable import quote
from tileplan.reading.limits import MAX_CELLS, MAX_COORDINATE
from tileplan.reading.text import Line

_FACINGS = {"^": "u", "v": "d", "V": "d", "<": "l", ">": "r"}
_PLACE = re.compile(r"([-+]?[0-9]+)\s*,\s*([-+]?[0-9]+)\s*(.*)")


class Thing(NamedTuple):
    line: Line
    name: str
    at: Point
    facing: str


def read_level(lines: Sequence[Line]) -> ParsedLevel:
    squares: dict[str, Thing] = {}
    goals: dict[str, Thing] = {}
    arrows: dict[Point, str] = {}
    taken: set[Point] = set()
    things = things_in(lines)
    if len(things) > MAX_CELLS:
        raise things[MAX_CELLS].line.error(f"more than the limit of {MAX_CELLS:,} squares, goals and arrows")
    for thing in things:
        line, name, at, facing = thing
        if name in _FACINGS and not facing:
            if arrows.setdefault(at, _FACINGS[name]) != _FACINGS[name]:
                raise line.error(f"a second arrow on the cell {at[0]},{at[1]}")
            continue
        if name in _FACINGS:
            raise line.error(f"{quote(name)} is an arrow, and an arrow's line ends after its cell")
        kind, same_kind = ("square", squares) if facing else ("goal", goals)
        if name in same_kind:
            raise line.error(
                f"a second {kind} for {quote(name)}; the first is on line {same_kind[name].line.number}"
            )
        same_kind[name] = thing
        if facing and at in taken:
            raise line.error(f"two squares on one cell, {at[0]},{at[1]}")
        if facing:
            taken.add(at)
    for name, goal in goals.items():
        if name not in squares:
            raise goal.line.error(f"the goal for {quote(name)} has no square of that colour")
    if not goals:
        raise lines[0].error("the level has no goal, such as Red:2,2")
    _check_names(squares)

    def span(values: Sequence[int]) -> range:
        return range(min(values) - len(squares), max(values) + len(squares) + 1)

    rules = Squares(
        colours=tuple(squares),
        goals=tuple(goals[name].at if name in goals else None for name in squares),
        arrows=arrows,
        columns=span([thing.at[0] for thing in things]),
        rows=span([thing.at[1] for thing in things]),
    )
    cells = tuple(rules.cell(square.at) for square in squares.values())
    return ParsedLevel(rules, (cells, "".join(square.facing for square in squares.values())))


def things_in(lines: Sequence[Line]) -> list[Thing]:
    return [_thing(line, text) for line in lines if (text := line.text.split("//")[0].strip())]


def _thing(line: Line, text: str) -> Thing:
    name, _, place = text.rpartition(":")
    match = _PLACE.fullmatch(place.strip().replace("\u2212", "-"))
    if match is None or not split_words(name):
        raise line.error(f"expected a line like 'Red:0,0 v', 'Red:2,2' or '>:0,2', but found {quote(text)}")
    x, y, facing = match.groups()
    if facing and facing not in _FACINGS:
        raise line.error(f"unknown direction {quote(facing)}; use ^ v < or >")
    for coordinate in (x, y):
        if len(coordinate) > 20 or abs(int(coordinate)) > MAX_COORDINATE:
            raise line.error(f"the coordinate {quote(coordinate)} is beyond the limit of ±{MAX_COORDINATE:,}")
    return Thing(line, " ".join(name.lower().split()), (int(x), int(y)), _FACINGS.get(facing, ""))


def _check_names(squares: dict[str, Thing]) -> None:
    """Plans are written with spaces, so names of several words must not run into each other."""
    by_words: dict[tuple[str, ...], str] = {}
    for name, square in squares.items():
        if (other := by_words.setdefault(split_words(name), name)) != name:
            raise square.line.error(f"a plan could not tell {quote(name)} from {quote(other)}")
    first_words = {parts[0] for parts in by_words}
    sizes = sorted({len(parts) for parts in by_words})
    for parts, name in by_words.items():
        for size in sizes[: sizes.index(len(parts))]:
            if parts[size] in first_words and parts[:size] in by_words:
                shorter = by_words[parts[:size]]
                raise squares[name].line.error(
                    f"a plan could not tell {quote(name)} from {quote(shorter)} and more"
                )
