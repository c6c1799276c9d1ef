"""Shortest distances in the small graphs of relaxed levels."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def distances(
    sources: Iterable[Node], edges: Callable[[Node], Iterable[tuple[Node, int]]]
) -> dict[Node, int]:
    """Dijkstra's algorithm for small whole costs. Nodes that cannot be reached are left out."""
    found: dict[Node, int] = {}
    waiting: dict[int, list[Node]] = defaultdict(list, {0: list(sources)})
    while waiting:
        distance = min(waiting)
        for node in waiting.pop(distance):
            if node not in found:
                found[node] = distance
                for neighbour, cost in edges(node):
                    if neighbour not in found:
                        waiting[distance + cost].append(neighbour)
    return found
