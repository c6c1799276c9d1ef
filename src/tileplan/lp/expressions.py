"""Represent the terms in a rule, and find the bounds that the rule's comparisons put on their values.

In ``:- do(A, T), T >= t-2, T < t.`` the variable ``T`` lies between ``t-2`` and ``t-1``. This module
finds such bounds however they are written, which is how tileplan knows the steps that a rule reads and
defines.

The method is bounds propagation. Each bound is a linear function of the step, ``slope * t + offset``.
Each comparison passes the bounds of one side on to the variables of the other, until nothing changes.
Only upper bounds are stored, since a lower bound on ``X`` is an upper bound on ``-X``.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from clingo.ast import AST, ASTType, BinaryOperator, UnaryOperator

from tileplan.lp.parser import find_names, is_variable

TermKind = Literal[
    "number", "constant", "variable", "sum", "negation", "product", "interval", "pool", "other"
]

MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}
"""For each relation, the one that holds when the two sides change places."""
_MAX_TERM_LENGTH = 200
"""A term with more characters than this is not taken apart, since the functions on terms are recursive."""
_MAX_SLOPE = 2
"""Adding two bounds adds their slopes. A steeper result is dropped, to keep the number of bounds small."""


class Term(NamedTuple):
    """A term that may have variables. Only what can compute a step number, such as a sum, is taken apart."""

    kind: TermKind
    text: str
    names: frozenset[str]
    """The variables and constants that occur in the term, at any depth."""
    operands: tuple["Term", ...] = ()
    """The terms that this one is made of. A difference is stored as a sum with a negation."""


class Comparison(NamedTuple):
    """A comparison of two terms, such as ``T < t``."""

    left: Term
    relation: str
    right: Term


class Range(NamedTuple):
    """The whole numbers from `low` to `high`. An end that is not known is infinite."""

    low: float = -math.inf
    high: float = math.inf

    @property
    def is_finite(self) -> bool:
        """Whether both ends are known."""
        return -math.inf < self.low and self.high < math.inf

    @property
    def is_exact(self) -> bool:
        """Whether the range is a single number."""
        return self.low == self.high


UpperBounds = Mapping[int, float]
"""An entry ``slope: offset`` says that a value is at most ``slope * t + offset`` in step ``t``."""


def make_number_term(number: int) -> Term:
    """Return the term for a whole number."""
    return Term("number", str(number), frozenset())


def read_term(ast: AST) -> Term:
    """Convert a term of clingo's syntax tree to a Term."""
    text = str(ast)
    names = find_names(text)
    if text in names:
        return Term("variable" if is_variable(text) else "constant", text, names)
    if re.fullmatch(r"-?\d+", text):
        return make_number_term(int(text))
    kind, operands = _split_term(ast) if len(text) <= _MAX_TERM_LENGTH else ("other", ())
    return Term(kind, text, names, operands)


def _split_term(ast: AST) -> tuple[TermKind, tuple[Term, ...]]:
    """Return the kind and the operands of a compound term."""
    match ast.ast_type:
        case ASTType.UnaryOperation if ast.operator_type == UnaryOperator.Minus:
            return "negation", (read_term(ast.argument),)
        case ASTType.Interval:
            return "interval", (read_term(ast.left), read_term(ast.right))
        case ASTType.Pool:
            return "pool", tuple(map(read_term, ast.arguments))
        case ASTType.BinaryOperation:
            operator, left, right = ast.operator_type, read_term(ast.left), read_term(ast.right)
            if operator == BinaryOperator.Minus:
                return "sum", (left, Term("negation", f"-{right.text}", right.names, (right,)))
            if operator == BinaryOperator.Plus:
                return "sum", (left, right)
            if operator == BinaryOperator.Multiplication:
                return "product", (left, right)
    return "other", ()


class Bounds:
    """The bounds on the values of terms that follow from a set of comparisons."""

    def __init__(
        self,
        parameter: str,
        first_step: int,
        comparisons: Sequence[Comparison],
        evaluate: Callable[[Term], int | None],
    ) -> None:
        """Store the comparisons, which are propagated when a bound is first needed.

        `parameter` is the name for the step, and `first_step` is its least value. `evaluate` returns the
        value of a term such as ``n+1``, where ``n`` is a ``#const``, or None if that is not one number.
        """
        self._parameter, self._first_step, self._evaluate = parameter, first_step, evaluate
        self._variable_bounds: dict[tuple[str, int], dict[int, float]] = {}
        """The key ``(V, 1)`` has the upper bounds of the variable V, and the key ``(V, -1)`` those of -V."""
        self._pending_comparisons = comparisons

    def find_offsets(self, term: Term) -> Range:
        """Return the range of ``term - t``. For ``T`` with ``t-2 <= T < t``, it is -2 to -1."""
        return self._find_range(term, slope=1)

    def find_values(self, term: Term) -> Range:
        """Return the range of the term, from bounds without ``t``. With ``0 < T < t``, ``T`` is 1 or more."""
        return self._find_range(term, slope=0)

    def find_greatest_offset(self, term: Term) -> float:
        """Return the most that ``term - t`` can be in any step in which the comparisons hold."""
        self._propagate()
        bounds = self._find_upper_bounds(term, 1).items()
        # With a slope of at most 1, bound - t never grows, so it is greatest in the first step.
        return min(
            (offset + (slope - 1) * self._first_step for slope, offset in bounds if slope <= 1),
            default=math.inf,
        )

    def is_tied_to_step(self, variable: str) -> bool:
        """Return whether a variable stays within a fixed distance of the step."""
        return self.find_offsets(Term("variable", variable, frozenset([variable]))).is_finite

    def find_slope(self, term: Term, time_names: frozenset[str]) -> int | None:
        """Return how much a term grows when each of the `time_names` grows by 1, or None if that varies.

        The `time_names` are the parameter and the variables that are tied to the step.
        """
        if term.names.isdisjoint(time_names):
            return 0
        if term.kind in ("constant", "variable"):
            return 1
        slopes = [
            slope for operand in term.operands if (slope := self.find_slope(operand, time_names)) is not None
        ]
        if term.kind == "other" or len(slopes) < len(term.operands):
            return None
        if term.kind == "sum":
            return sum(slopes)
        if term.kind == "negation":
            return -slopes[0]
        if term.kind == "product":
            factor = self.find_values(term.operands[slopes.index(0)]) if 0 in slopes else Range()
            return int(factor.low) * sum(slopes) if factor.is_exact else None
        # The term is an interval or a pool, whose members must all grow by the same amount.
        return slopes[0] if len(set(slopes)) == 1 else None

    def _find_range(self, term: Term, slope: int) -> Range:
        """Return the range of ``term - slope * t``."""
        low = -self._find_upper_bounds(term, -1).get(-slope, math.inf)
        return Range(low, self._find_upper_bounds(term, 1).get(slope, math.inf))

    def _find_upper_bounds(self, term: Term, sign: int) -> UpperBounds:
        """Return the upper bounds of ``sign * term``, where `sign` is 1 or -1."""
        if term.text == self._parameter:
            return {sign: 0}
        match term.kind:
            case "number":
                return {0: sign * int(term.text)}
            case "constant" | "other" if (number := self._evaluate(term)) is not None:
                return {0: sign * number}
            case "variable":
                self._propagate()
                return self._variable_bounds.get((term.text, sign), {})
            case "negation":
                return self._find_upper_bounds(term.operands[0], -sign)
            case "sum":
                return _add_bounds(*(self._find_upper_bounds(operand, sign) for operand in term.operands))
            case "interval":
                low, high = term.operands
                return self._find_upper_bounds(high if sign > 0 else low, sign)
            case "pool":
                members = [self._find_upper_bounds(operand, sign) for operand in term.operands]
                slopes = set(members[0]).intersection(*members)
                return {slope: max(member[slope] for member in members) for slope in slopes}
            case "product":
                factor, rest = self._split_product(term)
                if factor == 0:
                    return {0: 0}
                if factor:
                    bounds = self._find_upper_bounds(rest, sign if factor > 0 else -sign).items()
                    return {slope * abs(factor): offset * abs(factor) for slope, offset in bounds}
        return {}

    def _split_product(self, product: Term) -> tuple[int | None, Term]:
        """Return the factor that is a known number, if there is one, and the other factor."""
        for factor, other in (product.operands, product.operands[::-1]):
            if (values := self.find_values(factor)).is_exact:
                return int(values.low), other
        return None, product

    def _propagate(self) -> None:
        """Derive bounds for the variables, on first use. A chain of n comparisons needs at most n rounds."""
        comparisons, self._pending_comparisons = self._pending_comparisons, ()
        for _ in comparisons:
            before = {key: dict(bounds) for key, bounds in self._variable_bounds.items()}
            for smaller, gap, larger in _convert_to_inequalities(comparisons):
                self._constrain(smaller, 1, _add_bounds(self._find_upper_bounds(larger, 1), {0: -gap}))
                self._constrain(larger, -1, _add_bounds(self._find_upper_bounds(smaller, -1), {0: -gap}))
            if self._variable_bounds == before:
                break

    def _constrain(self, term: Term, sign: int, bounds: UpperBounds) -> None:
        """Record that ``sign * term`` is within `bounds`, and solve that for the variables in the term."""
        if term.kind == "variable" and term.text != "_":
            known = self._variable_bounds.setdefault((term.text, sign), {})
            for slope, offset in bounds.items():
                known[slope] = min(offset, known.get(slope, math.inf))
        elif term.text == self._parameter and sign < 0 and 0 in bounds:
            # A comparison such as t >= 3 means that the rule applies only from that step on.
            self._first_step = max(self._first_step, int(-bounds[0]))
        elif term.kind == "negation":
            self._constrain(term.operands[0], -sign, bounds)
        elif term.kind == "sum":
            for operand, other in (term.operands, term.operands[::-1]):
                self._constrain(operand, sign, _add_bounds(bounds, self._find_upper_bounds(other, -sign)))


def _convert_to_inequalities(comparisons: Iterable[Comparison]) -> Iterator[tuple[Term, int, Term]]:
    """Yield each comparison as inequalities of the form ``smaller + gap <= larger``. ``!=`` gives none."""
    for left, relation, right in comparisons:
        if relation in ("<", "<=", "="):
            yield left, 1 if relation == "<" else 0, right
        if relation in (">", ">=", "="):
            yield right, 1 if relation == ">" else 0, left


def _add_bounds(first: UpperBounds, second: UpperBounds) -> UpperBounds:
    """Return the upper bounds of a sum, given the upper bounds of its two operands."""
    total: dict[int, float] = {}
    for first_slope, first_offset in first.items():
        for second_slope, second_offset in second.items():
            if abs(slope := first_slope + second_slope) <= _MAX_SLOPE:
                total[slope] = min(first_offset + second_offset, total.get(slope, math.inf))
    return total
