"""Breadth-first search, without the moves that `needs` puts past a ceiling."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tileplan.engines.circuit.states import Numbers, States
from tileplan.engines.circuit.step import Step
from tileplan.model.game import NEVER

WIN, START = 0, 1
"""All wins are one node. The other nodes are states, numbered layer by layer."""


class TooLarge(Exception):
    """The search has more states than it was allowed."""


class Aim(Enum):
    """What the moves are kept for."""

    ONE_PLAN = auto()
    SHORTEST_PLANS = auto()
    ALL_PLANS = auto()


class Edges(NamedTuple):
    """Moves, in the order of their sources."""

    sources: Numbers
    choices: NDArray[np.unsignedinteger]
    targets: Numbers


class Layers:
    def __init__(
        self, step: Step, ceiling: int, aim: Aim, most_states: float, on_batch: Callable[[int], None]
    ) -> None:
        """`on_batch` is told the least cost that a plan can still have, or has."""
        self._ceiling, self.choices = ceiling, step.choices
        self.cost = 0 if step.start_is_legal and step.start_is_won else None
        """That of the cheapest plan."""
        self.least_dropped = NEVER
        """No plan that was left out costs less."""
        self.firsts = [START]
        """The first node of each layer, and the end of the last."""
        self.edges = [Edges(np.empty(0, np.int32), np.empty(0, np.uint8), np.empty(0, np.int32))]
        self._step, self._aim = step, aim
        states = States(len(step.start))
        if step.start_is_legal and not step.start_is_won:
            if ceiling < 1:
                self.least_dropped = 1
            else:
                states.add(step.start)
        while self.firsts[-1] < states.end and (self.cost is None or aim is Aim.ALL_PLANS):
            self.firsts.append(states.end)
            for first in range(self.firsts[-2], self.firsts[-1], step.batch):
                self._expand(states, first, min(first + step.batch, self.firsts[-1]))
                on_batch(min(self.cost or len(self.firsts) - 1, self.least_dropped))
                if self.cost and aim is Aim.ONE_PLAN:
                    break
                if states.end > most_states:
                    raise TooLarge
        self.size = states.end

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
            others = np.flatnonzero(~wins)
            targets, other_targets = np.full(len(wins), WIN, np.int32), targets
            targets[others], wins[others], is_kept = other_targets, is_kept, wins
        kept = np.flatnonzero(is_kept)
        kept_lanes = lanes.take(kept).astype(np.int32)
        sources = kept_lanes // len(self.choices)
        choices = (kept_lanes - sources * len(self.choices)).astype(np.min_scalar_type(len(self.choices)))
        self.edges.append(Edges(sources + first, choices, targets.take(kept)))
