"""The generate command."""

import itertools
import os
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from tileplan.api.generate import (
    DEFAULT_TIMEOUT,
    GeneratedLevel,
    GenerateRequest,
    generate_level,
    get_fingerprint,
    pick_seed,
    read_sketch_file,
)
from tileplan.api.solution import get_error_status
from tileplan.api.solve_many import map_in_threads
from tileplan.cli import console, files
from tileplan.cli.batch import bar
from tileplan.cli.options import Options
from tileplan.errors import LimitError, TileplanError, UsageError
from tileplan.games import GAMES
from tileplan.loading.options import is_rule_file, make_limits
from tileplan.printable import format_count, make_printable, quote

_MOST_REPEATS = 20


def generate(game: str | None, options: Options) -> int:
    try:
        return _generate(*_games(game, options))
    except TileplanError as error:
        miss = "\n".join(getattr(error, "__notes__", ()))
        if options.json:
            nearest = {"nearest_miss": f"{miss}\n"} if miss else {}
            console.out_json({"status": get_error_status(error), "message": str(error), **nearest})
        code = console.fail(error)
        for line in miss.splitlines():
            console.say(line)
        return code


def _games(game: str | None, options: Options) -> tuple[str | None, Options]:
    """The built-in game whose levels are wanted, and the options with the rules to play them by."""
    name = game.lower() if game and game.lower() in GAMES else None
    if options.game is None:
        if not game or not (name or is_rule_file(game)):
            unknown = f"unknown game {quote(game)}" if game else "name a game"
            raise UsageError(f"{unknown}; choose from {', '.join(GAMES)}, or name a file that ends in .lp")
        return name, options._replace(game=name or game)
    stem = os.path.splitext(os.path.basename(options.game))[0]
    is_played_by_the_file = name and options.game not in GAMES
    if game and options.game not in (game, name) and game != stem and not is_played_by_the_file:
        raise UsageError(f"{quote(game)} and --game {options.game} name two games")
    return options.game if options.game in GAMES else name, options


def _generate(name: str | None, options: Options) -> int:
    if options.cost is None:
        raise UsageError("say what the shortest plan should cost, as in --cost 20")
    sketch = None if options.sketch is None else read_sketch_file(options.sketch)
    limits = make_limits(options.timeout or DEFAULT_TIMEOUT, options.max_memory)
    wish = GenerateRequest(
        options.get_load_options()._replace(limits=limits),
        name,
        options.cost,
        options.size,
        options.plans,
        options.signs,
        sketch,
    )
    output, wanted = _Output(options), options.how_many or 1
    seed = pick_seed() if options.seed is None else options.seed
    if options.seed is None:
        console.say(f"seed {seed}")
    console.status.prefix = bar(0, wanted) * (wanted > 1)
    with closing(_levels(wish, seed, min(options.jobs, wanted))) as levels:
        for done, level in enumerate(itertools.islice(_different(levels), wanted), 1):
            for warning in level.warnings:
                console.warn(warning)
            output.put(level, done)
            console.status.prefix = bar(done, wanted)
    return console.EXIT_YES


def _levels(wish: GenerateRequest, seed: int, workers: int) -> Generator[GeneratedLevel, None, None]:
    def job(progress: Callable[[Any], None], seed: int) -> GeneratedLevel:
        return generate_level(wish, seed, progress)

    if workers > 1:
        return map_in_threads(job, itertools.count(seed), workers, partial(console.status.show, ""))
    return (job(console.status.show, each) for each in itertools.count(seed))


def _different(levels: Iterator[GeneratedLevel]) -> Iterator[GeneratedLevel]:
    seen, repeats = set[str](), 0
    for level in levels:
        if (fingerprint := get_fingerprint(level)) not in seen:
            seen.add(fingerprint)
            repeats = 0
            yield level
        elif (repeats := repeats + 1) == _MOST_REPEATS:
            raise LimitError(
                f"after {format_count(len(seen), 'level')}, {repeats} seeds in a row gave no new one"
            )


class _Output:
    def __init__(self, options: Options) -> None:
        self._options, self._path = options, files.destination(options.output)
        self._inputs = [options.sketch or "", *options.files_of_rules]
        self._is_folder = self._path is not None and (
            options.how_many is not None or self._path.is_dir() or str(options.output).endswith(os.sep)
        )
        # Before the search, so that no level is lost.
        if self._path and self._is_folder:
            files.save_in_folder(self._path, {}, self._inputs)
        elif self._path:
            files.refuse_to_overwrite(self._path, self._inputs)
        if self._path:
            files.require_a_place(self._path)

    def put(self, level: GeneratedLevel, number: int) -> None:
        path = (
            _vacant(self._path / level.source, level.text) if self._path and self._is_folder else self._path
        )
        if path:
            files.save({path: level.text}, self._inputs)
        if self._options.json:
            record = {
                "level": path and str(path),
                "game": level.game,
                "title": level.title,
                "status": "solved",
            }
            console.out_json({**record, "cost": self._options.cost, "seed": level.seed, "text": level.text})
        elif self._is_folder:
            console.out(make_printable(str(path)))
        elif not path:
            console.out("\n" * (number > 1) + level.text, end="")


def _vacant(path: Path, text: str) -> Path:
    """A name that holds no other level."""
    others = (path.with_stem(f"{path.stem}_{number}") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], others) if not _holds_another(each, text))


def _holds_another(path: Path, text: str) -> bool:
    try:
        return path.exists() and not (path.is_file() and path.read_bytes() == text.encode())
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
