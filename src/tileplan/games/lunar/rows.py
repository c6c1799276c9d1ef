"""Tell the rows of Lunar Lockout boards from the lines around them."""

import re
from collections.abc import Sequence

from tileplan.reading.text import Line

SPACED = r"\s*+\S(\s+\S)+"
WORD = r"[A-Z][a-z]{2,}\.*"

_REMARK = r"[;%/]|.*:|[0-9]+([.-][0-9]*)*$|(?=.*[0-9]).*[A-Za-z]{2}"


def cells_in(text: str) -> str:
    return "".join(text.split())


def rows_among(lines: Sequence[Line]) -> set[int]:
    cells = {line.number: cells_in(line.text) for line in lines if _could_be_a_row(line.text.strip())}
    rows = set()
    for number, text in cells.items():
        beside = [cells[other] for other in (number - 1, number + 1) if other in cells]
        is_underline = not text.strip("-") and any("." in other and is_sparse(other) for other in beside)
        fits = any(len(other) == len(text) and _has_empty_cells(other) for other in beside)
        # A word above a board may be its title, but one at its end is a row of robots.
        if not is_underline and (
            is_sparse(text) or (fits and (_has_empty_cells(text) or number + 1 not in cells))
        ):
            rows.add(number)
    return rows


def _could_be_a_row(text: str) -> bool:
    has_words = cells_in(text) != text and not re.fullmatch(SPACED, text)
    return not re.match(_REMARK, text) and (not has_words or not re.search("[A-Za-z0-9]{2}|[0-9]", text))


def _has_empty_cells(text: str) -> bool:
    return re.search("[.*-]", text) is not None and not re.fullmatch(WORD, text)


def is_sparse(text: str) -> bool:
    return 3 * sum(map(text.count, ".*-")) >= len(text) and not re.search("[A-Z][a-z]{2}", text)
