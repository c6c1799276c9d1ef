"""Find a game's tools for designers: the generator's kit and the editor's palette."""

import re
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec

from tileplan.errors import UsageError
from tileplan.games import GAMES
from tileplan.games.own.assembly import Order, signs_of, styles_of
from tileplan.games.own.grid import Signs
from tileplan.games.own.kit import OwnKit
from tileplan.games.own.legend import legend_of, moving_things
from tileplan.games.own.palette import OwnPalette
from tileplan.lp.program import built_in
from tileplan.model.kit import Brief, Kit
from tileplan.model.palette import Palette
from tileplan.model.source import File
from tileplan.printable import printable


def kit_for(order: Order, name: str | None, brief: Brief) -> Kit:
    """`name` is the built-in game whose levels are wanted, if the user has said."""
    if signs := _signs_of_users(order):
        bare = (each for each in GAMES if not GAMES[each].has_python)
        if not (name := next((each for each in bare if signs_of(Order(each)) == signs), None)):
            return OwnKit(legend_of(signs, _files_of(order)), brief)
    if not (name := name or _game_of(order)):
        [file, *_] = _files_of(order)
        raise UsageError(
            printable(f"{file.name} has no sign/2 and is like no built-in game, so it has no grid")
        )
    if not find_spec(module := f"{__package__}.{name}.kit"):
        others = ", ".join(each for each in GAMES if find_spec(f"{__package__}.{each}.kit"))
        raise UsageError(
            f"{GAMES[name].title} has no generator, since its levels are no grids; these do: {others}"
        )
    kit: Kit = import_module(module).kit(brief)
    return kit


def palette_for(order: Order) -> Palette | None:
    """None for a game whose levels are no grids."""
    if signs := signs_of(order):
        files = _files_of(order)
        return OwnPalette(legend_of(signs, files), styles_of(order), moving_things(files))
    if not (name := _game_of(order)) or not find_spec(module := f"{__package__}.{name}.palette"):
        return None
    palette: Palette = import_module(module).PALETTE
    return palette


def _signs_of_users(order: Order) -> Signs:
    return signs_of(order) if isinstance(order.game, File) or order.rules else {}


def _files_of(order: Order) -> list[File]:
    return [order.game if isinstance(order.game, File) else built_in(f"{order.game}.lp"), *order.rules]


def _game_of(order: Order) -> str | None:
    return _game_like(order.game) if isinstance(order.game, File) else order.game


def _game_like(file: File) -> str | None:
    """Rules with no signs play a built-in game's levels, and so share its predicates."""

    def likeness(name: str) -> float:
        ours, theirs = (_predicates_in(each) for each in (built_in(f"{name}.lp"), file))
        return len(ours & theirs) / len(ours | theirs)

    names: Sequence[str] = [name for name in GAMES if GAMES[name].has_python]
    return name if likeness(name := max(names, key=likeness)) >= 0.4 else None


def _predicates_in(file: File) -> set[str]:
    return set(re.findall(r"\b[a-z]\w*(?=\()", re.sub("%.*", "", file.text)))
