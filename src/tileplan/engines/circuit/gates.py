"""Build a Boolean circuit out of AND, OR and XOR gates.

A wire is a number, as in an and-inverter graph: twice the number of a gate, plus 1 for the gate's negation.
So ``wire ^ 1`` is NOT, ``wire & 1`` says whether a wire is negated, and ``wire >> 1`` is its gate.

The circuit stays small in two ways. A gate whose result is already known is left out (constant folding), and
a gate that exists is never built again (structural hashing).
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

Wire = int
FALSE, TRUE = 0, 1
"""The two constant wires, which are gate 0 and its negation."""
AND, OR, XOR, INPUT = range(4)
"""The operations of the gates. An INPUT gate gets its value from outside, and ignores its operands."""


class FeedbackLoop(NamedTuple):
    """A range of gates that runs repeatedly until it reaches a fixpoint."""

    gates: range
    feedback: Sequence[tuple[Wire, Wire]]
    """Pairs of an input and a result. The input starts as false, and each round ORs the result into it."""
    changed: Wire
    """This wire says whether some result differs from its input, so that another round is needed."""


class Circuit:
    """A circuit under construction. Each ``add_`` method adds gates and returns the wire of their result."""

    def __init__(self) -> None:
        self.gates: list[tuple[int, Wire, Wire]] = [(INPUT, FALSE, FALSE)]
        """The operation and the two operands of each gate. A gate reads only gates that come before it."""
        self.loops: list[FeedbackLoop] = []
        self._wire_by_gate: dict[tuple[int, Wire, Wire], Wire] = {}
        self._digits_by_sum: dict[tuple[tuple[Wire, int], ...], list[Wire]] = {}

    def add_input(self) -> Wire:
        """Return the wire of a new input."""
        self.gates.append((INPUT, FALSE, FALSE))
        return 2 * len(self.gates) - 2

    def add_and(self, a: Wire, b: Wire) -> Wire:
        """Return a wire for `a` AND `b`."""
        if a > b:
            a, b = b, a
        if a in (TRUE, b):
            return b
        if a in (FALSE, b ^ 1):
            return FALSE
        if a & b & 1:  # both are negated, so use NOT (x OR y), which has one NOT in place of two
            return self._add_gate(OR, a ^ 1, b ^ 1) ^ 1
        return self._add_gate(AND, a, b)

    def add_or(self, a: Wire, b: Wire) -> Wire:
        """Return a wire for `a` OR `b`."""
        return self.add_and(a ^ 1, b ^ 1) ^ 1

    def add_xor(self, a: Wire, b: Wire) -> Wire:
        """Return a wire for `a` XOR `b`."""
        # Negating an operand negates the result, so the gate itself needs no negated operands.
        negation = (a ^ b) & 1
        a, b = sorted((a & ~1, b & ~1))
        if a == b:
            return FALSE ^ negation
        if a == FALSE:
            return b ^ negation
        return self._add_gate(XOR, a, b) ^ negation

    def add_all(self, wires: Iterable[Wire]) -> Wire:
        """Return a wire that is true if all the wires are."""
        # The negated wires are combined separately, so that they share one NOT.
        plain = negated = TRUE
        for wire in sorted(wires):
            if wire & 1:
                negated = self.add_and(negated, wire)
            else:
                plain = self.add_and(plain, wire)
        return self.add_and(plain, negated)

    def add_any(self, wires: Iterable[Wire]) -> Wire:
        """Return a wire that is true if at least one of the wires is."""
        return self.add_all([wire ^ 1 for wire in wires]) ^ 1

    def add_at_least_two(self, wires: Iterable[Wire]) -> Wire:
        """Return a wire that is true if at least two of the wires are."""
        one = two = FALSE
        for wire in sorted(wires):
            one, two = self.add_or(one, wire), self.add_or(two, self.add_and(one, wire))
        return two

    def add_at_least(self, bound: int, terms: Sequence[tuple[Wire, int]]) -> Wire:
        """Return a wire that is true if the weights of the true wires add up to at least `bound`.

        Each term is a wire and its weight, which must not be negative.
        """
        bound -= sum(weight for wire, weight in terms if wire == TRUE)
        terms = sorted((wire, weight) for wire, weight in terms if wire > TRUE and weight)
        if bound <= 0:
            return TRUE
        if all(weight >= bound for _, weight in terms):
            return self.add_any(wire for wire, _ in terms)
        if bound == 2 and all(weight == 1 for _, weight in terms):
            return self.add_at_least_two(wire for wire, _ in terms)
        if (digits := self._digits_by_sum.get(key := tuple(terms))) is None:
            digits = self._digits_by_sum[key] = self.add_sum(terms)
        if bound.bit_length() > len(digits):
            return FALSE
        # Compare the sum with the bound from the lowest digit up, so that a higher digit overrules a lower.
        reached = TRUE
        for place, digit in enumerate(digits):
            reached = self.add_and(digit, reached) if bound >> place & 1 else self.add_or(digit, reached)
        return reached

    def add_decoder(self, bits: Sequence[Wire]) -> list[Wire]:
        """Return a list whose wire n says that the bits, lowest first, are the binary number n."""
        if len(bits) == 1:
            [bit] = bits
            return [bit ^ 1, bit]
        half = len(bits) // 2
        low_values, high_values = self.add_decoder(bits[:half]), self.add_decoder(bits[half:])
        return [self.add_and(low, high) for high in high_values for low in low_values]

    def stop_sharing_gates(self) -> None:
        """Make sure that none of the gates so far is reused in place of a new one."""
        self._wire_by_gate.clear()
        self._digits_by_sum.clear()

    def close_loop(self, first_gate: int, feedback: Sequence[tuple[Wire, Wire]]) -> None:
        """Make a feedback loop of the gates from `first_gate` on. Each pair is an input and its result."""
        changed = self.add_any(self.add_xor(loop_input, result) for loop_input, result in feedback)
        self.loops.append(FeedbackLoop(range(first_gate, len(self.gates)), feedback, changed))

    def add_sum(self, terms: Sequence[tuple[Wire, int]]) -> list[Wire]:
        """Return the binary digits of the sum of the true wires' weights, lowest first.

        As in addition on paper, each digit has a column. Full adders reduce the column to one wire, and put
        their carries into the next column.
        """
        columns: dict[int, deque[Wire]] = defaultdict(deque)
        for wire, weight in terms:
            for place in range(weight.bit_length()):
                if weight >> place & 1:
                    columns[place].append(wire)
        digits: list[Wire] = []
        while columns:
            column = columns.pop(len(digits), deque([FALSE]))
            while len(column) > 1:
                a, b = column.popleft(), column.popleft()
                c = column.popleft() if column else FALSE
                half_sum = self.add_xor(a, b)
                column.append(self.add_xor(half_sum, c))
                carry = self.add_or(self.add_and(a, b), self.add_and(half_sum, c))
                columns[len(digits) + 1].append(carry)
            digits.append(column[0])
        return digits

    def _add_gate(self, operation: int, a: Wire, b: Wire) -> Wire:
        if (wire := self._wire_by_gate.get(gate := (operation, a, b))) is None:
            wire = self._wire_by_gate[gate] = 2 * len(self.gates)
            self.gates.append(gate)
        return wire
