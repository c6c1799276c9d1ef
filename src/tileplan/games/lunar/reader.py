"""Read a Lunar Lockout level: a title, perhaps a budget, and a board."""

import re
from collections.abc import Sequence

from tileplan.errors import LevelError
from tileplan.games.lunar.rules import Lunar, state_of
from tileplan.model.game import Reading
from tileplan.printable import quote
from tileplan.reading.text import Line, check_grid_size, is_number, read_budget

_ROW = re.compile(r"[A-Za-z.*]+")
_WORD = re.compile(r"[A-Z][a-z]{2,}\.*")


def read(lines: Sequence[Line]) -> Reading:
    first, *rest = lines
    title = first.text.strip()
    if rest and is_number(rest[0]):
        if len(rest) == 1:
            raise rest[0].error("no board follows the budget")
        return _board(rest[1:])._replace(title=title, budget=read_budget(rest[0]))
    if is_number(first):
        raise first.error(f"{quote(title)} could be the title or the budget; put a title line above a budget")
    if not rest or _is_row(first, rest):
        return _board(lines)
    return _board(rest)._replace(title=title)


def _is_row(first: Line, rest: Sequence[Line]) -> bool:
    """Whether a file begins with its board, having no title."""
    text = first.text.strip()
    if not _ROW.fullmatch(text) or _WORD.fullmatch(text):
        return False
    if len(text) != len(rest[0].text.strip()):
        # A row of the wrong length is a fault to report, not a title.
        return not text.isalpha() and not re.search("[A-Za-z]{3}", text)
    if not text.isalpha():
        return True
    if not _is_board([first, *rest]):
        return False
    if _is_board(rest) and text.isupper() == "".join(row.text for row in rest).isupper():
        raise first.error(
            f"{quote(text)} could be the title or a row of robots; put a title line above a row"
        )
    return not _is_board(rest)


def _is_board(rows: Sequence[Line]) -> bool:
    try:
        _board(rows)
    except LevelError:
        return False
    return True


def _board(rows: Sequence[Line]) -> Reading:
    width, height = len(rows[0].text.strip()), len(rows)
    check_grid_size(rows, width)
    found: dict[str, int] = {}
    for y, row in enumerate(rows):
        text = row.text.strip()
        for x, sign in enumerate(text):
            if sign == ".":
                continue
            column = len(row.text) - len(text) + x + 1
            if not _ROW.fullmatch(sign):
                raise row.error(f"unknown sign {quote(sign)}; use a letter, '.' or '*'", column)
            if sign.upper() in found:
                raise row.error(
                    "a second port (*)" if sign == "*" else f"a second robot {sign.upper()}", column
                )
            found[sign.upper()] = y * width + x
        if len(text) != width:
            raise row.error(
                f"the board is not a rectangle: this row has {len(text)} cells, the first {width}"
            )
    port = found.pop("*", None)
    if port is None and (width % 2 == 0 or height % 2 == 0):
        raise rows[0].error(f"a {width} by {height} board has no centre; mark the port with *")
    red = "R" if "R" in found else "X"
    if red not in found:
        raise rows[0].error("the board that starts here has no red robot (R, or else X)")
    robots = red + "".join(sorted(found.keys() - {red}))
    rules = Lunar(width, height, width * height // 2 if port is None else port, robots)
    return Reading(rules, state_of(tuple(found[robot] for robot in robots)))
