"""What an editor asks of the library. Whatever reads a level or plays its rules runs in a worker."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from importlib import import_module
from typing import TypeVar

from tileplan.errors import LevelError, LimitError, PlanError, TileplanError, UsageError
from tileplan.games import GAMES
from tileplan.games.catalogue import collections
from tileplan.jobs.arguments import one_of
from tileplan.jobs.finding import Place, named_places
from tileplan.jobs.generating import Sketch, Wish, any_seed, grant
from tileplan.jobs.loader import Loader, naming, text_at
from tileplan.jobs.workbench.assessing import Finding, assess
from tileplan.jobs.workbench.document import UNTITLED, Document, Easel
from tileplan.jobs.workbench.opening import Opened, for_game, level_of, open_text, palette_of
from tileplan.jobs.workbench.stepping import Position, Turn, take_turn
from tileplan.model.palette import Palette
from tileplan.model.progress import Report
from tileplan.model.source import File
from tileplan.running import pool
from tileplan.running.worker import Limits

Item = TypeVar("Item")

_SPARE_WORKERS = 3
_HEAVY_MODULES = ("tileplan.engines.relay", "tileplan.engines.fallback", "tileplan.engines.circuit")


class Workbench:
    """It has the rules that the user gave at the start, and takes no others."""

    def __init__(self, loader: Loader, limits: Limits) -> None:
        self._limits = limits
        self._loader = loader._replace(reader=loader.reader._replace(has_budget=True, limits=None))
        game = loader.reader.game
        self.games = {name: GAMES[name].title for name in GAMES if game in (None, name)}
        """The title of each game that documents may be for."""
        if isinstance(game, File):
            self.games = {game.stem: os.path.basename(game.name)}
        self._palettes: dict[str, Palette | None] = {}
        self._is_warming = threading.Lock()

    def palette(self, game: str) -> Palette | None:
        if one_of(self.games, game, "game") not in self._palettes:
            job = partial(_palette, for_game(self._loader, game))
            [self._palettes[game]] = self._run(job)
        return self._palettes[game]

    def easel(self, document: Document) -> Easel:
        palette, drawing = self.palette(document.game), document.drawing
        if not palette or not drawing:
            raise UsageError("this level can be played, but not painted")
        if not all(map(palette.fits, drawing.cells.values())):
            raise UsageError("the drawing has things that this game does not know")
        return Easel(palette, document, drawing)

    def blank(self, game: str) -> Document:
        if not (palette := self.palette(game)):
            raise UsageError(f"the levels of {self.games[game]} are no grids to paint; open one")
        drawing, _, budget = palette.blank()
        return Easel(palette, Document(game, "", UNTITLED, budget), drawing).written(drawing)

    def names(self) -> list[str]:
        """Those that `open_named` takes."""
        return [f"{name}:{key}" for name, collection in collections().items() for key in collection.keys]

    def changed(self, document: Document) -> Document:
        """After its title or its budget was set."""
        return self.easel(document).written(document.drawing) if document.drawing else document

    def open_text(self, name: str, text: str, number: int, game: str, report: Report | None) -> Opened:
        """`game` is the likeliest one, for a text that no reader takes."""
        one_of(self.games, game, "game")
        [opened] = self._run(partial(_open, self._loader, game, name, text, number), report)
        return opened

    def open_named(self, name: str, report: Report | None) -> Opened:
        """One of the published levels or of the examples, and never a path."""
        with naming(name):
            if name.lower().partition(":")[0] not in collections():
                raise LevelError(f"no such collection ({', '.join(collections())})")
            [place] = named_places(name, only_one=True)
        return self.open_place(place, report)

    def open_place(self, place: Place, report: Report | None = None) -> Opened:
        with naming(place.name):
            text = text_at(place)
        name = place.name if place.number is None else place.name.rpartition(":")[0]
        return self.open_text(name, text, place.number or 1, next(iter(self.games)), report)

    def assess(self, document: Document, report: Report) -> Iterator[Finding]:
        one_of(self.games, document.game, "game")
        is_decided = False
        try:
            for finding in self._run(partial(_assess, self._loader, document), report):
                is_decided |= finding.topic != "warning"
                yield finding
        except LimitError as error:
            raise LimitError(str(error).partition(";")[0]) if is_decided else error from None

    def take_turn(self, document: Document, turn: Turn, report: Report) -> Position:
        one_of(self.games, document.game, "game")
        job = partial(_take_turn, self._loader, document._replace(drawing=None), turn)
        [position] = self._run(job, report)
        return position

    def filled(self, document: Document, cost: int, plans: int, progress: Callable[[str], None]) -> Document:
        """With its free cells filled by the generator."""
        if problem := self.easel(document).problem:
            raise UsageError(problem)
        loader = for_game(self._loader, document.game)
        loader = loader._replace(reader=loader.reader._replace(limits=self._limits))
        game = None if isinstance(loader.reader.game, File) else document.game
        wish = Wish(loader, game, cost, None, plans, "", Sketch("", document.text), self._limits)
        try:
            text = grant(wish, any_seed(), progress).text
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

    def _run(self, job: Callable[[Report], Iterable[Item]], report: Report | None = None) -> Iterator[Item]:
        refusal = None
        try:
            for item in pool.stream(partial(_with_refusal, job), self._limits, report):
                if isinstance(item, TileplanError):
                    refusal = item
                else:
                    yield item
        finally:
            self._warm_up()
        if refusal:
            raise refusal


def _with_refusal(job: Callable[[Report], Iterable[Item]], report: Report) -> Iterator[Item | TileplanError]:
    """An error that is raised ends the worker, and most drafts are refused."""
    try:
        yield from job(report)
    except (LevelError, PlanError, UsageError) as error:
        yield error


def _import_the_engines(_: Report) -> Iterable[None]:
    for module in _HEAVY_MODULES:
        import_module(module)
    return ()


def _palette(loader: Loader, _: Report) -> Iterator[Palette | None]:
    yield palette_of(loader)


def _open(loader: Loader, game: str, name: str, text: str, number: int, _: Report) -> Iterator[Opened]:
    yield open_text(loader, game, name, text, number)


def _assess(loader: Loader, document: Document, report: Report) -> Iterator[Finding]:
    return assess(level_of(loader, document), report)


_level_in_play = lru_cache(maxsize=1)(level_of)  # rules in ASP remember the moves that they have played


def _take_turn(loader: Loader, document: Document, turn: Turn, report: Report) -> Iterator[Position]:
    yield take_turn(_level_in_play(loader, document), turn, report)
