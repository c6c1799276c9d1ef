"""Read a Game About Squares level, which has one square, goal or arrow on each line."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tileplan.games.squares.rules import SquaresRules
from tileplan.model.game import ParsedLevel
from tileplan.model.notation import split_words
from tileplan.model.scene import Point
from tileplan.printable import quote
from tileplan.reading.limits import MAX_CELLS, MAX_COORDINATE
from tileplan.reading.text import Line

_DIRECTION_BY_SIGN = {"^": "u", "v": "d", "V": "d", "<": "l", ">": "r"}
_POINT_AND_REST = re.compile(r"([-+]?[0-9]+)\s*,\s*([-+]?[0-9]+)\s*(.*)")


class SquaresEntry(NamedTuple):
    """One line of a level file: a square (``Red:0,0 v``), a goal (``Red:2,2``) or an arrow (``>:0,2``)."""

    line: Line
    name: str
    """The text before the colon, in lower case. It is a colour, or one of ``^ v < >`` for an arrow."""
    point: Point
    facing: str
    """The direction that a square faces. It is empty for a goal and for an arrow."""


def read_level(lines: Sequence[Line]) -> ParsedLevel:
    """Return the level in the lines of a file, or raise LevelError."""
    entries = read_entries(lines)
    if len(entries) > MAX_CELLS:
        raise entries[MAX_CELLS].line.make_error(
            f"more than the limit of {MAX_CELLS:,} squares, goals and arrows"
        )
    squares: dict[str, SquaresEntry] = {}
    goals: dict[str, SquaresEntry] = {}
    arrows: dict[Point, str] = {}
    occupied: set[Point] = set()
    for entry in entries:
        line, name, point, facing = entry
        x, y = point
        if name in _DIRECTION_BY_SIGN:
            if facing:
                raise line.make_error(f"{quote(name)} is an arrow, and an arrow's line ends after its cell")
            if arrows.setdefault(point, _DIRECTION_BY_SIGN[name]) != _DIRECTION_BY_SIGN[name]:
                raise line.make_error(f"a second arrow on the cell {x},{y}")
            continue
        kind, same_kind = ("square", squares) if facing else ("goal", goals)
        if name in same_kind:
            raise line.make_error(
                f"a second {kind} for {quote(name)}; the first is on line {same_kind[name].line.number}"
            )
        same_kind[name] = entry
        if facing:
            if point in occupied:
                raise line.make_error(f"two squares on one cell, {x},{y}")
            occupied.add(point)
    for name, goal in goals.items():
        if name not in squares:
            raise goal.line.make_error(f"the goal for {quote(name)} has no square of that colour")
    if not goals:
        raise lines[0].make_error("the level has no goal, such as Red:2,2")
    _check_names(squares)

    # The original game's board has no edge. Ours is the rectangle around all entries, plus a margin on each
    # side. docs/games/squares.md says what this means for the answers.
    margin = len(squares)
    xs, ys = zip(*(entry.point for entry in entries), strict=True)
    rules = SquaresRules(
        colours=tuple(squares),
        goals=tuple(goals[name].point if name in goals else None for name in squares),
        arrows=arrows,
        columns=range(min(xs) - margin, max(xs) + margin + 1),
        rows=range(min(ys) - margin, max(ys) + margin + 1),
    )
    cells = tuple(rules.get_cell(square.point) for square in squares.values())
    facings = "".join(square.facing for square in squares.values())
    return ParsedLevel(rules, (cells, facings))


def read_entries(lines: Sequence[Line]) -> list[SquaresEntry]:
    """Return an entry for each line that is more than a ``//`` comment, or raise LevelError."""
    entries = []
    for line in lines:
        text, _, _ = line.text.partition("//")
        if text := text.strip():
            entries.append(_read_entry(line, text))
    return entries


def _read_entry(line: Line, text: str) -> SquaresEntry:
    """Read the text of a line without its comment.

    Accepted: ``Red:0,0 v``, ``Dark Red : -1, +2`` and ``>:0,2``.
    Refused: ``Red 0,0``, ``:0,0``, ``Red:0`` and ``Red:0,0 down``.
    """
    name, _, after_colon = text.rpartition(":")
    match = _POINT_AND_REST.fullmatch(after_colon.strip().replace("\u2212", "-"))  # the Unicode minus sign
    if match is None or not split_words(name):
        raise line.make_error(
            f"expected a line like 'Red:0,0 v', 'Red:2,2' or '>:0,2', but found {quote(text)}"
        )
    x, y, sign = match.groups()
    if sign and sign not in _DIRECTION_BY_SIGN:
        raise line.make_error(f"unknown direction {quote(sign)}; use ^ v < or >")
    for coordinate in (x, y):
        # The length is tested first, because int() refuses a number with thousands of digits.
        if len(coordinate) > 20 or abs(int(coordinate)) > MAX_COORDINATE:
            raise line.make_error(
                f"the coordinate {quote(coordinate)} is beyond the limit of ±{MAX_COORDINATE:,}"
            )
    name = " ".join(name.lower().split())
    return SquaresEntry(line, name, (int(x), int(y)), _DIRECTION_BY_SIGN.get(sign, ""))


def _check_names(squares: dict[str, SquaresEntry]) -> None:
    """Raise LevelError if the names of the squares could make a plan ambiguous.

    A plan separates its actions by spaces or commas. So the name ``a b`` is refused if the level also has the
    name ``a,b``, or both ``a`` and ``b``. It is accepted if the only other name is ``a``.
    """
    name_by_words: dict[tuple[str, ...], str] = {}
    for name, square in squares.items():
        if (other := name_by_words.setdefault(split_words(name), name)) != name:
            raise square.line.make_error(f"a plan could not tell {quote(name)} from {quote(other)}")
    first_words = {first for first, *_ in name_by_words}
    lengths = sorted({len(words) for words in name_by_words})
    for words, name in name_by_words.items():
        shorter_lengths = lengths[: lengths.index(len(words))]
        for length in shorter_lengths:
            # The name may be ambiguous if it begins with another name, and its next word could begin a name.
            if words[length] in first_words and words[:length] in name_by_words:
                shorter = name_by_words[words[:length]]
                raise squares[name].line.make_error(
                    f"a plan could not tell {quote(name)} from {quote(shorter)} and more"
                )
