"""Make a document of a text. This reads levels, so it runs in a worker."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from tileplan.errors import LevelError
from tileplan.games import likely_games
from tileplan.games.kits import palette_for
from tileplan.games.own.assembly import Order
from tileplan.jobs.level import Level, with_budget
from tileplan.jobs.loader import Entry, Loader, numbered
from tileplan.jobs.workbench.document import UNTITLED, Document, Easel
from tileplan.model.kit import FREE
from tileplan.model.palette import Palette, Sheet
from tileplan.printable import printable
from tileplan.reading.limits import MAX_DRAWN_SIDE
from tileplan.reading.parts import Content, Part
from tileplan.reading.text import split_lines


class Opened(NamedTuple):
    document: Document
    titles: Sequence[str] = ()
    """Of all levels in the text, if there are several."""
    number: int = 1
    name: str = ""
    text: str = ""
    """With `name`, what the others can be opened from."""


def for_game(loader: Loader, game: str) -> Loader:
    """`game` only picks among the built-in games, and only where the user has named none."""
    return loader if loader.reader.game else loader._replace(reader=loader.reader._replace(game=game))


@lru_cache(maxsize=8)
def palette_of(loader: Loader) -> Palette | None:
    return palette_for(Order(*loader.reader[:3]))


def level_of(loader: Loader, document: Document) -> Level:
    """A document's text is never taken for a path, nor for facts."""
    level = for_game(loader, document.game).load_entry(Entry("", document.text))
    return with_budget(level, document.budget)


def open_text(loader: Loader, at_hand: str, name: str, text: str, number: int) -> Opened:
    """A text that no reader takes may be an unfinished level of the game `at_hand`."""
    parts = loader.reader.cut(text, "")
    content = numbered(parts, number)
    if len(parts) == 1:
        return Opened(_document(loader, at_hand, name, content))
    titles = [printable(part.title or UNTITLED) for part in parts if isinstance(part, Part)]
    return Opened(_document(loader, at_hand, f"{name}:{number}", content), titles, number, name, text)


def _document(loader: Loader, at_hand: str, name: str, content: Content) -> Document:
    text = content if isinstance(content, str) else "".join(f"{line.text}\n" for line in content.lines)
    try:
        level = loader.load_entry(Entry(name, content))
    except LevelError:
        if unfinished := _unfinished(loader, at_hand, text):
            return unfinished
        raise
    document = Document(level.game, text, level.title, level.budget)
    palette = palette_of(for_game(loader, level.game))
    if not palette or not (sheet := _sheet(palette, text)):
        return document
    if isinstance(content, Part):
        return Easel(palette, document, sheet.drawing).written(sheet.drawing)
    return document._replace(title=sheet.title or level.title, drawing=sheet.drawing)


def _unfinished(loader: Loader, at_hand: str, text: str) -> Document | None:
    """A sketch, or a level with a fault that painting can mend."""
    lines = split_lines(text.replace(FREE, ""))
    likely = likely_games(lines, None) if lines and not loader.reader.game else []
    games = [at_hand, *likely] if at_hand in likely else [*likely, at_hand]
    for game in games:
        if (palette := palette_of(for_game(loader, game))) and (sheet := _sheet(palette, text)):
            return Document(game, text, sheet.title or UNTITLED, sheet.budget, sheet.drawing)
    return None


def _sheet(palette: Palette, text: str) -> Sheet | None:
    with suppress(LevelError):
        sheet = palette.read(text)
        if max(map(len, sheet.drawing.axes)) <= MAX_DRAWN_SIDE:
            return sheet
    return None
