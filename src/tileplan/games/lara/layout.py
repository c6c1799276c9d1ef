"""Choose a point on a grid for each tile, so that a level can be drawn. A level file has no coordinates.

Each link asks that its target be drawn in its direction. Lara also climbs walls, so a level is not flat, and
not all of these requests can be met. The layout is greedy, like Kruskal's algorithm: each tile begins as a
group of its own, and the *connections* (links, drops and spear throws) are taken in order, first those that
say most about positions. A connection between two groups joins them, and one within a group is ignored.
"""

from collections.abc import Mapping
from itertools import count

from tileplan.games.lara.turn import Tile
from tileplan.model.game import OFFSETS, OPPOSITE
from tileplan.model.scene import Point

TileConnection = tuple[int, str, int, int]
"""``(tile, direction, target, min_distance)`` asks that the target lie in that direction from the tile."""


class _TileGroup:
    """Some tiles whose positions relative to each other have been chosen."""

    def __init__(self, tile: int) -> None:
        self.points: dict[int, Point] = {tile: (0, 0)}
        self.occupied = {(0, 0)}

    def make_room(self, tile: int, dx: int, dy: int) -> None:
        """Free the point at the offset dx, dy from a tile, if another tile has been placed there.

        All tiles that lie further in that direction than `tile` move one step away. That opens a row or a
        column, and keeps the links straight.
        """
        tile_x, tile_y = self.points[tile]
        if (tile_x + dx, tile_y + dy) in self.occupied:
            self.points = {
                other: (x + dx, y + dy) if (x - tile_x) * dx + (y - tile_y) * dy > 0 else (x, y)
                for other, (x, y) in self.points.items()
            }
            self.occupied = set(self.points.values())

    def merge(self, other: "_TileGroup", connection: TileConnection) -> None:
        """Add the `other` group, placing the connection's target as near to the connection's tile as fits."""
        tile, direction, target, min_distance = connection
        dx, dy = OFFSETS[direction]
        self.make_room(tile, dx, dy)
        other.make_room(target, -dx, -dy)
        (tile_x, tile_y), (target_x, target_y) = self.points[tile], other.points[target]
        for distance in count(min_distance):
            shift_x, shift_y = tile_x + dx * distance - target_x, tile_y + dy * distance - target_y
            if not any((x + shift_x, y + shift_y) in self.occupied for x, y in other.occupied):
                break
        moved = {tile_id: (x + shift_x, y + shift_y) for tile_id, (x, y) in other.points.items()}
        self.points |= moved
        self.occupied.update(moved.values())


def lay_out_tiles(tiles: Mapping[int, Tile]) -> dict[int, Point]:
    """Return a different point for each tile."""
    group_of = {tile_id: _TileGroup(tile_id) for tile_id in tiles}
    for tile, direction, target, min_distance in _list_connections(tiles):
        if group_of[tile] is not group_of[target]:
            if len(group_of[tile].points) < len(group_of[target].points):
                tile, direction, target = target, OPPOSITE[direction], tile
            larger, smaller = group_of[tile], group_of[target]
            larger.merge(smaller, (tile, direction, target, min_distance))
            group_of |= dict.fromkeys(smaller.points, larger)
    # Groups that nothing connects are placed side by side, with an empty column between them.
    points: dict[int, Point] = {}
    left = 0
    for group in dict.fromkeys(group_of.values()):
        xs, ys = zip(*group.occupied, strict=True)
        shift_x, shift_y = left - min(xs), -min(ys)
        points |= {tile_id: (x + shift_x, y + shift_y) for tile_id, (x, y) in group.points.items()}
        left = max(xs) + shift_x + 2
    return points


def _list_connections(tiles: Mapping[int, Tile]) -> list[TileConnection]:
    """Return the connections between the tiles, beginning with those that say most about their positions."""
    sides_of_squares, two_way_links, one_way_links = [], [], []
    drops, throws = [], []
    for tile_id, tile in tiles.items():
        for direction, target in tile.links.items():
            connection = tile_id, direction, target, 1
            if tiles[target].links.get(OPPOSITE[direction]) != tile_id:
                one_way_links.append(connection)
            elif _is_side_of_square(tiles, tile, direction):
                sides_of_squares.append(connection)
            else:
                two_way_links.append(connection)
        if tile.drop is not None:
            drops.append((tile_id, "d", tile.drop, 1))
        for target in tile.throw_targets:
            throws.append((tile_id, "r", target, 2))
    return [*sides_of_squares, *two_way_links, *one_way_links, *drops, *throws]


def _is_side_of_square(tiles: Mapping[int, Tile], tile: Tile, direction: str) -> bool:
    """Return whether a link is a side of a square of four linked tiles, which surely lie in one plane."""
    ahead = tiles[tile.links[direction]]
    return any(
        sideways in ahead.links and tiles[beside].links.get(direction) == ahead.links[sideways]
        for sideways, beside in tile.links.items()
        if sideways not in (direction, OPPOSITE[direction])
    )
