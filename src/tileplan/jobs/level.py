"""A level as the library's users hold it."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from tileplan.errors import TileplanError, UsageError
from tileplan.fork_safety import setting_up
from tileplan.jobs.arguments import actions_in, wrong
from tileplan.model.setting import Setting
from tileplan.reading.limits import MAX_BUDGET
from tileplan.running import pool
from tileplan.running.worker import Limits

Result = TypeVar("Result")


class Level:
    """A level, from `load`, `loads` or `load_all`. It is never changed."""

    __slots__ = ("_setting", "_source", "_title", "_warnings")

    def __init__(self, setting: Setting, source: str, title: str, warnings: tuple[str, ...] = ()) -> None:
        self._setting, self._source, self._title, self._warnings = setting, source, title, warnings

    @property
    def source(self) -> str:
        """The path or name that it was loaded under."""
        return self._source

    @property
    def title(self) -> str:
        return self._title

    @property
    def game(self) -> str:
        return self._setting.task.game.name

    @property
    def budget(self) -> int | None:
        return self._setting.task.budget

    @property
    def warnings(self) -> tuple[str, ...]:
        """What looks like a mistake in it, or in the rules that it was loaded with."""
        return self._warnings

    @property
    def error(self) -> TileplanError | None:
        """From `load_all`, why this one could not be read."""
        return None

    def format_plan(self, actions: Sequence[str]) -> str:
        """A plan as the command line prints it."""
        return setting_of(self).write(actions_in(actions))

    def __repr__(self) -> str:
        return f"<{self.game} level {self.title!r}>"

    def _repr_svg_(self) -> str | None:
        return picture_of(self, [])


class UnreadLevel(Level):
    """It keeps the place of a bad level among good ones."""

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


def setting_of(level: Level, budget: int | None = None) -> Setting:
    """A level as the library's own modules see it."""
    if not isinstance(level, Level):
        raise wrong("the level", "a Level from tileplan.load", level)
    if level.error:
        raise level.error
    setting = level._setting
    if budget is None:
        return setting
    if not isinstance(budget, int) or not 0 <= budget <= MAX_BUDGET:
        raise UsageError(f"the budget must be a whole number from 0 to the limit of {MAX_BUDGET:,}")
    return setting._replace(task=setting.task.with_budget(int(budget)))


def with_budget(level: Level, budget: int | None) -> Level:
    return Level(setting_of(level, budget), level.source, level.title, level.warnings)


def replaying(setting: Setting, function: Callable[[], Result], limits: Limits) -> Result:
    """Call a function that plays moves: at once by Python rules, and within the limits by rules in ASP."""
    return pool.call(function, limits) if setting.task.game.source else function()


def picture_of(level: Level, plans: Sequence[str]) -> str | None:
    with setting_up("the pictures"):
        from tileplan.jobs.drawing import notebook_picture

    return notebook_picture(setting_of(level), level.title, plans)
