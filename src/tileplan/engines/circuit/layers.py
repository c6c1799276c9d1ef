"""Breadth-first search under a cost limit, and the choice of that limit.

The search prunes a move if the cost so far plus the successor's lower bound exceeds the limit. The lower
bound is what the encoding's ``needs/2`` says. If a search under the highest limit grows too large, the
limit starts low and rises until a plan is found. This is known as breadth-first iterative-deepening A*.

The search records a graph. Its nodes are the states, numbered layer by layer, and its edges are moves.
"""

import math
from array import array
from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from tileplan.engines.circuit.evaluation import Indices
from tileplan.engines.circuit.states import StateTable
from tileplan.engines.circuit.step import StepCircuit
from tileplan.model.game import INFINITE_COST

WIN_NODE, START_NODE = 0, 1
"""WIN_NODE stands for all states that are won, and START_NODE for the start."""

BatchCallback = Callable[[int, int, int], None]
"""A function that is called after each batch with a lower bound on the cost of a plan, the number of the
layer that is being filled, and the number of new states.
"""

_TARGET_GROWTH = 3
"""Each search should have about this many times the states of the one before."""
_MAX_STRIDE_GROWTH = 8
"""The stride, by which the limit rises, is at most this many times the stride before."""
_MIN_STATES_PER_LAYER = 1500
"""A smaller layer takes about as long as one of this size, so a smaller search would save no time."""
_MAX_OVERSHOOT = 3
"""A search is abandoned when it has this many times the states that were expected."""
# The first search tries the highest limit at once, and is abandoned past this many states. It gets more
# states if the level has a budget, which tends to be close to the least cost and so to prune well.
_FIRST_MAX_STATES, _FIRST_MAX_STATES_WITH_BUDGET = 5000, 150_000


class SearchTooLarge(Exception):
    """The search has more states than it was allowed."""


class SearchMode(Enum):
    """Which plans are wanted from a search. That decides which edges it keeps, and when it stops."""

    ONE_PLAN = auto()
    """Keep one edge into each state, and stop at the first win."""
    SHORTEST_PLANS = auto()
    """Keep all edges from one layer into the next, and stop after the layer with the first win."""
    ALL_PLANS = auto()
    """Keep all edges, and go on to the cost limit."""


class BreadthFirstSearch:
    """One search, which the constructor runs to its end.

    Edge i leads from the node ``sources[i]`` to the node ``targets[i]``, by the choice with the number
    ``choices[i]``. The edges are sorted by their sources.
    """

    def __init__(
        self,
        step: StepCircuit,
        max_cost: int,
        mode: SearchMode,
        max_states: float,
        on_batch: BatchCallback,
        keeps_states: bool = False,
    ) -> None:
        """Search, or raise SearchTooLarge past `max_states`. Set `keeps_states` for `has_overestimate`."""
        self._step, self._max_cost, self._mode = step, max_cost, mode
        self.choice_terms = step.choices
        self.least_cost = 0 if step.start_is_legal and step.start_is_won else None
        """The cost of a shortest plan, or None if the search has found no plan."""
        self.least_pruned_cost = INFINITE_COST
        """No plan that was lost by pruning costs less than this."""
        self.layer_starts = [START_NODE]
        """The first node of each layer that has been expanded, followed by the end of the last one."""
        choice_type = np.min_scalar_type(len(self.choice_terms)).char
        self._edge_columns = array("i"), array(choice_type), array("i")
        """The sources, choices and targets so far. Unlike numpy's arrays, these grow without a copy."""
        states = StateTable(len(step.start))
        self._states = states if keeps_states else None
        self._search(states, max_states, on_batch)
        self.node_count = states.end
        self.sources, self.choices, self.targets = map(np.asarray, self._edge_columns)

    @property
    def has_states(self) -> bool:
        """Whether the search has kept its states, and not only their numbers."""
        return self._states is not None

    def has_overestimate(self, edges: Indices, steps_left: int) -> bool:
        """Return whether the lower bound exceeds `steps_left` after any of the edges."""
        assert self._states is not None
        batch_size = self._step.batch_size
        for first in range(0, len(edges), batch_size):
            batch = edges[first : first + batch_size]
            states = self._states.get_range(0, self.node_count).take(self.sources.take(batch), axis=1)
            moves = np.arange(len(batch)) * len(self.choice_terms) + self.choices.take(batch)
            if not np.isin(moves, self._step.find_moves_within(states, steps_left)).all():
                return True
        return False

    def _search(self, states: StateTable, max_states: float, on_batch: BatchCallback) -> None:
        step, mode, layer_starts = self._step, self._mode, self.layer_starts
        if step.start_is_legal and not step.start_is_won:
            if self._max_cost < 1:
                self.least_pruned_cost = 1
            else:
                states.add(step.start)
        while layer_starts[-1] < states.end and (self.least_cost is None or mode is SearchMode.ALL_PLANS):
            first, layer_end, cost = layer_starts[-1], states.end, len(layer_starts)
            layer_starts.append(layer_end)
            while first < layer_end:
                old_end, batch_end = states.end, min(first + step.batch_size, layer_end)
                self._expand_batch(states, first, batch_end, cost)
                first = batch_end
                on_batch(min(self.least_cost or cost, self.least_pruned_cost), cost, states.end - old_end)
                if self.least_cost and mode is SearchMode.ONE_PLAN:
                    break
                if states.end > max_states:
                    raise SearchTooLarge

    def _expand_batch(self, states: StateTable, first: int, end: int, cost: int) -> None:
        """Add the successors and the edges of the nodes from `first` to ``end - 1``.

        `cost` is the number of steps from the start to these successors.
        """
        # Once a shortest plan is known, only moves that win are still of interest.
        wants_only_wins = self.least_cost and self._mode is not SearchMode.ALL_PLANS
        steps_left = 0 if wants_only_wins else self._max_cost - cost
        moves, wins, successors, pruned_bound = self._step.expand(states.get_range(first, end), steps_left)
        self.least_pruned_cost = min(self.least_pruned_cost, cost + pruned_bound)
        targets, is_new = states.add(successors)
        if self._mode is SearchMode.ONE_PLAN:
            is_kept = is_new
        elif self._mode is SearchMode.SHORTEST_PLANS:
            is_kept = targets >= self.layer_starts[-1]
        else:
            is_kept = np.ones_like(is_new)
        if wins is not None:
            self.least_cost = self.least_cost or cost
            # Insert WIN_NODE as the target of each winning move. np.insert counts only the other moves.
            places = np.flatnonzero(wins)
            places -= np.arange(len(places))
            targets, is_kept = np.insert(targets, places, WIN_NODE), np.insert(is_kept, places, True)
        kept = np.flatnonzero(is_kept)
        sources, choices = np.divmod(moves.take(kept).astype(np.int32), np.int32(len(self.choice_terms)))
        new_edges = sources + first, choices, targets.take(kept)
        for column, values in zip(self._edge_columns, new_edges, strict=True):
            column.frombytes(values.astype(column.typecode).tobytes())


class CostLimitSchedule:
    """Chooses the cost limit of each search in a series, between `min_cost` and `max_cost`.

    A limit that rises too slowly repeats much work, and one that is too high prunes too little. The stride,
    by which the limit rises, is chosen so that each search is a few times as large as the one before.
    """

    def __init__(self, min_cost: int, max_cost: int) -> None:
        self._min_cost, self._max_cost = min_cost, max_cost
        self._stride, self._last_size = INFINITE_COST, 0
        has_budget = max_cost != INFINITE_COST - 1  # see Task.max_cost
        self._max_states = _FIRST_MAX_STATES_WITH_BUDGET if has_budget else _FIRST_MAX_STATES

    @property
    def is_finished(self) -> bool:
        """Whether the searches so far have covered every cost up to the maximum."""
        return self._min_cost > self._max_cost

    @property
    def next_limit(self) -> int:
        """The cost limit for the next search."""
        return min(self._min_cost - 1 + self._stride, self._max_cost)

    @property
    def max_states(self) -> float:
        """The number of states past which the next search should be abandoned for one with a lower limit."""
        return math.inf if self.next_limit == self._min_cost else self._max_states

    def decrease_limit(self) -> None:
        """Halve the stride after a search that grew too large, or make it 1 if no search has finished yet."""
        self._stride = (self.next_limit - self._min_cost + 1) // 2 if self._last_size else 1

    def increase_limit(self, search: BreadthFirstSearch) -> None:
        """Choose the next limit after a finished search.

        The number of states is expected to go on growing exponentially with the limit, at the rate just seen.
        """
        size = search.node_count
        rate = math.log(size / self._last_size) / self._stride if self._last_size else math.inf
        expected_size = max(_TARGET_GROWTH * size, _MIN_STATES_PER_LAYER * len(search.layer_starts))
        stride = round(math.log(expected_size / size) / max(rate, 1e-9))
        self._stride = max(1, min(stride, _MAX_STRIDE_GROWTH * self._stride))
        self._last_size, self._min_cost = size, search.least_pruned_cost
        self._max_states = _MAX_OVERSHOOT * expected_size
