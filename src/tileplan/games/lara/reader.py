"""Read a Lara Croft GO level from JSON. docs/games/lara.md lists the keys.

The JSON parser turns the whole file into lower case, so the type ``CrackedTile`` is read as ``crackedtile``.
"""

from collections.abc import Collection, Sequence

from tileplan.games.lara.rules import LaraRules
from tileplan.games.lara.turn import LaraState, Lever, Tile, Trap, TrapState
from tileplan.model.game import DIRECTIONS, ParsedLevel
from tileplan.reading.json import JsonNode, JsonObject, parse_json
from tileplan.reading.limits import MAX_CELLS, MAX_ID
from tileplan.reading.text import Line

# These lists let the reader notice a misspelt optional key. Objects with no optional keys pass () instead.
_LEVEL_KEYS = ("tiles", "traps", "items", "levers", "agent")
_TILE_KEYS = ("id", "type", *DIRECTIONS.values(), "air_connect", "is_goal", "drop", "active")


def read_level(lines: Sequence[Line]) -> ParsedLevel:
    """Return the level in the lines of a file, or raise LevelError."""
    level = parse_json(lines).expect_object(_LEVEL_KEYS)
    fields_by_id = _index_tiles(level.get_required("tiles"))
    tiles = {tile_id: _read_tile(fields, fields_by_id) for tile_id, fields in fields_by_id.items()}
    traps = [_read_trap(node.expect_object(()), tiles) for node in level.get_optional("traps", []).items()]
    levers = tuple(
        _read_lever(node.expect_object(()), tiles) for node in level.get_optional("levers", []).items()
    )
    start_tile = _read_id(level.get_required("agent").expect_object(()).get_required("pos"), tiles)
    spears = sorted(
        _read_spear(node.expect_object(()), tiles) for node in level.get_optional("items", []).items()
    )
    inactive = frozenset(
        tile_id
        for tile_id, fields in fields_by_id.items()
        if tiles[tile_id].is_moving and not fields.get_required("active").expect(bool)
    )
    if not any(tile.is_goal for tile in tiles.values()):
        raise level.get_required("tiles").make_error("no tile is a goal (is_goal)")
    rules = LaraRules(tiles, tuple(trap for trap, _ in traps), levers)
    trap_states = tuple(trap_state for _, trap_state in traps)
    return ParsedLevel(rules, LaraState(start_tile, trap_states, tuple(spears), inactive))


def _index_tiles(tile_list: JsonNode) -> dict[int, JsonObject]:
    """Return the JSON object of each tile by its id. A tile may refer to a later one, so this comes first."""
    if len(tile_list.expect(list)) > MAX_CELLS:
        raise tile_list.make_error(f"{len(tile_list.value):,} tiles are over the limit of {MAX_CELLS:,}")
    fields_by_id: dict[int, JsonObject] = {}
    for node in tile_list.items():
        fields = node.expect_object(_TILE_KEYS)
        id_node = fields.get_required("id")
        if abs(tile_id := id_node.expect(int)) > MAX_ID:
            raise id_node.make_error(f"the id is beyond the limit of ±{MAX_ID:,}")
        if tile_id in fields_by_id:
            raise id_node.make_error(f"duplicate id {tile_id}; {fields_by_id[tile_id].node.path} has it too")
        fields_by_id[tile_id] = fields
    return fields_by_id


def _read_tile(fields: JsonObject, ids: Collection[int]) -> Tile:
    kind = fields.get_required("type").expect_one_of(("Tile", "CrackedTile", "MovingTile"))
    links = {
        direction: _read_id_or_null(fields.get_optional(key, None), ids)
        for direction, key in DIRECTIONS.items()
    }
    return Tile(
        links={direction: target for direction, target in links.items() if target is not None},
        throw_targets=_read_ids(fields.get_optional("air_connect", []), ids),
        is_goal=fields.get_optional("is_goal", False).expect(bool),
        is_moving=kind == "movingtile",
        is_fragile=kind == "crackedtile",
        drop=_read_id_or_null(fields.get_required("drop"), ids) if kind == "crackedtile" else None,
    )


def _read_trap(fields: JsonObject, ids: Collection[int]) -> tuple[Trap, TrapState]:
    """Return a trap and its state at the start."""
    kind = fields.get_required("type").expect_one_of(("Snake", "Saw", "Spider", "Lizard"))
    # "can_attack" says whether Lara can attack the trap.
    trap = Trap(kind, is_animal=fields.get_required("can_attack").expect(bool))
    if kind in ("saw", "spider"):
        route = fields.get_required("moving_seq")
        trap = trap._replace(route=tuple(node.expect_one_of(tuple(DIRECTIONS)) for node in route.items()))
        if not trap.route:
            raise route.make_error(f"a {kind} needs at least one direction")
    if kind == "lizard":
        trap = trap._replace(wakes_on=_read_id(fields.get_required("activates"), ids))
    guards = fields.get_required("guards")
    faces = _read_id_or_null(guards, ids) if kind == "snake" else _read_id(guards, ids)
    return trap, TrapState(_read_id(fields.get_required("pos"), ids), faces)


def _read_spear(fields: JsonObject, ids: Collection[int]) -> int:
    """Return the tile on which a spear lies. Raise LevelError for any other item."""
    fields.get_required("type").expect_one_of(("Spear",))
    return _read_id(fields.get_required("pos"), ids)


def _read_lever(fields: JsonObject, tiles: dict[int, Tile]) -> Lever:
    switched = fields.get_required("tiles")
    for node in switched.items():
        if not tiles[_read_id(node, tiles)].is_moving:
            raise node.make_error(f"tile {node.value} is not a MovingTile, so no lever can switch it")
    return Lever(
        worked_from=frozenset(_read_ids(fields.get_required("pos"), tiles)),
        switches=frozenset(_read_ids(switched, tiles)),
    )


def _read_id(node: JsonNode, ids: Collection[int]) -> int:
    """Return the id of the tile that a value refers to. Raise LevelError if it is not among the `ids`."""
    if (tile_id := node.expect(int)) not in ids:
        raise node.make_error(f"there is no tile with the id {tile_id}")
    return tile_id


def _read_id_or_null(node: JsonNode, ids: Collection[int]) -> int | None:
    return None if node.value is None else _read_id(node, ids)


def _read_ids(id_list: JsonNode, ids: Collection[int]) -> tuple[int, ...]:
    """Return the ids in a list, in their order and without repeats."""
    return tuple(dict.fromkeys(_read_id(node, ids) for node in id_list.items()))
