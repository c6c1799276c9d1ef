"""Do the work behind the studio's routes, without any knowledge of HTTP.

Whatever reads, edits, draws or plays a user's level runs in a worker process, so that it can be cancelled
and held to the limits on time and memory.
"""

import math
import os
import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import lru_cache, partial
from operator import attrgetter, methodcaller
from typing import TypeVar

from tileplan.api.engine_choice import (
    EngineFactory,
    choose_engines,
    choose_engines_before_loading,
    import_default_engines,
)
from tileplan.api.generate import GenerateRequest, SketchFile, generate_level, pick_seed
from tileplan.api.hints import Hint, HintFinder
from tileplan.errors import LevelError, LimitError, TileplanError, UsageError, get_reason
from tileplan.games import GAMES
from tileplan.games.catalogue import find_example, list_collections
from tileplan.games.design_tools import has_built_in_palette
from tileplan.loading.level import Level, get_context
from tileplan.loading.load import pick_level
from tileplan.loading.locate import LevelLocation, locate_named_levels, name_errors, read_text
from tileplan.loading.options import check_choice
from tileplan.model.options import Limits, LoadOptions
from tileplan.model.palette import Palette
from tileplan.model.progress import Bounds, Progress, ProgressCallback
from tileplan.model.source import AspFile
from tileplan.reading.files import check_size
from tileplan.studio.assess import Finding, assess, describe_best_plan
from tileplan.studio.document import Document, add_default_game, load_document
from tileplan.studio.editor import DocumentEditor, make_blank_document
from tileplan.studio.pack import (
    OpenedFile,
    Pack,
    choose_file_name,
    get_cached_palette,
    make_separator,
    read_pack,
)
from tileplan.studio.play import PlayerInput, PlayPosition, apply_input, list_actions_played
from tileplan.studio.read_back import mend_pack
from tileplan.studio.rule_files import RuleFiles, compute_version
from tileplan.studio.streaming import PageMessage, StaleRules
from tileplan.studio.view import make_thumbnail, make_view
from tileplan.workers import pool
from tileplan.workers.race import Race

Item = TypeVar("Item")
Edit = Callable[[DocumentEditor], Document]
"""A call of one method of the editor. It must pickle, as the result of ``operator.methodcaller`` does."""

_SPARE_WORKERS = 3
# Two kinds of job have reserved workers. Cancelling an analysis kills its worker, and the next edit must not
# wait for a new one. The jobs for the list of levels lower their worker's priority, which cannot be undone.
_EDITS, _LIST = "edits", "list"
_LOW_PRIORITY = 19
_SECONDS_BEFORE_EARLY_PLAN = 1.0
"""A plan that may not be shortest is shown only once the search has taken this long."""


class Workbench:
    """The studio's operations on documents, under the rules and the limits from the command line.

    A request can choose among the games in `games`, but it cannot supply ASP code. The argument `report` of a
    method gets the progress of its job, and can cancel the job by raising an exception.
    """

    def __init__(self, options: LoadOptions, limits: Limits) -> None:
        self.limits = limits
        # The page can set a budget, so a file needs none. Levels are loaded inside a worker that already has
        # limits, so loading must not start another worker.
        self.rule_files = RuleFiles(options._replace(has_budget=True, limits=None))
        self.first_rules_version = compute_version(options)
        game = options.game
        self.games = {name: GAMES[name].title for name in GAMES if game in (None, name)}
        """The title of each game that the studio offers, by the game's name."""
        if isinstance(game, AspFile):
            self.games = {game.stem: os.path.basename(game.name)}
        self.default_game = next(iter(self.games))
        self._has_own_game = isinstance(game, AspFile)
        self._palettes: dict[str, tuple[LoadOptions | None, Palette | None]] = {}
        """For each game, the latest options and the last good palette."""
        self._spare_workers_lock = threading.Lock()
        self._latest_hints: tuple[tuple[LoadOptions, Document], HintFinder] | None = None
        """The rules and the level for which a hint was last asked, and the finder that gave it."""

    def list_level_names(self) -> list[str]:
        """Return the names of the published levels and the examples, such as ``helltaker:6``."""
        return [f"{name}:{key}" for name, collection in list_collections().items() for key in collection.keys]

    def list_paintable_games(self) -> list[str]:
        """Return the games of which a new level can be made."""
        if self._has_own_game:
            return [game for game in self.games if self.get_palette(game)]
        return [game for game in self.games if has_built_in_palette(game)]

    def get_palette(self, game: str, report: ProgressCallback | None = None) -> Palette | None:
        """Return a game's palette, or None if its levels cannot be painted.

        While the user's rules are faulty, this is the last good palette, so that painting can go on. The
        analysis of the level reports the fault.
        """
        check_choice(self.games, game, "game")
        known_options, palette = self._palettes.get(game, (None, None))
        options = known_options
        try:
            options = add_default_game(self.rule_files.read_options(), game)
            if options != known_options:
                palette = self._call(partial(get_cached_palette, options, game), report)
        except (UsageError, LimitError):
            if known_options is None:
                raise
        # Faulty options are recorded too, so that each later edit does not run into the same fault again.
        self._palettes[game] = options, palette
        return palette

    def make_blank(self, game: str, report: ProgressCallback | None = None) -> Pack:
        """Return a pack with one new, empty level of a game."""
        if not (palette := self.get_palette(game, report)):
            raise UsageError(f"the levels of {self.games[game]} are no grids to paint; open one")
        return Pack([make_blank_document(palette, game)], separator=make_separator(palette))

    def open_default(self) -> OpenedFile:
        """Open the file for a start without a level: an example, or a blank level of the user's own game."""
        if self._has_own_game:
            return OpenedFile(self.make_blank(self.default_game))
        path = find_example(self.default_game)
        return self.open_location(LevelLocation(os.path.basename(path), path))

    def open_text(
        self, name: str, text: str, current_game: str, is_typed: bool, report: ProgressCallback | None
    ) -> Pack:
        """Return the pack in a file's text, by running `read_pack` in a worker."""
        check_choice(self.games, current_game, "game")
        options = self.rule_files.read_options()
        return self._call(partial(read_pack, options, name, text, current_game, is_typed), report)

    def open_named(self, name: str, report: ProgressCallback | None) -> OpenedFile:
        """Open a published level or an example by its name. The name is never treated as a path."""
        with name_errors(name):
            collection, _, _ = name.lower().partition(":")
            if collection not in list_collections():
                raise LevelError(f"no such collection ({', '.join(list_collections())})")
            [location] = locate_named_levels(name, self.limits, only_one=True)
        return self.open_location(location, report)

    def open_location(self, location: LevelLocation, report: ProgressCallback | None = None) -> OpenedFile:
        """Read the whole file of a level that has been located."""
        with name_errors(location.name):
            text = check_size(read_text(location))  # the page cannot send a large collection back
        file_name = location.name
        if location.number is not None:
            file_name, _, _ = file_name.rpartition(":")
        pack = self.open_text(file_name, text, self.default_game, False, report)
        number = 1 if location.number is None else location.number
        with name_errors(location.name):
            pick_level(pack.levels, number)
        return OpenedFile(pack, choose_file_name(file_name), number)

    def edit(self, document: Document, edit: Edit | None, report: ProgressCallback | None) -> PageMessage:
        """Apply an edit, if one is given, and return the view of the resulting document."""
        job = partial(_make_edited_view, self.get_palette(document.game, report), document, edit)
        return self._call(job, report, _EDITS)

    def set_budget(
        self, document: Document, budget: int | None, report: ProgressCallback | None = None
    ) -> Document:
        """Return the document with another budget. Unlike the other edits, this works in every game."""
        if not (palette := self.get_palette(document.game, report)):
            return document._replace(budget=budget)
        edit: Edit = methodcaller("set_budget", budget)
        return self._call(partial(_apply_edit, palette, document, edit), report, _EDITS)

    def draw_thumbnails(
        self, documents: Sequence[Document], report: ProgressCallback | None
    ) -> list[PageMessage]:
        """Return a small picture of each of some documents of one game."""
        return self._call(
            partial(_make_thumbnails, self.get_palette(documents[0].game, report), documents), report
        )

    def mend_pack(self, pack: Pack, report: ProgressCallback | None) -> tuple[Pack, str]:
        """Return a pack whose file is read as its levels, by running `read_back.mend_pack` in a worker."""
        check_choice(self.games, pack.levels[0].game, "game")
        return self._call(partial(mend_pack, self.rule_files.read_options(), pack), report)

    def assess(
        self,
        document: Document,
        report: ProgressCallback | None,
        rules_version: str = "",
        is_for_list: bool = False,
        seconds: float = math.inf,
        on_early_plan: Callable[[Finding], None] = lambda _: None,
    ) -> Iterator[Finding]:
        """Yield the findings about a level, each as soon as it is proven.

        If the page gives the `rules_version` that it knows, the rules must still be the same. The list of
        levels needs only the least cost and the number of shortest plans. `seconds` can shorten the timeout.
        While a long search goes on, `on_early_plan` gets a finding for each better plan.
        """
        check_choice(self.games, document.game, "game")
        options = self.rule_files.read_options()
        if rules_version and rules_version != compute_version(options):
            raise StaleRules("the rules have changed")
        limits = self.limits._replace(timeout=min(seconds, self.limits.timeout))
        engines = choose_engines_before_loading(options, document.game)
        if is_for_list:  # this work is done in the background, so it gets no rivals
            job = partial(_yield_findings, engines.make_engine, options, document, True)
            findings = pool.stream_job(job, limits, report, reserved_for=_LIST)
        else:
            race = engines.make_streaming_race(_yield_findings, limits, options, document, False)
            findings = self._run_analysis(
                race, partial(_describe_plan, options, document), report, on_early_plan
            )
        has_verdict = False
        try:
            with self._use_worker(), closing(findings):
                for finding in findings:
                    has_verdict |= finding.is_verdict
                    yield finding
        except LimitError as error:
            if has_verdict:  # keep which limit was reached, and drop how far the search had got
                raise LimitError(get_reason(error)) from None
            raise

    def _run_analysis(
        self,
        race: Race[Finding],
        describe_plan: Callable[[Bounds], Finding],
        report: ProgressCallback | None,
        on_early_plan: Callable[[Finding], None],
    ) -> Generator[Finding, None, None]:
        """Yield the findings of a race. If it reaches a limit before its verdict, yield its best plan."""
        described = None

        def report_with_plan(progress: Progress) -> None:
            nonlocal described
            if report:
                report(progress)
            bounds = race.bounds
            is_overdue = progress.seconds > _SECONDS_BEFORE_EARLY_PLAN and not bounds.have_met
            if is_overdue and bounds.best_plan != described:
                described = bounds.best_plan
                on_early_plan(self._call(partial(describe_plan, bounds), None))

        race.is_answer = attrgetter("is_verdict")
        try:
            yield from race.stream(report_with_plan)
        except LimitError:
            if race.winner is None and race.bounds.best_plan is not None:
                yield self._call(partial(describe_plan, race.bounds), None)
            raise

    def apply_input(
        self, document: Document, player_input: PlayerInput, report: ProgressCallback | None
    ) -> PlayPosition:
        """Return the position to which a key or a click of the player leads."""
        check_choice(self.games, document.game, "game")
        options = self.rule_files.read_options()
        hint = self._find_hint(options, document, player_input, report) if player_input.needs_hint else None
        return self._call(partial(_load_and_apply_input, options, document, player_input, hint), report)

    def _find_hint(
        self,
        options: LoadOptions,
        document: Document,
        player_input: PlayerInput,
        report: ProgressCallback | None,
    ) -> Hint:
        level, actions = self._call(partial(_load_position, options, document, player_input), report)
        hints = self._latest_hints
        if hints is None or hints[0] != (options, document):
            finder = HintFinder(get_context(level), choose_engines(level, is_analysis=True), self.limits)
            hints = self._latest_hints = (options, document), finder
        _, finder = hints
        with self._use_worker():
            return finder.find_hint(actions, report)

    def fill_sketch(
        self, document: Document, cost: int, max_plans: int, progress: Callable[[object], None]
    ) -> PageMessage:
        """Fill the free cells, and return the view of the new level.

        Its least cost is `cost`, and it has at most `max_plans` shortest plans.
        """
        palette = self.get_palette(document.game, progress)
        sketch = self._call(partial(_apply_edit, palette, document, DocumentEditor.format_sketch), progress)
        options = add_default_game(self.rule_files.read_options(), document.game)._replace(limits=self.limits)
        built_in = None if self._has_own_game else document.game
        request = GenerateRequest(options, built_in, cost, None, max_plans, "", SketchFile("", sketch))
        with self._use_worker():
            text = generate_level(request, pick_seed(), progress).text
        return self.edit(document, methodcaller("take_generated", text, cost), None)

    def _call(
        self, function: Callable[[], Item], report: ProgressCallback | None, reserved_for: str = ""
    ) -> Item:
        """Call a function in a worker, and return its result. See `pool.stream_job` for `reserved_for`."""
        with self._use_worker():
            return pool.run_function(function, self.limits, report, reserved_for)

    @contextmanager
    def _use_worker(self) -> Iterator[None]:
        """Wrap the run of a job: add the faulty rule to its error, and refill the spare workers after it."""
        try:
            with self.rule_files.quote_faulty_line():
                yield
        finally:
            self._refill_spare_workers()

    def _refill_spare_workers(self) -> None:
        """Start idle workers for later jobs in the background, since cancelling a job kills its worker."""

        def refill() -> None:
            try:
                pool.start_spare_workers(_SPARE_WORKERS, _import_engines, self.limits)
            except TileplanError:
                pass  # the next job will start its own worker, and report what is wrong
            finally:
                self._spare_workers_lock.release()

        if self._spare_workers_lock.acquire(blocking=False):
            threading.Thread(target=refill, daemon=True).start()


# The functions below run in a worker. They are at the top level so that they pickle.

_load_cached_document = lru_cache(maxsize=1)(load_document)
"""The level in play is kept between requests, so that moves computed from its encoding stay cached."""


def _import_engines(_: ProgressCallback) -> Iterable[None]:
    import_default_engines()
    return ()


def _apply_edit(palette: Palette | None, document: Document, edit: Callable[[DocumentEditor], Item]) -> Item:
    if not palette:
        raise UsageError("this level can be played, but not painted")
    return edit(DocumentEditor(palette, document))


def _make_edited_view(palette: Palette | None, document: Document, edit: Edit | None) -> PageMessage:
    return make_view(palette, _apply_edit(palette, document, edit) if edit else document)


def _make_thumbnails(palette: Palette | None, documents: Sequence[Document]) -> list[PageMessage]:
    return [make_thumbnail(palette, document) for document in documents]


def _yield_findings(
    make_engine: EngineFactory,
    options: LoadOptions,
    document: Document,
    is_for_list: bool,
    report: ProgressCallback,
) -> Iterator[Finding]:
    if document.drawing:  # the text is what gets solved, so it must say the same as the drawing
        palette = get_cached_palette(options, document.game)
        if palette and (problem := DocumentEditor(palette, document).problem):
            raise LevelError(problem)
    if is_for_list and hasattr(os, "setpriority"):
        os.setpriority(os.PRIO_PROCESS, 0, _LOW_PRIORITY)
    for finding in assess(make_engine, load_document(options, document), report):
        yield finding
        if is_for_list and finding.topic in ("plans", "unsolvable"):
            return


def _describe_plan(options: LoadOptions, document: Document, bounds: Bounds) -> Finding:
    return describe_best_plan(load_document(options, document), bounds)


def _load_position(
    options: LoadOptions, document: Document, player_input: PlayerInput
) -> tuple[Level, list[str]]:
    level = _load_cached_document(options, document)
    return level, list_actions_played(level, player_input)


def _load_and_apply_input(
    options: LoadOptions, document: Document, player_input: PlayerInput, hint: Hint | None
) -> PlayPosition:
    return apply_input(_load_cached_document(options, document), player_input, hint)
