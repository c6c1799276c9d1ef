"""Find the generator's kit for a game."""

import re
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec

from tileplan.errors import UsageError
from tileplan.games import GAMES
from tileplan.games.own.assembly import Order, signs_of
from tileplan.games.own.kit import OwnKit
from tileplan.games.own.legend import legend_of
from tileplan.lp.program import built_in
from tileplan.model.kit import Brief, Kit
from tileplan.model.source import File
from tileplan.printable import printable


def kit_for(order: Order, name: str | None, brief: Brief) -> Kit:
    """`name` is the built-in game whose levels are wanted, if the user has said."""
    own = order.game if isinstance(order.game, File) else None
    if (own or order.rules) and (signs := signs_of(order)):
        bare = (each for each in GAMES if not GAMES[each].has_python)
        if not (name := next((each for each in bare if signs_of(Order(each)) == signs), None)):
            files = [own or built_in(f"{order.game}.lp"), *order.rules]
            return OwnKit(legend_of(signs, files), brief)
    elif name is None:
        assert own
        name = _game_like(own)
    if not find_spec(module := f"{__package__}.{name}.kit"):
        others = ", ".join(each for each in GAMES if find_spec(f"{__package__}.{each}.kit"))
        raise UsageError(
            f"{GAMES[name].title} has no generator, since its levels are no grids; these do: {others}"
        )
    kit: Kit = import_module(module).kit(brief)
    return kit


def _game_like(file: File) -> str:
    """Rules with no signs play a built-in game's levels, and so share its predicates."""

    def likeness(name: str) -> float:
        ours, theirs = (_predicates_in(each) for each in (built_in(f"{name}.lp"), file))
        return len(ours & theirs) / len(ours | theirs)

    names: Sequence[str] = [name for name in GAMES if GAMES[name].has_python]
    if likeness(name := max(names, key=likeness)) < 0.4:
        raise UsageError(
            printable(f"{file.name} has no sign/2 and is like no built-in game, so it has no grid")
        )
    return name


def _predicates_in(file: File) -> set[str]:
    return set(re.findall(r"\b[a-z]\w*(?=\()", re.sub("%.*", "", file.text)))
