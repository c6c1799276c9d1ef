"""Derive each action's precondition from a step's circuit, so that the circuit can skip impossible moves.

A game may have hundreds of actions, of which only a few are possible in any state. Running the whole circuit
on every pair of a state and an action would then waste nearly all the work. With one action switched on and
the others off, most gates of the constraints become constant. What remains (the *cofactor*) is a small
circuit that reads only the state:

    :- do(walk(a, b), t), not holds(at(a), t-1).      % the constraints
    :- do(walk(b, c), t), not holds(at(b), t-1).

    walk(a, b) needs at(a)                            % the preconditions
    walk(b, c) needs at(b)

A precondition is necessary, but need not be sufficient, since the whole circuit still checks every move that
passes. So a constraint can safely be left out if its cofactors are too costly to derive.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tileplan.engines.circuit.evaluation import (
    CompiledCircuit,
    Indices,
    Words,
    find_needed_gates,
    make_bit_vectors,
    make_prefix_mask,
    unpack_bits,
)
from tileplan.engines.circuit.gates import AND, FALSE, INPUT, OR, TRUE, XOR, Circuit, Wire

_COFACTORS_PER_GATE = 10
"""The derivation may compute this many cofactors for each gate of the circuit, on average."""
_FEW_CHOICES = 8
"""Beyond that allowance, only the gates that depend on at most this many choices still get cofactors."""


class Preconditions:
    """Finds the moves that may be legal in a batch of states. `step.py` explains how moves are numbered."""

    def __init__(
        self, circuit: Circuit, state_bits: Sequence[Wire], choices: Sequence[Wire], is_violated: Wire
    ) -> None:
        """Add the preconditions to a step's circuit, in which `is_violated` says that a constraint fails."""
        self._bit_count, self._choice_count = len(state_bits), len(choices)
        preconditions = _wire_preconditions(circuit, choices, is_violated)
        self._compiled = CompiledCircuit(circuit, state_bits, preconditions)
        self.gate_count = self._compiled.instruction_count
        decoder = Circuit()
        self._digits = [decoder.add_input() for _ in range(len(choices).bit_length())]
        # The number 0 stands for no choice, since that is what the padding of a bit vector holds.
        is_chosen = decoder.add_decoder(self._digits)[1 : len(choices) + 1]
        self._decoder = CompiledCircuit(decoder, self._digits, is_chosen)

    def find_moves(self, states: Words) -> Indices:
        """Return the numbers of the moves whose precondition holds, in ascending order."""
        _, state_count = states.shape
        holds = self._compiled.run(make_bit_vectors(states)[: self._bit_count])
        _, width = holds.shape
        holds = holds & make_prefix_mask(state_count, width)
        return np.flatnonzero(unpack_bits(holds.T.reshape(-1)))

    def generate_inputs(self, states: Words, moves: Indices, max_width: int) -> Iterator[Words]:
        """Yield the inputs of the step's circuit with one bit for each move, `max_width` words at a time."""
        sources, choices = np.divmod(moves, self._choice_count)
        state_bits = make_bit_vectors(states.take(sources, axis=1))[: self._bit_count]
        digits = make_bit_vectors((choices + 1).astype(np.uint64).reshape(1, -1))[: len(self._digits)]
        _, width = digits.shape
        for first in range(0, width, max_width):
            part = slice(first, first + max_width)
            yield np.concatenate([state_bits[:, part], self._decoder.run(digits[:, part])])


class _Cofactors(NamedTuple):
    """What a wire becomes once the choice is fixed. These wires depend only on the state."""

    default: Wire
    """The wire if no choice is made, and under every choice that is not among the `exceptions`."""
    exceptions: dict[int, Wire]
    """The wire under each choice that affects it, by the number of the choice."""


def _wire_preconditions(circuit: Circuit, choices: Sequence[Wire], is_violated: Wire) -> list[Wire]:
    """Add gates, and return for each choice a wire that is false only if the choice violates a constraint."""
    requirements = _split_conjunction(circuit, is_violated ^ 1)
    cofactors = _CofactorBuilder(circuit, choices, requirements)
    conditions: list[list[Wire]] = [[] for _ in choices]
    for requirement in requirements:
        if (known := cofactors.get(requirement)) is not None:
            for choice, condition in known.exceptions.items():
                conditions[choice].append(condition)
    return list(map(circuit.add_all, conditions))


def _split_conjunction(circuit: Circuit, wire: Wire) -> list[Wire]:
    """Return the wires whose AND is the given wire, split as far as possible."""
    conjuncts, pending, seen = [], [wire], set()
    while pending:
        if (wire := pending.pop()) in seen:
            continue
        seen.add(wire)
        (operation, a, b), negation = circuit.gates[wire >> 1], wire & 1
        if operation == (OR if negation else AND):
            pending += a ^ negation, b ^ negation
        else:
            conjuncts.append(wire)
    return conjuncts


class _CofactorBuilder:
    """Computes the cofactors of some wires for all choices at once, in one pass over the gates they need."""

    def __init__(self, circuit: Circuit, choices: Sequence[Wire], wires: Sequence[Wire]) -> None:
        self._circuit = circuit
        self._by_gate: dict[int, _Cofactors | None] = {
            wire >> 1: _Cofactors(FALSE, {choice: TRUE}) for choice, wire in enumerate(choices)
        }
        """The cofactors of each gate that depends on the choice, or None where they are not known."""
        self._allowance = _COFACTORS_PER_GATE * len(circuit.gates)
        needed = [gate for gate, is_needed in enumerate(find_needed_gates(circuit, wires)) if is_needed]
        self._reader_counts = Counter(wire >> 1 for gate in needed for wire in circuit.gates[gate][1:])
        self._reader_counts.update(wire >> 1 for wire in wires)
        loop_by_gate = {gate: loop.gates for loop in circuit.loops for gate in loop.gates}
        # A precondition must not read the choice. An existing gate may be in a loop that does, so reuse none.
        circuit.stop_sharing_gates()
        for gate in needed:
            operation, a, b = circuit.gates[gate]
            if gate in self._by_gate or operation == INPUT:
                continue
            if a >> 1 in self._by_gate or b >> 1 in self._by_gate:
                if gate in loop_by_gate:  # through the feedback, the choice reaches the whole loop
                    self._by_gate.update(dict.fromkeys(loop_by_gate[gate]))
                else:
                    self._by_gate[gate] = self._combine(operation, a, b)

    def get(self, wire: Wire) -> _Cofactors | None:
        """Return the cofactors of a wire, or None if they are not known."""
        if wire >> 1 not in self._by_gate:
            return _Cofactors(wire, {})
        cofactors = self._by_gate[wire >> 1]
        if cofactors is None or not wire & 1:
            return cofactors
        self._allowance -= len(cofactors.exceptions)
        negated = {choice: value ^ 1 for choice, value in cofactors.exceptions.items()}
        return _Cofactors(cofactors.default ^ 1, negated)

    def _combine(self, operation: int, a: Wire, b: Wire) -> _Cofactors | None:
        """Return the cofactors of a gate with these operands, or None if they are unknown or too costly."""
        circuit = self._circuit
        add_gate = {AND: circuit.add_and, OR: circuit.add_or, XOR: circuit.add_xor}[operation]
        larger, smaller = self.get(a), self.get(b)
        if larger is None or smaller is None:
            return None
        if len(larger.exceptions) < len(smaller.exceptions):
            larger, smaller, a = smaller, larger, b
        if smaller.default == (TRUE if operation == AND else FALSE) and self._reader_counts[a >> 1] == 1:
            # An OR over all actions is a long chain of gates. Each link takes over the exceptions of the one
            # before, since copying them would take quadratic time.
            exceptions, affected = larger.exceptions, list(smaller.exceptions)
        else:
            exceptions, affected = {}, list(larger.exceptions | smaller.exceptions)
        self._allowance -= len(affected)
        if self._allowance < 0 and len(affected) > _FEW_CHOICES:
            return None
        for choice in affected:
            exceptions[choice] = add_gate(
                larger.exceptions.get(choice, larger.default), smaller.exceptions.get(choice, smaller.default)
            )
        return _Cofactors(add_gate(larger.default, smaller.default), exceptions)
