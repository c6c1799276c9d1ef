"""Make a level that keeps three promises: its least cost, few shortest plans, and no idle piece."""

import os
import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from tileplan.errors import LevelError, LimitError, UsageError
from tileplan.fork_safety import setting_up
from tileplan.jobs.arguments import DEFAULT_MAX_MEMORY, limits_of, path_of, whole, wrong
from tileplan.jobs.level import Level, setting_of
from tileplan.jobs.loader import Loader, loader_for, naming
from tileplan.jobs.loading import Path
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.model.source import File
from tileplan.reading.files import check_size, read_bytes
from tileplan.reading.limits import MAX_BUDGET, MAX_GENERATED_SIDE, MAX_SEED
from tileplan.reading.text import decode
from tileplan.running import pool
from tileplan.running.worker import Limits

DEFAULT_TIMEOUT = 120.0


class GeneratedLevel(Level):
    """A level from `generate`. Its ``str`` is its `text`."""

    __slots__ = ("_fingerprint", "_seed", "_text")

    def __init__(self, level: Level, text: str, seed: int, fingerprint: str) -> None:
        super().__init__(setting_of(level), level.source, level.title, level.warnings)
        self._text, self._seed, self._fingerprint = text, seed, fingerprint

    @property
    def text(self) -> str:
        """Its file."""
        return self._text

    @property
    def seed(self) -> int:
        return self._seed

    def __str__(self) -> str:
        return self._text


class Sketch(NamedTuple):
    name: str
    text: str


class Wish(NamedTuple):
    """All that a designer asks for, but the seed."""

    loader: Loader
    game: str | None
    """The built-in game whose levels are wanted, if that was said."""
    cost: int
    size: tuple[int, int] | None
    plans: int
    signs: str
    sketch: Sketch | None
    limits: Limits


def generate(
    game: Path,
    cost: int,
    *,
    size: tuple[int, int] | str | None = None,
    seed: int | None = None,
    plans: int = 1,
    signs: str = "",
    sketch: Path | None = None,
    rules: Iterable[Path] = (),
    clingo: str = "",
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Callable[[str], None] | None = None,
) -> GeneratedLevel:
    """Make a level whose least cost is `cost`, with at most `plans` shortest plans and no idle piece.

    `signs` must appear in it. `sketch` is a level, or its path, with ``?`` on the cells to fill.
    A LimitError has the nearest miss in its notes.
    """
    if game is None:
        raise wrong("the game", "a name or a path", game)
    if not isinstance(signs, str):
        raise wrong("the signs", "a string", signs)
    if progress and not callable(progress):
        raise wrong("progress", "a function", progress)
    limits = limits_of(timeout, max_memory)
    loader = loader_for(game, rules, STANDARD_LETTERS, clingo, False, limits)
    name = loader.reader.game if isinstance(loader.reader.game, str) else None
    cost, plans = whole(cost, "the cost", 1, MAX_BUDGET), whole(plans, "the number of plans", 1)
    wish = Wish(loader, name, cost, _size(size), plans, signs, _sketch(sketch), limits)
    return grant(wish, any_seed() if seed is None else whole(seed, "the seed", 0, MAX_SEED), progress)


def any_seed() -> int:
    return int.from_bytes(os.urandom(4)) % 1_000_000


def size_in(text: str) -> tuple[int, int]:
    if found := re.fullmatch(r"\s*([0-9]{1,9})\s*[xX\u00d7]\s*([0-9]{1,9})\s*", text):
        width, height = map(int, found.groups())
        if min(width, height) >= 1 and max(width, height) <= MAX_GENERATED_SIDE:
            return width, height
    raise ValueError(f"give a width and a height from 1 to {MAX_GENERATED_SIDE}, such as 8x7")


def _size(size: object) -> tuple[int, int] | None:
    if isinstance(size, tuple | list):
        size = "x".join(map(repr, size))
    if not isinstance(size, str | None):
        raise wrong("the size", "a width and a height", size)
    try:
        return None if size is None else size_in(size)
    except ValueError as error:
        raise UsageError(f"the size cannot be used: {error}") from None


def _sketch(sketch: Path | None) -> Sketch | None:
    if isinstance(sketch, str) and ("?" in sketch or "\n" in sketch) and not os.path.exists(sketch):
        with naming("sketch"):
            return Sketch("sketch", decode(check_size(sketch.encode("utf-8-sig", "replace"))))
    return None if sketch is None else sketch_at(path_of(sketch))


def sketch_at(path: str) -> Sketch:
    with naming(path):
        return Sketch(path, decode(check_size(read_bytes(path))))


def grant(wish: Wish, seed: int, progress: Callable[[str], None] | None) -> GeneratedLevel:
    with setting_up("the generator"):
        from tileplan.jobs.making import Made, make
        from tileplan.model.kit import Brief

    if wish.size and wish.sketch:
        raise UsageError("a sketch has its own size, so give only one of them")
    brief = Brief(wish.cost, wish.size, wish.signs, wish.sketch.text if wish.sketch else None)
    job = partial(make, wish.loader.reader, wish.game, brief, wish.plans, seed)
    news, miss = "no draft has a plan near that cost", ""

    def report(_: object) -> None:
        if progress:
            progress(news)

    try:
        for item in pool.stream(job, wish.limits, report):
            if isinstance(item, Made):
                made = item
            else:
                news, miss = f"the nearest miss has {item.summary}", item.text
    except LevelError:
        with naming(wish.sketch.name if wish.sketch else "sketch"):
            raise
    except LimitError as error:
        limit = LimitError(f"{str(error).partition(';')[0]}; {news}")
        if miss:
            limit.add_note(miss.rstrip("\n"))
        raise limit from None
    own = wish.loader.reader.game
    stem = own.stem if isinstance(own, File) else own or ""
    level = wish.loader.load_text(made.text, f"{stem}_{wish.cost}_{seed}{made.suffix}")
    return GeneratedLevel(level, made.text, seed, made.fingerprint)


def fingerprint_of(level: GeneratedLevel) -> str:
    return level._fingerprint
