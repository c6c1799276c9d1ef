"""The library's function `generate`, which makes a level with a given least cost."""

import os
import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from tileplan.api.load import Path
from tileplan.errors import LevelError, LimitError, UsageError, get_reason, make_limit_error
from tileplan.fork_safety import block_forks
from tileplan.loading.level import Level, get_context
from tileplan.loading.load import load_text
from tileplan.loading.locate import name_errors
from tileplan.loading.options import (
    DEFAULT_MAX_MEMORY,
    check_integer,
    check_path,
    make_limits,
    make_load_options,
    make_type_error,
)
from tileplan.loading.parse import require_game
from tileplan.model.notation import STANDARD_LETTERS
from tileplan.model.options import LoadOptions
from tileplan.model.source import AspFile
from tileplan.reading.files import check_size, read_bytes
from tileplan.reading.limits import MAX_BUDGET, MAX_GENERATED_SIDE, MAX_SEED
from tileplan.reading.text import decode
from tileplan.workers import pool

DEFAULT_TIMEOUT = 120.0


class GeneratedLevel(Level):
    """A level that `generate` has made. ``str(level)`` is the text of its file."""

    __slots__ = ("_fingerprint", "_seed", "_text")

    def __init__(self, level: Level, text: str, seed: int, fingerprint: str) -> None:
        super().__init__(get_context(level), level.source, level.title, level.warnings)
        self._text, self._seed, self._fingerprint = text, seed, fingerprint

    @property
    def text(self) -> str:
        """The text of the level's file."""
        return self._text

    @property
    def seed(self) -> int:
        """The seed with which `generate`, given the same arguments, makes this level again."""
        return self._seed

    def __str__(self) -> str:
        return self._text


class SketchFile(NamedTuple):
    """An unfinished level with ``?`` on the cells that the generator may fill, and its name for messages."""

    name: str
    text: str


class GenerateRequest(NamedTuple):
    """Everything that a designer asks of the generator, apart from the seed."""

    options: LoadOptions
    game: str | None
    """The built-in game that the user has named, if any. `options.game` may be an encoding to replace it."""
    cost: int
    size: tuple[int, int] | None
    plans: int
    """The level may have at most this many shortest plans."""
    signs: str
    """The characters of the pieces that must appear in the level."""
    sketch: SketchFile | None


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

    A piece is idle if taking it away leaves the least cost the same. `signs` are characters that must appear
    in the level's grid, and `size` is the grid's width and height. `sketch` is the text or the path of a
    level with ``?`` on the cells to fill. `progress` is called with a line about the best candidate so far.
    If a limit is reached, the LimitError has that candidate's text in its ``__notes__``.
    """
    if game is None:
        raise make_type_error("the game", "a name or a path", game)
    if not isinstance(signs, str):
        raise make_type_error("the signs", "a string", signs)
    if progress and not callable(progress):
        raise make_type_error("progress", "a function", progress)
    limits = make_limits(timeout, max_memory)
    options = require_game(make_load_options(game, rules, STANDARD_LETTERS, clingo, False, limits))
    built_in = options.game if isinstance(options.game, str) else None
    cost, plans = (
        check_integer(cost, "the cost", 1, MAX_BUDGET),
        check_integer(plans, "the number of plans", 1),
    )
    request = GenerateRequest(
        options, built_in, cost, _check_grid_size(size), plans, signs, _read_sketch(sketch)
    )
    seed = pick_seed() if seed is None else check_integer(seed, "the seed", 0, MAX_SEED)
    return generate_level(request, seed, progress)


def pick_seed() -> int:
    """Return a random seed that is short enough to type again."""
    return int.from_bytes(os.urandom(4)) % 1_000_000


def parse_size(text: str) -> tuple[int, int]:
    """Return the width and the height in a text such as ``8x7``, or raise a ValueError."""
    if found := re.fullmatch(r"\s*([0-9]{1,9})\s*[xX\u00d7]\s*([0-9]{1,9})\s*", text):
        width, height = map(int, found.groups())
        if min(width, height) >= 1 and max(width, height) <= MAX_GENERATED_SIDE:
            return width, height
    raise ValueError(f"give a width and a height from 1 to {MAX_GENERATED_SIDE}, such as 8x7")


def _check_grid_size(size: object) -> tuple[int, int] | None:
    if isinstance(size, tuple | list):
        size = "x".join(map(repr, size))
    if not isinstance(size, str | None):
        raise make_type_error("the size", "a width and a height", size)
    try:
        return None if size is None else parse_size(size)
    except ValueError as error:
        raise UsageError(f"the size cannot be used: {error}") from None


def _read_sketch(sketch: Path | None) -> SketchFile | None:
    """Return the sketch that an argument stands for, which may be its text or its path."""
    if isinstance(sketch, str) and ("?" in sketch or "\n" in sketch) and not os.path.exists(sketch):
        with name_errors("sketch"):
            return SketchFile("sketch", decode(check_size(sketch.encode("utf-8-sig", "replace"))))
    return None if sketch is None else read_sketch_file(check_path(sketch))


def read_sketch_file(path: str) -> SketchFile:
    """Return the sketch in a file."""
    with name_errors(path):
        return SketchFile(path, decode(check_size(read_bytes(path))))


def generate_level(
    request: GenerateRequest,
    seed: int,
    progress: Callable[[str], None] | None,
    on_start: Callable[[int], None] | None = None,
) -> GeneratedLevel:
    """Search for a level in a worker, within the limits of the request's options, and return it.

    `on_start` is called with the seed once the request has passed all checks, and the search begins.
    """
    with block_forks("the generator"):
        from tileplan.api.generate_job import FinishedLevel, search_for_level
        from tileplan.model.draft import GeneratorSpec

    options, game, cost, size, plans, signs, sketch = request
    assert options.limits is not None
    if size and sketch:
        raise UsageError("a sketch has its own size, so give only one of them")
    spec = GeneratorSpec(cost, size, signs, sketch.text if sketch else None)
    job = partial(search_for_level, options, game, spec, plans, seed)
    status, nearest_miss = "no draft has a plan near that cost", ""

    def report(_: object) -> None:
        if progress:
            progress(status)

    try:
        for item in pool.stream_job(job, options.limits, report):
            if item is None:
                if on_start:
                    on_start(seed)
            elif isinstance(item, FinishedLevel):
                finished = item
            else:
                status, nearest_miss = f"the nearest miss has {item.summary}", item.text
    except LevelError:
        with name_errors(sketch.name if sketch else "sketch"):
            raise
    except LimitError as error:
        limit = make_limit_error(get_reason(error), status, error.advice)
        if nearest_miss:
            limit.add_note(nearest_miss.rstrip("\n"))
        raise limit from None
    stem = options.game.stem if isinstance(options.game, AspFile) else options.game or ""
    level = load_text(options, finished.text, f"{stem}_{cost}_{seed}{finished.suffix}")
    return GeneratedLevel(level, finished.text, seed, finished.fingerprint)


def get_fingerprint(level: GeneratedLevel) -> str:
    """Return a value that is the same for levels that are rotations or mirror images of each other."""
    return level._fingerprint
