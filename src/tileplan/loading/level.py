"""The class `Level`, which the library's users hold, and tileplan's internal functions for a level."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from tileplan.errors import LimitError, TileplanError, UsageError, name_work_in_limit_errors
from tileplan.loading.options import DEFAULT_MAX_MEMORY, check_actions, make_type_error
from tileplan.model.context import PlanContext
from tileplan.model.game import STANDALONE_REFUSAL
from tileplan.model.options import Limits
from tileplan.reading.limits import MAX_BUDGET, MEGABYTE
from tileplan.workers import pool

Result = TypeVar("Result")
_NOTEBOOK_LIMITS = Limits(timeout=5, max_memory=100 * MEGABYTE)
_MAX_NOTEBOOK_CELLS = 250_000


class Level:
    """A level, as `load`, `loads` and `load_all` return it. A level is never changed."""

    __slots__ = ("_context", "_source", "_title", "_warnings")

    def __init__(self, context: PlanContext, source: str, title: str, warnings: tuple[str, ...] = ()) -> None:
        self._context, self._source, self._title, self._warnings = context, source, title, warnings

    @property
    def source(self) -> str:
        """The path or the name under which the level was loaded."""
        return self._source

    @property
    def title(self) -> str:
        """The title in the level's file, or else the file's name."""
        return self._title

    @property
    def game(self) -> str:
        """The name of the level's game, such as ``helltaker``."""
        return self._context.task.game.name

    @property
    def budget(self) -> int | None:
        """The most that a plan's actions may cost in total, or None if the level sets no limit."""
        return self._context.task.budget

    @property
    def warnings(self) -> tuple[str, ...]:
        """Remarks on what looks like a mistake in the level, or in the rules that it was loaded with."""
        return self._warnings

    @property
    def error(self) -> TileplanError | None:
        """The reason why `load_all` could not read this level, or None if it could."""
        return None

    def format_plan(self, actions: Sequence[str]) -> str:
        """Return a plan's text as the command line prints it."""
        return get_search_context(self).format_plan(check_actions(actions))

    def __repr__(self) -> str:
        return f"<{self.game} level {self.title!r}>"

    def _repr_svg_(self) -> str | None:
        return draw_for_notebook(self, [])


class UnreadLevel(Level):
    """A level that could not be read. It keeps its place in the list that `load_all` returns."""

    __slots__ = ("_error", "_game")

    def __init__(self, source: str, title: str, game: str, error: TileplanError) -> None:
        self._source, self._title, self._warnings, self._game, self._error = source, title, (), game, error

    @property
    def game(self) -> str:
        return self._game

    @property
    def budget(self) -> None:
        return None

    @property
    def error(self) -> TileplanError:
        return self._error

    def __repr__(self) -> str:
        return f"<unread level {self.title!r}: {self.error}>"

    def _repr_svg_(self) -> None:
        return None


def get_context(level: Level, budget: int | None = None) -> PlanContext:
    """Return what `get_search_context` does, but raise a UsageError if the level has no moves to play."""
    context = get_search_context(level, budget)
    if context.task.game.standalone:
        raise UsageError(STANDALONE_REFUSAL)
    return context


def get_search_context(level: Level, budget: int | None = None) -> PlanContext:
    """Return a level's task with the letters for its plans, or raise the error of an UnreadLevel.

    A `budget` takes the place of the level's own.
    """
    if not isinstance(level, Level):
        raise make_type_error("the level", "a Level from tileplan.load", level)
    if level.error:
        raise level.error
    context = level._context
    if budget is None:
        return context
    if not isinstance(budget, int) or not 0 <= budget <= MAX_BUDGET:
        raise UsageError(f"the budget must be a whole number from 0 to the limit of {MAX_BUDGET:,}")
    return context._replace(task=context.task.replace_budget(int(budget)))


def replace_budget(level: Level, budget: int | None) -> Level:
    """Return a copy of the level with another budget. If `budget` is None, the level keeps its own."""
    return Level(get_search_context(level, budget), level.source, level.title, level.warnings)


def run_replay(context: PlanContext, function: Callable[[], Result], limits: Limits) -> Result:
    """Call a function that replays moves, and return its result.

    The function runs in a worker, within the limits. A worker is spared only if the user has set no limit and
    the game has Python rules, since such a replay always ends, and keeps only its latest state.
    """
    has_limit = limits.timeout < float("inf") or limits.max_memory < DEFAULT_MAX_MEMORY
    if context.task.game.has_python_rules and not has_limit:
        return function()
    with name_work_in_limit_errors("replaying the moves"):
        return pool.run_function(function, limits)


def draw_for_notebook(level: Level, plans: Sequence[str]) -> str | None:
    """Return an SVG of the level and the first of `plans`. Return None if it has no picture or a huge one."""
    context = get_search_context(level)
    if context.task.game.display.make_scene is None:
        return None
    try:
        # A picture can be far larger than its file, so it is drawn in a worker.
        return pool.run_function(partial(_draw_svg, context, level.title, plans), _NOTEBOOK_LIMITS)
    except LimitError:
        return None


def _draw_svg(context: PlanContext, title: str, plans: Sequence[str]) -> str | None:
    from tileplan.model.frames import make_presentation
    from tileplan.views import svg
    from tileplan.views.viewport import Viewport, list_scenes

    presentation = make_presentation(context, title, plans)
    viewport = Viewport.from_scenes(list_scenes(presentation))
    if len(viewport.columns) * len(viewport.rows) > _MAX_NOTEBOOK_CELLS:
        return None
    return "\n".join(svg.render(presentation))
