"""Beam search, which often finds some plan long before the breadth-first search finds a shortest one.

A beam search is a breadth-first search that keeps only the most promising states of each layer. Their number
is the *width*. It proves nothing: its plans need not be shortest, and it may miss every plan. So it is run
again and again with a growing width, and each run looks only for plans that are cheaper than the best so far.

The most promising states are those of the lowest *rank*. States are ranked by their lower bound, and then by
the number of parts of the goal that they do not meet.
"""

import math

import numpy as np

from tileplan.engines.circuit.evaluation import Indices, Words
from tileplan.engines.circuit.states import StateTable
from tileplan.engines.circuit.step import StepCircuit

_FIRST_WIDTH = 400
_WIDTH_GROWTH = 4
_PATIENCE = 100
"""A run is given up after this many layers in which no state has had a better rank than all before it."""
_MAX_STATES = 4_000_000
"""A run ends once it has stored more states than this, to leave the memory to the breadth-first search."""
_MIN_WORK = 1500
"""Work is counted in states. A smaller layer of the beam takes about as long as one with this many."""
# The beam's work is factor * sqrt(the search's work - head start). A plan is urgent under `solve --any`.
_HEAD_START, _FACTOR = 500_000, 100
_URGENT_HEAD_START, _URGENT_FACTOR = 10_000, 1000


class BeamSchedule:
    """Shares the work between a breadth-first search and a beam search.

    The beam's work grows with the square root of the other's. So it has a large share at first, when its
    narrow runs are the most likely to pay, and it hardly slows down a long search. The schedule counts states
    and not seconds, so that a result can be repeated.
    """

    def __init__(self) -> None:
        self._search_work = self._beam_work = 0

    def record_search_batch(self, states: int) -> None:
        """Count a batch of the breadth-first search."""
        self._search_work += states

    def record_beam_layer(self, states: int) -> None:
        """Count a layer of the beam search."""
        self._beam_work += max(states, _MIN_WORK)

    def is_beam_due(self, is_urgent: bool) -> bool:
        """Return whether the beam is short of its share, which is larger if a plan is urgent."""
        head_start, factor = (_URGENT_HEAD_START, _URGENT_FACTOR) if is_urgent else (_HEAD_START, _FACTOR)
        return self._beam_work < factor * math.sqrt(max(0, self._search_work - head_start))


class BeamSearch:
    """A series of runs with growing widths. It advances by layers, so it can take turns with other work."""

    def __init__(self, step: StepCircuit) -> None:
        self._step = step
        self._random = np.random.default_rng(0)  # the seed is fixed, so that a result can be repeated
        self.is_finished = not step.start_is_legal or step.start_is_won
        self._start_run(_FIRST_WIDTH)

    @property
    def layer_size(self) -> int:
        """The number of states that the next call of `advance` expands."""
        return int(self._layer.shape[1])

    def advance(self, max_cost: int) -> list[str] | None:
        """Expand one layer. If that finds a plan within `max_cost`, return the choice of each step."""
        steps_left = max_cost - len(self._moves_by_layer) - 1
        if steps_left < 0:
            self._end_run()
            return None
        moves, successors, ranks = [], [], []
        first, choice_count = 0, len(self._step.choices)
        while first < self.layer_size:
            states = self._layer[:, first : first + self._step.batch_size]
            batch, batch_ranks = self._step.expand_and_rank(states, steps_left)
            if batch.wins is not None:
                terms = self._trace_plan(first * choice_count + int(batch.moves[batch.wins][0]))
                self._end_run()
                return terms
            moves.append(first * choice_count + batch.moves)
            successors.append(batch.successors)
            ranks.append(batch_ranks)
            first += states.shape[1]
        self._add_layer(np.concatenate(moves), np.concatenate(successors, axis=1), np.concatenate(ranks))
        return None

    def _start_run(self, width: int) -> None:
        self._width, self._layer = width, self._step.start
        self._seen = StateTable(len(self._layer))
        self._seen.add(self._layer)
        self._moves_by_layer: list[Indices] = []
        """For each layer but the first, the move that leads to each of its states from the layer before."""
        self._best_rank, self._last_improvement = math.inf, 0

    def _end_run(self) -> None:
        """Start a wider run, unless it would be too large or would only repeat this one."""
        was_full = any(len(moves) >= self._width for moves in self._moves_by_layer)
        self.is_finished = not was_full or _WIDTH_GROWTH * self._seen.end > _MAX_STATES
        self._start_run(_WIDTH_GROWTH * self._width)

    def _add_layer(self, moves: Indices, successors: Words, ranks: Words) -> None:
        """Make the next layer out of the best successors that this run has not seen yet."""
        # Among equal ranks, prefer the successors of a state with many moves, since it is no dead end.
        sources = moves // len(self._step.choices)
        move_counts = np.bincount(sources)[sources]
        shuffled = self._random.permutation(len(moves))
        order = np.lexsort((-move_counts[shuffled], ranks[shuffled]))
        candidates, kept = shuffled[order], np.empty(0, np.intp)
        while len(candidates) and len(kept) < self._width:
            best, candidates = np.split(candidates, [max(self._width - len(kept), self._width // 4)])
            _, is_new = self._seen.add(successors.take(best, axis=1))
            kept = np.concatenate([kept, best[is_new]])
        self._layer = successors.take(kept, axis=1)
        self._moves_by_layer.append(moves.take(kept))
        depth = len(self._moves_by_layer)
        if len(kept) and ranks[kept[0]] < self._best_rank:
            self._best_rank, self._last_improvement = int(ranks[kept[0]]), depth
        if not len(kept) or depth - self._last_improvement > _PATIENCE or self._seen.end > _MAX_STATES:
            self._end_run()

    def _trace_plan(self, winning_move: int) -> list[str]:
        """Return the names of the choices that lead from the start to a move out of the current layer."""
        choices = self._step.choices
        state, choice = divmod(winning_move, len(choices))
        terms = [choices[choice]]
        for moves in reversed(self._moves_by_layer):
            state, choice = divmod(int(moves[state]), len(choices))
            terms.append(choices[choice])
        return terms[::-1]
