"""The pieces of a Lara Croft GO level that a designer could take away."""

from collections.abc import Iterator

from tileplan.games.lara.rules import Lara
from tileplan.games.lara.world import State
from tileplan.games.sequences import without


def pieces(rules: Lara, start: State) -> Iterator[tuple[str, Lara, State]]:
    for index, (trap, pose) in enumerate(zip(rules.traps, start.poses, strict=True)):
        if pose:
            fewer = rules._replace(traps=without(rules.traps, index))
            yield f"{trap.kind} on tile {pose.tile}", fewer, start._replace(poses=without(start.poses, index))
    for index, tile in enumerate(start.spears):
        yield f"spear on tile {tile}", rules, start._replace(spears=without(start.spears, index))
    for index, lever in enumerate(rules.levers):
        name = f"lever on tile {' and '.join(map(str, sorted(lever.worked_from)))}"
        yield name, rules._replace(levers=without(rules.levers, index)), start
