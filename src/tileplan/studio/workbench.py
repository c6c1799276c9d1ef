"""Do the work behind the studio's routes, without any knowledge of HTTP.

Whatever loads a level or plays by its rules runs in a worker process, so that it can be cancelled and held
to the limits on time and memory.
"""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from typing import TypeVar

from tileplan.api.engine_choice import import_default_engines
from tileplan.api.generate import GenerateRequest, SketchFile, generate_level, pick_seed
from tileplan.errors import LevelError, LimitError, TileplanError, UsageError, get_reason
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
    add_default_game,
    get_cached_palette,
    load_document,
    open_text,
)
from tileplan.studio.play import PlayerInput, PlayPosition, apply_input
from tileplan.workers import pool

Item = TypeVar("Item")

_SPARE_WORKERS = 3


class Workbench:
    """The studio's operations on documents, under the rules and the limits from the command line.

    A request can choose among the games in `games`, but it cannot supply ASP code.
    """

    def __init__(self, options: LoadOptions, limits: Limits) -> None:
        self._limits = limits
        # The page can set a budget, so a file needs none. Levels are loaded inside a worker that already has
        # limits, so loading must not start another worker.
        self._options = options._replace(has_budget=True, limits=None)
        game = options.game
        self.games = {name: GAMES[name].title for name in GAMES if game in (None, name)}
        """The title of each game that the studio offers, by the game's name."""
        if isinstance(game, AspFile):
            self.games = {game.stem: os.path.basename(game.name)}
        self.default_game = next(iter(self.games))
        self._palettes: dict[str, Palette | None] = {}
        self._spare_workers_lock = threading.Lock()

    def list_level_names(self) -> list[str]:
        """Return the names of the published levels and the examples, such as ``helltaker:6``."""
        return [f"{name}:{key}" for name, collection in list_collections().items() for key in collection.keys]

    def get_palette(self, game: str) -> Palette | None:
        """Return a game's palette, or None if its levels cannot be painted."""
        check_choice(self.games, game, "game")
        if game not in self._palettes:
            [palette] = self._run_job(partial(_yield_palette, add_default_game(self._options, game)))
            self._palettes[game] = palette
        return self._palettes[game]

    def make_editor(self, document: Document) -> DocumentEditor:
        """Return the editor for a document, or raise a UsageError if it cannot be painted."""
        palette, drawing = self.get_palette(document.game), document.drawing
        if not palette or not drawing:
            raise UsageError("this level can be played, but not painted")
        if not all(map(palette.is_valid_cell, drawing.cells.values())):
            raise UsageError("the drawing has things that this game does not know")
        return DocumentEditor(palette, document, drawing)

    def make_blank(self, game: str) -> Document:
        """Return a new, empty level of a game."""
        if not (palette := self.get_palette(game)):
            raise UsageError(f"the levels of {self.games[game]} are no grids to paint; open one")
        drawing, _, budget = palette.make_blank()
        return DocumentEditor(palette, Document(game, "", UNTITLED, budget), drawing).replace_drawing(drawing)

    def rewrite_text(self, document: Document) -> Document:
        """Write a document's title and budget into its text. A document without a drawing stays as it is."""
        if not document.drawing:
            return document
        return self.make_editor(document).replace_drawing(document.drawing)

    def open_text(
        self, name: str, text: str, number: int, current_game: str, report: ProgressCallback | None
    ) -> OpenedDocument:
        """Open the level with this number in a file's text, by running `document.open_text` in a worker."""
        check_choice(self.games, current_game, "game")
        [opened] = self._run_job(
            partial(_yield_opened, self._options, current_game, name, text, number), report
        )
        return opened

    def open_named(self, name: str, report: ProgressCallback | None) -> OpenedDocument:
        """Open a published level or an example by its name. The name is never treated as a path."""
        with name_errors(name):
            collection, _, _ = name.lower().partition(":")
            if collection not in list_collections():
                raise LevelError(f"no such collection ({', '.join(list_collections())})")
            [location] = locate_named_levels(name, only_one=True)
        return self.open_location(location, report)

    def open_location(
        self, location: LevelLocation, report: ProgressCallback | None = None
    ) -> OpenedDocument:
        """Read the file of a level that has been located, and open that level."""
        with name_errors(location.name):
            text = read_text(location)
        file_name = location.name
        if location.number is not None:
            file_name, _, _ = file_name.rpartition(":")
        return self.open_text(file_name, text, location.number or 1, self.default_game, report)

    def assess(self, document: Document, report: ProgressCallback) -> Iterator[Finding]:
        """Yield the findings about a level, each as soon as it is proven."""
        check_choice(self.games, document.game, "game")
        has_verdict = False
        try:
            for finding in self._run_job(partial(_yield_findings, self._options, document), report):
                has_verdict |= finding.topic in ("solvable", "unsolvable")
                yield finding
        except LimitError as error:
            if has_verdict:  # keep which limit was reached, and drop how far the search had got
                raise LimitError(get_reason(error)) from None
            raise

    def apply_input(
        self, document: Document, player_input: PlayerInput, report: ProgressCallback
    ) -> PlayPosition:
        """Return the position to which a key or a click of the player leads."""
        check_choice(self.games, document.game, "game")
        job = partial(_yield_position, self._options, document._replace(drawing=None), player_input)
        [position] = self._run_job(job, report)
        return position

    def fill_sketch(
        self, document: Document, cost: int, max_plans: int, progress: Callable[[str], None]
    ) -> Document:
        """Fill the free cells so that the least cost is `cost`, with at most `max_plans` shortest plans."""
        if problem := self.make_editor(document).problem:
            raise UsageError(problem)
        options = add_default_game(self._options, document.game)._replace(limits=self._limits)
        built_in = None if isinstance(options.game, AspFile) else document.game
        request = GenerateRequest(options, built_in, cost, None, max_plans, "", SketchFile("", document.text))
        try:
            text = generate_level(request, pick_seed(), progress).text
        finally:
            self._refill_spare_workers()
        return self.open_text(document.title, text, 1, document.game, None).document

    def _run_job(
        self, job: Callable[[ProgressCallback], Iterable[Item]], report: ProgressCallback | None = None
    ) -> Iterator[Item]:
        """Run a job in a worker process, and yield its results as they arrive."""
        try:
            yield from pool.stream_job(job, self._limits, report)
        finally:
            self._refill_spare_workers()

    def _refill_spare_workers(self) -> None:
        """Start idle workers for later jobs in the background, since cancelling a job kills its worker."""

        def refill() -> None:
            try:
                pool.start_spare_workers(_SPARE_WORKERS, _import_engines, self._limits)
            except TileplanError:
                pass  # the next job will start its own worker, and report what is wrong
            finally:
                self._spare_workers_lock.release()

        if self._spare_workers_lock.acquire(blocking=False):
            threading.Thread(target=refill, daemon=True).start()


# The functions below are the jobs. They run in a worker, and are at the top level so that they pickle.

_load_cached_document = lru_cache(maxsize=1)(load_document)
"""The level in play is kept between requests, so that moves computed from its encoding stay cached."""


def _import_engines(_: ProgressCallback) -> Iterable[None]:
    import_default_engines()
    return ()


def _yield_palette(options: LoadOptions, _: ProgressCallback) -> Iterator[Palette | None]:
    yield get_cached_palette(options)


def _yield_opened(
    options: LoadOptions, current_game: str, name: str, text: str, number: int, _: ProgressCallback
) -> Iterator[OpenedDocument]:
    yield open_text(options, current_game, name, text, number)


def _yield_findings(options: LoadOptions, document: Document, report: ProgressCallback) -> Iterator[Finding]:
    return assess(load_document(options, document), report)


def _yield_position(
    options: LoadOptions, document: Document, player_input: PlayerInput, report: ProgressCallback
) -> Iterator[PlayPosition]:
    yield apply_input(_load_cached_document(options, document), player_input, report)
