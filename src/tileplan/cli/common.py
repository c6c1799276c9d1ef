"""What the commands share: their options, and how they report errors and spoiled levels."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from tileplan.cli import console
from tileplan.errors import LevelError, LimitError, TileplanError
from tileplan.jobs.batch import status_of
from tileplan.jobs.loading import Level, Setting, load
from tileplan.jobs.solving import first_mistake
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.model.progress import Report
from tileplan.reading.limits import DEFAULT_MAX_MEMORY


class Options(NamedTuple):
    json: bool = False
    game: str | None = None
    letters: str = STANDARD_LETTERS
    engine: str | None = None
    budget: int | None = None
    after: str | None = None
    shortest: bool = False
    timeout: float | None = None
    max_memory: int = DEFAULT_MAX_MEMORY
    jobs: int = 1

    def load(self, path: str) -> Level:
        return load(path, game=self.game, letters=self.letters)

    def run(self, progress: Report | None = console.status) -> dict[str, Any]:
        """The arguments that every job of the library takes."""
        return {
            "budget": self.budget,
            "timeout": self.timeout,
            "max_memory": self.max_memory,
            "progress": progress,
        }

    def listing(self, progress: Report | None = console.status) -> dict[str, Any]:
        """The arguments that say which plans to list or count."""
        return {"shortest": self.shortest, "engine": self.engine, "after": self.after, **self.run(progress)}


class Spoiler(NamedTuple):
    """Why there is no plan, and after ``--after`` which move is to blame."""

    message: str
    move: int | None = None


def why_unsolvable(level: Level, options: Options, started: float) -> Spoiler:
    setting = Setting.of(level, options.budget)
    budget = setting.task.budget
    within = "" if budget is None else f" within the budget of {budget}"
    if not options.after:
        return Spoiler(f"unsolvable: there is no plan{within}")
    left = None if options.timeout is None else max(options.timeout - (time.monotonic() - started), 0.01)
    try:
        move = first_mistake(
            level, options.after, engine=options.engine, **options._replace(timeout=left).run(None)
        )
    except LimitError:
        return Spoiler(
            f"unsolvable: no win is left{within}; a limit was reached in finding the move to blame"
        )
    if not move:
        return Spoiler(f"unsolvable: there was no plan{within} even before the first move", move)
    action = setting.spell(setting.read(options.after))[move - 1]
    return Spoiler(
        f"unsolvable: move {move} ({action}) was the first after which no win was left{within}", move
    )


def named(path: str, error: TileplanError) -> TileplanError:
    return error if isinstance(error, LevelError) else type(error)(f"{path}: {error}")


@contextmanager
def reporting(path: str, as_json: bool = False) -> Iterator[None]:
    """For a command on one level: name it in any error, and report that in JSON too."""
    try:
        yield
    except TileplanError as error:
        if as_json:
            console.out_json({"level": path, "status": status_of(error), "message": str(error)})
        raise named(path, error) from None
