"""Read a text as a level under the rules that the user names, or cut it into the levels that it holds."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple, TypeVar

from tileplan.errors import LevelError, LimitError
from tileplan.fork_safety import setting_up
from tileplan.games import GAMES, Loaded, first_that_reads, game_named, likely_games, read_in_python
from tileplan.model.source import Constants, File
from tileplan.reading.cutting import Cutter
from tileplan.reading.parts import Content, Layout
from tileplan.reading.text import Line, split_lines, tidy
from tileplan.running import pool
from tileplan.running.worker import Limits

ASP_SUFFIXES = (".lp", ".asp")

Result = TypeVar("Result")


class Reader(NamedTuple):
    """It has read the files of rules, so that all levels of a batch get the same, even from a pipe."""

    game: str | File | None
    rules: tuple[File, ...]
    constants: Constants
    has_budget: bool
    """Whether the user gives one, so that a draft may lack its own."""
    limits: Limits | None
    """None inside a worker, which has its own."""

    def read(self, content: Content, path: str = "") -> Loaded:
        if isinstance(self.game, File) or self.rules:
            return self._assemble(content, self.game, self._is_facts(path))
        return first_that_reads(content, self.game, partial(self._read_as, content))

    def cut(self, text: str, path: str) -> Sequence[Content]:
        """The levels in a text. What reads as one level is never cut."""
        return [text] if self._is_facts(path) else _cut_lately(self._replace(has_budget=True), text)

    def _cut(self, text: str) -> Sequence[Content]:
        unread: Sequence[Content] = ()
        for reader, game, layout in self._layouts(text):
            cutter = Cutter(text, game, layout, reader._reads)
            if not cutter.has_several_boards or reader._reads(text):
                break
            if len(parts := cutter.parts()) > 1 and any(map(reader._reads, parts)):
                return parts
            if len(parts) > 1 and cutter.has_only_whole_boards:
                unread = unread or parts
        return unread or [text]

    def _is_facts(self, path: str) -> bool:
        return isinstance(self.game, File) and path.lower().endswith(ASP_SUFFIXES)

    def _layouts(self, text: str) -> Iterator[tuple["Reader", str | None, Layout]]:
        """For each game that the text may be for: who tells whether a part reads, its name and its layout."""
        if isinstance(self.game, File):
            if layout := _grid_layout(self):
                yield self, None, layout
            else:
                yield from self._replace(game=None, rules=(), constants=())._layouts(text)
            return
        for name in likely_games(lines, self.game) if (lines := split_lines(text)) else ():
            if GAMES[name].has_python:
                reader, layout = self._replace(game=name, rules=()), game_named(name).layout
            else:
                layout = _grid_layout(reader := self._replace(game=name))
            if layout:
                yield reader, name, layout

    def _reads(self, content: Content) -> bool:
        try:
            self.read(content)
        except LevelError:
            return False
        except LimitError:  # it got as far as grounding
            pass
        return True

    def _read_as(self, content: Content, name: str, lines: Sequence[Line]) -> Loaded:
        if not GAMES[name].has_python:
            return self._assemble(content, name)
        loaded = read_in_python(name, lines, self.has_budget)
        game = loaded.task.game._replace(constants=self.constants)
        return loaded._replace(task=loaded.task._replace(game=game))

    def _assemble(self, content: Content, game: str | File | None, is_facts: bool = False) -> Loaded:
        with setting_up("the rules"):
            from tileplan.games.own.assembly import Order, assemble

        order = Order(game, self.rules, self.constants, self.has_budget)
        content = as_asp(content) if is_facts and isinstance(content, str) else content
        return self.grounding(partial(assemble, order, content, is_facts))

    def grounding(self, function: Callable[[], Result]) -> Result:
        return pool.call(function, self.limits) if self.limits else function()


_cut_lately = lru_cache(maxsize=1)(Reader._cut)  # for FILE:1 FILE:2 and so on


@lru_cache(maxsize=4)
def _grid_layout(reader: Reader) -> Layout | None:
    with setting_up("the rules"):
        from tileplan.games.own.assembly import Order, signs_of
        from tileplan.games.own.grid import layout_of

    signs = reader.grounding(partial(signs_of, Order(reader.game, reader.rules, reader.constants)))
    return layout_of(signs) if signs else None


def as_asp(text: str) -> str:
    return re.sub(r"\r\n?", "\n", tidy(text))
