"""A Helltaker level as a problem for encodings/pddl/helltaker.pddl."""

from collections.abc import Sequence

from tileplan.games.helltaker.rules import Helltaker, State, cells_of
from tileplan.model.game import Problem

_PRESSES = ("walk", "kick-lock", "slide-block", "kick-stuck-block", "slide-mob", "crush-mob")


def problem(rules: Helltaker, start: State) -> Problem:
    hero, blocks, mobs, locks, has_key, flipped = start

    def name(cell: int) -> str:
        return "cell_{}_{}".format(*rules.position(cell)) if cell in rules.floor else "wall"

    floor = sorted(rules.floor)
    init: list[tuple[str, ...]] = [("won",) if rules.won(start) else ("ready",), ("hero", name(hero))]
    init += [("has-key",)] * has_key
    init += (
        ("next", name(cell), way, name(cell + step)) for cell in floor for way, step in rules.offsets.items()
    )
    contents = {
        "goal": rules.goals,
        "key": rules.keys,
        "spikes": rules.spikes,
        "raised": rules.traps[flipped],
        "lowered": rules.traps[not flipped],
        "block": cells_of(blocks),
        "mob": cells_of(mobs),
        "lock": cells_of(locks),
        "free": rules.floor - set(cells_of(blocks | mobs | locks)),
    }
    init += ((thing, name(cell)) for thing, cells in contents.items() for cell in sorted(cells))
    return Problem({"cell": list(map(name, floor))}, init, [("won",)])


def action(rules: Helltaker, step: Sequence[str]) -> str | None:
    return "".join(step[1:2]) if step[0] in _PRESSES else None
