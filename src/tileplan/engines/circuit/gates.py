"""A Boolean circuit under construction. It folds constants and never builds the same gate twice."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

Wire = int
"""Twice the number of a gate, plus 1 for its negation. So ``wire ^ 1`` is "not"."""
FALSE, TRUE = 0, 1
AND, OR, XOR, INPUT = range(4)


class Loop(NamedTuple):
    """Gates that run again and again, until no result differs from the input that it is fed back to."""

    gates: range
    feedback: Sequence[tuple[Wire, Wire]]
    changed: Wire


class Gates:
    def __init__(self) -> None:
        self.gates: list[tuple[int, Wire, Wire]] = [(INPUT, FALSE, FALSE)]
        """Each one's operation and operands, in an order in which they can run."""
        self.loops: list[Loop] = []
        self._built: dict[tuple[int, Wire, Wire], Wire] = {}
        self._sums: dict[tuple[tuple[Wire, int], ...], list[Wire]] = {}

    def input(self) -> Wire:
        self.gates.append((INPUT, FALSE, FALSE))
        return 2 * len(self.gates) - 2

    def both(self, a: Wire, b: Wire) -> Wire:
        if a > b:
            a, b = b, a
        if a in (TRUE, b):
            return b
        if a in (FALSE, b ^ 1):
            return FALSE
        if a & b & 1:
            return self._gate(OR, a ^ 1, b ^ 1) ^ 1
        return self._gate(AND, a, b)

    def either(self, a: Wire, b: Wire) -> Wire:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def differ(self, a: Wire, b: Wire) -> Wire:
        negated = (a ^ b) & 1
        a, b = sorted((a & ~1, b & ~1))
        return (FALSE if a == b else b if a == FALSE else self._gate(XOR, a, b)) ^ negated

    def all_of(self, wires: Iterable[Wire]) -> Wire:
        # The negated ones are gathered apart, to share one NOT.
        plain = negated = TRUE
        for wire in sorted(wires):
            if wire & 1:
                negated = self.both(negated, wire)
            else:
                plain = self.both(plain, wire)
        return self.both(plain, negated)

    def any_of(self, wires: Iterable[Wire]) -> Wire:
        return self.all_of([wire ^ 1 for wire in wires]) ^ 1

    def several_of(self, wires: Iterable[Wire]) -> Wire:
        one = two = FALSE
        for wire in sorted(wires):
            one, two = self.either(one, wire), self.either(two, self.both(one, wire))
        return two

    def at_least(self, bound: int, terms: Sequence[tuple[Wire, int]]) -> Wire:
        """Whether the positive weights of the true wires add up to the bound."""
        bound -= sum(weight for wire, weight in terms if wire == TRUE)
        terms = sorted(term for term in terms if term[0] > TRUE and term[1])
        if bound <= 0:
            return TRUE
        if all(weight >= bound for _, weight in terms):
            return self.any_of(wire for wire, _ in terms)
        if bound == 2 and all(weight == 1 for _, weight in terms):
            return self.several_of(wire for wire, _ in terms)
        if (digits := self._sums.get(key := tuple(terms))) is None:
            digits = self._sums[key] = self._sum(terms)
        if bound >> len(digits):
            return FALSE
        reached = TRUE
        for place, digit in enumerate(digits):
            reached = self.both(digit, reached) if bound >> place & 1 else self.either(digit, reached)
        return reached

    def _sum(self, terms: Sequence[tuple[Wire, int]]) -> list[Wire]:
        """The binary digits of the sum, lowest first: full adders reduce each column to one wire."""
        columns: dict[int, deque[Wire]] = defaultdict(deque)
        for wire, weight in terms:
            for place in range(weight.bit_length()):
                if weight >> place & 1:
                    columns[place].append(wire)
        digits: list[Wire] = []
        while columns:
            column = columns.pop(len(digits), deque([FALSE]))
            while len(column) > 1:
                a, b, c = column.popleft(), column.popleft(), column.popleft() if column else FALSE
                half = self.differ(a, b)
                column.append(self.differ(half, c))
                columns[len(digits) + 1].append(self.either(self.both(a, b), self.both(half, c)))
            digits.append(column[0])
        return digits

    def close_loop(self, first: int, feedback: Sequence[tuple[Wire, Wire]]) -> None:
        """Make a loop of the gates from `first` on. Each pair is one of its inputs and a result."""
        changed = self.any_of(self.differ(*pair) for pair in feedback)
        self.loops.append(Loop(range(first, len(self.gates)), feedback, changed))

    def _gate(self, operation: int, a: Wire, b: Wire) -> Wire:
        if (wire := self._built.get(gate := (operation, a, b))) is None:
            wire = self._built[gate] = 2 * len(self.gates)
            self.gates.append(gate)
        return wire
