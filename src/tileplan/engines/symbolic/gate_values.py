"""Evaluate the gates of a circuit on other values than bits, such as BDDs or sets of inputs."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from tileplan.engines.circuit.evaluation import find_needed_gates
from tileplan.engines.circuit.gates import AND, INPUT, OR, TRUE, Circuit, Wire

Value = TypeVar("Value")


class Algebra(NamedTuple, Generic[Value]):
    """The values that wires can have, and what the gates do with them."""

    false: Value
    negate: Callable[[Value], Value]
    operations: Sequence[Callable[[Value, Value], Value]]
    """The functions for AND, OR and XOR, in that order."""


def evaluate_wires(
    circuit: Circuit,
    algebra: Algebra[Value],
    given: Mapping[Wire, Value],
    outputs: Sequence[Wire],
    check_in: Callable[[], None],
) -> list[Value]:
    """Return the values of the `outputs`. `given` has a value for each input, and may override other wires.

    An overridden wire must not be part of a feedback loop. `check_in` is called after each gate.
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
                check_in()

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
