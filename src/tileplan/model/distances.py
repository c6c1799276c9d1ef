"""Shortest distances in small graphs, such as the relaxed levels from which games compute lower bounds."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

AnyNode = TypeVar("AnyNode", bound=Hashable)


def compute_distances(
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
