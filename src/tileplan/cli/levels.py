"""The command ``levels``."""

from collections.abc import Iterator

from tileplan.api.solution import get_error_status
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import add_level_name, print_error_as_json
from tileplan.errors import TileplanError
from tileplan.games.catalogue import SINGLE_FILE, list_collections
from tileplan.loading.load import LevelEntry
from tileplan.loading.locate import locate_on_disk
from tileplan.printable import format_count, make_printable


def levels(name: str | None, options: Options) -> int:
    """List the levels that `name` stands for, or the collections if it is None. Return the exit code."""
    if name is None:
        _print_collections(options.json)
        return console.EXIT_YES
    # A level that lacks a required budget would not load. Nothing is solved here, so any budget will do.
    return max(_print_levels(name, options._replace(budget=0)))


def _print_collections(as_json: bool) -> None:
    width = max(map(len, list_collections()))
    for name, game, credit, keys, _ in list_collections().values():
        if as_json:
            names = [f"{name}:{key}" for key in keys]
            console.print_json({"name": name, "game": game, "credit": credit, "levels": names})
        else:
            console.print_result(f"{name:{width}}  {format_count(len(keys), 'level'):>10}  {credit}")
    if not as_json:
        console.print_message(
            "`tileplan levels NAME` lists one of these. A published level is fetched on first use."
        )


def _print_levels(name: str, options: Options) -> Iterator[int]:
    """Print a row for each level, and yield its exit code.

    A collection that is one file is downloaded if need be. One with a file for each level is not, so its
    missing levels are listed without a title.
    """
    collection = None if locate_on_disk(name) else list_collections().get(name.lower())
    if collection is None or SINGLE_FILE in collection.files:
        yield from (_print_level(entry, options) for entry in options.find_levels(name))
        return
    for key in collection.keys:
        if collection.is_on_disk(key):
            yield _print_level(LevelEntry(f"{name}:{key}"), options)
        else:
            _print_row(options, f"{name}:{key}", collection.game, None)
            yield console.EXIT_YES


def _print_level(entry: LevelEntry, options: Options) -> int:
    """Load a level, print its row or its error, and return the exit code."""
    try:
        level = options.load_level(entry)
    except TileplanError as error:
        if options.json:
            print_error_as_json(entry.name, error)
        else:
            console.print_result(f"{make_printable(entry.name)}\t{get_error_status(error)}")
        return console.report_error(add_level_name(entry.name, error))
    _print_row(options, entry.name, level.game, level.title)
    return console.EXIT_YES


def _print_row(options: Options, name: str, game: str | None, title: str | None) -> None:
    if options.json:
        console.print_json({"level": name, "game": game, "title": title})
    else:
        console.print_result("\t".join(map(make_printable, (name, game or "", title or "(not fetched yet)"))))
