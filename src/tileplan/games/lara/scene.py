"""Describe a Lara Croft GO state as a scene, which the views draw."""

from collections.abc import Iterator, Set

from tileplan.games.lara.rules import LaraRules
from tileplan.games.lara.turn import LaraState
from tileplan.model.game import OPPOSITE
from tileplan.model.scene import Appearance, Link, LinkKind, Point, Scene, SceneCache, Sprite

_TILE = Appearance("tile, with its id", "platform", "", is_ground=True)
_ACTIVE = Appearance("moving tile, active", "lift", "=", "cyan", is_ground=True)
_INACTIVE = Appearance("moving tile, inactive", "dashed", "?", "cyan", is_ground=True)
_FRAGILE = Appearance("fragile tile", "crack", "'", "brown", is_ground=True)
_CRACKED = Appearance("cracked tile: it breaks at the next step", "split", "%", "brown", is_ground=True)
_BROKEN = Appearance("broken tile", "hole", "x", is_ground=True)
_GOAL = Appearance("goal", "target", "*", "green")
_LEVER = Appearance("lever", "lever", "Y", "cyan")
_SPEAR = Appearance("spear", "spear", "/", "orange")
_FACED = Appearance("faced by an animal: deadly", "danger", "!", "red")
_LARA = Appearance("Lara", "person", "L", "blue")
_PATH = LinkKind("path", "From tile {start}, {direction} leads to tile {end} (and back).", is_one_way=False)
_ONE_WAY_PATH = LinkKind("one-way path", "From tile {start}, {direction} leads to tile {end} (one way).")
_DROP = LinkKind("drop", "Tile {start} drops to tile {end}.", colour="brown", dashes="1 5")
_THROW = LinkKind(
    "spear throw", "A spear thrown from tile {start} reaches tile {end}.", colour="orange", dashes="7 5"
)
_TRAPS = {
    "snake": Appearance("snake", "snake", "N", "green"),
    "saw": Appearance("saw", "saw", "W", "red"),
    "spider": Appearance("spider", "spider", "P", "purple"),
    "lizard": Appearance("lizard", "lizard", "Z", "orange"),
}


def locate_players(rules: LaraRules, state: LaraState) -> list[tuple[str, Point]]:
    """Return the name and the position of Lara."""
    return [("Lara", rules.tile_points[state.tile])]


def make_scene(rules: LaraRules, state: LaraState, cache: SceneCache | None = None) -> Scene:
    """Return the picture of a state, with notes on the levers, the sleeping lizards and Lara's spear."""
    cache, points = cache or SceneCache(), rules.tile_points

    def draw_tiles() -> Iterator[Sprite]:
        for tile_id in rules.tiles:
            yield Sprite(_get_tile_appearance(rules, state, tile_id), points[tile_id], str(tile_id))

    def draw_fixtures() -> Iterator[Sprite]:
        yield from (Sprite(_GOAL, points[tile_id]) for tile_id, tile in rules.tiles.items() if tile.is_goal)
        yield from (Sprite(_LEVER, points[tile_id]) for tile_id in rules.switches_by_lever_tile)

    layers = (
        cache.reuse_layer(("tiles", state.inactive, state.cracked, state.broken), draw_tiles),
        cache.reuse_layer("fixtures", draw_fixtures),
        cache.reuse_layer(
            ("spears", state.spears), lambda: (Sprite(_SPEAR, points[at]) for at in state.spears)
        ),
        cache.reuse_layer(("traps", state.trap_states), lambda: _draw_traps(rules, state)),
        cache.reuse_layer(("Lara", state.tile), lambda: [Sprite(_LARA, points[state.tile], piece="Lara")]),
    )
    links = cache.reuse("links", lambda: tuple(_make_links(rules)))
    notes = cache.reuse("levers", lambda: _describe_levers(rules)) + tuple(_describe_state(rules, state))
    return Scene(layers, links, notes)


def _draw_traps(rules: LaraRules, state: LaraState) -> Iterator[Sprite]:
    """Yield the marks on the tiles that animals face, and then the living traps."""
    points = rules.tile_points
    living_traps = [
        (trap, trap_state)
        for trap, trap_state in zip(rules.traps, state.trap_states, strict=True)
        if trap_state
    ]
    faced_tiles = {
        trap_state.faces
        for trap, trap_state in living_traps
        if trap_state.faces is not None and trap.kind != "saw"
    }
    yield from (Sprite(_FACED, points[tile_id]) for tile_id in sorted(faced_tiles))
    for trap, trap_state in living_traps:
        links = rules.tiles[trap_state.tile].links
        facing = next((direction for direction, target in links.items() if target == trap_state.faces), "")
        yield Sprite(_TRAPS[trap.kind], points[trap_state.tile], facing=facing)


def _describe_levers(rules: LaraRules) -> tuple[str, ...]:
    return tuple(
        f"The lever on tile {tile_id} switches {_format_tiles(switched)}."
        for tile_id, switched in rules.switches_by_lever_tile.items()
    )


def _describe_state(rules: LaraRules, state: LaraState) -> Iterator[str]:
    """Yield a note on each sleeping lizard, and on Lara's spear."""
    for trap, trap_state in zip(rules.traps, state.trap_states, strict=True):
        if trap_state and trap.wakes_on is not None and trap_state.remembers is None:
            yield f"The lizard on tile {trap_state.tile} sleeps until Lara is on tile {trap.wakes_on}."
    if state.has_spear:
        yield "Lara holds a spear."


def _format_tiles(ids: Set[int]) -> str:
    """Return words such as "tile 3", "tiles 3, 4" or "nothing"."""
    if not ids:
        return "nothing"
    noun = "tile" if len(ids) == 1 else "tiles"
    return f"{noun} {', '.join(map(str, sorted(ids)))}"


def _get_tile_appearance(rules: LaraRules, state: LaraState, tile_id: int) -> Appearance:
    tile = rules.tiles[tile_id]
    if tile.is_moving:
        return _INACTIVE if tile_id in state.inactive else _ACTIVE
    if not tile.is_fragile:
        return _TILE
    if tile_id in state.broken:
        return _BROKEN
    return _CRACKED if tile_id in state.cracked else _FRAGILE


def _make_links(rules: LaraRules) -> Iterator[Link]:
    """Yield the lines to draw between tiles: the paths, the drops and the possible spear throws."""
    points = rules.tile_points
    for tile_id, tile in rules.tiles.items():
        for direction, target in tile.links.items():
            if rules.tiles[target].links.get(OPPOSITE[direction]) != tile_id:
                yield Link(points[tile_id], points[target], _ONE_WAY_PATH, direction)
            elif direction in "dr":  # a two-way path is drawn from only one of its ends
                yield Link(points[tile_id], points[target], _PATH, direction)
        if tile.drop is not None:
            yield Link(points[tile_id], points[tile.drop], _DROP)
        yield from (Link(points[tile_id], points[target], _THROW) for target in tile.throw_targets)
