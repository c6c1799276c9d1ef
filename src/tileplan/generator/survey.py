"""Measure a draft quickly: its least cost, its shortest plans and its size, in one pass of A*."""

from collections import defaultdict
from typing import Any, NamedTuple

from tileplan.model.kit import Puzzle


class Survey(NamedTuple):
    cost: int | None
    """None if no plan was found within the ceiling."""
    plans: int
    states: int
    route: tuple[Any, ...] = ()
    """The states along a shortest plan."""


def survey(puzzle: Puzzle, ceiling: int, most_states: int) -> Survey:
    """In order of estimate and then of cost, all ways into a state are known before it is left."""
    rules, start, bound = puzzle
    moves, key, won = rules.moves, rules.key, rules.won
    if bound(start) > ceiling:
        return Survey(None, 0, 1)
    # A node is its cost, its number of ways, its state, and the node before.
    first: list[Any] = [0, 1, start, None]
    nodes = {key(start): first}
    waiting: dict[tuple[int, int], list[list[Any]]] = defaultdict(list, {(bound(start), 0): [first]})
    while waiting and len(nodes) <= most_states:
        _, spent = turn = min(waiting)
        layer = [node for node in waiting.pop(turn) if node[0] == spent]
        if wins := [node for node in layer if won(node[2])]:
            return Survey(spent, sum(node[1] for node in wins), len(nodes), _route_to(wins[0]))
        for node in layer:
            for _, after, price in moves(node[2]):
                cost = spent + price
                known = nodes.get(after_key := key(after))
                if known is None or cost < known[0]:
                    if (estimate := cost + bound(after)) <= ceiling:
                        if known:
                            known[0] = -1
                        nodes[after_key] = fresh = [cost, node[1], after, node]
                        waiting[estimate, cost].append(fresh)
                elif cost == known[0]:
                    known[1] += node[1]
    return Survey(None, 0, len(nodes))


def _route_to(node: list[Any] | None) -> tuple[Any, ...]:
    states = []
    while node:
        states.append(node[2])
        node = node[3]
    return tuple(reversed(states))
