"""A Lara Croft GO level as facts for encodings/lara.lp."""

from collections.abc import Iterator

from tileplan.games.lara.bounds import goal_distances
from tileplan.games.lara.rules import Lara
from tileplan.games.lara.world import Pose, State
from tileplan.games.terms import init, term
from tileplan.model.game import Fluents


def action_term(action: str) -> str:
    name, _, target = action.partition(":")
    return term(name, target) if target else name


def facts(rules: Lara, start: State) -> Iterator[str]:
    for number, tile in rules.tiles.items():
        yield term("tile", number)
        yield from (term("link", number, *link) for link in tile.links.items())
        yield from (term("reaches", number, target) for target in tile.reaches)
        if tile.is_goal:
            yield term("goal", number)
        if tile.is_fragile:
            yield term("fragile", number)
        if tile.drop is not None:
            yield term("drop", number, tile.drop)
    yield term("drops", sum(tile.drop is not None for tile in rules.tiles.values()))
    for number, switched in sorted(rules.switches.items()):
        yield term("lever", number)
        yield from (term("switches", number, target) for target in sorted(switched))

    yield init("lara", start.tile)
    if start.armed:
        yield init("armed")
    yield from (init("spear", *spear) for spear in enumerate(start.spears, 1))
    for name, tiles in (("inactive", start.inactive), ("cracked", start.cracked), ("broken", start.broken)):
        yield from (init(name, number) for number in sorted(tiles))
    yield from _traps(rules, start)
    yield from (term("distance", *pair) for pair in sorted(goal_distances(rules, start).items()))


def _traps(rules: Lara, start: State) -> Iterator[str]:
    for number, (trap, pose) in enumerate(zip(rules.traps, start.poses, strict=True), 1):
        if pose is None:
            continue
        yield term("trap", number, trap.kind)
        if trap.is_animal:
            yield term("animal", number)
        if trap.wakes_on is not None:
            yield term("wakes", number, trap.wakes_on)
        if trap.route:
            yield from (term("route", number, *place) for place in enumerate(trap.route))
            yield term("period", number, len(trap.route))
            yield init("place", number, pose.place)
        for name, tile in (("stands", pose.tile), ("faces", pose.faces), ("remembers", pose.remembers)):
            if tile is not None:
                yield init(name, number, tile)


def state_from(rules: Lara, fluents: Fluents) -> State:
    stands, faces, place, remembers = (
        dict(fluents[name]) for name in ("stands", "faces", "place", "remembers")
    )
    poses = (
        Pose(stands[trap], faces.get(trap), place.get(trap, 0), remembers.get(trap))
        if trap in stands
        else None
        for trap in range(1, len(rules.traps) + 1)
    )
    [tile] = fluents["lara"]
    inactive, cracked, broken = (frozenset(fluents[name]) for name in ("inactive", "cracked", "broken"))
    spears = tuple(at for _, at in fluents["spear"])
    return State(tile, tuple(poses), spears, inactive, bool(fluents["armed"]), cracked, broken)
