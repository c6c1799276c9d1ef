"""Tell the rows of Helltaker grids from the lines around them, and notice those that look like slips."""

import re
from collections.abc import Iterator, Sequence

from tileplan.printable import quote
from tileplan.reading.text import Line, is_number

SIGNS = "#HDBMKLSTUOPQ"
KNOWN = frozenset(SIGNS + SIGNS.lower() + " ")

_WORDS = r"\s*+#*+ *[A-Za-z]{2,}( +[A-Za-z]+)*"


def looks_like_a_row(text: str) -> bool:
    """True also of a row with a mistyped sign."""
    text = text.strip()
    strangers = [sign for sign in text if sign not in KNOWN]
    if not strangers:
        return not re.fullmatch(r"[A-Z][a-z]{2,}( +[A-Za-z]+)*", text)
    if re.search(r"^[;%/]|^[^#]*#+ ?[0-9]+$|(^|\s)[A-Za-z][a-z]{2}", text):
        return False
    return "#" in text or (len(strangers) == 1 and len(text) > 2 and not strangers[0].isdigit())


def rows_among(lines: Sequence[Line]) -> set[int]:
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
