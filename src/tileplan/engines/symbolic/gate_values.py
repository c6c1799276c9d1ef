"""Evaluate the gates of a circuit on other values than bits, such as BDDs or sets of inputs."""

import operator
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from itertools import compress
from typing import Generic, NamedTuple, TypeVar

from tileplan.engines.circuit.evaluation import find_needed_gates
from tileplan.engines.circuit.gates import AND, FALSE, INPUT, OR, TRUE, Circuit, Wire

Value = TypeVar("Value")


class Algebra(NamedTuple, Generic[Value]):
    """The values that wires can have, and what the gates do with them."""

    false: Value
    negate: Callable[[Value], Value]
    operations: Sequence[Callable[[Value, Value], Value]]
    """The functions for AND, OR and XOR, in that order."""


DEPENDENCIES = Algebra[int](0, lambda inputs: inputs, [operator.or_] * 3)
"""The value of a wire is the set of inputs on which it depends, as the bits of a number."""
_UNKNOWN = 0.5
_THREE_VALUED = Algebra[float](
    0, lambda value: 1 - value, [min, max, lambda a, b: max(min(a, 1 - b), min(1 - a, b))]
)
"""Kleene's logic, in which 0 is false, 1 is true, and _UNKNOWN may be either."""


def evaluate_wires(
    circuit: Circuit,
    algebra: Algebra[Value],
    given: Mapping[Wire, Value],
    outputs: Sequence[Wire],
    poll_limits: Callable[[], None],
) -> list[Value]:
    """Return the values of the `outputs`. `given` has the values of inputs, and may override other wires.

    An input that is not given is false. An overridden wire must not be part of a feedback loop. `poll_limits`
    is called after each gate.
    """
    fixed = {wire >> 1: algebra.negate(value) if wire & 1 else value for wire, value in given.items()}
    values = [fixed.get(gate, algebra.false) for gate in range(len(circuit.gates))]
    is_needed = find_needed_gates(circuit, outputs, fixed)

    def read(wire: Wire) -> Value:
        return algebra.negate(values[wire >> 1]) if wire & 1 else values[wire >> 1]

    def evaluate(gates: range) -> None:
        for gate in gates:
            operation, a, b = circuit.gates[gate]
            if is_needed[gate] and operation != INPUT and gate not in fixed:
                values[gate] = algebra.operations[operation](read(a), read(b))
                poll_limits()

    next_gate = 0
    for loop in circuit.loops:
        evaluate(range(next_gate, loop.gates.stop))
        next_gate = loop.gates.stop
        while any(is_needed[loop.gates.start : loop.gates.stop]):
            old = [read(loop_input) for loop_input, _ in loop.feedback]
            new = [
                algebra.operations[OR](read(loop_input), read(result)) for loop_input, result in loop.feedback
            ]
            if new == old:
                break
            for (loop_input, _), value in zip(loop.feedback, new, strict=True):
                values[loop_input >> 1] = value
            evaluate(loop.gates)
    evaluate(range(next_gate, len(circuit.gates)))
    return list(map(read, outputs))


def find_gates_on_loops(circuit: Circuit) -> set[int]:
    """Return the gates that are part of a feedback loop."""
    return {gate for loop in circuit.loops for gate in loop.gates}


def find_dependent_wires(circuit: Circuit, sources: Iterable[Wire], wires: Sequence[Wire]) -> list[Wire]:
    """Return those of the wires whose gates read one of the `sources`, directly or through other gates."""
    values = evaluate_wires(circuit, DEPENDENCIES, dict.fromkeys(sources, 1), wires, lambda: None)
    return list(compress(wires, values))


def find_implied_wires(circuit: Circuit, premises: Iterable[Wire], wires: Sequence[Wire]) -> list[Wire]:
    """Return those of the wires that must be true if the premises are, as far as three-valued logic shows."""
    on_loops = find_gates_on_loops(circuit)
    inputs = (gate for gate, (operation, _, _) in enumerate(circuit.gates) if operation == INPUT)
    given = {2 * gate: _UNKNOWN for gate in inputs if gate not in on_loops and 2 * gate != FALSE}
    given |= {wire: 1 for wire in premises if wire >> 1 not in on_loops}
    values = evaluate_wires(circuit, _THREE_VALUED, given, wires, lambda: None)
    return [wire for wire, value in zip(wires, values, strict=True) if value == 1]


def list_conjuncts(circuit: Circuit, wires: Iterable[Wire], kept_gates: Container[int] = ()) -> list[Wire]:
    """Return wires that are all true exactly if the given wires are, by taking their AND gates apart.

    For the wire that says that a move is legal, this gives about one wire for each ground constraint.
    """
    conjuncts, seen, pending = [], {TRUE}, list(wires)
    while pending:
        if (wire := pending.pop()) in seen:
            continue
        seen.add(wire)
        operation, a, b = circuit.gates[wire >> 1]
        is_negated = wire & 1
        if operation == (OR if is_negated else AND) and wire >> 1 not in kept_gates:
            pending += a ^ is_negated, b ^ is_negated
        else:
            conjuncts.append(wire)
    return sorted(conjuncts)
