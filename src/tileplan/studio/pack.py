"""Split the text of a file into documents, as ``tileplan solve`` would. This runs in a worker."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.games import guess_games
from tileplan.games.design_tools import make_palette
from tileplan.loading.load import LevelEntry, load_entry, load_entry_or_error, remove_suffix
from tileplan.loading.locate import name_errors
from tileplan.loading.options import ASP_SUFFIXES
from tileplan.loading.parse import convert_for_editing, split_levels
from tileplan.model.draft import FREE
from tileplan.model.options import LoadOptions
from tileplan.model.palette import Palette
from tileplan.model.source import AspFile
from tileplan.printable import make_printable
from tileplan.reading.text import LevelSection, split_lines, split_raw_lines
from tileplan.studio.document import (
    LINE_ENDS,
    UNTITLED,
    Document,
    add_default_game,
    load_document,
    make_document,
)
from tileplan.studio.editor import DocumentEditor

_BYTE_ORDER_MARK = "\ufeff"
_FACT = r"\s*(%.*\s*)*+[a-z]\w*\(.*\) *\."
"""This matches a text whose first line, apart from comments, is a fact such as ``pace(ann, 1).``"""
_FACTS_REFUSED = (
    "this is ASP, and the studio takes no ASP from the browser. "
    "For a level of facts, use tileplan play, show or explain"
)


class Pack(NamedTuple):
    """A file of levels. Drafts store it under these field names, so they must not change."""

    levels: Sequence[Document]
    head: str = ""
    """The text in front of the first level, such as a comment on the whole file."""
    tail: str = ""
    """The text after the last level."""
    separator: str = "\n"
    """The text that is put between two levels that were not neighbours before."""

    @property
    def text(self) -> str:
        """The text of the whole file."""
        return self.head + "".join((level.gap or "") + level.text for level in self.levels) + self.tail


class OpenedFile(NamedTuple):
    """A pack that has just been opened."""

    pack: Pack
    name: str = ""
    """The name of its file, without the folder."""
    number: int = 1
    """The level to show first, counted from 1."""


_make_cached_palette = lru_cache(maxsize=8)(make_palette)


def get_cached_palette(options: LoadOptions, game: str) -> Palette | None:
    """Return the palette of the options' game, or of `game` if they name none. Not every game has one."""
    return _make_cached_palette(add_default_game(options, game))


def make_separator(palette: Palette | None, text: str = "") -> str:
    """Return the text that separates two levels of a game, with the line end that `text` uses."""
    line_end = re.search(f"\r\n|[{LINE_ENDS}]", text)
    return (palette.separator if palette else "") + (line_end[0] if line_end else "\n")


def choose_file_name(path: str) -> str:
    """Return the name under which an opened file is downloaded. The studio converts SLC files to SOK."""
    return re.sub(r"(?i)\.(slc|xml)$", ".sok", os.path.basename(path))


def read_pack(options: LoadOptions, name: str, text: str, current_game: str, is_typed: bool) -> Pack:
    """Return the levels in the text of a file. The pack's `text` is exactly that text, unless it is XML.

    Invalid levels are kept if there are several levels, or if a palette can read the only one. Such levels
    may look like those of any game. So `current_game`, the game that the page shows now, is among those that
    are tried. It is tried first if `is_typed` says that the user has typed the text as a change to that pack.
    """
    with name_errors(name):
        text = convert_for_editing(options, text.removeprefix(_BYTE_ORDER_MARK)) or text
        body = text.removeprefix(_BYTE_ORDER_MARK)
        if isinstance(options.game, AspFile) and name.lower().endswith(ASP_SUFFIXES):
            raise LevelError(_FACTS_REFUSED)
        sections = _find_sections(options, body, current_game if is_typed else None)
    if sections:
        game = options.game.stem if isinstance(options.game, AspFile) else str(sections[0].game)
        pack = _cut_into_documents(options, game, body, sections)
    else:
        pack = _read_single_level(options, name, body, current_game, is_typed)
    return pack._replace(head=text[: len(text) - len(body)] + pack.head)


def _find_sections(options: LoadOptions, text: str, preferred_game: str | None) -> list[LevelSection]:
    """Return the sections of a file, or an empty list if the whole text is to be read as one level.

    A Sokoban level without a player or boxes looks like one of Helltaker. So if no level can be read, the
    text is split as a file of the `preferred_game`.
    """
    sections = _split_into_sections(options, text)
    if not preferred_game or options.game or (sections and sections[0].game == preferred_game):
        return sections
    entries = [LevelEntry("", section) for section in sections] or [LevelEntry("", text)]
    if any(not load_entry_or_error(options, entry).error for entry in entries):
        return sections
    preferred = _split_into_sections(options._replace(game=preferred_game), text)
    is_collection_of_another_game = len(sections) > 1 and len(preferred) <= 1
    return sections if is_collection_of_another_game else preferred


def _split_into_sections(options: LoadOptions, text: str) -> list[LevelSection]:
    return [part for part in split_levels(options, text) if isinstance(part, LevelSection)]


def _cut_into_documents(options: LoadOptions, game: str, text: str, sections: Sequence[LevelSection]) -> Pack:
    """Return the pack whose levels lie where the sections say. No character of the text is left out."""
    palette = get_cached_palette(options, game)
    lines = split_raw_lines(text)
    starts = [section.extent.start - 1 for section in sections]
    levels, previous_end = [], 0
    for section, start, next_start in zip(sections, starts, [*starts[1:], len(lines)], strict=True):
        end = min(section.extent.stop - 1, next_start)
        has_header = palette.has_header if palette else section.lines[0].number not in section.board
        document = make_document(game, "".join(lines[start:end]), section, has_header, start + 1)
        levels.append(document._replace(gap="".join(lines[previous_end:start])))
        previous_end = end
    first, *others = levels
    separator = (others and others[0].gap) or make_separator(palette, text)
    return Pack(
        [first._replace(gap=None), *others], first.gap or "", "".join(lines[previous_end:]), separator
    )


def _read_single_level(options: LoadOptions, name: str, text: str, current_game: str, is_typed: bool) -> Pack:
    """Return the pack of a file with one level, or raise the level's error if no palette can read it."""
    try:
        level = load_entry(options, LevelEntry(name, text))
    except LevelError:
        if re.match(_FACT, text):
            with name_errors(name):
                raise LevelError(_FACTS_REFUSED) from None
        for game in _guess_unfinished_games(options, text, current_game, is_typed):
            pack = _locate_single_level(options, game, text, remove_suffix(os.path.basename(name)))
            if pack and _is_unfinished(options, pack.levels[0]):
                return pack
        raise
    as_text = Pack([Document(level.game, text, make_printable(level.title), level.budget)])
    return _locate_single_level(options, level.game, text, level.title) or as_text


def _is_unfinished(options: LoadOptions, document: Document) -> bool:
    """Return whether a level can be painted but not loaded. Only then can painting mend its file."""
    palette = get_cached_palette(options, document.game)
    try:
        load_document(options, document)
    except LevelError:
        return bool(palette and DocumentEditor(palette, document).drawing)
    return False


def _guess_unfinished_games(options: LoadOptions, text: str, current_game: str, is_typed: bool) -> list[str]:
    """Return the games whose palettes may read a sketch or another invalid level, likeliest first."""
    lines = split_lines(text.replace(FREE, ""))
    likely = guess_games(lines, None) if lines and not options.game else []
    return [current_game, *likely] if is_typed or current_game in likely else [*likely, current_game]


def _locate_single_level(options: LoadOptions, game: str, text: str, default_title: str) -> Pack | None:
    """Return the pack of a file with one level, or None if the game's palette finds no board in it."""
    if palette := get_cached_palette(options, game):
        with suppress(LevelError):
            pack = _cut_into_documents(options, game, text, [palette.find_section(text)])
            [level] = pack.levels
            title = level.title or make_printable(default_title) or UNTITLED
            return pack._replace(levels=[level._replace(title=title)])
    return None
