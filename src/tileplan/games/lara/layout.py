"""Lay a graph of tiles out on a grid, following its links.

A level runs over floors and walls, so not all of its links can be straight. The surest are placed first.
"""

from collections.abc import Iterator, Mapping
from itertools import count

from tileplan.games.lara.turn import Tile
from tileplan.model.game import OFFSETS, OPPOSITE
from tileplan.model.scene import Point


class _Part:
    """Tiles whose places among each other are settled."""

    def __init__(self, tile: int) -> None:
        self.places: dict[int, Point] = {tile: (0, 0)}
        self.taken = {(0, 0)}

    def make_room(self, tile: int, dx: int, dy: int) -> None:
        """Where the level folds over itself, open a row or a column. That keeps the other links straight."""
        x, y = self.places[tile]
        if (x + dx, y + dy) in self.taken:
            self.places = {
                other: (a + dx, b + dy) if (a - x) * dx + (b - y) * dy > 0 else (a, b)
                for other, (a, b) in self.places.items()
            }
            self.taken = set(self.places.values())

    def take_in(self, other: "_Part", tile: int, target: int, dx: int, dy: int, least: int) -> None:
        """Put the other part's `target` that way from `tile`, as near as it fits."""
        self.make_room(tile, dx, dy)
        other.make_room(target, -dx, -dy)
        (x, y), (from_x, from_y) = self.places[tile], other.places[target]
        shifts = ((x + dx * far - from_x, y + dy * far - from_y) for far in count(least))
        right, down = next(
            (right, down)
            for right, down in shifts
            if not any((a + right, b + down) in self.taken for a, b in other.taken)
        )
        moved = {number: (a + right, b + down) for number, (a, b) in other.places.items()}
        self.places |= moved
        self.taken.update(moved.values())


def lay_out(tiles: Mapping[int, Tile]) -> dict[int, Point]:
    """Each tile gets a cell of its own."""
    part_of = {number: _Part(number) for number in tiles}
    for _, tile, way, target, least in sorted(_ties(tiles), key=lambda tie: tie[0]):
        if part_of[tile] is not part_of[target]:
            if len(part_of[tile].places) < len(part_of[target].places):
                tile, way, target = target, OPPOSITE[way], tile
            large, small = part_of[tile], part_of[target]
            large.take_in(small, tile, target, *OFFSETS[way], least)
            part_of |= dict.fromkeys(small.places, large)
    placed: dict[int, Point] = {}
    left = 0
    for part in dict.fromkeys(part_of.values()):  # what nothing joins stands side by side
        xs, ys = zip(*part.taken, strict=True)
        shift_x, shift_y = left - min(xs), -min(ys)
        placed |= {number: (x + shift_x, y + shift_y) for number, (x, y) in part.places.items()}
        left = max(xs) + shift_x + 2
    return placed


def _ties(tiles: Mapping[int, Tile]) -> Iterator[tuple[int, int, str, int, int]]:
    """A rank, a tile, a way, the tile that lies that way, and the least distance between the two."""
    for number, tile in tiles.items():
        for way, target in tile.links.items():
            is_two_way = tiles[target].links.get(OPPOSITE[way]) == number
            rank = 2 if not is_two_way else 0 if _borders_a_square(tiles, number, way) else 1
            yield rank, number, way, target, 1
        if tile.drop is not None:
            yield 3, number, "d", tile.drop, 1
        yield from ((4, number, "r", target, 2) for target in tile.reaches)


def _borders_a_square(tiles: Mapping[int, Tile], number: int, way: str) -> bool:
    """Four tiles that are linked all round lie in one plane."""
    ahead = tiles[tiles[number].links[way]]
    return any(
        side in ahead.links and tiles[beside].links.get(way) == ahead.links[side]
        for side, beside in tiles[number].links.items()
        if side not in (way, OPPOSITE[way])
    )
