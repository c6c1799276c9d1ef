"""A lower bound for Lara Croft GO: the way to a goal with no traps, and every lever as she needs it."""

from collections import defaultdict
from collections.abc import Callable

from tileplan.games.distances import distances
from tileplan.games.lara.rules import Lara
from tileplan.games.lara.turn import State
from tileplan.model.game import INFINITE_COST


def goal_distances(rules: Lara, start: State) -> dict[int, int]:
    """The fewest moves from each tile to a goal. Tiles with no way there are left out."""
    shut = start.broken | start.inactive.difference(*(lever.switches for lever in rules.levers))
    sources: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for number, tile in rules.tiles.items():
        for target in tile.links.values():
            if target not in shut:
                sources[target].append((number, 1))
        if tile.drop is not None and tile.drop not in shut:
            sources[tile.drop].append((number, 0))
    return distances((number for number, tile in rules.tiles.items() if tile.is_goal), sources.__getitem__)


def make_lower_bound(rules: Lara, start: State) -> Callable[[State], int]:
    distance = goal_distances(rules, start)
    return lambda state: distance.get(state.tile, INFINITE_COST)
