"""Load a level of any game."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from tileplan.errors import LevelError, PlanError, UsageError
from tileplan.games import GAMES, game_named, likely_games
from tileplan.model.game import Game, Reading, Task
from tileplan.model.notation import LETTERS, STANDARD_LETTERS
from tileplan.model.replay import Refused, advance, first_step
from tileplan.printable import printable, quote
from tileplan.reading.files import STANDARD_INPUT, check_size, files_below, read_bytes
from tileplan.reading.limits import MAX_BUDGET
from tileplan.reading.text import Line, decode, split_lines, tidy

PlanLike = str | Sequence[str]
"""A plan as people write it, or its actions one by one."""


class Level:
    """A level, from `load` or `loads`. It is never changed."""

    __slots__ = ("_letters", "_source", "_task", "_title")

    def __init__(self, task: Task, source: str, title: str, letters: str) -> None:
        self._task, self._source, self._title, self._letters = task, source, title, letters

    @property
    def source(self) -> str:
        """The path or name that it was loaded under."""
        return self._source

    @property
    def title(self) -> str:
        return self._title

    @property
    def game(self) -> str:
        return self._task.game.name

    @property
    def budget(self) -> int | None:
        return self._task.budget

    def format_plan(self, actions: Sequence[str]) -> str:
        """A plan as the command line prints it."""
        return self._task.game.notation.separator.join(map(printable, actions))

    def __repr__(self) -> str:
        return f"<{self.game} level {self.title!r}>"


class Setting(NamedTuple):
    """A level as the library's own modules see it: its task, and the letters for its plans."""

    task: Task
    letters: str

    @staticmethod
    def of(level: Level, budget: int | None = None) -> "Setting":
        if not isinstance(level, Level):
            raise UsageError(f"expected a level from tileplan.load, not a {type(level).__name__}")
        if budget is None:
            return Setting(level._task, level._letters)
        if not isinstance(budget, int) or not 0 <= budget <= MAX_BUDGET:
            raise UsageError(f"the budget must be a whole number from 0 to the limit of {MAX_BUDGET:,}")
        return Setting(level._task._replace(budget=budget), level._letters)

    def read(self, plan: PlanLike) -> tuple[str, ...]:
        text = plan if isinstance(plan, str) else " ".join(plan)
        return self.task.game.notation.read(tidy(text), self.task.rules.actions, self.letters)

    def spell(self, actions: Sequence[str]) -> tuple[str, ...]:
        return self.task.game.notation.spell(actions, self.letters)

    def after(self, plan: PlanLike | None) -> Task:
        """What is left to do after some moves. If they spent too much, its budget is negative."""
        task, step = self.task, first_step(self.task)
        for number, action in enumerate(self.read(plan or ""), 1):
            try:
                step = advance(task, step, action)
            except Refused as refusal:
                raise PlanError(
                    f"move {number} of those made is not possible: {printable(str(refusal))}"
                ) from None
        return task._replace(
            start=step.state, budget=None if task.budget is None else task.budget - step.spent
        )


def load(path: str | os.PathLike[str], *, game: str | None = None, letters: str = STANDARD_LETTERS) -> Level:
    """Read a level file, or standard input for ``-``. Its plans are read and written in `letters`."""
    source = os.fspath(path)
    with naming(source):
        data = read_bytes(source)
    return loads(data, name=source, game=game, letters=letters)


def loads(
    content: str | bytes, *, name: str = "level", game: str | None = None, letters: str = STANDARD_LETTERS
) -> Level:
    """Read a level from a file's content. `name` stands for the file in messages."""
    if letters not in LETTERS:
        raise UsageError(f"unknown letters {quote(letters)}; choose from {', '.join(LETTERS)}")
    with naming(name):
        data = content.encode("utf-8-sig", "replace") if isinstance(content, str) else content
        found, reading = _read(split_lines(decode(check_size(data))), game)
    title = reading.title or os.path.splitext(os.path.basename(_shown(name)))[0]
    return Level(Task(found, reading.rules, reading.start, reading.budget), name, title, letters)


def _read(lines: Sequence[Line], forced: str | None) -> tuple[Game[Any, Any], Reading]:
    if not lines:
        raise LevelError("the file is empty")
    errors = []
    for game in map(game_named, likely_games(lines) if forced is None else [forced]):
        try:
            return game, game.read(lines)
        except LevelError as error:
            errors.append(error)
    raise errors[0] if errors else lines[0].error(f"this is no level of a known game ({', '.join(GAMES)})")


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Put a file's name in front of the errors about it."""
    try:
        yield
    except LevelError as error:
        raise LevelError(printable(f"{_shown(source)}: {error}")) from None


def _shown(source: str) -> str:
    return "standard input" if source == STANDARD_INPUT else source


def level_files(folder: str) -> list[str]:
    """Every .txt and .json file below a folder, and any other file there that reads as a level."""
    with naming(folder):
        paths = list(filter(_is_level, files_below(folder)))
        if not paths:
            raise LevelError("there are no level files in this folder")
    return paths


def _is_level(path: str) -> bool:
    try:
        return path.lower().endswith((".txt", ".json")) or (os.path.isfile(path) and bool(load(path)))
    except LevelError:
        return False
