"""The commands ``emit`` and ``encoding``, which write levels as a solver's input, or a built-in encoding."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, count
from pathlib import Path

import tileplan
from tileplan.api.solution import get_error_status
from tileplan.cli import batch, console, files
from tileplan.cli.batch import LevelOutcome
from tileplan.cli.options import Options
from tileplan.cli.reporting import StatsCollector, name_level_in_errors
from tileplan.errors import TileplanError, UsageError
from tileplan.export import FormatName
from tileplan.games import GAMES
from tileplan.loading.load import LevelEntry, remove_suffix
from tileplan.loading.options import check_choice
from tileplan.model.progress import ProgressCallback
from tileplan.printable import make_printable
from tileplan.reading.files import read_encoding

_FORMAT_BY_SUFFIX: dict[str, FormatName] = {".cnf": "dimacs", ".dimacs": "dimacs", ".pddl": "pddl"}


def emit(paths: Sequence[str], options: Options) -> int:
    """Write one level or several as problems for another solver, and return the exit code."""
    output = files.get_output_path(options.output)
    entries, are_several = batch.find_levels(paths, options)
    is_folder = output is not None and (output.is_dir() or str(options.output).endswith(("/", os.sep)))
    if not are_several and (not is_folder or _choose_format(options) == "pddl"):
        _emit_one_level(entries[0], paths[0], output, options)
        return console.EXIT_YES
    if output is None:
        raise UsageError("these are several levels: name a folder with -o, or pick one level, as in FILE:1")
    # No output may replace the file of any of the levels.
    inputs = options.list_input_files(None) | {
        entry.path or entry.name: "is a level that was read" for entry in entries
    }
    files.make_folder(output)
    handler = partial(_emit_into_folder, output, _name_outputs(entries), inputs)
    return batch.run(handler, entries, are_several, options)


def _choose_format(options: Options) -> FormatName:
    suffix = os.path.splitext((options.output or "").rstrip("/"))[1]
    return options.format or _FORMAT_BY_SUFFIX.get(suffix.lower(), "lp")


def _emit_one_level(entry: LevelEntry, path: str, output: Path | None, options: Options) -> None:
    with name_level_in_errors(path):
        level = options.load_level(entry)
        inputs = options.list_input_files(path) if output else {}
        texts = tileplan.emit(level, format=_choose_format(options), **options.get_search_arguments())
        if len(texts) == 1:
            _write_file(next(iter(texts.values())), options.output, inputs)
        elif output is None:
            raise UsageError(f"this format has two files, {' and '.join(texts)}: name a folder with -o")
        else:
            files.make_folder(output)
            files.save({output / name: [text] for name, text in texts.items()}, inputs)


def _name_outputs(entries: Sequence[LevelEntry]) -> Iterator[str]:
    """Yield a different file name for each level, without a suffix.

    The file ``a/level1.txt`` gives ``level1``, and the name ``maps.xsb:3`` gives ``maps_3``.
    A name that is taken gets ``-2``, ``-3`` and so on.
    """
    taken: set[str] = set()
    for entry in entries:
        parts = (remove_suffix(part) for part in os.path.basename(entry.name).split(":"))
        stem = re.sub(r"[^\w.-]+", "_", "_".join(parts)).strip("._-") or "level"
        candidates = chain([stem], (f"{stem}-{number}" for number in count(2)))
        # Some file systems ignore case.
        name = next(name for name in candidates if name.lower() not in taken)
        taken.add(name.lower())
        yield name


def _emit_into_folder(
    folder: Path,
    names: Iterator[str],
    inputs: files.Inputs,
    options: Options,
    progress: ProgressCallback,
    entry: LevelEntry,
    _: StatsCollector,
) -> LevelOutcome:
    """Write a level under the next of the names. A format that has two files gets a folder of that name."""
    target = folder / next(names)
    try:
        arguments = options.get_search_arguments(progress)
        texts = tileplan.emit(options.load_level(entry), format=_choose_format(options), **arguments)
        if len(texts) == 1:
            [(name, text)] = texts.items()
            target = target.with_name(target.name + os.path.splitext(name)[1])
            files.save({target: [text]}, inputs)
        else:
            files.make_folder(target)
            files.save({target / name: [text] for name, text in texts.items()}, inputs)
    except TileplanError as error:
        return LevelOutcome({"level": entry.name, "status": get_error_status(error)}, None, error=error)
    return LevelOutcome({"level": entry.name, "status": "written"}, make_printable(str(target)))


def print_encoding(name: str, options: Options) -> int:
    """Write a built-in game's encoding or the skeleton (planning.lp), and return the exit code."""
    stem = check_choice([*GAMES, "planning"], name.lower().removesuffix(".lp"), "encoding")
    _write_file(read_encoding(f"{stem}.lp"), options.output, {})
    return console.EXIT_YES


def _write_file(text: str, output: str | None, inputs: files.Inputs) -> None:
    """Write a text to the file that ``-o`` names, or else to standard output."""
    files.require_file_name(output)
    if (path := files.get_output_path(output)) is None:
        console.print_result(text.encode())
    else:
        files.save({path: [text]}, inputs)
