"""Read a Lunar Lockout level: a title, perhaps a budget, and a board."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.games.lunar.rules import Lunar, state_of
from tileplan.model.game import ParsedLevel
from tileplan.printable import quote
from tileplan.reading.text import Line, check_grid_size, is_number, read_budget

_ROW = re.compile(r"[A-Za-z.*]+")

SPACED = r"\s*+\S(\s+\S)+"
WORD = r"[A-Z][a-z]{2,}\.*"

_REMARK = r"[;%/]|.*:|[0-9]+([.-][0-9]*)*$|(?=.*[0-9]).*[A-Za-z]{2}"


class _Row(NamedTuple):
    line: Line
    cells: str
    """With a dot for an empty cell, and no spaces."""


def read_level(lines: Sequence[Line]) -> ParsedLevel:
    first, *rest = lines
    title = first.text.strip()
    if rest and is_number(rest[0]):
        if len(rest) == 1:
            raise rest[0].error("no board follows the budget")
        return _board(_rows(rest[1:], rest[1:]))._replace(title=title, budget=read_budget(rest[0]))
    top, *rows = _rows(lines, rest or lines)
    if is_number(first):
        _board(rows or [top])  # advice on the number would not mend a board that is wrong
        raise first.error(f"{quote(title)} could be the title or the budget; put a title line above a budget")
    if not rows or _is_row(top, rows):
        return _board([top, *rows])
    if len(top.cells) != len(rows[0].cells) or not is_sparse(top.cells) or not title.strip("-"):
        return _board(rows)._replace(title=title)
    if not _is_board(rows):
        _board([top, *rows])  # the fault is more likely a mistyped first row
    doubt = f"line {first.number}: {quote(title)} looks like a row, but is read as the title"
    return _board(rows)._replace(title=title, warnings=(doubt,))


def _rows(lines: Sequence[Line], sample: Sequence[Line]) -> list[_Row]:
    """The sample, which has no title in it, shows whether cells are spaced and how empty ones are written."""
    is_spaced = 2 * sum(re.fullmatch(SPACED, line.text) is not None for line in sample) >= len(sample)
    has_dashes = any("-" in line.text for line in sample) and not any("." in line.text for line in sample)
    texts = (cells_in(line.text) if is_spaced else line.text.strip() for line in lines)
    return [
        _Row(line, text.replace("-", ".") if has_dashes else text)
        for line, text in zip(lines, texts, strict=True)
    ]


def _is_row(first: _Row, rest: Sequence[_Row]) -> bool:
    """Whether a file begins with its board, having no title."""
    text = first.cells
    if not _ROW.fullmatch(text) or re.fullmatch(WORD, first.line.text.strip()):
        return False
    if len(text) != len(rest[0].cells):
        # A row of the wrong length is a fault to report, not a title.
        return not text.isalpha() and not re.search("[A-Za-z]{3}", text)
    if not text.isalpha():
        return True
    if not _is_board([first, *rest]):
        return False
    if _is_board(rest) and text.isupper() == "".join(row.cells for row in rest).isupper():
        raise first.line.error(
            f"{quote(text)} could be the title or a row of robots; put a title line above a row"
        )
    return not _is_board(rest)


def _is_board(rows: Sequence[_Row]) -> bool:
    try:
        _board(rows)
    except LevelError:
        return False
    return True


def _refusal(row: _Row, x: int, cause: str) -> LevelError:
    text = row.line.text
    is_spaced = len(row.cells) < len(text.strip())
    columns = [index for index, sign in enumerate(text, 1) if not sign.isspace()]
    return row.line.error(cause, columns[x] if is_spaced else columns[0] + x)


def _board(rows: Sequence[_Row]) -> ParsedLevel:
    width, height, top = len(rows[0].cells), len(rows), rows[0].line
    check_grid_size([row.line for row in rows], width)
    found: dict[str, int] = {}
    for y, row in enumerate(rows):
        for x, sign in enumerate(row.cells):
            if sign == ".":
                continue
            if not _ROW.fullmatch(sign):
                signs = "letters, '*' for the port, and either '.' or '-' for an empty cell"
                raise _refusal(row, x, f"unknown sign {quote(sign)}; Lunar Lockout has only {signs}")
            if sign.upper() in found:
                raise _refusal(
                    row, x, "a second port (*)" if sign == "*" else f"a second robot {sign.upper()}"
                )
            found[sign.upper()] = y * width + x
        if len(row.cells) != width:
            raise row.line.error(
                f"the board is not a rectangle: this row has {len(row.cells)} cells, the first {width}"
            )
    port = found.pop("*", None)
    if port is None and (width % 2 == 0 or height % 2 == 0):
        raise top.error(f"a {width} by {height} board has no centre; mark the port with *")
    red = "R" if "R" in found else "X"
    if red not in found:
        raise top.error("the board that starts here has no red robot (R, or else X)")
    robots = red + "".join(sorted(found.keys() - {red}))
    rules = Lunar(width, height, width * height // 2 if port is None else port, robots)
    return ParsedLevel(rules, state_of(tuple(found[robot] for robot in robots)))


def cells_in(text: str) -> str:
    return "".join(text.split())


def find_rows(lines: Sequence[Line]) -> set[int]:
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
