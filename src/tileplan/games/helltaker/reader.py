"""Read a Helltaker level: a title, a budget and a grid. A draft may lack the first two."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from tileplan.games.helltaker.rules import Helltaker, State, bits
from tileplan.model.game import ParsedLevel
from tileplan.printable import quote
from tileplan.reading.text import Line, check_grid_size, is_number, measure_indentation, read_budget

SIGNS = "#HDBMKLSTUOPQ"
KNOWN = frozenset(SIGNS + SIGNS.lower() + " ")

_WORDS = r"\s*+#*+ *[A-Za-z]{2,}( +[A-Za-z]+)*"


def read_level(lines: Sequence[Line]) -> ParsedLevel:
    title, budget, rows = read_header(lines)
    return ParsedLevel(*read_grid(rows), title, budget, tuple(doubts_about(rows, measure_indentation(rows))))


def read_grid(rows: Sequence[Line]) -> tuple[Helltaker, State]:
    margin = measure_indentation(rows)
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


def looks_like_a_row(text: str) -> bool:
    """True also of a row with a mistyped sign."""
    text = text.strip()
    strangers = [sign for sign in text if sign not in KNOWN]
    if not strangers:
        return not re.fullmatch(r"[A-Z][a-z]{2,}( +[A-Za-z]+)*", text)
    if re.search(r"^[;%/]|^[^#]*#+ ?[0-9]+$|(^|\s)[A-Za-z][a-z]{2}", text):
        return False
    return "#" in text or (len(strangers) == 1 and len(text) > 2 and not strangers[0].isdigit())


def find_rows(lines: Sequence[Line]) -> set[int]:
    rows = {line.number for line in lines if looks_like_a_row(line.text)}
    if not is_number(lines[0]):
        # The line above a budget is a title, even if it is spelled with signs.
        for before, line, after in zip([Line(-len(lines), ""), *lines], lines, lines[1:], strict=False):
            is_nearer = after.number - line.number <= line.number - before.number
            if is_number(after) and is_nearer and not ("#" in line.text and KNOWN.issuperset(line.text)):
                rows.discard(line.number)
    return rows


def doubts_about(rows: Sequence[Line], margin: int) -> Iterator[str]:
    texts = [row.text[margin:] for row in rows]
    if not any(text[1::2].strip() for text in texts) and any(
        re.search("# [#A-Za-z]", text) for text in texts
    ):
        yield f"line {rows[0].number}: the cells look separated by spaces, which count as floor"
    for row in _comments_among(rows):
        yield f"line {row.number}: {quote(row.text.strip())} looks like a comment, but is read as a row"


def _comments_among(rows: Sequence[Line]) -> list[Line]:
    """Words that happen to be made of signs: in another case than the grid, or outside its walls."""
    words = {row for row in rows if re.fullmatch(_WORDS, row.text) and "h" not in row.text.lower()}
    grid = [row for row in rows if row not in words]
    is_upper = "".join(row.text for row in grid).isupper()
    first, last = grid[0], grid[-1]
    return [
        row
        for row in sorted(words)
        if (is_upper and not row.text.isupper())
        or (row < first and _is_wall(first))
        or (row > last and _is_wall(last))
    ]


def _is_wall(row: Line) -> bool:
    return set(row.text.strip()) == {"#"}
