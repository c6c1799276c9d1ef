"""Read a Helltaker level: a title, a budget and a grid. A draft may lack the first two."""

import re
from collections import defaultdict
from collections.abc import Sequence

from tileplan.games.helltaker.rows import KNOWN, SIGNS, doubts_about, looks_like_a_row
from tileplan.games.helltaker.rules import Helltaker, State, bits
from tileplan.model.game import Reading
from tileplan.printable import quote
from tileplan.reading.text import Line, check_grid_size, indentation, is_number, read_budget


def read(lines: Sequence[Line]) -> Reading:
    title, budget, rows = read_header(lines)
    return Reading(*read_grid(rows), title, budget, tuple(doubts_about(rows, indentation(rows))))


def read_grid(rows: Sequence[Line]) -> tuple[Helltaker, State]:
    margin = indentation(rows)
    width = max(len(row.text) for row in rows) - margin
    check_grid_size(rows, width)
    found = _cells_by_sign(rows, margin, width)

    def cells(signs: str) -> frozenset[int]:
        return frozenset(cell for sign in signs for cell in found[sign])

    if not found["H"]:
        raise rows[0].error("the grid that starts here has no hero (H)")
    if not found["D"]:
        raise rows[0].error("the grid that starts here has no demoness (D)")
    rules = Helltaker(
        width=width,
        height=len(rows),
        floor=cells(" HBMKLSTUOPQ"),
        demonesses=cells("D"),
        keys=cells("K"),
        spikes=cells("SO"),
        traps=(cells("UQ"), cells("TP")),
    )
    start = (found["H"][0], bits(cells("BOPQ")), bits(cells("M")), bits(cells("L")), False, False)
    return rules, start


def read_header(lines: Sequence[Line]) -> tuple[str | None, int | None, Sequence[Line]]:
    if len(lines) > 1 and is_number(lines[1]):
        title, budget, rows = lines[0].text.strip(), lines[1], lines[2:]
    elif is_number(lines[0]):
        title, budget, rows = None, lines[0], lines[1:]
    elif looks_like_a_row(lines[0].text) and not _is_a_name(lines):
        return None, None, lines
    elif len(lines) > 1 and looks_like_a_row(lines[1].text):
        return lines[0].text.strip(), None, lines[1:]
    else:
        place = lines[min(1, len(lines) - 1)]
        raise place.error(f"expected the budget, a whole number, but found {quote(place.text.strip())}")
    if not rows:
        raise budget.error("no grid follows the budget")
    return title, read_budget(budget), rows


def _is_a_name(lines: Sequence[Line]) -> bool:
    """Whether a first line such as BOSS is a title. Above a solid wall it could be no row that matters."""
    first, *rest = (line.text.strip() for line in lines)
    if not rest or not re.fullmatch("[A-Za-z]{3,}( [A-Za-z]+)*", first):
        return False
    if set(rest[0]) == {"#"} or not KNOWN.issuperset(first):
        return True
    raise lines[0].error(f"{quote(first)} could be the title or a row; put a budget line above the grid")


def _cells_by_sign(rows: Sequence[Line], margin: int, width: int) -> dict[str, list[int]]:
    found: dict[str, list[int]] = defaultdict(list)
    for y, row in enumerate(rows):
        for x, sign in enumerate(row.text[margin:].ljust(width)):
            column = margin + x + 1
            if sign == "\t":
                raise row.error("a tab inside a row could stand for any number of cells; use spaces", column)
            if sign not in KNOWN:
                raise row.error(f"unknown sign {quote(sign)}; use {' '.join(SIGNS)} or a space", column)
            if sign in "Hh" and found["H"]:
                raise row.error("a second hero (H); a level has exactly one", column)
            found[sign.upper()].append(y * (width + 1) + x)
    return found
