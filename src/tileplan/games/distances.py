"""Shortest distances in the small graphs of relaxed levels, and a search for good places for goals."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

from tileplan.model.game import Rules

AnyNode = TypeVar("AnyNode", bound=Hashable)
Arrangement = TypeVar("Arrangement", bound=Hashable)

_MOST_GOAL_SEARCH_STATES = 6000


def distances(
    sources: Iterable[AnyNode], list_edges: Callable[[AnyNode], Iterable[tuple[AnyNode, int]]]
) -> dict[AnyNode, int]:
    """Return the distance from the nearest source to each node that can be reached.

    `list_edges` returns each neighbour of a node with the cost of going there. This is Dijkstra's algorithm
    with one bucket for each distance in place of a heap, which suits small whole costs.
    """
    settled: dict[AnyNode, int] = {}
    buckets: dict[int, list[AnyNode]] = defaultdict(list, {0: list(sources)})
    while buckets:
        distance = min(buckets)
        for node in buckets.pop(distance):
            if node not in settled:
                settled[node] = distance
                for neighbour, cost in list_edges(node):
                    if neighbour not in settled:
                        buckets[distance + cost].append(neighbour)
    return settled


def farthest(
    rules: Rules[Any],
    start: Any,
    get_arrangement: Callable[[Any], Arrangement],
    is_allowed: Callable[[Arrangement], bool],
    max_cost: int,
    max_plans: int,
) -> tuple[list[Arrangement], int]:
    """Return the arrangements that take the most moves to reach, and the number of states searched.

    An arrangement is the part of a state that goals can ask for, such as the cells of the boxes. A game puts
    its goals on one of the results, to get a level whose least cost is `max_cost` or as close as can be.

    This is a breadth-first search that counts shortest paths, so every move must cost 1. It considers only
    the arrangements that are allowed, and that at most `max_plans` shortest paths lead to.
    """
    layer = {start: 1}  # the states at the current depth, each with its number of shortest paths
    seen_states, seen_arrangements = {start}, {get_arrangement(start)}
    deepest: list[Arrangement] = []
    for _ in range(max_cost):
        next_layer: dict[Any, int] = {}
        for state, paths in layer.items():
            for _, successor, _ in rules.successors(state):
                if successor not in seen_states:
                    next_layer[successor] = next_layer.get(successor, 0) + paths
        layer = next_layer
        new_arrangements: Counter[Arrangement] = Counter()
        for state, paths in layer.items():
            if (arrangement := get_arrangement(state)) not in seen_arrangements:
                new_arrangements[arrangement] += paths
        usable = [each for each, paths in new_arrangements.items() if paths <= max_plans and is_allowed(each)]
        deepest = usable or deepest
        seen_states.update(layer)
        seen_arrangements.update(new_arrangements)
        if not layer or len(seen_states) > _MOST_GOAL_SEARCH_STATES:
            break
    return deepest, len(seen_states)
