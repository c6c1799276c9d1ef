"""Translate Lara Croft GO levels to ASP and to PDDL, and translate states and actions back.

The header of encodings/lara.lp explains the facts. encodings/pddl/lara.pddl is the PDDL domain. Both number
the traps and the spears from 1, and call an index in a trap's route a *place*.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from tileplan.games.lara.bounds import compute_goal_distances
from tileplan.games.lara.rules import LaraRules
from tileplan.games.lara.turn import LaraState, TrapState
from tileplan.model.game import DIRECTIONS, Fluents, PddlProblem
from tileplan.model.scene import Point
from tileplan.model.source import format_init, format_term

PddlAtom = tuple[str, ...]
"""The name of a predicate, followed by its arguments."""


def make_action_term(action: str) -> str:
    """Return the ASP term for an action: ``throw:7`` becomes ``throw(7)``, and the others are unchanged."""
    name, _, target = action.partition(":")
    return format_term(name, target) if target else name


def make_cell_term(rules: LaraRules, point: Point) -> str:
    """Return the ASP term for the tile that is drawn at a point, which is its id."""
    return str(rules.get_tile_at(point))


def make_facts(rules: LaraRules, start: LaraState) -> Iterator[str]:
    """Yield the ASP facts for the board, for the start, and for each tile's lower bound (see bounds.py)."""
    for tile_id, tile in rules.tiles.items():
        yield format_term("tile", tile_id)
        yield from (
            format_term("link", tile_id, direction, target) for direction, target in tile.links.items()
        )
        yield from (format_term("reaches", tile_id, target) for target in tile.throw_targets)
        if tile.is_goal:
            yield format_term("goal", tile_id)
        if tile.is_fragile:
            yield format_term("fragile", tile_id)
        if tile.drop is not None:
            yield format_term("drop", tile_id, tile.drop)
    yield format_term("drops", sum(tile.drop is not None for tile in rules.tiles.values()))
    for tile_id, switched in sorted(rules.switches_by_lever_tile.items()):
        yield format_term("lever", tile_id)
        yield from (format_term("switches", tile_id, target) for target in sorted(switched))

    yield format_init("lara", start.tile)
    if start.has_spear:
        yield format_init("armed")
    yield from (format_init("spear", number, tile_id) for number, tile_id in enumerate(start.spears, 1))
    for name, ids in (("inactive", start.inactive), ("cracked", start.cracked), ("broken", start.broken)):
        yield from (format_init(name, tile_id) for tile_id in sorted(ids))
    yield from _make_trap_facts(rules, start)

    for tile_id, distance in sorted(compute_goal_distances(rules, start).items()):
        yield format_term("distance", tile_id, distance)


def _make_trap_facts(rules: LaraRules, start: LaraState) -> Iterator[str]:
    for number, (trap, trap_state) in enumerate(zip(rules.traps, start.trap_states, strict=True), 1):
        if trap_state is None:
            continue
        yield format_term("trap", number, trap.kind)
        if trap.is_animal:
            yield format_term("animal", number)
        if trap.wakes_on is not None:
            yield format_term("wakes", number, trap.wakes_on)
        if trap.route:
            yield from (
                format_term("route", number, index, direction) for index, direction in enumerate(trap.route)
            )
            yield format_term("period", number, len(trap.route))
            yield format_init("place", number, trap_state.route_index)
        tiles = {"stands": trap_state.tile, "faces": trap_state.faces, "remembers": trap_state.remembers}
        yield from (format_init(name, number, tile) for name, tile in tiles.items() if tile is not None)


def make_state_from_fluents(rules: LaraRules, fluents: Fluents) -> LaraState:
    """Return the state in which these fluents of the encoding hold."""
    stands, faces, place, remembers = (
        dict(fluents[name]) for name in ("stands", "faces", "place", "remembers")
    )
    trap_states = tuple(
        TrapState(stands[number], faces.get(number), place.get(number, 0), remembers.get(number))
        if number in stands
        else None
        for number in range(1, len(rules.traps) + 1)
    )
    [tile] = fluents["lara"]
    inactive, cracked, broken = (frozenset(fluents[name]) for name in ("inactive", "cracked", "broken"))
    spears = tuple(tile_id for _, tile_id in fluents["spear"])
    return LaraState(tile, trap_states, spears, inactive, bool(fluents["armed"]), cracked, broken)


def make_pddl_problem(rules: LaraRules, start: LaraState) -> PddlProblem:
    """Return the PDDL problem for a level."""
    traps = [f"{trap.kind}_{number}" for number, trap in enumerate(rules.traps, 1)]
    spears = [f"spear_{number}" for number in range(1, len(start.spears) + 1)]
    longest_route = max((len(trap.route) for trap in rules.traps), default=0)
    places = [f"place_{index}" for index in range(longest_route)]
    init: list[PddlAtom] = [("ready",), ("at", _name_tile(start.tile))]
    init += _make_tile_atoms(rules, start)
    init += _make_trap_atoms(rules, start, traps)
    if start.has_spear:
        init.append(("armed",))
    # The turn passes from Lara to each trap in order, and then back to her.
    init += (("follows", later, earlier) for earlier, later in pairwise(["lara", *traps, "lara"]))
    for index, tile in enumerate(start.spears):
        # Several spears on one tile form a pile, of which only the top one can be taken.
        if index > 0 and start.spears[index - 1] == tile:
            init.append(("under", spears[index], spears[index - 1]))
        else:
            init.append(("lies", spears[index], _name_tile(tile)))
    objects = {"tile": list(map(_name_tile, rules.tiles)), "trap": traps, "spear": spears, "place": places}
    return PddlProblem(objects, init, [("won",)])


def _name_tile(tile_id: int) -> str:
    """Return the PDDL name of a tile."""
    return f"tile_{tile_id}"


def _make_tile_atoms(rules: LaraRules, start: LaraState) -> Iterator[PddlAtom]:
    for tile_id, tile in rules.tiles.items():
        name = _name_tile(tile_id)
        for direction in DIRECTIONS:
            if direction in tile.links:
                yield "link", name, direction, _name_tile(tile.links[direction])
            else:
                yield "no-link", name, direction
        for target in tile.throw_targets:
            yield "reaches", name, _name_tile(target)
        for target in sorted(rules.switches_by_lever_tile.get(tile_id, ())):
            yield "switches", name, _name_tile(target)
        yield ("bottomless", name) if tile.drop is None else ("drop", name, _name_tile(tile.drop))
        properties = {
            "goal": tile.is_goal,
            "fragile": tile.is_fragile,
            "has-lever": tile_id in rules.switches_by_lever_tile,
            "inactive": tile_id in start.inactive,
            "cracked": tile_id in start.cracked,
            "broken": tile_id in start.broken,
        }
        yield from ((predicate, name) for predicate, holds in properties.items() if holds)


def _make_trap_atoms(rules: LaraRules, start: LaraState, names: Sequence[str]) -> Iterator[PddlAtom]:
    for name, trap, trap_state in zip(names, rules.traps, start.trap_states, strict=True):
        if trap_state is None:
            continue
        yield "alive", name
        yield f"is-{trap.kind}", name
        if trap.is_animal:
            yield "animal", name
        if trap_state.remembers is not None:
            yield "awake", name
        if trap.route:
            yield "due", name, f"place_{trap_state.route_index}"  # the current place in the route
        for index, direction in enumerate(trap.route):
            yield "route", name, f"place_{index}", direction, f"place_{(index + 1) % len(trap.route)}"
        tiles = {
            "stands": trap_state.tile,
            "faces": trap_state.faces,
            "remembers": trap_state.remembers,
            "wakes": trap.wakes_on,
        }
        for predicate, tile in tiles.items():
            if tile is not None:
                yield predicate, name, _name_tile(tile)


def read_pddl_action(rules: LaraRules, step: Sequence[str]) -> str | None:
    """Return the action that a PDDL step such as ``(walk r ...)`` begins, or None if it begins none.

    One turn takes several PDDL steps. Only the first is Lara's action, and the others are its consequences.
    """
    match step:
        case ["walk", direction, *_]:
            return direction
        case ["lever", *_]:
            return "lever"
        case ["throw", target, *_]:
            return f"throw:{target.removeprefix('tile_')}"
    return None
