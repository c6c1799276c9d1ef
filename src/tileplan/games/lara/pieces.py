"""The pieces of a Lara Croft GO level that a designer could take away."""

from collections.abc import Iterator

from tileplan.games.lara.rules import Lara
from tileplan.games.lara.world import State
from tileplan.games.sequences import without
from tileplan.model.game import Piece


def pieces(rules: Lara, start: State) -> Iterator[tuple[Piece, Lara, State]]:
    def named(kind: str, *tiles: int) -> Piece:
        return Piece(
            f"{kind} on tile {' and '.join(map(str, tiles))}", [rules.layout[tile] for tile in tiles]
        )

    for index, (trap, pose) in enumerate(zip(rules.traps, start.poses, strict=True)):
        if pose:
            fewer = rules._replace(traps=without(rules.traps, index))
            yield named(trap.kind, pose.tile), fewer, start._replace(poses=without(start.poses, index))
    for index, tile in enumerate(start.spears):
        yield named("spear", tile), rules, start._replace(spears=without(start.spears, index))
    for index, lever in enumerate(rules.levers):
        yield (
            named("lever", *sorted(lever.worked_from)),
            rules._replace(levers=without(rules.levers, index)),
            start,
        )
