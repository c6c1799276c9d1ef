"""Measure a draft by the game's Python rules: its least cost, its number of shortest plans and its appeal.

All three come from one A* search. It expands states in the order of their estimated total cost, and among
equal estimates in the order of their cost so far. In that order every cheapest path into a state is known
before the state is expanded, so the search can count the shortest plans as it goes, without listing them.
"""

import math
from collections import defaultdict
from typing import Any, NamedTuple

from tileplan.model.draft import Draft, GeneratorSupport, SearchProblem, score_up_to

OVERSHOOT = 3
"""A draft is still measured if its least cost exceeds the target's by no more than this."""

_SETUP_WORK = 40
"""Preparing a draft for a search takes as long as searching this many states."""

_SearchNode = list[Any]
"""[cost so far, number of cheapest paths, state, parent node]. A list is faster than a class."""
_COST, _PATHS = 0, 1
"""The positions of the two items of a node that change."""


class Target(NamedTuple):
    """The exact cost that a level's shortest plans must have, and a limit on their number."""

    cost: int
    plans: int


class Measurement(NamedTuple):
    """What the generator has found out about a draft, and the work that this took."""

    cost: int | None = None
    """The least cost, or None if the draft is not a valid level or no plan was found within the limits."""
    plans: int = 0
    """The number of shortest plans."""
    appeal: float = 0.0
    work: int = 0


class ShortestPlanCount(NamedTuple):
    """The result of `count_shortest_plans`."""

    cost: int | None
    """The least cost, or None if no plan was found within the limits."""
    plans: int
    states_seen: int
    route: tuple[Any, ...] = ()
    """The states along one shortest plan, from the start to the win."""


def measure_with_python_rules(support: GeneratorSupport, target: Target, draft: Draft) -> Measurement:
    """Measure a draft. If its least cost is below the target's, its appeal is reduced in proportion."""
    if (problem := support.make_search_problem(draft)) is None:
        return Measurement(work=_SETUP_WORK // 4)  # an invalid draft counts as a part of the setup
    cost, plans, states_seen, route = count_shortest_plans(
        problem, target.cost + OVERSHOOT, support.max_states
    )
    work = _SETUP_WORK + states_seen
    if not cost:
        return Measurement(cost, plans, work=work)
    appeal = 0.7 * support.score_appeal(problem, route) + 0.3 * score_branching(states_seen, cost)
    return Measurement(cost, plans, appeal * score_up_to(cost, target.cost), work)


def score_branching(states_seen: float, cost: int) -> float:
    """Return a score from 0 to 1 that grows with the number of states searched per step of the plan."""
    return score_up_to(math.log2(max(1, states_seen / (1 + cost))), math.log2(1 + cost) * 1.1)


def count_shortest_plans(problem: SearchProblem, max_cost: int, max_states: int) -> ShortestPlanCount:
    """Return the least cost and the number of plans of that cost. Give up beyond either of the limits."""
    rules, start, lower_bound = problem
    successors, compute_key, is_won = rules.successors, rules.compute_key, rules.is_won
    if lower_bound(start) > max_cost:
        return ShortestPlanCount(None, 0, 1)
    root: _SearchNode = [0, 1, start, None]
    nodes = {compute_key(start): root}
    # The open nodes are grouped by their estimated total cost and their cost so far.
    buckets: dict[tuple[int, int], list[_SearchNode]] = defaultdict(list, {(lower_bound(start), 0): [root]})
    while buckets and len(nodes) <= max_states:
        _, spent = priority = min(buckets)
        layer = [node for node in buckets.pop(priority) if node[_COST] == spent]
        if wins := [(paths, state, parent) for _, paths, state, parent in layer if is_won(state)]:
            _, state, parent = wins[0]
            plans = sum(paths for paths, _, _ in wins)
            return ShortestPlanCount(spent, plans, len(nodes), (*_trace_route(parent), state))
        for node in layer:
            _, paths, state, _ = node
            for _, successor, action_cost in successors(state):
                cost = spent + action_cost
                known = nodes.get(key := compute_key(successor))
                if known is None or cost < known[_COST]:
                    if (estimate := cost + lower_bound(successor)) <= max_cost:
                        if known:
                            known[_COST] = -1  # the old node stays in its bucket, and is skipped there
                        nodes[key] = child = [cost, paths, successor, node]
                        buckets[estimate, cost].append(child)
                elif cost == known[_COST]:
                    known[_PATHS] += paths
    return ShortestPlanCount(None, 0, len(nodes))


def _trace_route(node: _SearchNode | None) -> list[Any]:
    """Return the states from the start up to and including the node's."""
    states = []
    while node:
        _, _, state, node = node
        states.append(state)
    return states[::-1]
