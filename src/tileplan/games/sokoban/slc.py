"""Read a collection of Sokoban levels in the XML format SLC:

    <SokobanLevels>
      <Title>Halls</Title>
      <LevelCollection Copyright="Ann">
        <Level Id="Short"> <L>#####</L> <L>#@$.#</L> <L>#####</L> </Level>
      </LevelCollection>
    </SokobanLevels>

The parser, expat, opens nothing by itself, so a DTD that a file names is never fetched. A file that declares
entities is refused, since a few of them can expand to gigabytes.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from tileplan.errors import LevelError
from tileplan.fork_safety import block_forks
from tileplan.reading.split import check_board_count
from tileplan.reading.text import LevelSection, Line, normalize_text

_XML_START = r"(?i)\s*<(\?xml|!--|!DOCTYPE|SokobanLevels|LevelCollection|Level\s+Id)"
_TEXT_ELEMENTS = ("title", "description", "email", "url")
"""The elements that describe the whole collection."""


class _SlcLevel(NamedTuple):
    title: str
    author: str
    rows: list[Line]
    line_number: int


def is_slc(text: str) -> bool:
    """Return whether a text begins like an SLC file."""
    return re.match(_XML_START, text.lstrip("\ufeff")) is not None


class SlcFile:
    """The levels of one SLC file. The constructor raises a LevelError if the XML is not well-formed."""

    def __init__(self, text: str) -> None:
        self._levels: list[_SlcLevel] = []
        self._properties: list[tuple[str, str]] = []
        self._open_level: _SlcLevel | None = None
        self._characters: list[str] = []
        """The text since the last start tag."""
        # XML allows nothing in front of its declaration, but people paste it below a blank line.
        text = normalize_text(text)
        xml = text.lstrip()
        self._skipped_lines = text.count("\n", 0, len(text) - len(xml))
        self._parser = parser = expat.ParserCreate("utf-8")  # the text has been decoded as the file declares
        parser.specified_attributes = True  # a DTD could give each element a huge default attribute
        parser.StartElementHandler, parser.EndElementHandler = self._start_element, self._end_element
        parser.CharacterDataHandler = self._characters.append
        parser.EntityDeclHandler = self._refuse_entity
        parser.SkippedEntityHandler = self._add_undeclared_entity
        try:
            parser.Parse(xml.encode("utf-8", "replace"), True)
        except expat.ExpatError as error:
            place = Line(error.lineno + self._skipped_lines, "")
            raise place.make_error(f"the XML is not valid: {expat.ErrorString(error.code)}") from None
        if not self._levels:
            raise LevelError("the XML has no <Level> element")

    def list_sections(self) -> list[LevelSection]:
        """Return the section of each level. One without rows gets a blank row, to place its error."""
        return [
            LevelSection(None, tuple(level.rows or [Line(level.line_number, " ")]), level.title or None)
            for level in self._levels
        ]

    def format_as_sok(self) -> str:
        """Return the collection in the SOK format, with its titles, its authors and its description."""
        return "".join(f"{line}\n" for line in self._list_sok_lines())

    def _list_sok_lines(self) -> Iterator[str]:
        for name, value in self._properties:
            label = "Collection" if name == "title" else name.capitalize()
            # Each line gets the label, so that none can be taken for a row or for the first level's title.
            yield from (f"{label}: {line.strip()}" for line in value.splitlines() if line.strip())
        for index, level in enumerate(self._levels):
            if index or self._properties:
                yield ""
            yield from (row.text or "-" for row in level.rows)
            if level.title:
                yield f"Title: {level.title}"
            if level.author:
                yield f"Author: {level.author}"

    @property
    def _line_number(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped_lines

    def _refuse_entity(self, *_: object) -> None:
        raise Line(self._line_number, "").make_error("the XML declares an entity; write its text out instead")

    def _add_undeclared_entity(self, name: str, _: object) -> None:
        """Read an entity that only the unread DTD could declare, such as ``&eacute;``, as HTML would."""
        with block_forks("the XML reader"):  # few files need this slow import
            import html
        self._characters.append(html.unescape(f"&{name};"))

    def _start_element(self, name: str, attributes: dict[str, str]) -> None:
        self._characters.clear()
        values = {key.lower(): " ".join(value.split()) for key, value in attributes.items()}
        if name.lower() == "level":
            title = values.get("id") or values.get("title") or values.get("name", "")
            self._open_level = _SlcLevel(title, values.get("copyright", ""), [], self._line_number)
            self._levels.append(self._open_level)
            check_board_count(len(self._levels))
        elif name.lower() == "levelcollection" and values.get("copyright"):
            self._properties.append(("copyright", values["copyright"]))

    def _end_element(self, name: str) -> None:
        name, text = name.lower(), "".join(self._characters)
        self._characters.clear()
        if name == "level":
            self._open_level = None
        elif name == "l" and self._open_level:
            # A tool that lays out XML may have put the row on a line of its own: "<L>\n #@$.#\n  </L>".
            row = text.strip("\n").rpartition("\n")[0] if re.search(r"\n[ \t]+$", text) else text.strip("\n")
            self._open_level.rows.append(Line(self._line_number, normalize_text(row)))
        elif name in _TEXT_ELEMENTS and not self._open_level and text.strip():
            self._properties.append((name, text))
