"""Measure a draft quickly: its least cost, its shortest plans and its size, in one pass of A*."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

from tileplan.model.draft import (
    Draft,
    GeneratorSupport,
    SearchProblem,
    score_up_to,
)

OVERSHOOT = 3
"""A draft that costs more than the target by this much is still measured."""


_SETTING_UP = 40  # as much work as so many states


class Target(NamedTuple):
    cost: int
    plans: int


class Measurement(NamedTuple):
    cost: int | None = None
    """None for no level, or one with no plan near the target."""
    plans: int = 0
    appeal: float = 0.0
    work: int = 0


class Survey(NamedTuple):
    cost: int | None
    """None if no plan was found within the ceiling."""
    plans: int
    states: int
    route: tuple[Any, ...] = ()
    """The states along a shortest plan."""


def survey(puzzle: SearchProblem, ceiling: int, most_states: int) -> Survey:
    """In order of estimate and then of cost, all ways into a state are known before it is left."""
    rules, start, bound = puzzle
    moves, key, won = rules.successors, rules.compute_key, rules.is_won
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


def measure_quickly(kit: GeneratorSupport, target: Target, draft: Draft) -> Measurement:
    if (puzzle := kit.make_search_problem(draft)) is None:
        return Measurement(work=_SETTING_UP // 4)
    cost, plans, states, route = survey(puzzle, target.cost + OVERSHOOT, kit.max_states)
    if not cost:
        return Measurement(cost, plans, work=_SETTING_UP + states)
    appeal = 0.7 * kit.score_appeal(puzzle, route) + 0.3 * score_branching(states, cost)
    return Measurement(cost, plans, appeal * score_up_to(cost, target.cost), _SETTING_UP + states)


def score_branching(states: float, cost: int) -> float:
    """From 0 to 1, by how many states look as promising as those of the plan."""
    return score_up_to(math.log2(max(1, states / (1 + cost))), math.log2(1 + cost) * 1.1)
