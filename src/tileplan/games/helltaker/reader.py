"""Read a Helltaker level, which is a title, a budget and a grid. The title and the budget may be missing.

Most signs are letters, so a word can look like a row of the grid. The heuristics here tell rows from titles
and comments, both within one level and in a file that has several. They get no blank lines, so a gap in
the line numbers shows where blank lines were.

A mod may add signs. The argument `added_signs` maps each of them to the usual sign that it counts as.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from tileplan.games.helltaker.rules import HelltakerRules, HelltakerState, make_bit_set
from tileplan.model.game import FileFormat, ParsedLevel
from tileplan.model.scene import Point
from tileplan.printable import make_printable, quote
from tileplan.reading.text import (
    GridLayout,
    Line,
    check_grid_size,
    is_number,
    measure_indentation,
    read_budget,
)

_SIGNS = "#HDBMKLSTUOPQ"
KNOWN_SIGNS = frozenset(_SIGNS + _SIGNS.lower() + " ")

_CAPITALIZED_WORDS = r"[A-Z][a-z]{2,}( +[A-Za-z]+)*"
"""Text, even if all its letters are signs: ``Doom`` and ``Spooks loom``, but not ``BOSS`` or ``H B D``."""
_PROSE = r"^[;%/]|^[^#]*#+ ?[0-9]+$|(^|\s)[A-Za-z][a-z]{2}"
"""Marks of text in a line with unknown signs: a leading ``;``, ``%`` or ``/``, a final ``#3``, or a word."""
_COMMENT = r"\s*+#*+ *[A-Za-z]{2,}( +[A-Za-z]+)*"
"""A row that may be meant as a comment: ``# todo`` and ``BOSS``, but not ``#BB#`` or ``B M``."""


def make_file_format(added_signs: Mapping[str, str]) -> FileFormat:
    """Return how Helltaker's files are read and split into levels."""
    layout = GridLayout(partial(find_rows, added_signs=added_signs), needs_budget=True)
    return FileFormat(partial(read_level, added_signs=added_signs), layout)


def read_level(lines: Sequence[Line], added_signs: Mapping[str, str]) -> ParsedLevel:
    """Return the level in the lines of a file, or raise LevelError."""
    title, budget, rows = read_header(lines, added_signs)
    rules, start = read_grid(rows, added_signs)
    return ParsedLevel(rules, start, title, budget, tuple(_list_warnings(rows)))


def locate_added_signs(lines: Sequence[Line], added_signs: Mapping[str, str]) -> dict[Point, str]:
    """Return the added sign on each cell of a level that has one."""
    _, _, rows = read_header(lines, added_signs)
    margin = measure_indentation(rows)
    signs = (((x, y), sign) for y, row in enumerate(rows) for x, sign in enumerate(row.text[margin:]))
    return {point: sign for point, sign in signs if sign in added_signs}


def read_header(
    lines: Sequence[Line], added_signs: Mapping[str, str]
) -> tuple[str | None, int | None, Sequence[Line]]:
    """Return the title and the budget, each None if it is missing, and the rows, or raise LevelError."""
    masked = _mask_added_signs(lines[:2], added_signs)
    if len(lines) > 1 and is_number(lines[1]):
        title, budget_line, rows = lines[0].text.strip(), lines[1], lines[2:]
    elif is_number(lines[0]):
        title, budget_line, rows = None, lines[0], lines[1:]
    elif _looks_like_row(masked[0].text) and not _starts_with_title(lines, masked):
        return None, None, lines
    elif len(lines) > 1 and _looks_like_row(masked[1].text):
        return lines[0].text.strip(), None, lines[1:]
    else:
        line = lines[1] if len(lines) > 1 else lines[0]
        raise line.make_error(f"expected the budget, a whole number, but found {quote(line.text.strip())}")
    if not rows:
        raise budget_line.make_error("no grid follows the budget")
    return title, read_budget(budget_line), rows


def read_grid(rows: Sequence[Line], added_signs: Mapping[str, str]) -> tuple[HelltakerRules, HelltakerState]:
    """Return the rules and the start state for the rows of a grid, or raise LevelError."""
    margin = measure_indentation(rows)
    width = max(len(row.text) for row in rows) - margin
    check_grid_size(rows, width)
    cells_by_sign = _group_cells_by_sign(rows, margin, width, added_signs)

    def find_cells(signs: str) -> frozenset[int]:
        return frozenset(cell for sign in signs for cell in cells_by_sign[sign])

    if not cells_by_sign["H"]:
        raise rows[0].make_error("the grid that starts here has no hero (H)")
    if not cells_by_sign["D"]:
        raise rows[0].make_error("the grid that starts here has no demoness (D)")
    rules = HelltakerRules(
        width=width,
        height=len(rows),
        floor=find_cells(" HBMKLSTUOPQ"),
        demonesses=find_cells("D"),
        keys=find_cells("K"),
        spikes=find_cells("SO"),
        traps=(find_cells("UQ"), find_cells("TP")),
    )
    [hero] = cells_by_sign["H"]
    blocks, mobs, locks = (make_bit_set(find_cells(signs)) for signs in ("BOPQ", "M", "L"))
    return rules, (hero, blocks, mobs, locks, False, False)


def _group_cells_by_sign(
    rows: Sequence[Line], margin: int, width: int, added_signs: Mapping[str, str]
) -> dict[str, list[int]]:
    """Map each upper-case sign to its cells. Raise LevelError for a wrong sign or a second hero."""
    cells_by_sign: dict[str, list[int]] = defaultdict(list)
    for y, row in enumerate(rows):
        for x, written in enumerate(row.text[margin:].ljust(width)):
            sign, column = added_signs.get(written, written), margin + x + 1
            if sign == "\t":
                raise row.make_error(
                    "a tab inside a row could stand for any number of cells; use spaces", column
                )
            if sign not in KNOWN_SIGNS:
                choices = make_printable(" ".join(dict.fromkeys([*_SIGNS, *added_signs])))
                raise row.make_error(f"unknown sign {quote(sign)}; use {choices} or a space", column)
            if sign in "Hh" and cells_by_sign["H"]:
                raise row.make_error("a second hero (H); a level has exactly one", column)
            cells_by_sign[sign.upper()].append(y * (width + 1) + x)
    return cells_by_sign


def find_rows(lines: Sequence[Line], added_signs: Mapping[str, str]) -> set[int]:
    """Return the numbers of the lines that are rows of a grid, in a file that may have several levels."""
    lines = _mask_added_signs(lines, added_signs)
    rows = {line.number for line in lines if _looks_like_row(line.text)}
    if is_number(lines[0]):
        return rows  # the levels have no titles, so a line above a budget is the previous level's last row
    # The line above a budget is a title even if it is spelled with signs, such as BOSS. It stays a row if it
    # has a wall and only signs, or if it has more blank lines below it than above it.
    far_above = Line(-len(lines), "")
    for before, line, after in zip([far_above, *lines], lines, lines[1:], strict=False):
        is_nearer_to_before = line.number - before.number < after.number - line.number
        is_surely_row = "#" in line.text and KNOWN_SIGNS.issuperset(line.text)
        if is_number(after) and not is_nearer_to_before and not is_surely_row:
            rows.discard(line.number)
    return rows


def _mask_added_signs(lines: Sequence[Line], added_signs: Mapping[str, str]) -> Sequence[Line]:
    """Return the lines with a usual letter for each added sign, so that the heuristics know it as a sign."""
    if not added_signs:
        return lines
    table = {ord(sign): "b" if sign.islower() else "B" for sign in added_signs.keys() - KNOWN_SIGNS}
    return [line if is_number(line) else line._replace(text=line.text.translate(table)) for line in lines]


def _looks_like_row(text: str) -> bool:
    """Return whether a line looks like a row. A mistyped row counts, so that its mistake is reported.

    Rows: ``#H B  ##``, ``H B D``, ``BOSS``, and the mistyped ``#H X D#`` and ``HBXD``.
    Not rows: ``Doom``, ``First kick``, ``; easy``, ``#3``, ``B2`` and ``EASY``.
    """
    text = text.strip()
    unknown = [sign for sign in text if sign not in KNOWN_SIGNS]
    if not unknown:
        return not re.fullmatch(_CAPITALIZED_WORDS, text)
    if re.search(_PROSE, text):
        return False
    return "#" in text or (len(unknown) == 1 and len(text) > 2 and not unknown[0].isdigit())


def _starts_with_title(lines: Sequence[Line], masked: Sequence[Line]) -> bool:
    """Return whether a first line that looks like a row is a title. Raise LevelError if it could be either.

    ``BOSS`` is a title above a solid wall such as ``#####``, since a row outside the wall would be useless.
    ``BOSSY`` is a title anywhere, since Y is not a sign. ``BOSS`` above ``#H D#`` is refused.
    """
    first, *rest = (line.text.strip() for line in lines)
    if not rest or not re.fullmatch("[A-Za-z]{3,}( [A-Za-z]+)*", first):
        return False
    if _is_solid_wall(lines[1]) or not KNOWN_SIGNS.issuperset(masked[0].text.strip()):
        return True
    raise lines[0].make_error(f"{quote(first)} could be the title or a row; put a budget line above the grid")


def _list_warnings(rows: Sequence[Line]) -> Iterator[str]:
    """Yield a warning for a grid with spaces between its cells (``# H B D #``), and for each comment."""
    margin = measure_indentation(rows)
    texts = [row.text[margin:] for row in rows]
    is_every_second_column_blank = not any(text[1::2].strip() for text in texts)
    if is_every_second_column_blank and any(re.search("# [#A-Za-z]", text) for text in texts):
        yield f"line {rows[0].number}: the cells look separated by spaces, which count as floor"
    for row in _find_comments(rows):
        yield f"line {row.number}: {quote(row.text.strip())} looks like a comment, but is read as a row"


def _find_comments(rows: Sequence[Line]) -> list[Line]:
    """Return the rows that are probably comments whose letters all happen to be signs.

    Such a row consists of words, and has no hero. Either it has lower-case letters in an upper-case grid
    (``# todo``), or it is above the top wall or below the bottom wall (``TODO`` below ``#####``).
    """
    candidates = {row for row in rows if re.fullmatch(_COMMENT, row.text) and "h" not in row.text.lower()}
    grid = [row for row in rows if row not in candidates]
    is_grid_upper_case = "".join(row.text for row in grid).isupper()
    top, bottom = grid[0], grid[-1]
    return [
        row
        for row in sorted(candidates)
        if (is_grid_upper_case and not row.text.isupper())
        or (row.number < top.number and _is_solid_wall(top))
        or (row.number > bottom.number and _is_solid_wall(bottom))
    ]


def _is_solid_wall(row: Line) -> bool:
    return set(row.text.strip()) == {"#"}
