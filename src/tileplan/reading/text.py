"""Decode a file of any usual encoding into numbered lines, from which every game's reader starts.

The module also has what those readers share: reading a budget, measuring a grid, and the types for a file
that has several levels.
"""

import codecs
import re
from collections.abc import Callable, Sequence, Set
from itertools import pairwise, takewhile
from typing import NamedTuple

from tileplan.errors import LevelError, add_fields
from tileplan.printable import quote
from tileplan.reading.limits import MAX_BUDGET, MAX_CELLS

# The little-endian mark of UTF-32 begins with that of UTF-16, so UTF-32 must be tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# These patterns are compiled only when they are used, since compiling non-ASCII characters is slow.
_WIDE_SPACES = "[\u00a0\u2000-\u200a\u202f\u205f\u3000]"
_INVISIBLE = "[\ufeff\u200b\u2060]"
_ANY_LINE_END = "\r\n|[\r\n\x85\u2028\u2029]"
_LINE_END = r"\r\n|\r|\n"
_XML_DECLARATION = rb"""\s*<\?xml[^>]{1,99}encoding\s*=\s*["'](?P<encoding>[\w.-]{1,40})["']"""
_NUMBER = r"[-+\u2212]?[0-9]+([.,][0-9]+)*"


class Line(NamedTuple):
    """A non-empty line, with its number in the file, counted from 1. An invented line has the number 0."""

    number: int
    text: str

    def make_error(self, cause: str, column: int | None = None) -> LevelError:
        """Return an error whose message begins with the number of this line, and the column if given."""
        place = f"line {self.number}" if column is None else f"line {self.number}, column {column}"
        return add_fields(LevelError(f"{place}: {cause}"), cause, self.number)


class GridLayout(NamedTuple):
    """What must be known about a game's files in order to split one into its levels."""

    find_rows: Callable[[Sequence[Line]], Set[int]]
    """This returns the numbers of the lines that are rows of a board.

    A doubtful line must count as a row. The reader then reports it, and it is not silently dropped.
    """
    has_header: bool = True
    """Whether the game's reader expects a *header* (a title, and perhaps a budget) above the rows.

    Such a reader also skips blank lines between rows. Any other reader is given only the rows.
    """
    needs_budget: bool = False
    """Whether every level has a budget. If so, a number above a board is never its title."""
    keeps_spaces: bool = False
    """Whether a space stands for a cell, so that spaces at the end of a row must be kept."""


PLACEHOLDER_TITLE = Line(0, "Untitled")
"""A line that is in no file. Put above a board, it keeps a reader from taking the first row for the title."""


class LevelSection(NamedTuple):
    """The lines of one level in a file that has several. They keep their line numbers in the file."""

    game: str | None
    """The built-in game whose layout was used to split the file, or None for a user's own game."""
    lines: tuple[Line, ...]
    """The lines that the game's reader gets: the header, if the game has one, and then the board."""
    title: str | None = None
    board: range = range(0)
    """The numbers of the lines that describe the board."""
    extent: range = range(0)
    """The numbers of all lines that belong to the level, including its title and its comments."""
    warnings: tuple[str, ...] = ()
    """Remarks on lines that could also have been read in another way."""
    captions: tuple[Line, ...] = ()
    """The level's title and comments, if `reading.split` has made the section."""


LevelText = str | LevelSection
"""The source of one level: the text of a whole file, or one section of a file."""


def decode(data: bytes) -> str:
    """Return the text in the data, or raise a LevelError if it is binary.

    The encoding is UTF-8, UTF-16, UTF-32 or Windows-1252, or the one that an XML file declares.
    """
    for encoding in _guess_encodings(data):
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


def _guess_encodings(data: bytes) -> Sequence[str]:
    """Return the encodings that the data may be in, in the order in which to try them."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return [encoding]
    # Levels are mostly ASCII. So if the data is UTF-16 without a mark, most of its high bytes are zero.
    for encoding, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if high_bytes.count(0) * 2 > len(high_bytes):
            return [encoding]
    return [*_find_declared_encoding(data), "utf-8", "cp1252"]


def _find_declared_encoding(data: bytes) -> list[str]:
    """Return a list with the encoding that an XML declaration names, or an empty list.

    A declaration that its own encoding garbles is left over from before the file was converted.
    """
    if b"<?xml" not in data[:100] or not (found := re.match(_XML_DECLARATION, data)):
        return []
    name = found["encoding"].decode()
    try:
        return [name] if found[0].decode(name) == found[0].decode("latin-1") else []
    except UnicodeError:
        return []
    except LookupError:
        raise LevelError(f"the XML declares the unknown encoding {quote(name)}") from None


def normalize_text(text: str) -> str:
    """Remove the invisible characters that editors and web pages leave, and make Unicode spaces plain."""
    if not text.isascii():
        text = re.sub(_WIDE_SPACES, " ", re.sub(_INVISIBLE, "", text))
    return text.removesuffix("\x1a")  # DOS ends a file with this character.


def split_lines(text: str, keep_spaces: bool = False) -> list[Line]:
    """Return the lines that are not blank, without trailing spaces and without a Markdown code fence.

    `keep_spaces` keeps trailing spaces, and lines of nothing but spaces. It is for games in which a space
    stands for a cell.
    """
    raw_rows = re.split(_choose_line_end(text), normalize_text(text))
    rows = (row.rstrip("\t\f\v" if keep_spaces else None) for row in raw_rows)
    lines = [Line(number, row) for number, row in enumerate(rows, 1) if row]
    is_fenced = (
        len(lines) > 1 and lines[0].text.lstrip().startswith("```") and lines[-1].text.strip() == "```"
    )
    return lines[1:-1] if is_fenced else lines


def require_lines(content: LevelText) -> Sequence[Line]:
    """Return the lines of a level as `get_lines` does, or raise a LevelError if there are none."""
    if not (lines := get_lines(content)):
        raise LevelError("the file is empty")
    return lines


def split_raw_lines(text: str) -> list[str]:
    """Return all lines unchanged, with their line ends. They are counted as `split_lines` numbers them."""
    ends = [found.end() for found in re.finditer(_choose_line_end(text), text)]
    return [text[start:end] for start, end in pairwise([0, *ends, len(text)]) if start < end]


def _choose_line_end(text: str) -> str:
    """Return the pattern for a line end. Unicode's rarer ones count only if the text has no usual one."""
    return _LINE_END if re.search(_LINE_END, text.strip()) else _ANY_LINE_END


def span_lines(lines: Sequence[Line]) -> range:
    """Return the line numbers from the first of these lines to the last."""
    return range(lines[0].number, lines[-1].number + 1)


def get_lines(content: LevelText, keep_spaces: bool = False) -> Sequence[Line]:
    """Return the lines of a level, whether it is a whole text or a section of a file."""
    return content.lines if isinstance(content, LevelSection) else split_lines(content, keep_spaces)


def is_number(line: Line) -> bool:
    """Return whether a line is just a number. ``-3`` and ``2.5`` count, so `read_budget` can report them."""
    return re.fullmatch(_NUMBER, line.text.strip()) is not None


def read_budget(line: Line) -> int:
    """Return the budget on a line that is a number, or raise a LevelError if it is not a valid budget."""
    text = line.text.strip()
    digits = text.removeprefix("+")
    if not digits.isdigit():
        cause = "must not be negative" if text[0] in "-\u2212" else "must be a whole number"
        raise line.make_error(f"the budget {quote(text)} {cause}")
    digits = digits.lstrip("0") or "0"
    if len(digits) > len(str(MAX_BUDGET)) or int(digits) > MAX_BUDGET:
        raise line.make_error(f"the budget {quote(text)} is over the limit of {MAX_BUDGET:,}")
    return int(digits)


def measure_indentation(rows: Sequence[Line], keep_spaces: bool = False) -> int:
    """Return the width of the blank margin that all rows share.

    `keep_spaces` is for games in which a space stands for a cell. Spaces at the end of the margin are then
    cells, and do not count.
    """
    columns = zip(*(row.text for row in rows), strict=False)
    shared = takewhile(lambda column: len(set(column)) == 1 and column[0].isspace(), columns)
    margin = "".join(column[0] for column in shared)
    return len(margin.rstrip(" ") if keep_spaces else margin)


def check_grid_size(rows: Sequence[Line], width: int) -> None:
    """Raise a LevelError if a grid with these rows and this width has too many cells."""
    if width * len(rows) > MAX_CELLS:
        raise rows[0].make_error(f"the grid has {width * len(rows):,} cells, over the limit of {MAX_CELLS:,}")
