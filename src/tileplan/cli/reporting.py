"""How the commands report errors and spoiled levels."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from tileplan.api.solution import get_error_status
from tileplan.api.solve import first_mistake
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.errors import LevelError, LimitError, TileplanError
from tileplan.loading.level import Level, get_context
from tileplan.loading.options import make_limits
from tileplan.model.progress import ProgressCallback, Statistics


class Spoiler(NamedTuple):
    """Why there is no plan, and after ``--after`` which move is to blame."""

    message: str
    move: int | None = None


def why_unsolvable(
    level: Level, options: Options, started: float, progress: ProgressCallback | None = None
) -> Spoiler:
    context = get_context(level, options.budget)
    budget = context.task.budget
    within = "" if budget is None else f" within the budget of {budget}"
    if not options.after:
        return Spoiler(f"unsolvable: there is no plan{within}")
    left = make_limits(options.timeout, options.max_memory).remaining_since(started).timeout
    try:
        move = first_mistake(
            level, options.after, engine=options.engine, **options._replace(timeout=left).run(progress)
        )
    except LimitError:
        return Spoiler(
            f"unsolvable: no win is left{within}; a limit was reached in finding the move to blame"
        )
    if not move:
        return Spoiler(f"unsolvable: there was no plan{within} even before the first move", move)
    action = context.spell_actions(context.parse_plan(options.after))[move - 1]
    return Spoiler(
        f"unsolvable: move {move} ({action}) was the first after which no win was left{within}", move
    )


class Stats(dict[str, int]):
    """The newest figures of an engine's work, if --stats asks for them."""

    def __init__(self, options: Options) -> None:
        self.argument: dict[str, Any] = {"stats": self._keep} if options.stats else {}
        self.key = {"stats": self} if options.stats else {}
        """For a JSON record."""

    def _keep(self, work: Statistics) -> None:
        self.clear()
        self.update(work)

    def say(self, path: str) -> None:
        if self:
            console.say(f"{path}: " + ", ".join(f"{name}: {number:,}" for name, number in self.items()))


@contextmanager
def measuring(path: str, options: Options) -> Iterator[Stats]:
    stats = Stats(options)
    try:
        yield stats
    finally:
        stats.say(path)


def named(path: str, error: TileplanError) -> TileplanError:
    return error if isinstance(error, LevelError) else type(error)(f"{path}: {error}")


@contextmanager
def reporting(path: str, as_json: bool = False) -> Iterator[None]:
    """For a command on one level: name it in any error, and report that in JSON too."""
    try:
        yield
    except TileplanError as error:
        if as_json:
            console.out_json({"level": path, "status": get_error_status(error), "message": str(error)})
        raise named(path, error) from None
