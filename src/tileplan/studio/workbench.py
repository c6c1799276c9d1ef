"""What an editor asks of the library. Whatever reads a level or plays its rules runs in a worker."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from typing import TypeVar

from tileplan.api.engine_choice import import_default_engines
from tileplan.api.generate import GenerateRequest, SketchFile, generate_level, pick_seed
from tileplan.errors import LevelError, LimitError, TileplanError, UsageError
from tileplan.games import GAMES
from tileplan.games.catalogue import list_collections
from tileplan.loading.locate import LevelLocation, locate_named_levels, name_errors, read_text
from tileplan.loading.options import check_choice
from tileplan.model.options import Limits, LoadOptions
from tileplan.model.palette import Palette
from tileplan.model.progress import ProgressCallback
from tileplan.model.source import AspFile
from tileplan.studio.assess import Finding, assess
from tileplan.studio.document import (
    UNTITLED,
    Document,
    DocumentEditor,
    OpenedDocument,
    for_game,
    level_of,
    open_text,
    palette_of,
)
from tileplan.studio.play import PlayerInput, Position, take_turn
from tileplan.workers import pool

Item = TypeVar("Item")

_SPARE_WORKERS = 3


class Workbench:
    """It has the rules that the user gave at the start, and takes no others."""

    def __init__(self, options: LoadOptions, limits: Limits) -> None:
        self._limits = limits
        self._options = options._replace(has_budget=True, limits=None)
        game = options.game
        self.games = {name: GAMES[name].title for name in GAMES if game in (None, name)}
        """The title of each game that documents may be for."""
        if isinstance(game, AspFile):
            self.games = {game.stem: os.path.basename(game.name)}
        self._palettes: dict[str, Palette | None] = {}
        self._is_warming = threading.Lock()

    def palette(self, game: str) -> Palette | None:
        if check_choice(self.games, game, "game") not in self._palettes:
            job = partial(_palette, for_game(self._options, game))
            [self._palettes[game]] = self._run(job)
        return self._palettes[game]

    def easel(self, document: Document) -> DocumentEditor:
        palette, drawing = self.palette(document.game), document.drawing
        if not palette or not drawing:
            raise UsageError("this level can be played, but not painted")
        if not all(map(palette.fits, drawing.cells.values())):
            raise UsageError("the drawing has things that this game does not know")
        return DocumentEditor(palette, document, drawing)

    def make_blank(self, game: str) -> Document:
        if not (palette := self.palette(game)):
            raise UsageError(f"the levels of {self.games[game]} are no grids to paint; open one")
        drawing, _, budget = palette.make_blank()
        return DocumentEditor(palette, Document(game, "", UNTITLED, budget), drawing).written(drawing)

    def names(self) -> list[str]:
        """Those that `open_named` takes."""
        return [f"{name}:{key}" for name, collection in list_collections().items() for key in collection.keys]

    def changed(self, document: Document) -> Document:
        """After its title or its budget was set."""
        return self.easel(document).written(document.drawing) if document.drawing else document

    def open_text(
        self, name: str, text: str, number: int, game: str, report: ProgressCallback | None
    ) -> OpenedDocument:
        """`game` is the likeliest one, for a text that no reader takes."""
        check_choice(self.games, game, "game")
        [opened] = self._run(partial(_open, self._options, game, name, text, number), report)
        return opened

    def open_named(self, name: str, report: ProgressCallback | None) -> OpenedDocument:
        """One of the published levels or of the examples, and never a path."""
        with name_errors(name):
            if name.lower().partition(":")[0] not in list_collections():
                raise LevelError(f"no such collection ({', '.join(list_collections())})")
            [place] = locate_named_levels(name, only_one=True)
        return self.open_place(place, report)

    def open_place(self, place: LevelLocation, report: ProgressCallback | None = None) -> OpenedDocument:
        with name_errors(place.name):
            text = read_text(place)
        name = place.name if place.number is None else place.name.rpartition(":")[0]
        return self.open_text(name, text, place.number or 1, next(iter(self.games)), report)

    def assess(self, document: Document, report: ProgressCallback) -> Iterator[Finding]:
        check_choice(self.games, document.game, "game")
        is_decided = False
        try:
            for finding in self._run(partial(_assess, self._options, document), report):
                is_decided |= finding.topic != "warning"
                yield finding
        except LimitError as error:
            raise LimitError(error.reason) if is_decided else error from None

    def take_turn(self, document: Document, turn: PlayerInput, report: ProgressCallback) -> Position:
        check_choice(self.games, document.game, "game")
        job = partial(_take_turn, self._options, document._replace(drawing=None), turn)
        [position] = self._run(job, report)
        return position

    def filled(self, document: Document, cost: int, plans: int, progress: Callable[[str], None]) -> Document:
        """With its free cells filled by the generator."""
        if problem := self.easel(document).problem:
            raise UsageError(problem)
        options = for_game(self._options, document.game)
        options = options._replace(limits=self._limits)
        game = None if isinstance(options.game, AspFile) else document.game
        wish = GenerateRequest(options, game, cost, None, plans, "", SketchFile("", document.text))
        try:
            text = generate_level(wish, pick_seed(), progress).text
        finally:
            self._warm_up()
        return self.open_text(document.title, text, 1, document.game, None).document

    def _warm_up(self) -> None:
        """Start spare workers in the background. Work that is cancelled ends its worker."""

        def top_up() -> None:
            try:
                pool.keep_ready(_SPARE_WORKERS, _import_the_engines, self._limits)
            except TileplanError:
                pass  # the next job will start its own worker, and say what is wrong
            finally:
                self._is_warming.release()

        if self._is_warming.acquire(blocking=False):
            threading.Thread(target=top_up, daemon=True).start()

    def _run(
        self, job: Callable[[ProgressCallback], Iterable[Item]], report: ProgressCallback | None = None
    ) -> Iterator[Item]:
        try:
            yield from pool.stream_job(job, self._limits, report)
        finally:
            self._warm_up()


def _import_the_engines(_: ProgressCallback) -> Iterable[None]:
    import_default_engines()
    return ()


def _palette(options: LoadOptions, _: ProgressCallback) -> Iterator[Palette | None]:
    yield palette_of(options)


def _open(
    options: LoadOptions, game: str, name: str, text: str, number: int, _: ProgressCallback
) -> Iterator[OpenedDocument]:
    yield open_text(options, game, name, text, number)


def _assess(options: LoadOptions, document: Document, report: ProgressCallback) -> Iterator[Finding]:
    return assess(level_of(options, document), report)


_level_in_play = lru_cache(maxsize=1)(level_of)  # rules in ASP remember the moves that they have played


def _take_turn(
    options: LoadOptions, document: Document, turn: PlayerInput, report: ProgressCallback
) -> Iterator[Position]:
    yield take_turn(_level_in_play(options, document), turn, report)
