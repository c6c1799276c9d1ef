"""Decode a file of any usual encoding into numbered lines. Every game's reader starts from these."""

import codecs
import re
from collections.abc import Callable, Sequence, Set
from itertools import takewhile
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.printable import quote
from tileplan.reading.limits import MAX_BUDGET, MAX_CELLS

# UTF-32's mark begins like UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# These are compiled only if they are needed, since that is slow for such characters.
_WIDE_SPACES = "[\u00a0\u2000-\u200a\u202f\u205f\u3000]"
_INVISIBLE = "[\ufeff\u200b\u2060]"
_ANY_LINE_END = "\r\n|[\r\n\x85\u2028\u2029]"
_LINE_END = r"\r\n|\r|\n"
_NUMBER = r"[-+\u2212]?[0-9]+([.,][0-9]+)*"


class Line(NamedTuple):
    """A line that is not blank, without its trailing spaces."""

    number: int
    text: str

    def error(self, cause: str, column: int | None = None) -> LevelError:
        place = f"line {self.number}" if column is None else f"line {self.number}, column {column}"
        return LevelError(f"{place}: {cause}", reason=cause, line=self.number)


def decode(data: bytes) -> str:
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            problem = (
                f"byte {error.start + 1}: not text in UTF-8, UTF-16 or Windows-1252; is the file binary?"
            )
        else:
            if "\0" not in text:
                return text
            problem = f"byte {data.index(0) + 1}: this is a binary file, not text"
    raise LevelError(problem)


def _encodings(data: bytes) -> Sequence[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    # Levels are mostly ASCII, so in UTF-16 without a mark most of every other byte is zero.
    for encoding, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if high_bytes.count(0) * 2 > len(high_bytes):
            return [encoding]
    return ["utf-8", "cp1252"]


def normalize_text(text: str) -> str:
    """Undo what word processors, web pages and DOS leave in plain text."""
    if not text.isascii():
        text = re.sub(_WIDE_SPACES, " ", re.sub(_INVISIBLE, "", text))
    return text.removesuffix("\x1a")


def split_lines(text: str, keep_spaces: bool = False) -> list[Line]:
    """Where a space is a sign, `keep_spaces` keeps those at the end of a line."""
    line_end = _LINE_END if re.search(_LINE_END, text.strip()) else _ANY_LINE_END
    rows = (row.rstrip("\t\f\v" if keep_spaces else None) for row in re.split(line_end, normalize_text(text)))
    lines = [Line(number, row) for number, row in enumerate(rows, 1) if row]
    is_fenced = (
        len(lines) > 1 and lines[0].text.lstrip().startswith("```") and lines[-1].text.strip() == "```"
    )
    return lines[1:-1] if is_fenced else lines


def is_number(line: Line) -> bool:
    return re.fullmatch(_NUMBER, line.text.strip()) is not None


def read_budget(line: Line) -> int:
    text = line.text.strip()
    digits = text.removeprefix("+")
    if not digits.isdigit():
        cause = "must not be negative" if text[0] in "-\u2212" else "must be a whole number"
        raise line.error(f"the budget {quote(text)} {cause}")
    digits = digits.lstrip("0") or "0"
    if len(digits) > len(str(MAX_BUDGET)) or int(digits) > MAX_BUDGET:
        raise line.error(f"the budget {quote(text)} is over the limit of {MAX_BUDGET:,}")
    return int(digits)


def measure_indentation(rows: Sequence[Line]) -> int:
    """The width of the blank margin that all rows share."""
    columns = zip(*(row.text for row in rows), strict=False)
    return sum(1 for _ in takewhile(lambda column: len(set(column)) == 1 and column[0].isspace(), columns))


def check_grid_size(rows: Sequence[Line], width: int) -> None:
    if width * len(rows) > MAX_CELLS:
        raise rows[0].error(f"the grid has {width * len(rows):,} cells, over the limit of {MAX_CELLS:,}")


class GridLayout(NamedTuple):
    """What must be known of a game's files to cut one into levels."""

    find_rows: Callable[[Sequence[Line]], Set[int]]
    """The numbers of the lines that are rows of a board. In doubt a line is one, so that it is not lost."""
    has_header: bool = True
    """Whether the reader takes a title and a budget, and skips blank lines. Otherwise it gets only rows."""
    needs_budget: bool = False
    keeps_spaces: bool = False


class LevelSection(NamedTuple):
    """One level of a file, with the file's line numbers."""

    game: str | None
    """The built-in game that the file was taken for."""
    lines: tuple[Line, ...]
    title: str | None = None


LevelText = str | LevelSection


def get_lines(content: LevelText, keep_spaces: bool = False) -> Sequence[Line]:
    return content.lines if isinstance(content, LevelSection) else split_lines(content, keep_spaces)
