"""Breadth-first search, without the moves that `needs` puts past a ceiling."""

import math
from array import array
from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from tileplan.engines.circuit.machine import Indices
from tileplan.engines.circuit.states import States
from tileplan.engines.circuit.step import StepCircuit
from tileplan.model.game import INFINITE_COST

WIN, START = 0, 1
"""All wins are one node. The other nodes are states, numbered layer by layer."""

OnBatch = Callable[[int, int, int], None]
"""It is told the least cost that a plan can still have, or has, the layer, and how many states are new."""

_GROWTH = 3
_LONGEST_LEAP = 8  # times the last stride
_STATES_PER_LAYER = 1500  # a layer with fewer takes about as long
_PATIENCE = 3  # times its expected size that a search may reach
# The first search goes straight for the highest ceiling. Budgets tend to be tight.
_FIRST_TRY, _FIRST_TRY_WITH_BUDGET = 5000, 150_000


class TooLarge(Exception):
    """The search has more states than it was allowed."""


class Aim(Enum):
    """What the edges are kept for."""

    ONE_PLAN = auto()
    SHORTEST_PLANS = auto()
    ALL_PLANS = auto()


class Layers:
    """One finished search. Its edges are three columns, in the order of their sources."""

    def __init__(
        self,
        step: StepCircuit,
        ceiling: int,
        aim: Aim,
        most_states: float,
        on_batch: OnBatch,
        keeps_states: bool = False,
    ) -> None:
        self._step, self._ceiling, self._aim = step, ceiling, aim
        self.terms = step.choices
        self.cost = 0 if step.start_is_legal and step.start_is_won else None
        """That of the cheapest plan."""
        self.least_dropped = INFINITE_COST
        """No plan that was left out costs less."""
        self.firsts = [START]
        """The first node of each layer, and the end of the last."""
        # Unlike numpy's arrays, these grow without a copy.
        self._columns = array("i"), array(np.min_scalar_type(len(self.terms)).char), array("i")
        states = States(len(step.start))
        self._states = states if keeps_states else None
        self.size = self._search(states, most_states, on_batch)
        self.sources, self.choices, self.targets = map(np.asarray, self._columns)

    @property
    def has_states(self) -> bool:
        return self._states is not None

    def overestimates(self, edges: Indices, steps_left: int) -> bool:
        """Return whether `needs` exceeds `steps_left` after one of the edges. This takes the kept states."""
        assert self._states is not None
        for first in range(0, len(edges), self._step.batch):
            batch = edges[first : first + self._step.batch]
            sources = self._states.between(0, self.size).take(self.sources.take(batch), axis=1)
            lanes = np.arange(len(batch)) * len(self.terms) + self.choices.take(batch)
            if not np.isin(lanes, self._step.lanes_within(sources, steps_left)).all():
                return True
        return False

    def _search(self, states: States, most_states: float, on_batch: OnBatch) -> int:
        step, firsts = self._step, self.firsts
        if step.start_is_legal and not step.start_is_won:
            if self._ceiling < 1:
                self.least_dropped = 1
            else:
                states.add(step.start)
        while firsts[-1] < states.end and (self.cost is None or self._aim is Aim.ALL_PLANS):
            firsts.append(states.end)
            for first in range(firsts[-2], firsts[-1], step.batch):
                known = states.end
                self._expand(states, first, min(first + step.batch, firsts[-1]))
                layer = len(firsts) - 1
                on_batch(min(self.cost or layer, self.least_dropped), layer, states.end - known)
                if self.cost and self._aim is Aim.ONE_PLAN:
                    break
                if states.end > most_states:
                    raise TooLarge
        return states.end

    def _expand(self, states: States, first: int, end: int) -> None:
        spent = len(self.firsts) - 1
        # The other moves of the last layer lead nowhere that is wanted.
        left = 0 if self.cost and self._aim is not Aim.ALL_PLANS else self._ceiling - spent
        lanes, wins, reached, nearest = self._step.moves(states.between(first, end), left)
        self.least_dropped = min(self.least_dropped, spent + nearest)
        targets, is_kept = states.add(reached)
        if self._aim is not Aim.ONE_PLAN:
            is_kept = targets >= (self.firsts[-1] if self._aim is Aim.SHORTEST_PLANS else START)
        if wins is not None:
            self.cost = self.cost or spent
            places = np.flatnonzero(wins)
            places -= np.arange(len(places))  # among the other moves
            targets, is_kept = np.insert(targets, places, WIN), np.insert(is_kept, places, True)
        kept = np.flatnonzero(is_kept)
        sources, choices = np.divmod(lanes.take(kept).astype(np.int32), np.int32(len(self.terms)))
        for column, more in zip(self._columns, (sources + first, choices, targets.take(kept)), strict=True):
            column.frombytes(more.astype(column.typecode).tobytes())


class Ceilings:
    def __init__(self, lowest: int, highest: int) -> None:
        self._lowest, self._highest = lowest, highest
        self._stride, self._size = INFINITE_COST, 0
        self._most_states = _FIRST_TRY if highest == INFINITE_COST - 1 else _FIRST_TRY_WITH_BUDGET

    def __bool__(self) -> bool:
        return self._lowest <= self._highest

    @property
    def next(self) -> int:
        return min(self._lowest - 1 + self._stride, self._highest)

    @property
    def max_states(self) -> float:
        """Past this, a lower ceiling is the better bet."""
        return math.inf if self.next == self._lowest else self._most_states

    def was_too_high(self) -> None:
        self._stride = (self.next - self._lowest + 1) // 2 if self._size else 1

    def was_searched(self, size: int, layers: int, least_dropped: int) -> None:
        """The states grow about exponentially with the ceiling, at the rate just seen."""
        rate = math.log(size / self._size) / self._stride if self._size else math.inf
        expected = max(_GROWTH * size, _STATES_PER_LAYER * layers)
        stride = round(math.log(expected / size) / max(rate, 1e-9))
        self._stride = max(1, min(stride, _LONGEST_LEAP * self._stride))
        self._size, self._lowest, self._most_states = size, least_dropped, _PATIENCE * expected
