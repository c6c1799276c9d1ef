"""The lower bound for Lara Croft GO, which is Lara's distance to a goal in a relaxed level.

The relaxed level has no traps, and every tile that some lever switches is active. A tile that is not broken
at the start never breaks, but Lara may fall from any tile to its drop at no cost. Every path of the real
level is also a path of the relaxed one, and costs no more there, so the bound never overestimates.
"""

from collections import defaultdict
from collections.abc import Callable

from tileplan.games.lara.rules import LaraRules
from tileplan.games.lara.turn import LaraState
from tileplan.model.distances import compute_distances
from tileplan.model.game import INFINITE_COST


def compute_goal_distances(rules: LaraRules, start: LaraState) -> dict[int, int]:
    """Return the fewest relaxed moves from each tile to a goal. Tiles with no way there are left out."""
    never_active = start.inactive.difference(*(lever.switches for lever in rules.levers))
    closed = start.broken | never_active
    predecessors: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for tile_id, tile in rules.tiles.items():
        for target in tile.links.values():
            if target not in closed:
                predecessors[target].append((tile_id, 1))
        if tile.drop is not None and tile.drop not in closed:
            predecessors[tile.drop].append((tile_id, 0))
    goals = [tile_id for tile_id, tile in rules.tiles.items() if tile.is_goal]
    return compute_distances(goals, predecessors.__getitem__)


def make_lower_bound(rules: LaraRules, start: LaraState) -> Callable[[LaraState], int]:
    """Return a function that gives the lower bound of each state that is reachable from `start`."""
    goal_distances = compute_goal_distances(rules, start)
    return lambda state: goal_distances.get(state.tile, INFINITE_COST)
