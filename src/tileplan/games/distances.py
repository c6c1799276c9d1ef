"""Shortest distances in the small graphs of relaxed levels."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

from tileplan.model.game import Rules

Node = TypeVar("Node", bound=Hashable)

Places = TypeVar("Places", bound=Hashable)

_MOST_STATES = 6000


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


def farthest(
    rules: Rules[Any],
    start: Any,
    places_of: Callable[[Any], Places],
    is_allowed: Callable[[Places], bool],
    cost: int,
    plans: int,
) -> tuple[list[Places], int]:
    """The places that are first reached last, up to `cost` and in at most `plans` ways, and the states seen.

    Every move must cost 1.
    """
    layer, seen, reached = {start: 1}, {start}, {places_of(start)}
    found: list[Places] = []
    for _ in range(cost):
        following: dict[Any, int] = {}
        for state, ways in layer.items():
            for _, after, _ in rules.successors(state):
                if after not in seen:
                    following[after] = following.get(after, 0) + ways
        fresh: Counter[Places] = Counter()
        for state, ways in following.items():
            if (places := places_of(state)) not in reached:
                fresh[places] += ways
        found = [places for places, ways in fresh.items() if ways <= plans and is_allowed(places)] or found
        layer = following
        seen.update(layer)
        reached.update(fresh)
        if not layer or len(seen) > _MOST_STATES:
            break
    return found, len(seen)
