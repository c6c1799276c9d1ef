"""Count and list the plans that a search has met, by going backward from the wins."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from tileplan.engines.circuit.crosscheck import make_overestimate_error
from tileplan.engines.circuit.layers import START, WIN, Layers
from tileplan.engines.circuit.machine import Indices
from tileplan.model.game import Plan
from tileplan.printable import format_count


class LayerGraph:
    """The states and moves of a finished search, from which plans are counted and listed."""

    def __init__(self, layers: Layers, ceiling: int, names: Mapping[str, str], pulse: Callable[[], None]):
        """The plans that cost at most `ceiling`. `names` gives the action for each term."""
        self._ceiling, self._pulse = ceiling, pulse
        self._layers = layers if layers.has_states else None
        self._firsts, self._size, self._is_won = layers.firsts, layers.size, layers.cost == 0
        self._actions = [(names.get(term, term),) if term else () for term in layers.terms]
        self._sources, self._choices, self._targets = layers.sources, layers.choices, layers.targets
        self._first_edges = self._sources.searchsorted(np.array(layers.firsts, np.int32)).tolist()

    def _endings(self) -> Iterator[Indices]:
        """For each cost from 1, the edges that begin a win at exactly that cost, within the ceiling."""
        is_on_time = np.zeros(self._size, np.bool_)
        nodes, lowest = np.array([WIN]), 0
        for rest in range(1, self._ceiling + 1):
            first = self._first_edges[lowest]
            end = self._first_edges[min(self._ceiling - rest + 1, len(self._firsts) - 1)]
            is_on_time[nodes] = True
            edges = first + np.flatnonzero(is_on_time.take(self._targets[first:end]))
            is_on_time[nodes] = False
            if not len(edges):
                return
            yield edges
            self._pulse()
            nodes = self._sources.take(edges)
            # No edge goes further than one layer on.
            lowest = max(0, bisect_right(self._firsts, nodes[0]) - 2)

    def _require_true_distances(self, layers: Layers) -> None:
        """A count replays no plan, so it must see for itself that a user's `needs` allows each of them."""
        is_checked = np.zeros(len(self._sources), np.bool_)
        for rest, edges in enumerate(self._endings()):
            if layers.overestimates(edges[~is_checked[edges]], rest):
                raise make_overestimate_error(
                    f"a state is {format_count(rest, 'step')} from a win, and is said to be further"
                )
            is_checked[edges] = True

    def counts(self) -> dict[int, int]:
        counts = {0: 1} if self._is_won else {}
        ways: np.ndarray[Any, Any] = np.zeros(self._size, np.int64)
        ways[WIN] = most = 1
        if self._layers:
            self._require_true_distances(self._layers)
        for cost, edges in enumerate(self._endings(), 1):
            if most * len(self._actions) >= 2**63 and ways.dtype != object:
                ways = ways.astype(object)  # Python's integers have no limit
            sources = self._sources.take(edges)
            starts = np.flatnonzero(np.diff(sources, prepend=WIN))
            sums = ways[sources.take(starts)] = np.add.reduceat(ways.take(self._targets.take(edges)), starts)
            most = int(sums.max())
            if sources[0] == START:
                counts[cost] = int(sums[0])
        return counts

    def plans(self, at_least: int) -> Iterator[Plan]:
        """Cheapest first. The walk never enters a branch without a plan."""
        endings: list[tuple[Indices, Indices]] = []

        @cache
        def moves(node: int, left: int) -> list[tuple[int, tuple[str, ...]]]:
            edges, sources = endings[left - 1]
            chosen = edges[sources.searchsorted(np.int32(node)) : sources.searchsorted(np.int32(node + 1))]
            return self._moves(chosen)[::-1]

        if self._is_won and at_least == 0:
            yield Plan(0, ())
        for cost, edges in enumerate(self._endings(), 1):
            endings.append((edges, self._sources.take(edges)))
            stack: list[tuple[int, int, tuple[str, ...]]] = [(START, cost, ())] * (cost >= at_least)
            while stack:
                node, left, actions = stack.pop()
                if left:
                    stack += ((target, left - 1, actions + action) for target, action in moves(node, left))
                else:
                    yield Plan(cost, actions)

    def dearest_plans(self) -> Iterator[Plan]:
        return self.plans(self._ceiling)

    def opening(self) -> tuple[str, ...]:
        """The actions that all plans begin with."""
        to_win = np.full(len(self._sources), self._ceiling + 1, np.int32)  # by way of each edge
        for cost, edges in enumerate(self._endings(), 1):
            to_win[edges] = np.minimum(to_win[edges], cost)
        node, actions = START, list[str]()
        for left in range(self._ceiling, 0, -1):
            first, end = self._sources.searchsorted(np.array([node, node + 1], np.int32))
            moves = self._moves(first + np.flatnonzero(to_win[first:end] <= left))
            if len(moves) != 1:
                break
            [(node, action)] = moves
            actions += action
        return tuple(actions)

    def _moves(self, edges: Indices) -> list[tuple[int, tuple[str, ...]]]:
        actions = [self._actions[choice] for choice in self._choices.take(edges).tolist()]
        return list(zip(self._targets.take(edges).tolist(), actions, strict=True))
