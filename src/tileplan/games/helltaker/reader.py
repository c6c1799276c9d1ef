"""Read a Helltaker level: a title, a budget and a grid."""

from collections import defaultdict
from collections.abc import Sequence

from tileplan.games.helltaker.rules import Helltaker, bits
from tileplan.model.game import Reading
from tileplan.printable import quote
from tileplan.reading.text import Line, check_grid_size, indentation, is_number, read_budget

_SIGNS = "#HDBMKLSTUOPQ"
_KNOWN = frozenset(_SIGNS + _SIGNS.lower() + " ")


def read(lines: Sequence[Line]) -> Reading:
    title, budget, rows = _header(lines)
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
    return Reading(rules, start, title, budget)


def _header(lines: Sequence[Line]) -> tuple[str | None, int, Sequence[Line]]:
    if len(lines) > 1 and is_number(lines[1]):
        title, budget, rows = lines[0].text.strip(), lines[1], lines[2:]
    elif is_number(lines[0]):
        title, budget, rows = None, lines[0], lines[1:]
    else:
        place = lines[0] if len(lines) == 1 or "##" in lines[0].text else lines[1]
        raise place.error(f"expected the budget, a whole number, but found {quote(place.text.strip())}")
    if not rows:
        raise budget.error("no grid follows the budget")
    return title, read_budget(budget), rows


def _cells_by_sign(rows: Sequence[Line], margin: int, width: int) -> dict[str, list[int]]:
    found: dict[str, list[int]] = defaultdict(list)
    for y, row in enumerate(rows):
        for x, sign in enumerate(row.text[margin:].ljust(width)):
            column = margin + x + 1
            if sign == "\t":
                raise row.error("a tab inside a row could stand for any number of cells; use spaces", column)
            if sign not in _KNOWN:
                raise row.error(f"unknown sign {quote(sign)}; use {' '.join(_SIGNS)} or a space", column)
            if sign in "Hh" and found["H"]:
                raise row.error("a second hero (H); a level has exactly one", column)
            found[sign.upper()].append(y * (width + 1) + x)
    return found
