"""The levels command."""

from collections.abc import Iterator

from tileplan.api.solution import get_error_status
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import named
from tileplan.errors import TileplanError
from tileplan.games.catalogue import SINGLE_FILE, list_collections
from tileplan.loading.load import LevelEntry
from tileplan.loading.locate import locate_on_disk
from tileplan.printable import format_count, make_printable


def levels(name: str | None, options: Options) -> int:
    if name is None:
        _list_collections(options.json)
        return console.EXIT_YES
    # Nothing is planned here, so a draft needs no budget.
    return max(_list_levels(name, options._replace(budget=0)))


def _list_collections(as_json: bool) -> None:
    width = max(map(len, list_collections()))
    for name, game, credit, keys, _ in list_collections().values():
        if as_json:
            names = [f"{name}:{key}" for key in keys]
            console.out_json({"name": name, "game": game, "credit": credit, "levels": names})
        else:
            console.out(f"{name:{width}}  {format_count(len(keys), 'level'):>10}  {credit}")
    if not as_json:
        console.say("`tileplan levels NAME` lists one of these. A published level is fetched on first use.")


def _list_levels(name: str, options: Options) -> Iterator[int]:
    """The exit code for each. Of a set with a file for each level, it fetches none."""
    collection = None if locate_on_disk(name) else list_collections().get(name.lower())
    if collection is None or SINGLE_FILE in collection.files:
        yield from (_list_level(entry, options) for entry in options.entries(name))
        return
    for key in collection.keys:
        if collection.is_at_hand(key):
            yield _list_level(LevelEntry(f"{name}:{key}"), options)
        else:
            _print(options, f"{name}:{key}", collection.game, None)
            yield console.EXIT_YES


def _list_level(entry: LevelEntry, options: Options) -> int:
    try:
        level = options.load(entry)
    except TileplanError as error:
        if options.json:
            console.out_json({"level": entry.name, "status": get_error_status(error), "message": str(error)})
        else:
            console.out(f"{make_printable(entry.name)}\t{get_error_status(error)}")
        return console.fail(named(entry.name, error))
    _print(options, entry.name, level.game, level.title)
    return console.EXIT_YES


def _print(options: Options, name: str, game: str | None, title: str | None) -> None:
    if options.json:
        console.out_json({"level": name, "game": game, "title": title})
    else:
        console.out("\t".join(map(make_printable, (name, game or "", title or "(not fetched yet)"))))
