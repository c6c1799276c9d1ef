"""A Helltaker level as facts for encodings/helltaker.lp."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tileplan.games.helltaker.bounds import relaxation_of
from tileplan.games.helltaker.rules import Helltaker, State, bits, cells_of
from tileplan.games.terms import init, term
from tileplan.model.game import INFINITE_COST, OFFSETS, Fluents, PddlProblem

_PRESSES = ("walk", "kick-lock", "slide-block", "kick-stuck-block", "slide-mob", "crush-mob")


def make_facts(rules: Helltaker, start: State) -> Iterator[str]:
    hero, blocks, mobs, locks, has_key, flipped = start
    row = _row(rules)

    def number(cell: int) -> int:
        x, y = rules.position(cell)
        return (y + 1) * row + x + 1

    for press, (dx, dy) in OFFSETS.items():
        yield term("offset", press, dy * row + dx)
    for name, cells in (("cell", rules.floor), ("goal", rules.goals), ("key", rules.keys)):
        yield from (term(name, number(cell)) for cell in sorted(cells))
    yield from (term("spikes", number(cell)) for cell in sorted(rules.spikes))
    for phase, traps in zip(("even", "odd"), rules.traps, strict=True):
        yield from (term("trap", number(cell), phase) for cell in sorted(traps))

    yield init("hero", number(hero))
    for name, bit_set in (("block", blocks), ("mob", mobs), ("lock", locks)):
        yield from (init(name, number(cell)) for cell in cells_of(bit_set))
    if has_key:
        yield init("has_key")
    if flipped:
        yield init("flipped")

    relaxation = relaxation_of(rules, start)
    routes: dict[int, dict[bool, tuple[int, int]]] = defaultdict(dict)
    for (cell, keyed), arrival in sorted(relaxation.arrivals.items()):
        needed = min(relaxation.to_win.get((cell, keyed, flip), INFINITE_COST) for flip in (False, True))
        if needed < INFINITE_COST:
            routes[cell][keyed] = arrival, needed
    for cell, by_key in routes.items():
        arrival, needed = map(min, zip(*by_key.values(), strict=True))
        yield term("route", number(cell), arrival, needed)
        if False in by_key and by_key[False][1] > needed:
            yield term("detour", number(cell), by_key[False][1])


def state_from_fluents(rules: Helltaker, fluents: Fluents) -> State:
    def cells(name: str) -> frozenset[int]:
        places = (divmod(number, _row(rules)) for number in fluents[name])
        return frozenset((y - 1) * (rules.width + 1) + x - 1 for y, x in places)

    [hero] = cells("hero")
    blocks, mobs, locks = (bits(cells(name)) for name in ("block", "mob", "lock"))
    return hero, blocks, mobs, locks, bool(fluents["has_key"]), bool(fluents["flipped"])


def _row(rules: Helltaker) -> int:
    """With a power of ten between rows, a cell's number reads as its row and its column."""
    return int(10 ** len(str(rules.width)))


def make_pddl_problem(rules: Helltaker, start: State) -> PddlProblem:
    hero, blocks, mobs, locks, has_key, flipped = start

    def name(cell: int) -> str:
        return "cell_{}_{}".format(*rules.position(cell)) if cell in rules.floor else "wall"

    floor = sorted(rules.floor)
    init: list[tuple[str, ...]] = [("won",) if rules.is_won(start) else ("ready",), ("hero", name(hero))]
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
    return PddlProblem({"cell": list(map(name, floor))}, init, [("won",)])


def read_pddl_action(rules: Helltaker, step: Sequence[str]) -> str | None:
    return "".join(step[1:2]) if step[0] in _PRESSES else None
