"""Lay out text and blocks in SVG, which wraps nothing by itself."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from tileplan.printable import printable
from tileplan.views.marks import text, xy

FONT_SIZE = 14
_TITLE_SIZE = 20

# In ems. The reader's font is unknown, so these are enough for the widest of the common ones.
_WIDTHS = dict.fromkeys("fijlrt.,:;!|'() -", 0.43) | dict.fromkeys("mwMW@%", 1.03)
_WIDTHS |= dict.fromkeys("ABCDEFGHIJKLNOPQRSTUVXYZ#&+<=>^~", 0.85)
_BOLD = 1.16


class Block(NamedTuple):
    width: float
    height: float
    content: str

    def at(self, x: float, y: float) -> str:
        return f'<g transform="translate({xy((x, y))})">{self.content}</g>\n'


def paragraph(words: str, width: float, is_title: bool = False) -> Block:
    size = _TITLE_SIZE if is_title else FONT_SIZE
    em, leading = size * (_BOLD if is_title else 1), round(size * 1.4)
    lines = list(_wrapped(printable(words), width / em))
    content = (text(line, (0, size + row * leading), "title" * is_title) for row, line in enumerate(lines))
    return Block(max(map(_ems, lines), default=0) * em, len(lines) * leading, "".join(content))


def _ems(words: str) -> float:
    return sum(_WIDTHS.get(letter, 0.65 if letter.isascii() else 1.3) for letter in words)


def _wrapped(words: str, room: float) -> Iterator[str]:
    line, used = "", 0.0
    for word in words.split():
        if line and used + _ems(f" {word}") > room:
            yield line
            line, used = "", 0
        for letter in f" {word}" if line else word:
            if line and used + _ems(letter) > room:
                yield line
                line, used = "", 0
            line, used = line + letter, used + _ems(letter)
    if line:
        yield line


def stacked(blocks: Iterable[Block], gap: float = 0) -> Block:
    width, y, parts = 0.0, 0.0, []
    for block in blocks:
        if block.height:
            parts.append(block.at(0, y))
            width, y = max(width, block.width), y + block.height + gap
    return Block(width, max(0, y - gap), "".join(parts))


def beside(blocks: Sequence[Block], gap: float) -> Block:
    x, parts = 0.0, []
    for block in blocks:
        parts.append(block.at(x, 0))
        x += block.width + gap
    return Block(max(0, x - gap), max((block.height for block in blocks), default=0), "".join(parts))


def flowing(blocks: Iterable[Block], width: float, gap: float, row_gap: float) -> Block:
    """In rows, like words."""
    rows: list[list[Block]] = [[]]
    for block in blocks:
        if sum(each.width + gap for each in rows[-1]) + block.width > width:
            rows.append([])
        rows[-1].append(block)
    return stacked((beside(row, gap) for row in rows), row_gap)
