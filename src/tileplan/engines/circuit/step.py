"""One step of a game as a circuit, which computes all the moves out of a batch of packed states.

A batch is an array with one column of words for each state. The circuit tries every choice in every state,
and numbers these moves: with C choices, move ``s * C + c`` is choice c in state s of the batch.
A move's lower bound is the least number of steps from its successor to a win, according to ``needs/2``.
"""

from bisect import bisect_right
from collections.abc import Set
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tileplan.engines.circuit.evaluation import (
    WORD_BITS,
    CompiledCircuit,
    Indices,
    Words,
    count_words,
    make_prefix_mask,
    transpose_bits,
    unpack_bits,
)
from tileplan.engines.circuit.gates import FALSE, TRUE, Circuit
from tileplan.engines.circuit.grounding import VIOLATED, GroundFluent, GroundStep, WeightBody
from tileplan.engines.circuit.packing import MutexCandidate, StatePacking
from tileplan.engines.circuit.wiring import (
    CircuitState,
    find_start_atoms,
    list_literals,
    make_start_state,
    wire_step,
)
from tileplan.lp.dependencies import find_reachable
from tileplan.model.game import INFINITE_COST

_BEST_WIDTH = 4096
"""Vectors of this many words outweigh the overhead of a numpy call, yet some hundred fit in the cache."""
_MAX_REGISTER_WORDS = 1 << 21
"""The limit on the size of all registers together. A circuit with many registers gets narrower vectors."""


class UnstorableState(Exception):
    """A state cannot be stored. Either it refutes a guessed mutex, or one of its fluents has no input."""

    def __init__(self, refuted_mutex: MutexCandidate | None) -> None:
        self.refuted_mutex = refuted_mutex


class MoveBatch(NamedTuple):
    """The legal moves out of a batch of states, without those that have been pruned."""

    moves: Indices
    """The numbers of the moves, in ascending order."""
    wins: NDArray[np.bool_] | None
    """For each of the moves, whether it wins. It is None if no move does."""
    successors: Words
    """The states to which the moves that do not win lead, one in each column."""
    least_pruned_bound: int
    """The least lower bound of a successor that was pruned, or INFINITE_COST if none was."""


class StepCircuit:
    """The successor function of the breadth-first search. It unpacks, steps and packs a batch of states."""

    def __init__(
        self, ground: GroundStep, refuted: Set[MutexCandidate], start: CircuitState | None = None
    ) -> None:
        """Build the circuit for a search from `start`, which is by default the level's own start."""
        start_atoms = find_start_atoms(ground)
        start_keys, self.start_is_legal, self.start_is_won = start or make_start_state(ground, start_atoms)
        if not start_keys <= {fluent.key for fluent in ground.fluents if fluent.before}:
            raise UnstorableState(None)
        fluents = _list_needed_fluents(ground, start_keys)
        stored = [fluent for fluent in fluents if fluent.before]
        self._packing = packing = StatePacking(stored, start_keys, refuted)
        self.start = packing.start

        circuit = Circuit()
        state_bits = [circuit.add_input() for _ in range(packing.bit_count)]
        state_wires = packing.unpack(circuit, state_bits)
        wires, choices, is_legal, is_won, loops = wire_step(ground, circuit, start_atoms, state_wires)
        self._ground, self.loops = ground, loops
        self.choices = list(choices)
        """The terms of the actions, and SKIP if a step may have no action."""
        wins, continues = circuit.add_and(is_legal, is_won), circuit.add_and(is_legal, is_won ^ 1)

        successor_bits, is_refuted = packing.pack(circuit, wires)
        is_beyond_limit = circuit.add_any(wires[fluent.after] for fluent in fluents if not fluent.before)
        is_unstorable = [is_beyond_limit, *is_refuted.values()]
        self._unstorable_causes = [None, *is_refuted]
        """The reasons why a successor may not be stored: None for the fluent limit, and then each mutex."""

        self._bounds = [1, *sorted(bound for bound in ground.needs_atoms if bound > 1)]
        """The values that a successor's lower bound can have. It is at least 1, unless the move wins."""
        # Wire i says "the lower bound is at least self._bounds[i]". A last wire, FALSE, stands for infinity.
        needs = [wires[ground.needs_atoms[bound]] for bound in reversed(self._bounds[1:])]
        bound_is_at_least = [TRUE, *reversed(list(accumulate(needs, circuit.add_or))), FALSE]

        is_undecided = [loop.is_undecided for loop in loops]
        groups = [is_undecided, successor_bits, [wins, continues], is_unstorable, bound_is_at_least]
        self._output_groups = [slice(*ends) for ends in pairwise(accumulate(map(len, groups), initial=0))]
        outputs = [wire for group in groups for wire in group]
        self._compiled = CompiledCircuit(circuit, [*state_bits, *choices.values()], outputs)
        self.gate_count = self._compiled.instruction_count
        width = min(_BEST_WIDTH, _MAX_REGISTER_WORDS // self._compiled.register_count)
        self.batch_size = WORD_BITS * max(1, width // len(self.choices))
        """The most states that a batch should have."""

    def expand(self, states: Words, steps_left: int) -> MoveBatch:
        """Return the moves out of `states`, leaving out any whose lower bound exceeds `steps_left`."""
        undecided, successor_bits, (wins, continues), unstorable, bound_is_at_least = self._run(states)
        for loop, is_undecided in zip(self.loops, undecided, strict=True):
            if is_undecided.any():
                raise self._ground.make_loop_error(loop.atoms)
        first_too_far = bisect_right(self._bounds, steps_left)
        pruned = continues & bound_is_at_least[first_too_far]
        continues ^= pruned
        for cause, is_unstorable in zip(self._unstorable_causes, unstorable, strict=True):
            if (is_unstorable & continues).any():
                raise UnstorableState(cause)
        least_pruned_bound = INFINITE_COST
        if pruned.any():
            # Row i says whether some pruned move has a bound of at most self._bounds[first_too_far + i].
            has_bound_at_most = (pruned & ~bound_is_at_least[first_too_far + 1 :]).any(axis=1)
            least_pruned_bound = self._bounds[first_too_far + int(has_bound_at_most.argmax())]
        transpose_bits(successor_bits)
        moves = np.flatnonzero(unpack_bits(continues))
        successors = successor_bits.reshape(len(states), -1).take(moves, axis=1)
        if not wins.any():
            return MoveBatch(moves, None, successors, least_pruned_bound)
        moves = np.flatnonzero(unpack_bits(continues | wins))
        return MoveBatch(moves, unpack_bits(wins)[moves], successors, least_pruned_bound)

    def find_moves_within(self, states: Words, steps_left: int) -> Indices:
        """Return the moves that win, and those, legal or not, whose lower bound is at most `steps_left`."""
        _, _, (wins, _), _, bound_is_at_least = self._run(states)
        is_too_far = bound_is_at_least[bisect_right(self._bounds, steps_left)]
        return np.flatnonzero(unpack_bits(wins | ~is_too_far))

    def _run(self, states: Words) -> list[Words]:
        """Run the circuit on every move out of the states, and group the outputs as in `__init__`."""
        outputs = self._compiled.run(self._make_inputs(states))
        return [outputs[group] for group in self._output_groups]

    def _make_inputs(self, states: Words) -> Words:
        """Return the bit vectors of the inputs, in which each state appears once with each choice."""
        word_count, state_count = states.shape
        bit_count, choice_count, width = self._packing.bit_count, len(self.choices), count_words(state_count)
        vectors = np.zeros((word_count * WORD_BITS, width), np.uint64)
        vectors.reshape(word_count, -1)[:, :state_count] = states
        transpose_bits(vectors)
        inputs = np.zeros((bit_count + choice_count, width, choice_count), np.uint64)
        is_used = make_prefix_mask(state_count, width)
        for choice in range(choice_count):
            inputs[:bit_count, :, choice] = vectors[:bit_count]
            inputs[bit_count + choice, :, choice] = is_used
        return inputs.reshape(len(inputs), -1)


def _list_needed_fluents(ground: GroundStep, start_keys: Set[str]) -> list[GroundFluent]:
    """Return the fluents that a stored state needs.

    A fluent is left out if it is false at the start and a constraint forbids it outright. One that no rule
    reads is left out too, except in the usual case of one state predicate that is read one step back.
    """
    constraints = ground.step_rules.get(VIOLATED, ())
    forbidden = {body[0] for body in constraints if not isinstance(body, WeightBody) and len(body) == 1}
    fluents = [
        fluent for fluent in ground.fluents if fluent.key in start_keys or fluent.after not in forbidden
    ]
    if sum(state.depth for state in ground.system.state) == 1:
        return fluents
    read = {abs(literal) for bodies in ground.step_rules.values() for literal in list_literals(bodies)}
    # A fluent that looks several steps back gets its value from a more recent one, which is then needed too.
    value_sources = [(fluent.before, fluent.after) for fluent in fluents if fluent.before]
    needed = find_reachable(read, value_sources)
    return [fluent for fluent in fluents if not fluent.before or fluent.before in needed]
