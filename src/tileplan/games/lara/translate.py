"""A Lara Croft GO level as facts for encodings/lara.lp."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from tileplan.games.lara.bounds import goal_distances
from tileplan.games.lara.rules import Lara
from tileplan.games.lara.turn import Pose, State
from tileplan.games.terms import init, term
from tileplan.model.game import DIRECTIONS, Fluents, PddlProblem

Atom = tuple[str, ...]


def make_action_term(action: str) -> str:
    name, _, target = action.partition(":")
    return term(name, target) if target else name


def make_facts(rules: Lara, start: State) -> Iterator[str]:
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
    yield from _make_trap_facts(rules, start)
    yield from (term("distance", *pair) for pair in sorted(goal_distances(rules, start).items()))


def _make_trap_facts(rules: Lara, start: State) -> Iterator[str]:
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


def state_from_fluents(rules: Lara, fluents: Fluents) -> State:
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


def _tile(number: int) -> str:
    return f"tile_{number}"


def make_pddl_problem(rules: Lara, start: State) -> PddlProblem:
    traps = [f"{trap.kind}_{number}" for number, trap in enumerate(rules.traps, 1)]
    spears = [f"spear_{number}" for number in range(1, len(start.spears) + 1)]
    places = [f"place_{place}" for place in range(max((len(trap.route) for trap in rules.traps), default=0))]
    init = [("ready",), ("at", _tile(start.tile)), *_tiles(rules, start), *_traps(rules, start, traps)]
    init += [("armed",)] * start.armed
    init += (("follows", later, earlier) for earlier, later in pairwise(["lara", *traps, "lara"]))
    for index, tile in enumerate(start.spears):
        in_a_pile = index > 0 and start.spears[index - 1] == tile
        init.append(
            ("under", spears[index], spears[index - 1]) if in_a_pile else ("lies", spears[index], _tile(tile))
        )
    objects = {"tile": list(map(_tile, rules.tiles)), "trap": traps, "spear": spears, "place": places}
    return PddlProblem(objects, init, [("won",)])


def _tiles(rules: Lara, start: State) -> Iterator[Atom]:
    for number, tile in rules.tiles.items():
        name = _tile(number)
        for way in DIRECTIONS:
            yield ("link", name, way, _tile(tile.links[way])) if way in tile.links else ("no-link", name, way)
        yield from (("reaches", name, _tile(target)) for target in tile.reaches)
        yield from (("switches", name, _tile(target)) for target in sorted(rules.switches.get(number, ())))
        yield ("bottomless", name) if tile.drop is None else ("drop", name, _tile(tile.drop))
        qualities = {
            "goal": tile.is_goal,
            "fragile": tile.is_fragile,
            "has-lever": number in rules.switches,
            "inactive": number in start.inactive,
            "cracked": number in start.cracked,
            "broken": number in start.broken,
        }
        yield from ((quality, name) for quality, holds in qualities.items() if holds)


def _traps(rules: Lara, start: State, names: Sequence[str]) -> Iterator[Atom]:
    for name, trap, pose in zip(names, rules.traps, start.poses, strict=True):
        if pose is None:
            continue
        yield from (("alive", name), (f"is-{trap.kind}", name))
        if trap.is_animal:
            yield "animal", name
        if pose.remembers is not None:
            yield "awake", name
        if trap.route:
            yield "due", name, f"place_{pose.place}"
        for place, way in enumerate(trap.route):
            yield "route", name, f"place_{place}", way, f"place_{(place + 1) % len(trap.route)}"
        tiles = {
            "stands": pose.tile,
            "faces": pose.faces,
            "remembers": pose.remembers,
            "wakes": trap.wakes_on,
        }
        yield from ((relation, name, _tile(tile)) for relation, tile in tiles.items() if tile is not None)


def read_pddl_action(rules: Lara, step: Sequence[str]) -> str | None:
    match step:
        case ["walk", direction, *_]:
            return direction
        case ["lever", *_]:
            return "lever"
        case ["throw", target, *_]:
            return f"throw:{target.removeprefix('tile_')}"
    return None
