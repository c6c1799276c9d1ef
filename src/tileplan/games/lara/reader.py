"""Read a Lara Croft GO level from JSON."""

from collections.abc import Collection, Sequence

from tileplan.games.lara.rules import Lara
from tileplan.games.lara.turn import Lever, Pose, State, Tile, Trap
from tileplan.model.game import DIRECTIONS, ParsedLevel
from tileplan.reading.json import JsonNode, JsonObject, parse
from tileplan.reading.limits import MAX_CELLS, MAX_ID
from tileplan.reading.text import Line

_LEVEL_KEYS = ("tiles", "traps", "items", "levers", "agent")
_TILE_KEYS = ("id", "type", *DIRECTIONS.values(), "air_connect", "is_goal", "drop", "active")


def read_level(lines: Sequence[Line]) -> ParsedLevel:
    level = parse(lines).fields(_LEVEL_KEYS)
    described = _tiles_by_id(level.required("tiles"))
    tiles = {number: _tile(fields, described) for number, fields in described.items()}
    traps = [_trap(node.fields(()), tiles) for node in level.optional("traps", []).items()]
    levers = tuple(_lever(node.fields(()), tiles) for node in level.optional("levers", []).items())
    start = State(
        tile=_reference(level.required("agent").fields(()).required("pos"), tiles),
        poses=tuple(pose for _, pose in traps),
        spears=tuple(sorted(_spear(node.fields(()), tiles) for node in level.optional("items", []).items())),
        inactive=frozenset(
            number
            for number, fields in described.items()
            if tiles[number].is_moving and not fields.required("active").expect(bool)
        ),
    )
    if not any(tile.is_goal for tile in tiles.values()):
        raise level.required("tiles").error("no tile is a goal (is_goal)")
    return ParsedLevel(Lara(tiles, tuple(trap for trap, _ in traps), levers), start)


def _tiles_by_id(listed: JsonNode) -> dict[int, JsonObject]:
    if len(listed.expect(list)) > MAX_CELLS:
        raise listed.error(f"{len(listed.value):,} tiles are over the limit of {MAX_CELLS:,}")
    found: dict[int, JsonObject] = {}
    for node in listed.items():
        fields = node.fields(_TILE_KEYS)
        id_node = fields.required("id")
        if abs(number := id_node.expect(int)) > MAX_ID:
            raise id_node.error(f"the id is beyond the limit of ±{MAX_ID:,}")
        if number in found:
            raise id_node.error(f"duplicate id {number}; {found[number].node.path} has it too")
        found[number] = fields
    return found


def _reference(node: JsonNode, ids: Collection[int]) -> int:
    if (number := node.expect(int)) not in ids:
        raise node.error(f"there is no tile with the id {number}")
    return number


def _references(listed: JsonNode, ids: Collection[int]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(_reference(node, ids) for node in listed.items()))


def _reference_or_null(node: JsonNode, ids: Collection[int]) -> int | None:
    return None if node.value is None else _reference(node, ids)


def _tile(fields: JsonObject, ids: Collection[int]) -> Tile:
    kind = fields.required("type").one_of(("Tile", "CrackedTile", "MovingTile"))
    links = {
        letter: _reference_or_null(fields.optional(key, None), ids) for letter, key in DIRECTIONS.items()
    }
    return Tile(
        links={letter: target for letter, target in links.items() if target is not None},
        reaches=_references(fields.optional("air_connect", []), ids),
        is_goal=fields.optional("is_goal", False).expect(bool),
        is_moving=kind == "movingtile",
        is_fragile=kind == "crackedtile",
        drop=_reference_or_null(fields.required("drop"), ids) if kind == "crackedtile" else None,
    )


def _trap(fields: JsonObject, ids: Collection[int]) -> tuple[Trap, Pose]:
    kind = fields.required("type").one_of(("Snake", "Saw", "Spider", "Lizard"))
    trap = Trap(kind, is_animal=fields.required("can_attack").expect(bool))
    if kind in ("saw", "spider"):
        sequence = fields.required("moving_seq")
        trap = trap._replace(route=tuple(node.one_of(tuple(DIRECTIONS)) for node in sequence.items()))
        if not trap.route:
            raise sequence.error(f"a {kind} needs at least one direction")
    if kind == "lizard":
        trap = trap._replace(wakes_on=_reference(fields.required("activates"), ids))
    faces = (_reference_or_null if kind == "snake" else _reference)(fields.required("guards"), ids)
    return trap, Pose(_reference(fields.required("pos"), ids), faces)


def _spear(fields: JsonObject, ids: Collection[int]) -> int:
    fields.required("type").one_of(("Spear",))
    return _reference(fields.required("pos"), ids)


def _lever(fields: JsonObject, tiles: dict[int, Tile]) -> Lever:
    for node in fields.required("tiles").items():
        if not tiles[_reference(node, tiles)].is_moving:
            raise node.error(f"tile {node.value} is not a MovingTile, so no lever can switch it")
    return Lever(*(frozenset(_references(fields.required(key), tiles)) for key in ("pos", "tiles")))
