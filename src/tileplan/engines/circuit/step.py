"""One step of a game as a circuit, which computes all the moves out of a batch of packed states.

A batch is an array with one column of words for each state. The circuit tries every choice in every state,
and numbers these moves: with C choices, move ``s * C + c`` is choice c in state s of the batch.
A move's lower bound is the least number of steps from its successor to a win, according to ``needs/2``.

During a long search, the circuit is tuned in one of two ways. The moves keep their numbers in both.

- If most choices are impossible in most states, the circuit goes on to try only the moves whose precondition
  holds (see `preconditions.py`).
- Otherwise it may be *specialized*: it gets a copy of the step for each choice, without the rules that the
  choice switches off. That can break up a loop, such as one that lets a robot slide in any direction.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence, Set
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tileplan.engines.circuit.evaluation import (
    WORD_BITS,
    CompiledCircuit,
    Indices,
    Words,
    count_words,
    make_bit_vectors,
    make_prefix_mask,
    transpose_bits,
    unpack_bits,
)
from tileplan.engines.circuit.gates import FALSE, TRUE, Circuit, Wire
from tileplan.engines.circuit.grounding import VIOLATED, GroundFluent, GroundSystem, WeightBody
from tileplan.engines.circuit.packing import MutexCandidate, MutexGroup, StatePacking
from tileplan.engines.circuit.preconditions import Preconditions
from tileplan.engines.circuit.wiring import (
    CircuitState,
    WiredStep,
    list_literals,
)
from tileplan.lp.dependencies import find_reachable
from tileplan.model.game import INFINITE_COST

_BEST_WIDTH = 4096
"""Vectors of this many words outweigh the overhead of a numpy call, yet some hundred fit in the cache."""
_MAX_REGISTER_WORDS = 1 << 21
"""The limit on the size of all registers together. A circuit with many registers gets narrower vectors."""
_MANY_CHOICES = 8
"""Preconditions are tried only if there are more choices than this."""
_VERY_MANY_CHOICES = 1000
"""With more choices, preconditions are used at once. Without them, memory grows with the choices squared."""
_WORK_BEFORE_TUNING = 300_000_000
"""A short search is over before tuning would pay. The circuit is tuned after this many word operations."""
_GATE_OVERHEAD = 200
"""Running a gate at all takes about as long as this many operations on words."""
_MAX_PASSING_SHARE = 0.4
"""Preconditions are used if they leave at most this share of the work, since picking out moves takes time."""
_MAX_MOVES_PER_BATCH = 1 << 22
"""The most moves whose preconditions are checked at once. Each takes a byte of working memory."""
_MAX_OUTPUT_WIDTH = 16_384
"""The outputs of all copies of a specialized step, side by side, have at most this many words."""


class UnstorableState(Exception):
    """A state cannot be stored. Either it refutes a guessed mutex, or one of its fluents has no input."""

    def __init__(self, refuted_mutex: MutexCandidate | None) -> None:
        self.refuted_mutex = refuted_mutex


class MoveBatch(NamedTuple):
    """The legal moves out of a batch of states, without those that have been pruned."""

    moves: Indices
    """The numbers of the moves, in ascending order. A move that wins and lets play go on is listed twice."""
    wins: NDArray[np.bool_] | None
    """For each of the moves, whether it wins. It is None if no move does."""
    successors: Words
    """The states to which the moves that do not win lead, one in each column."""
    least_pruned_bound: int
    """The least lower bound of a successor that was pruned, or INFINITE_COST if none was."""


class WiredGroup(NamedTuple):
    """A group of fluents that is stored as one number, with its wires. Bits are listed lowest first."""

    group: MutexGroup
    start_code: int
    bits: Sequence[Wire]
    successor_bits: Sequence[Wire]
    successor_members: Sequence[Wire]
    """For each member, the wire that says that it holds after the step."""


class StepGates(NamedTuple):
    """The gates of a step, for an engine that evaluates them in its own way."""

    circuit: Circuit
    groups: Sequence[WiredGroup]
    step: WiredStep
    is_unstorable: Mapping[MutexCandidate | None, Wire]
    """For each cause of UnstorableState, the wire that says that the successor has that fault."""
    bound_is_at_least: Mapping[int, Wire]
    """For each value above 1 that a move's lower bound can have, the wire that says that it is so large."""


class _Outputs(NamedTuple):
    """The bit vectors of the circuit's outputs for a batch. Each field has a row for each of its wires."""

    is_undecided: Words
    """For each loop through negation, whether it leaves an atom undecided."""
    outcome: Words
    """Whether the move wins, and whether it is legal and lets play go on."""
    is_unstorable: Words
    bound_is_at_least: Words
    successor_bits: Words


class _WiredOutputs(NamedTuple):
    """The wires for the rows of `_Outputs`, and those from which a beam search's ranks are computed."""

    outputs: Sequence[Wire]
    wires: Mapping[int, Wire]
    bound_is_at_least: Sequence[Wire]


class StepCircuit(ABC):
    """The successor function of the breadth-first search. It unpacks, steps and packs a batch of states.

    A subclass supplies the gates of the step itself.
    """

    def __init__(
        self,
        ground: GroundSystem,
        start: CircuitState,
        make_packing: Callable[[Sequence[GroundFluent], Set[str]], StatePacking],
        needs_atoms: Mapping[int, int],
    ) -> None:
        """Build the circuit for a search from `start`. `needs_atoms` has the atom for each lower bound."""
        start_keys, self.start_is_legal, self.start_is_won = start
        if not start_keys <= {fluent.key for fluent in ground.fluents if fluent.before}:
            raise UnstorableState(None)
        fluents = _list_needed_fluents(ground, start_keys)
        self._packing = packing = make_packing([fluent for fluent in fluents if fluent.before], start_keys)
        self.start = packing.start

        self._beyond_limit = [fluent for fluent in fluents if not fluent.before]
        self._needs_atoms = needs_atoms
        self._bounds = [1, *sorted(bound for bound in needs_atoms if bound > 1)]
        """The values that a successor's lower bound can have. It is at least 1, unless the move wins."""

        circuit = self._circuit = Circuit()
        self._state_bits = [circuit.add_input() for _ in range(packing.bit_count)]
        self._state_wires = packing.unpack(circuit, self._state_bits)
        step = self._step = self._wire_step(circuit, self._state_wires)
        self.loops = step.loops
        self.choices = list(step.choices)
        """The name of each choice. In a game, these are the terms of the actions, and perhaps SKIP."""
        self._inputs = [*self._state_bits, *step.choices.values()]
        self._copies = [self._wire_outputs(step)]
        """The outputs of the step. Once the circuit is specialized, there is a copy for each choice."""
        self._is_specialized = False
        self._use_copies()
        self.batch_size = WORD_BITS * max(1, self._width // len(self.choices))
        """The most states that a batch should have. It changes when the circuit is tuned."""
        self._preconditions: Preconditions | None = None
        self._work_until_tuning: float = (
            _WORK_BEFORE_TUNING if len(self.choices) <= _VERY_MANY_CHOICES else -1
        )

    @abstractmethod
    def _wire_step(self, circuit: Circuit, state_wires: Mapping[int, Wire]) -> WiredStep:
        """Add the gates of one step. `state_wires` has a wire for the atom of each fluent before the step."""

    @abstractmethod
    def _list_goal_literals(self) -> list[tuple[int, bool]]:
        """Return the atom of each fluent on which the goal depends, and whether it should be true."""

    @abstractmethod
    def make_loop_error(self, loop: Sequence[int]) -> Exception:
        """Return what to raise if a loop through negation leaves some of these atoms undecided."""

    def _wire_each_choice(
        self, circuit: Circuit, state_wires: Mapping[int, Wire], is_used: Wire
    ) -> Sequence[WiredStep]:
        """Add a copy of the step for each choice, with that choice built in, or none if that would not pay.

        No move is legal where `is_used` is false.
        """
        return ()

    def get_gates(self) -> StepGates:
        """Return the gates of the step. The circuit must not have been tuned by a search."""
        [copy], packing = self._copies, self._packing
        _, _, first_cause, first_bound, first_successor_bit = self._group_starts
        bits, successor_bits = iter(self._state_bits), iter(copy.outputs[first_successor_bit:])
        groups = [
            WiredGroup(
                group,
                start_code,
                list(islice(bits, group.bit_count)),
                list(islice(successor_bits, group.bit_count)),
                [copy.wires[fluent.after] for fluent in group.members],
            )
            for group, start_code in zip(packing.groups, packing.start_codes, strict=True)
        ]
        is_unstorable = zip(self._unstorable_causes, copy.outputs[first_cause:first_bound], strict=True)
        bound_is_at_least = zip(self._bounds[1:], copy.bound_is_at_least[1:-1], strict=True)
        return StepGates(self._circuit, groups, self._step, dict(is_unstorable), dict(bound_is_at_least))

    def expand(self, states: Words, steps_left: int) -> MoveBatch:
        """Return the moves out of `states`, leaving out any whose lower bound exceeds `steps_left`."""
        outputs, tried = self._run(states)
        for loop, is_undecided in zip(self.loops, outputs.is_undecided, strict=True):
            if is_undecided.any():
                raise self.make_loop_error(loop.atoms)
        least_pruned_bound = self._prune(outputs, steps_left)
        _, continues = outputs.outcome
        for cause, is_unstorable in zip(self._unstorable_causes, outputs.is_unstorable, strict=True):
            if (is_unstorable & continues).any():
                raise UnstorableState(cause)
        return _collect_moves(outputs, tried, least_pruned_bound)

    def expand_and_rank(self, states: Words, steps_left: int) -> tuple[MoveBatch, Words]:
        """Return the moves out of `states` for a beam search, and for each successor a rank.

        A lower rank is more promising. It means a smaller lower bound or else fewer unmet goals. A beam need
        not be complete, so this leaves out the moves for which `expand` would raise an exception.
        """
        outputs, tried = self._run(states, with_ranks=True)
        self._prune(outputs, steps_left)
        wins, continues = outputs.outcome
        for is_undecided in outputs.is_undecided:
            wins &= ~is_undecided
            continues &= ~is_undecided
        for is_unstorable in outputs.is_unstorable:
            continues &= ~is_unstorable
        batch = _collect_moves(outputs, tried, INFINITE_COST)
        return batch._replace(successors=batch.successors[:-1]), batch.successors[-1]

    def find_moves_within(self, states: Words, steps_left: int) -> Indices:
        """Return the moves that win or have a lower bound of at most `steps_left`. Some may be illegal."""
        outputs, tried = self._run(states)
        wins, _ = outputs.outcome
        is_too_far = outputs.bound_is_at_least[bisect_right(self._bounds, steps_left)]
        is_within = unpack_bits(wins | ~is_too_far)
        return np.flatnonzero(is_within) if tried is None else tried[is_within[: len(tried)]]

    def _wire_outputs(self, step: WiredStep) -> _WiredOutputs:
        """Add the gates that turn the atoms of a step into the fields of `_Outputs`."""
        circuit, wires = self._circuit, step.wires
        successor_bits, is_refuted = self._packing.pack(circuit, wires)
        is_beyond_limit = circuit.add_any(wires[fluent.after] for fluent in self._beyond_limit)
        self._unstorable_causes = [None, *is_refuted]
        """The reasons why a successor may not be stored: None for the fluent limit, and then each mutex."""
        # Wire i says "the lower bound is at least self._bounds[i]". A last wire, FALSE, stands for infinity.
        needs = [wires[self._needs_atoms[bound]] for bound in reversed(self._bounds[1:])]
        bound_is_at_least = [TRUE, *reversed(list(accumulate(needs, circuit.add_or))), FALSE]
        groups = [
            [loop.is_undecided for loop in step.loops],
            [step.wins, step.continues],
            [is_beyond_limit, *is_refuted.values()],
            bound_is_at_least,
        ]
        self._group_starts = list(accumulate(map(len, groups), initial=0))
        """The row at which each field of `_Outputs` begins."""
        outputs = [wire for group in (*groups, successor_bits) for wire in group]
        return _WiredOutputs(outputs, wires, bound_is_at_least)

    def _use_copies(self) -> None:
        """Compile the circuit with the outputs of all its copies."""
        outputs = [wire for copy in self._copies for wire in copy.outputs]
        self._compiled = CompiledCircuit(self._circuit, self._inputs, outputs)
        self._compiled_with_ranks: CompiledCircuit | None = None
        self.gate_count = self._compiled.instruction_count
        self._width = max(1, min(_BEST_WIDTH, _MAX_REGISTER_WORDS // self._compiled.register_count))

    def _compile_with_ranks(self) -> CompiledCircuit:
        """Return the circuit with one more word after each successor, which holds that successor's rank."""
        if self._compiled_with_ranks is None:
            circuit, goals, all_outputs = self._circuit, self._list_goal_literals(), list[Wire]()
            for outputs, wires, bound_is_at_least in self._copies:
                digits = circuit.add_sum([(wires[atom] ^ is_wanted, 1) for atom, is_wanted in goals])
                digits += circuit.add_sum([(wire, 1) for wire in bound_is_at_least[1:-1]])
                all_outputs += *outputs, *digits, *[FALSE] * (WORD_BITS - len(digits))
            self._compiled_with_ranks = CompiledCircuit(circuit, self._inputs, all_outputs)
        return self._compiled_with_ranks

    def _prune(self, outputs: _Outputs, steps_left: int) -> int:
        """Mark the moves whose lower bound exceeds `steps_left` as illegal, and return their least bound."""
        _, continues = outputs.outcome
        first_too_far = bisect_right(self._bounds, steps_left)
        pruned = continues & outputs.bound_is_at_least[first_too_far]
        if not pruned.any():
            return INFINITE_COST
        continues ^= pruned
        # Row i says whether some pruned move has a bound of at most self._bounds[first_too_far + i].
        has_bound_at_most = (pruned & ~outputs.bound_is_at_least[first_too_far + 1 :]).any(axis=1)
        return self._bounds[first_too_far + int(has_bound_at_most.argmax())]

    def _run(self, states: Words, with_ranks: bool = False) -> tuple[_Outputs, Indices | None]:
        """Run the circuit on the moves out of the states.

        Return its outputs, and the move for which each bit stands, or None if every move has been tried.
        """
        if self._work_until_tuning < 0:
            self._work_until_tuning = math.inf
            if not self._try_preconditions(states):
                self._try_specializing()
        compiled, tried = self._compile_with_ranks() if with_ranks else self._compiled, None
        if self._is_specialized:
            rows = self._run_specialized(compiled, states)
        elif self._preconditions is None:
            instructions_before = compiled.instructions_run
            rows = compiled.run(self._make_inputs(states))
            instructions = compiled.instructions_run - instructions_before
            self._work_until_tuning -= instructions * (rows.shape[1] + _GATE_OVERHEAD)
        else:
            tried = self._preconditions.find_moves(states)
            if not len(tried):
                tried = np.zeros(1, np.intp)  # a bit vector cannot be empty, so try one illegal move
            inputs = self._preconditions.generate_inputs(states, tried, self._width)
            rows = np.concatenate(list(map(compiled.run, inputs)), axis=1)
        groups = (rows[first:end] for first, end in pairwise([*self._group_starts, len(rows)]))
        return _Outputs(*groups), tried

    def _try_preconditions(self, states: Words) -> bool:
        """Use preconditions from now on if they would save work on these states, and return whether so."""
        if len(self.choices) <= _MANY_CHOICES:
            return False
        choice_bits = list(self._step.choices.values())
        preconditions = Preconditions(self._circuit, self._state_bits, choice_bits, self._step.is_violated)
        _, state_count = states.shape
        moves_per_state = len(preconditions.find_moves(states)) / state_count
        runs_per_state = moves_per_state + preconditions.gate_count / max(1, self.gate_count)
        if (
            runs_per_state > _MAX_PASSING_SHARE * len(self.choices)
            and len(self.choices) <= _VERY_MANY_CHOICES
        ):
            return False
        self._preconditions = preconditions
        width = min(self._width, _MAX_MOVES_PER_BATCH // (WORD_BITS * len(self.choices)))
        self.batch_size = WORD_BITS * max(1, width)
        return True

    def _try_specializing(self) -> None:
        """Use a copy of the step for each choice from now on, if the subclass provides them."""
        circuit = self._circuit
        circuit.stop_sharing_gates()  # an old gate may be part of a loop that reads the choice
        is_used = circuit.add_input()
        if steps := self._wire_each_choice(circuit, self._state_wires, is_used):
            self._inputs, self._is_specialized = [*self._state_bits, is_used], True
            self._copies = list(map(self._wire_outputs, steps))
            self._use_copies()
            self.batch_size = WORD_BITS * max(1, min(self._width, _MAX_OUTPUT_WIDTH // len(self.choices)))

    def _run_specialized(self, compiled: CompiledCircuit, states: Words) -> Words:
        """Run all copies of the step, and interleave their outputs as `_make_inputs` does its choices."""
        _, state_count = states.shape
        width = count_words(state_count)
        vectors = make_bit_vectors(states)[: self._packing.bit_count]
        rows = compiled.run(np.vstack([vectors, make_prefix_mask(state_count, width)]))
        by_choice = rows.reshape(len(self.choices), -1, width)
        return np.ascontiguousarray(by_choice.transpose(1, 2, 0)).reshape(-1, width * len(self.choices))

    def _make_inputs(self, states: Words) -> Words:
        """Return the bit vectors of the inputs, in which each state appears once with each choice."""
        _, state_count = states.shape
        bit_count, choice_count, width = self._packing.bit_count, len(self.choices), count_words(state_count)
        vectors = make_bit_vectors(states)
        inputs = np.zeros((bit_count + choice_count, width, choice_count), np.uint64)
        is_used = make_prefix_mask(state_count, width)
        for choice in range(choice_count):
            inputs[:bit_count, :, choice] = vectors[:bit_count]
            inputs[bit_count + choice, :, choice] = is_used
        return inputs.reshape(len(inputs), -1)


def _collect_moves(outputs: _Outputs, tried: Indices | None, least_pruned_bound: int) -> MoveBatch:
    """Return the legal moves and their successors, given what `StepCircuit._run` has returned."""
    (wins, continues), successor_bits = outputs.outcome, outputs.successor_bits
    transpose_bits(successor_bits)
    places = np.flatnonzero(unpack_bits(continues))
    successors = successor_bits.reshape(len(successor_bits) // WORD_BITS, -1).take(places, axis=1)
    is_win = None
    if wins.any():
        winning_places = np.flatnonzero(unpack_bits(wins))
        indices = places.searchsorted(winning_places)
        is_win = np.insert(np.zeros(len(places), np.bool_), indices, True)
        places = np.insert(places, indices, winning_places)
    return MoveBatch(places if tried is None else tried.take(places), is_win, successors, least_pruned_bound)


def _list_needed_fluents(ground: GroundSystem, start_keys: Set[str]) -> list[GroundFluent]:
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
