"""Count and list the plans in the graph of a breadth-first search, by going backward from the wins.

Counting is dynamic programming. The number of ways to win from a node in exactly r steps is the sum, over its
edges, of the ways to win from the edge's target in r - 1 steps. Listing goes forward from the start, and
takes only edges that can win in the steps that are left, so it never meets a dead end.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, Protocol

import numpy as np

from tileplan.engines.circuit.crosscheck import make_overestimate_error
from tileplan.engines.circuit.evaluation import Indices
from tileplan.engines.circuit.layers import START_NODE, WIN_NODE, BreadthFirstSearch
from tileplan.engines.engine import ListablePlanGraph, MoveGraph
from tileplan.model.game import Plan
from tileplan.printable import format_count

Edge = tuple[int, tuple[str, ...], int]
"""A source node, what the move adds to a plan (one action, or nothing for SKIP), and a target node."""


class StepGraph(ListablePlanGraph, Protocol):
    """A plan graph in which each move is one step, made by one of a circuit's choices."""

    def list_plans_of_cost_at_least(self, min_cost: int) -> Iterator[Plan]:
        """Yield the plans that cost at least `min_cost`, in order of cost."""

    def list_edges_by_step(self, max_edges: int) -> Iterator[list[tuple[int, int, int]]]:
        """Yield for each step the source, choice and target of each move in the plans of the maximum cost.

        If there are more than `max_edges` moves, all nodes of a step are merged into one. That keeps every
        path, and adds some.
        """


class LayerGraph:
    """The graph of a finished search. Its paths to a win of at most `max_cost` steps are the plans."""

    def __init__(
        self,
        search: BreadthFirstSearch,
        max_cost: int,
        action_by_term: Mapping[str, str],
        report_if_due: Callable[[], None],
    ) -> None:
        self._max_cost, self._report_if_due = max_cost, report_if_due
        self._search_to_check = search if search.has_states else None
        """The search, if it has kept its states so that a user's lower bound can be checked."""
        self._layer_starts, self._node_count = search.layer_starts, search.node_count
        self._start_is_won = search.least_cost == 0
        self._actions = [(action_by_term.get(term, term),) if term else () for term in search.choice_terms]
        """What each choice adds to a plan: one action, or nothing for SKIP."""
        self._sources, self._choices, self._targets = search.sources, search.choices, search.targets
        self._first_edges = self._sources.searchsorted(np.array(search.layer_starts, np.int32)).tolist()
        """The first edge out of each layer, followed by the end of the edges."""

    def count_by_cost(self) -> dict[int, int]:
        """Return the number of plans at each cost that has any."""
        counts = {0: 1} if self._start_is_won else {}
        ways: np.ndarray[Any, Any] = np.zeros(self._node_count, np.int64)
        ways[WIN_NODE] = most_ways = 1
        if self._search_to_check:
            self._check_lower_bound(self._search_to_check)
        for cost, edges in enumerate(self._list_winning_edges(), 1):
            if most_ways * len(self._actions) >= 2**63 and ways.dtype != object:
                ways = ways.astype(object)  # Python's integers cannot overflow
            sources = self._sources.take(edges)
            # The edges are sorted by source, so each sum is over one run of edges.
            run_starts = np.flatnonzero(np.diff(sources, prepend=WIN_NODE))
            sums = np.add.reduceat(ways.take(self._targets.take(edges)), run_starts)
            ways[sources.take(run_starts)] = sums
            most_ways = int(sums.max())
            if sources[0] == START_NODE:
                counts[cost] = int(sums[0])
        return counts

    def list_plans_of_cost_at_least(self, min_cost: int) -> Iterator[Plan]:
        """Yield the plans that cost at least `min_cost`, in order of cost."""
        winning_edges: list[tuple[Indices, Indices]] = []  # item r - 1: the edges and sources for r steps

        @cache
        def list_winning_moves(node: int, steps_left: int) -> list[tuple[int, tuple[str, ...]]]:
            """Return the moves that win in exactly so many steps, reversed, since they go on a stack."""
            edges, sources = winning_edges[steps_left - 1]
            first, end = sources.searchsorted(np.int32(node)), sources.searchsorted(np.int32(node + 1))
            return self._list_moves(edges[first:end])[::-1]

        if self._start_is_won and min_cost == 0:
            yield Plan(0, ())
        for cost, edges in enumerate(self._list_winning_edges(), 1):
            winning_edges.append((edges, self._sources.take(edges)))
            if cost < min_cost:
                continue
            stack: list[tuple[int, int, tuple[str, ...]]] = [(START_NODE, cost, ())]
            while stack:
                node, steps_left, actions = stack.pop()
                if steps_left:
                    for target, action in list_winning_moves(node, steps_left):
                        stack.append((target, steps_left - 1, actions + action))
                else:
                    yield Plan(cost, actions)

    def list_plans_of_max_cost(self) -> Iterator[Plan]:
        """Yield the plans that cost exactly `max_cost`."""
        return self.list_plans_of_cost_at_least(self._max_cost)

    def list_edges_by_step(self, max_edges: int) -> Iterator[list[tuple[int, int, int]]]:
        """Yield the moves in each step of the plans of `max_cost` steps, as `StepGraph` describes."""
        by_steps_left = list(self._list_winning_edges())
        by_steps_left += [np.empty(0, np.intp)] * (self._max_cost - len(by_steps_left))
        reached, edges_by_step = np.array([START_NODE]), []
        for candidates in reversed(by_steps_left):
            edges_by_step.append(edges := candidates[np.isin(self._sources.take(candidates), reached)])
            reached = self._targets.take(edges)
        is_too_large = sum(map(len, edges_by_step)) > max_edges
        for edges in edges_by_step:
            if is_too_large:
                yield [(0, choice, 0) for choice in np.unique(self._choices.take(edges)).tolist()]
            else:
                columns = (
                    column.take(edges).tolist() for column in (self._sources, self._choices, self._targets)
                )
                yield list(zip(*columns, strict=True))

    def find_opening(self) -> tuple[str, ...]:
        """Return the actions that all plans begin with."""
        steps_to_win = np.full(len(self._sources), self._max_cost + 1, np.int32)  # by way of each edge
        for steps, edges in enumerate(self._list_winning_edges(), 1):
            steps_to_win[edges] = np.minimum(steps_to_win[edges], steps)
        node, actions = START_NODE, list[str]()
        for steps_left in range(self._max_cost, 0, -1):
            first, end = self._sources.searchsorted(np.array([node, node + 1], np.int32))
            moves = self._list_moves(first + np.flatnonzero(steps_to_win[first:end] <= steps_left))
            if len(moves) != 1:
                break
            [(node, action)] = moves
            actions += action
        return tuple(actions)

    def extract_moves(self) -> MoveGraph:
        """Return the moves that the plans consist of."""
        if self._search_to_check:
            self._check_lower_bound(self._search_to_check)
        is_winning = np.zeros(len(self._sources), np.bool_)
        for edges in self._list_winning_edges():
            if is_winning[edges].all():
                break  # no further round can find a new edge, and a budget may allow very many rounds
            is_winning[edges] = True
        edges = np.flatnonzero(is_winning)
        moves = zip(self._sources.take(edges).tolist(), self._list_moves(edges), strict=True)
        start = WIN_NODE if self._start_is_won else START_NODE
        return make_move_graph(start, [(source, action, target) for source, (target, action) in moves])

    def _list_winning_edges(self) -> Iterator[Indices]:
        """Yield for r = 1, 2, ... the edges that begin a path of exactly r steps to a win.

        An edge is left out if the steps from the start to its source, plus r, exceed the maximum cost.
        """
        is_target = np.zeros(self._node_count, np.bool_)
        targets, first_layer = np.array([WIN_NODE]), 0
        for steps in range(1, self._max_cost + 1):
            end_layer = min(self._max_cost - steps + 1, len(self._layer_starts) - 1)
            first, end = self._first_edges[first_layer], self._first_edges[end_layer]
            is_target[targets] = True
            edges = first + np.flatnonzero(is_target.take(self._targets[first:end]))
            is_target[targets] = False
            if not len(edges):
                return
            yield edges
            self._report_if_due()
            targets = self._sources.take(edges)
            # An edge leads at most one layer forward, so the next round can skip all earlier layers.
            layer_of_first_target = bisect_right(self._layer_starts, targets[0]) - 1
            first_layer = max(0, layer_of_first_target - 1)

    def _check_lower_bound(self, search: BreadthFirstSearch) -> None:
        """Raise a UsageError if a user's ``needs/2`` overestimates the distance to a win along some plan.

        A replay of the plan would notice that, but counting replays no plans.
        """
        is_checked = np.zeros(len(self._sources), np.bool_)
        for steps_left, edges in enumerate(self._list_winning_edges()):
            if search.has_overestimate(edges[~is_checked[edges]], steps_left):
                raise make_distance_error(steps_left)
            is_checked[edges] = True

    def _list_moves(self, edges: Indices) -> list[tuple[int, tuple[str, ...]]]:
        """Return the target of each edge, with the action that the edge adds to a plan, if any."""
        actions = [self._actions[choice] for choice in self._choices.take(edges).tolist()]
        return list(zip(self._targets.take(edges).tolist(), actions, strict=True))


def make_distance_error(steps_left: int) -> Exception:
    """Return the error for a ``needs/2`` that claims more for a state than its `steps_left` to a win."""
    return make_overestimate_error(
        f"a state is {format_count(steps_left, 'step')} from a win, and is said to be further"
    )


def make_move_graph(start: int, edges: Sequence[Edge]) -> MoveGraph:
    """Return the graph of edges that lead to WIN_NODE. A step without an action joins the move before it."""
    after_skip = {source: target for source, action, target in edges if not action}

    def pass_skips(node: int) -> int:
        while node in after_skip:
            node = after_skip[node]
        return node

    moves: dict[Hashable, list[tuple[str, Hashable]]] = defaultdict(list)
    for source, action, target in edges:
        moves[source] += ((name, pass_skips(target)) for name in action)
    return MoveGraph(pass_skips(start), moves, {WIN_NODE})
