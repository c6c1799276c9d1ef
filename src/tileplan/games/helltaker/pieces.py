"""The pieces of a Helltaker level that a designer could take away."""

from collections.abc import Iterator

from tileplan.games.helltaker.rules import Helltaker, State, cells_of
from tileplan.model.game import Piece


def pieces(rules: Helltaker, start: State) -> Iterator[tuple[Piece, Helltaker, State]]:
    def named(kind: str, cell: int) -> Piece:
        x, y = rules.position(cell)
        return Piece(f"{kind} at row {y + 1}, column {x + 1}", [(x, y)])

    hero, blocks, mobs, locks, has_key, flipped = start
    for kind, cells in (("block", blocks), ("mob", mobs), ("lock", locks)):
        for cell in cells_of(cells):
            rest = ~(1 << cell)
            yield named(kind, cell), rules, (hero, blocks & rest, mobs & rest, locks & rest, has_key, flipped)
    for cell in sorted(rules.keys):
        yield named("key", cell), rules._replace(keys=rules.keys - {cell}), start
    for cell in sorted(rules.spikes):
        yield named("spikes", cell), rules._replace(spikes=rules.spikes - {cell}), start
    for cell in sorted(rules.traps[0] | rules.traps[1]):
        traps = (rules.traps[0] - {cell}, rules.traps[1] - {cell})
        yield named("trap", cell), rules._replace(traps=traps), start
    for cell in sorted(rules.demonesses) if len(rules.demonesses) > 1 else ():
        fewer = rules._replace(demonesses=rules.demonesses - {cell}, floor=rules.floor | {cell})
        yield named("demoness", cell), fewer, start
