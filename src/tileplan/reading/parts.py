"""What a game's reader is given: a whole text, or one level of a file that holds many."""

from collections.abc import Callable, Sequence, Set
from typing import NamedTuple

from tileplan.reading.text import Line, split_lines


class Layout(NamedTuple):
    """What must be known of a game's files to cut one into levels."""

    rows_among: Callable[[Sequence[Line]], Set[int]]
    """The numbers of the lines that are rows of a board. In doubt a line is one, so that it is not lost."""
    has_header: bool = True
    """Whether the reader takes a title and a budget, and skips blank lines. Otherwise it gets only rows."""
    needs_budget: bool = False
    keeps_spaces: bool = False


class Part(NamedTuple):
    """One level of a file, with the file's line numbers."""

    game: str | None
    """The built-in game that the file was taken for."""
    lines: tuple[Line, ...]
    title: str | None = None


Content = str | Part


def lines_of(content: Content, keep_spaces: bool = False) -> Sequence[Line]:
    return content.lines if isinstance(content, Part) else split_lines(content, keep_spaces)
