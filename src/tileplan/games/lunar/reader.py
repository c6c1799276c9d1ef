"""Read a Lunar Lockout level, which is a title, a budget and a board. Only the board is required.

Any letter can be a robot, so a word can look like a row of the board. The heuristics here tell rows from
titles and comments, both within one level and in a file that has several. docs/glossary.md defines
*budget* and *sign*.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.games.lunar.rules import LunarRules, choose_red_robot, make_state
from tileplan.model.game import ParsedLevel
from tileplan.printable import quote
from tileplan.reading.text import Line, check_grid_size, is_number, read_budget

_KNOWN_SIGNS = re.compile(r"[A-Za-z.*]+")

_SPACED_SIGNS = r"\s*+\S(\s+\S)+"
"""Single signs with spaces between them: ``R . . Y``, but not ``R..Y`` or ``R. .Y``."""
_CAPITALIZED_WORD = r"[A-Z][a-z]{2,}\.*"
"""A capital, two or more small letters, any dots: ``Easy`` and ``Easy...``, but not ``EASY`` or ``Ro...``."""
_NOT_A_ROW = r"[;%/]|.*:|[0-9]+([.-][0-9]*)*$|(?=.*[0-9]).*[A-Za-z]{2}"
"""A comment (``; easy``, ``Author: me``), a number (``1.2``) or a title (``Puzzle 2``), but not ``R.1..``."""


class _LunarRow(NamedTuple):
    """A line of the file, read as a row of the board."""

    line: Line
    signs: str
    """One character for each cell, with a dot for an empty one."""


def read_level(lines: Sequence[Line]) -> ParsedLevel:
    """Return the level in the lines of a file, or raise LevelError."""
    first, *rest = lines
    title = first.text.strip()
    if rest and is_number(rest[0]):
        budget_line, *board_lines = rest
        if not board_lines:
            raise budget_line.make_error("no board follows the budget")
        level = _read_board(_make_rows(board_lines, sample=board_lines))
        return level._replace(title=title, budget=read_budget(budget_line))
    # There is no budget line, so the first line is either the title or the top row.
    top, *rows = _make_rows(lines, sample=rest or lines)
    if is_number(first):
        _read_board(rows or [top])  # raise any error in the board first: adding a title would not mend it
        raise first.make_error(
            f"{quote(title)} could be the title or the budget; put a title line above a budget"
        )
    if not rows or _is_top_row(top, rows):
        return _read_board([top, *rows])
    is_only_dashes = not title.strip("-")
    if len(top.signs) != len(rows[0].signs) or not _is_sparse(top.signs) or is_only_dashes:
        return _read_board(rows)._replace(title=title)
    # The first line has the shape of a row, but contains a wrong sign. An example is "R.?..".
    if not _is_valid_board(rows):
        _read_board([top, *rows])  # raise the error for the wrong sign, which is the likelier fault
    warning = f"line {first.number}: {quote(title)} looks like a row, but is read as the title"
    return _read_board(rows)._replace(title=title, warnings=(warning,))


def _make_rows(lines: Sequence[Line], sample: Sequence[Line]) -> list[_LunarRow]:
    """Return the lines as rows, without spaces between the cells and with dots for the empty cells.

    Spaces are removed only if at least half of the `sample` lines are spaced. Dashes become dots only if the
    `sample` has dashes and no dots. So the `sample` should leave out a line that may be the title.
    """
    spaced_lines = sum(re.fullmatch(_SPACED_SIGNS, line.text) is not None for line in sample)
    is_spaced = 2 * spaced_lines >= len(sample)
    uses_dashes = any("-" in line.text for line in sample) and not any("." in line.text for line in sample)
    rows = []
    for line in lines:
        signs = remove_spaces(line.text) if is_spaced else line.text.strip()
        rows.append(_LunarRow(line, signs.replace("-", ".") if uses_dashes else signs))
    return rows


def _is_top_row(first: _LunarRow, rest: Sequence[_LunarRow]) -> bool:
    """Return whether a file's first line is a row and not a title. Raise LevelError if it could be either.

    Above rows of five cells, ``R..Y.`` is a row, and so is the too short ``R..Y``. ``Puzzle 2``, ``Hard.``
    and ``EASY`` are titles. ``ABCDE`` is a row if the board is valid with it and invalid without it. If both
    boards are valid, the case decides: ``ABCDE`` is a title if the robots below it are in lower case, and
    raises the error if they are in upper case too.
    """
    signs = first.signs
    if not _KNOWN_SIGNS.fullmatch(signs) or re.fullmatch(_CAPITALIZED_WORD, first.line.text.strip()):
        return False
    if len(signs) != len(rest[0].signs):
        # Unless the line looks like a word, it counts as a row, so that its wrong length is reported.
        return not signs.isalpha() and not re.search("[A-Za-z]{3}", signs)
    if not signs.isalpha():
        return True
    if not _is_valid_board([first, *rest]):
        return False
    if not _is_valid_board(rest):
        return True
    if signs.isupper() == "".join(row.signs for row in rest).isupper():
        raise first.line.make_error(
            f"{quote(signs)} could be the title or a row of robots; put a title line above a row"
        )
    return False


def _is_valid_board(rows: Sequence[_LunarRow]) -> bool:
    try:
        _read_board(rows)
    except LevelError:
        return False
    return True


def _read_board(rows: Sequence[_LunarRow]) -> ParsedLevel:
    """Return the level on a board, without a title or a budget, or raise LevelError."""
    width, height, top_line = len(rows[0].signs), len(rows), rows[0].line
    check_grid_size([row.line for row in rows], width)
    cell_by_sign: dict[str, int] = {}
    for y, row in enumerate(rows):
        for x, sign in enumerate(row.signs):
            if sign == ".":
                continue
            if not _KNOWN_SIGNS.fullmatch(sign):
                known = "letters, '*' for the port, and either '.' or '-' for an empty cell"
                raise _make_cell_error(row, x, f"unknown sign {quote(sign)}; Lunar Lockout has only {known}")
            if sign.upper() in cell_by_sign:
                cause = "a second port (*)" if sign == "*" else f"a second robot {sign.upper()}"
                raise _make_cell_error(row, x, cause)
            cell_by_sign[sign.upper()] = y * width + x
        if len(row.signs) != width:
            raise row.line.make_error(
                f"the board is not a rectangle: this row has {len(row.signs)} cells, the first {width}"
            )
    if "*" not in cell_by_sign and (width % 2 == 0 or height % 2 == 0):
        raise top_line.make_error(f"a {width} by {height} board has no centre; mark the port with *")
    port = cell_by_sign.pop("*", width * height // 2)
    red_robot = choose_red_robot(cell_by_sign.keys())
    if red_robot not in cell_by_sign:
        raise top_line.make_error("the board that starts here has no red robot (R, or else X)")
    robots = red_robot + "".join(sorted(cell_by_sign.keys() - {red_robot}))
    start = make_state(tuple(cell_by_sign[robot] for robot in robots))
    return ParsedLevel(LunarRules(width, height, port, robots), start)


def _make_cell_error(row: _LunarRow, x: int, cause: str) -> LevelError:
    """Return an error that names the line and the column of the file in which cell `x` of a row stands."""
    text = row.line.text
    is_spaced = len(row.signs) < len(text.strip())
    columns = [column for column, sign in enumerate(text, 1) if not sign.isspace()]
    return row.line.make_error(cause, columns[x] if is_spaced else columns[0] + x)


def remove_spaces(text: str) -> str:
    """Return the text without any white space."""
    return "".join(text.split())


def find_rows(lines: Sequence[Line]) -> set[int]:
    """Return the numbers of the lines that are rows of a board, in a file that may have several levels.

    A line such as ``R..Y.`` (see `_is_sparse`) is a row whatever its neighbours, the lines above and below,
    are. A fuller line such as ``RGBY.`` is a row only if a neighbour is equally long and has a cell without a
    robot. A line of dashes is not a row if it has a neighbour such as ``R..Y.``.
    """
    candidates = {line.number: remove_spaces(line.text) for line in lines if _could_be_row(line.text.strip())}
    rows = set()
    for number, signs in candidates.items():
        neighbours = [candidates[other] for other in (number - 1, number + 1) if other in candidates]
        is_only_dashes = not signs.strip("-")
        if is_only_dashes and any("." in other and _is_sparse(other) for other in neighbours):
            continue
        matches_neighbour = any(
            len(other) == len(signs) and _has_non_robot_cell(other) for other in neighbours
        )
        # A line of letters may be a title if a possible row follows it. As a board's last line, it is a row.
        could_be_title = not _has_non_robot_cell(signs) and number + 1 in candidates
        if _is_sparse(signs) or (matches_neighbour and not could_be_title):
            rows.add(number)
    return rows


def _could_be_row(text: str) -> bool:
    """Return whether a line could be a row, whatever its neighbours are.

    ``R..Y.``, ``R . . Y``, ``R. .Y`` and ``Easy`` could. ``; easy``, ``Puzzle 2`` and ``The end`` could not.
    """
    if re.match(_NOT_A_ROW, text):
        return False
    is_unevenly_spaced = remove_spaces(text) != text and not re.fullmatch(_SPACED_SIGNS, text)
    return not (is_unevenly_spaced and re.search("[A-Za-z0-9]{2}|[0-9]", text))


def _has_non_robot_cell(signs: str) -> bool:
    """Return whether a row has a cell without a robot. ``RGBY.`` has, but ``RGBYO`` and ``Hard.`` do not."""
    return re.search("[.*-]", signs) is not None and not re.fullmatch(_CAPITALIZED_WORD, signs)


def _is_sparse(signs: str) -> bool:
    """Return whether at least a third of a row's cells have no robot, and the row has no capitalized word.

    ``R..Y.`` is sparse, but ``RGBY.`` and ``Easy...`` are not.
    """
    empty_cells = sum(map(signs.count, ".*-"))
    return 3 * empty_cells >= len(signs) and not re.search("[A-Z][a-z]{2}", signs)
