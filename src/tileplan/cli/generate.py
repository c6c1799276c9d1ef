"""The command ``generate``."""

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
from tileplan.cli.batch import format_progress_bar
from tileplan.cli.options import Options
from tileplan.errors import LimitError, TileplanError, UsageError
from tileplan.games import GAMES
from tileplan.loading.options import is_rule_file
from tileplan.loading.parse import require_game
from tileplan.printable import format_count, make_printable, quote

_MAX_DUPLICATES = 20
"""The command gives up once this many seeds in a row have given levels that it already has."""


def generate(game: str | None, options: Options) -> int:
    """Make and write levels, and return the exit code. At a time or memory limit, print the best attempt."""
    try:
        return _generate_and_write(*_resolve_game(game, options))
    except TileplanError as error:
        # The generator attaches its nearest miss to the LimitError as a note.
        nearest_miss = "\n".join(getattr(error, "__notes__", ()))
        if options.json:
            details = {"nearest_miss": f"{nearest_miss}\n"} if nearest_miss else {}
            console.print_json({"status": get_error_status(error), "message": str(error), **details})
        code = console.report_error(error)
        for line in nearest_miss.splitlines():
            console.print_message(line)
        return code


def _resolve_game(game: str | None, options: Options) -> tuple[str | None, Options]:
    """Combine the argument GAME with ``--game``, of which the user may give either or both.

    Return the built-in game to make a board for, if any, and the options with `game` set to the game that is
    played on it. For example, ``generate lunar --game mine.lp`` makes a Lunar Lockout board for mine.lp.
    """
    built_in = game.lower() if game and game.lower() in GAMES else None
    if options.game is None:
        if not game or not (built_in or is_rule_file(game)):
            problem = f"unknown game {quote(game)}" if game else "name a game"
            raise UsageError(f"{problem}; choose from {', '.join(GAMES)}, or name a file that ends in .lp")
        return built_in, options._replace(game=built_in or game)
    stem, _ = os.path.splitext(os.path.basename(options.game))
    is_same_game = options.game in (game, built_in) or game == stem
    file_replaces_rules = built_in is not None and options.game not in GAMES
    if game and not is_same_game and not file_replaces_rules:
        raise UsageError(f"{quote(game)} and --game {options.game} name two games")
    return options.game if options.game in GAMES else built_in, options


def _generate_and_write(built_in: str | None, options: Options) -> int:
    if options.cost is None:
        raise UsageError("say what the shortest plan should cost, as in --cost 20")
    sketch = None if options.sketch is None else read_sketch_file(options.sketch)
    load_options = require_game(
        options.get_load_options()._replace(limits=options.get_limits(DEFAULT_TIMEOUT))
    )
    request = GenerateRequest(
        load_options, built_in, options.cost, options.size, options.plans, options.signs, sketch
    )
    writer, total = _LevelWriter(options), options.how_many or 1
    seed = pick_seed() if options.seed is None else options.seed

    def announce_seed(started_seed: int) -> None:
        if options.seed is None and started_seed == seed:
            console.print_message(f"seed {seed}")

    console.status.prefix = format_progress_bar(0, total) if total > 1 else ""
    with closing(_generate_levels(request, seed, min(options.jobs, total), announce_seed)) as levels:
        for done, level in enumerate(itertools.islice(_skip_duplicates(levels), total), 1):
            for warning in level.warnings:
                console.warn(warning)
            writer.write_level(level, is_first=done == 1)
            console.status.prefix = format_progress_bar(done, total)
    return console.EXIT_YES


def _generate_levels(
    request: GenerateRequest, first_seed: int, workers: int, on_start: Callable[[int], None]
) -> Generator[GeneratedLevel, None, None]:
    """Yield the level for each seed from `first_seed` up, without end."""

    def generate_one(progress: Callable[[Any], None], seed: int) -> GeneratedLevel:
        return generate_level(request, seed, progress, on_start)

    seeds = itertools.count(first_seed)
    if workers > 1:
        return map_in_threads(generate_one, seeds, workers, partial(console.status.show, ""))
    return (generate_one(console.status.show, seed) for seed in seeds)


def _skip_duplicates(levels: Iterator[GeneratedLevel]) -> Iterator[GeneratedLevel]:
    """Skip copies of earlier levels, even rotated or mirrored ones. Raise a LimitError after too many."""
    seen, duplicates = set[str](), 0
    for level in levels:
        if (fingerprint := get_fingerprint(level)) not in seen:
            seen.add(fingerprint)
            duplicates = 0
            yield level
        else:
            duplicates += 1
            if duplicates == _MAX_DUPLICATES:
                made = format_count(len(seen), "level")
                raise LimitError(f"after {made}, {duplicates} seeds in a row gave no new one")


class _LevelWriter:
    """The destination of the generated levels: standard output, a file, or a folder with a file for each."""

    def __init__(self, options: Options) -> None:
        """Check the destination now, before the search, so that no level is lost to a bad path."""
        self._options, self._path = options, files.get_output_path(options.output)
        self._inputs = options.list_input_files(None)
        self._is_folder = False
        if self._path is None:
            return
        if options.how_many is not None or os.path.isdir(self._path) or str(options.output).endswith(os.sep):
            self._is_folder = True
            files.make_folder(self._path)
            files.check_folder(self._path, self._path)
        else:
            files.check_destination(self._path, self._inputs)

    def write_level(self, level: GeneratedLevel, is_first: bool) -> None:
        """Save a level where ``-o`` says, or else print it. If ``-o`` is a folder, print the file's path.

        With ``--json``, only the level's record is printed.
        """
        path = self._path
        if path and self._is_folder:
            path = _find_free_path(path / level.source, level.text)
        if path:
            files.save({path: [level.text]}, self._inputs)
        if self._options.json:
            record = {"level": str(path) if path else None, "game": level.game, "title": level.title}
            details = {"cost": self._options.cost, "seed": level.seed, "text": level.text}
            console.print_json({**record, "status": "solved", **details})
        elif self._is_folder:
            console.print_result(make_printable(str(path)))
        elif not path:
            console.print_result(level.text if is_first else f"\n{level.text}", end="")


def _find_free_path(path: Path, text: str) -> Path:
    """Return the path, with ``_2``, ``_3`` or the like added if a file with other content has that name."""
    candidate, number = path, 1
    try:
        while candidate.exists() and not (candidate.is_file() and candidate.read_bytes() == text.encode()):
            number += 1
            candidate = path.with_stem(f"{path.stem}_{number}")
    except OSError as error:
        raise UsageError(f"cannot write {candidate}: {error.strerror}") from None
    return candidate
