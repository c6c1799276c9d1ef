"""A Lara Croft GO level as a problem for encodings/pddl/lara.pddl."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from tileplan.games.lara.rules import Lara
from tileplan.games.lara.world import State
from tileplan.model.game import DIRECTIONS, Problem

Atom = tuple[str, ...]


def _tile(number: int) -> str:
    return f"tile_{number}"


def problem(rules: Lara, start: State) -> Problem:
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
    return Problem(objects, init, [("won",)])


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


def action(rules: Lara, step: Sequence[str]) -> str | None:
    match step:
        case ["walk", direction, *_]:
            return direction
        case ["lever", *_]:
            return "lever"
        case ["throw", target, *_]:
            return f"throw:{target.removeprefix('tile_')}"
    return None
