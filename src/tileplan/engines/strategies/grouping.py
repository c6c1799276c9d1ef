"""Find a cheapest plan of each strategy, and count each strategy's plans.

Both searches work on pairs of a node and the signature of the moves that led to it. There are far fewer pairs
than plans, since paths that differ only in the player's walk, or in the order of their moves, meet again.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from functools import cache
from typing import NamedTuple, TypeAlias

from tileplan.engines.strategies.graph import START, Move, StrategyGraph
from tileplan.model.game import Plan, TimedPlan
from tileplan.model.pieces import describe_differences
from tileplan.model.source import SKIP


class CheapestPlan(NamedTuple):
    """A strategy's signature, and one of its plans that has the least cost."""

    signature: int
    cost: int
    moves: Sequence[Move]

    def make_plan(self) -> Plan:
        """Return the plan for a validator, which needs to know which of its steps have no action."""
        steps = [step for move in self.moves for step in (move.action, *[SKIP] * (move.cost - 1))]
        plan = TimedPlan(self.cost, tuple(move.action for move in self.moves))
        plan.steps = (*[SKIP] * (self.cost - len(steps)), *steps)
        return plan

    def describe_differences(self, other: "CheapestPlan") -> list[str]:
        """Return phrases for what this plan does to the pieces and the other does not, and the reverse."""
        return describe_differences(*([move.changes for move in plan.moves] for plan in (self, other)))


_Path: TypeAlias = "tuple[Move, _Path] | None"
"""A sequence of moves as a linked list, which begins with the last move."""


def list_cheapest_plans(graph: StrategyGraph) -> Iterator[CheapestPlan]:
    """Yield a cheapest plan of each strategy, in order of cost.

    This is A* on the pairs of a node and a signature. Its heuristic is the exact cost to win, so the
    cheapest strategies are found without a look at the others. Ties go to the first action by name.
    """
    seen: set[tuple[int, int]] = set()
    found: set[int] = set()
    frontier: dict[int, list[tuple[int, int, _Path]]] = defaultdict(list)
    frontier[graph.start_cost + graph.cost_to_win[START]].append((START, 0, None))
    while frontier:
        estimate = min(frontier)
        stack = frontier[estimate]
        stack.reverse()  # the entries that were added first are to be expanded first
        while stack:
            node, signature, path = stack.pop()
            if (node, signature) in seen:
                continue
            seen.add((node, signature))
            graph.report_if_due()
            if node in graph.wins and signature not in found:
                found.add(signature)
                yield CheapestPlan(signature, estimate, _unlink(path))
            spent = estimate - graph.cost_to_win[node]
            for move in reversed(graph.moves[node]):
                if (next_estimate := spent + move.cost + graph.cost_to_win[move.target]) <= graph.max_cost:
                    frontier[next_estimate].append((move.target, signature + move.signature, (move, path)))
        del frontier[estimate]


def count_plans(graph: StrategyGraph, wanted: Set[int] | None = None) -> Counter[int]:
    """Return the number of plans with each signature. If only some are `wanted`, the rest may be missing.

    This is dynamic programming. It goes forward one cost at a time, and counts the paths to each pair.
    """
    may_become_wanted = cache(lambda part: wanted is None or graph.is_part_of(part, wanted))
    counts = Counter[int]()
    layers: dict[int, dict[int, Counter[int]]] = defaultdict(lambda: defaultdict(Counter))
    layers[graph.start_cost][START][0] = 1
    while layers:
        spent = min(layers)
        for node, paths_by_signature in layers.pop(spent).items():
            graph.report_if_due()
            if node in graph.wins:
                counts.update(paths_by_signature)
            for move in graph.list_affordable_moves(node, spent):
                for signature, paths in paths_by_signature.items():
                    if may_become_wanted(signature + move.signature):
                        layers[spent + move.cost][move.target][signature + move.signature] += paths
    return counts


def _unlink(path: _Path) -> list[Move]:
    moves = []
    while path:
        move, path = path
        moves.append(move)
    return moves[::-1]
