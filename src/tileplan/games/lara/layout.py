"""Lay a graph of tiles out on a grid, following its links."""

from collections import defaultdict, deque
from collections.abc import Mapping

from tileplan.games.lara.world import Tile
from tileplan.model.game import OFFSETS, OPPOSITE
from tileplan.model.scene import Point


def lay_out(tiles: Mapping[int, Tile]) -> dict[int, Point]:
    """Each tile gets a cell of its own: next to the first tile that links to it."""
    neighbours: dict[int, list[tuple[str, int]]] = defaultdict(list)
    for number, tile in tiles.items():
        for direction, target in tile.links.items():
            neighbours[number].append((direction, target))
            neighbours[target].append((OPPOSITE[direction], number))
    placed: dict[int, Point] = {}
    left = 0
    for first in tiles:
        if first not in placed:
            # Parts that no path joins stand side by side.
            part = _lay_out_part(first, neighbours)
            xs, ys = zip(*part.values(), strict=True)
            shift_x, shift_y = left - min(xs), -min(ys)
            placed |= {number: (x + shift_x, y + shift_y) for number, (x, y) in part.items()}
            left = max(xs) + shift_x + 2
    return placed


def _lay_out_part(first: int, neighbours: dict[int, list[tuple[str, int]]]) -> dict[int, Point]:
    placed = {first: (0, 0)}
    taken = {(0, 0)}
    queue = deque([first])
    while queue:
        number = queue.popleft()
        for direction, other in neighbours[number]:
            if other in placed:
                continue
            (x, y), (dx, dy) = placed[number], OFFSETS[direction]
            if (x + dx, y + dy) in taken:
                # The level folds over itself. Open a new row or column, which keeps other links straight.
                placed = {
                    tile: (a + dx, b + dy) if (a - x) * dx + (b - y) * dy > 0 else (a, b)
                    for tile, (a, b) in placed.items()
                }
                taken = set(placed.values())
            placed[other] = (x + dx, y + dy)
            taken.add(placed[other])
            queue.append(other)
    return placed
