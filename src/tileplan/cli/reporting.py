"""What the commands report about a level besides their result: errors, statistics, and why it has no plan."""

from collections.abc import Iterator
from contextlib import contextmanager

from tileplan.api.solution import get_error_status
from tileplan.api.solve import first_mistake
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.errors import LevelError, LimitError, TileplanError
from tileplan.loading.level import Level, get_search_context
from tileplan.model.progress import ProgressCallback, RaceStatistics, Statistics
from tileplan.printable import format_count


def add_level_name(path: str, error: TileplanError) -> TileplanError:
    """Return the error with the level's name in front of its text. A LevelError already has that name."""
    return error if isinstance(error, LevelError) else type(error)(f"{path}: {error}")


def print_error_as_json(path: str, error: TileplanError) -> None:
    """Print the JSON record for a level on which a command has failed."""
    console.print_json({"level": path, "status": get_error_status(error), "message": str(error)})


@contextmanager
def name_level_in_errors(path: str, as_json: bool = False) -> Iterator[None]:
    """Add the level's name to a TileplanError from the block. With `as_json`, also print it as JSON."""
    try:
        yield
    except TileplanError as error:
        if as_json:
            print_error_as_json(path, error)
        raise add_level_name(path, error) from None


def format_moves_and_pushes(moves: int, pushes: int) -> str:
    """Return words such as "33 moves, 8 pushes", which is how Sokoban players state a plan's length."""
    return f"{format_count(moves, 'move')}, {pushes} {'push' if pushes == 1 else 'pushes'}"


class StatsCollector:
    """The latest statistics that an engine has reported on one level, for ``--stats``."""

    def __init__(self, options: Options) -> None:
        self.latest = RaceStatistics()
        self.callback = self._store if options.stats else None
        """The value for the library's argument `stats`."""

    def _store(self, stats: Statistics) -> None:
        assert isinstance(stats, RaceStatistics)
        self.latest = stats

    def make_fields(self) -> dict[str, object]:
        """Return the fields that ``--stats`` adds to a JSON record."""
        return {"stats": self.latest, "engines": self.latest.engines, "winner": self.latest.winner}

    def print(self, path: str) -> None:
        """Print the statistics as a message, if there are any."""
        if self.latest:
            figures = ", ".join(f"{name}: {number:,}" for name, number in self.latest.items())
            console.print_message(f"{path}: {figures}")
            outcome = f"{self.latest.winner or 'none'} won"
            console.print_message(f"{path}: {', '.join(self.latest.engines)} ran; {outcome}")


@contextmanager
def collect_stats(path: str, options: Options) -> Iterator[StatsCollector]:
    """Yield a collector, and print its statistics when the block ends, even after an error."""
    stats = StatsCollector(options)
    try:
        yield stats
    finally:
        stats.print(path)


def describe_why_none_listed(
    level: Level, options: Options, started: float, progress: ProgressCallback | None = None
) -> tuple[str, int | None]:
    """Return what `describe_why_unsolvable` does, unless only the plans at the budget were asked for."""
    task = get_search_context(level, options.budget).task
    if task.lists_at_budget(options.shortest):
        return (
            f"there is no answer set at the horizon {task.budget}; --shortest looks at smaller ones too",
            None,
        )
    return describe_why_unsolvable(level, options, started, progress)


def describe_why_unsolvable(
    level: Level, options: Options, started: float, progress: ProgressCallback | None = None
) -> tuple[str, int | None]:
    """Return the message for a level without a plan, and the number of the first losing move in ``--after``.

    The number is 0 if the level never had a plan, and None if there is no ``--after`` or a limit is reached.
    The search for that move must end within ``--timeout``, counted from the time `started`.
    """
    context = get_search_context(level, options.budget)
    budget = context.task.budget
    within = "" if budget is None else f" within the budget of {budget}"
    if not options.after:
        return f"unsolvable: there is no plan{within}", None
    seconds_left = options.get_limits().remaining_since(started).timeout
    arguments = options._replace(timeout=seconds_left).get_search_arguments(progress)
    try:
        move = first_mistake(level, options.after, engine=options.engine, **arguments)
    except LimitError:
        return f"unsolvable: no win is left{within}; a limit was reached in finding the move to blame", None
    if not move:
        return f"unsolvable: there was no plan{within} even before the first move", move
    action = context.spell_actions(context.parse_plan(options.after))[move - 1]
    return f"unsolvable: move {move} ({action}) was the first after which no win was left{within}", move
