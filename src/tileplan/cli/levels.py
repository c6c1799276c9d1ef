"""The levels command."""

from collections.abc import Iterator

from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import named
from tileplan.errors import TileplanError
from tileplan.games.catalogue import WHOLE, collections
from tileplan.jobs.finding import on_disk
from tileplan.jobs.loader import Entry
from tileplan.jobs.solution import status_of
from tileplan.printable import counted, printable


def levels(name: str | None, options: Options) -> int:
    if name is None:
        _list_collections(options.json)
        return console.EXIT_YES
    # Nothing is planned here, so a draft needs no budget.
    return max(_list_levels(name, options._replace(budget=0)))


def _list_collections(as_json: bool) -> None:
    width = max(map(len, collections()))
    for name, game, credit, keys, _ in collections().values():
        if as_json:
            names = [f"{name}:{key}" for key in keys]
            console.out_json({"name": name, "game": game, "credit": credit, "levels": names})
        else:
            console.out(f"{name:{width}}  {counted(len(keys), 'level'):>10}  {credit}")
    if not as_json:
        console.say("`tileplan levels NAME` lists one of these. A published level is fetched on first use.")


def _list_levels(name: str, options: Options) -> Iterator[int]:
    """The exit code for each. Of a set with a file for each level, it fetches none."""
    collection = None if on_disk(name) else collections().get(name.lower())
    if collection is None or WHOLE in collection.files:
        yield from (_list_level(entry, options) for entry in options.entries(name))
        return
    for key in collection.keys:
        if collection.is_at_hand(key):
            yield _list_level(Entry(f"{name}:{key}"), options)
        else:
            _print(options, f"{name}:{key}", collection.game, None)
            yield console.EXIT_YES


def _list_level(entry: Entry, options: Options) -> int:
    try:
        level = options.load(entry)
    except TileplanError as error:
        if options.json:
            console.out_json({"level": entry.name, "status": status_of(error), "message": str(error)})
        else:
            console.out(f"{printable(entry.name)}\t{status_of(error)}")
        return console.fail(named(entry.name, error))
    _print(options, entry.name, level.game, level.title)
    return console.EXIT_YES


def _print(options: Options, name: str, game: str | None, title: str | None) -> None:
    if options.json:
        console.out_json({"level": name, "game": game, "title": title})
    else:
        console.out("\t".join(map(printable, (name, game or "", title or "(not fetched yet)"))))
