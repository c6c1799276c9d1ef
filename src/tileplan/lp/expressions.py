"""The terms in a rule, and the bounds that the rule's comparisons put on their values.

In ``:- do(A, T), T >= t-2, T < t.`` the variable ``T`` lies from ``t-2`` to ``t-1``. This module finds such
bounds whatever their spelling, which is how tileplan knows the steps that a rule reads and defines.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from clingo.ast import AST, ASTType, BinaryOperator, UnaryOperator

from tileplan.lp.parser import is_variable, names_in

Kind = Literal["number", "constant", "variable", "sum", "negation", "product", "interval", "pool", "other"]

# The code below is recursive, so it does not look inside a term that is longer than this.
_LONGEST_TERM = 200
_STEEPEST_SLOPE = 2


class Term(NamedTuple):
    """A term that may have variables. Only arithmetic is taken apart, since only arithmetic gives a time."""

    kind: Kind
    text: str
    names: frozenset[str]
    """The variables and constants that occur in the term, at any depth."""
    operands: tuple["Term", ...] = ()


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
        return -math.inf < self.low and self.high < math.inf

    @property
    def is_exact(self) -> bool:
        return self.low == self.high


UpperBounds = Mapping[int, float]
"""An entry ``slope: offset`` says that a value is at most ``slope * t + offset`` in step ``t``."""


def number_term(number: int) -> Term:
    """Return the term for a whole number."""
    return Term("number", str(number), frozenset())


def read_term(ast: AST) -> Term:
    """Convert a term of clingo's syntax tree."""
    text = str(ast)
    names = names_in(text)
    if text in names:
        return Term("variable" if is_variable(text) else "constant", text, names)
    if re.fullmatch(r"-?\d+", text):
        return number_term(int(text))
    kind, operands = _split_term(ast) if len(text) <= _LONGEST_TERM else ("other", ())
    return Term(kind, text, names, operands)


def _split_term(ast: AST) -> tuple[Kind, tuple[Term, ...]]:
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
            if operator in (BinaryOperator.Plus, BinaryOperator.Multiplication):
                return "sum" if operator == BinaryOperator.Plus else "product", (left, right)
    return "other", ()


class Bounds:
    """What is known of the values of terms wherever some comparisons hold."""

    def __init__(
        self,
        parameter: str,
        first_step: int,
        comparisons: Sequence[Comparison],
        evaluate: Callable[[Term], int | None],
    ) -> None:
        """`parameter` names the step. `evaluate` returns the number for a term of constants, or None."""
        self._parameter, self._first_step, self._evaluate = parameter, first_step, evaluate
        # The key (V, 1) has the upper bounds of V, and the key (V, -1) those of -V.
        self._known: dict[tuple[str, int], dict[int, float]] = {}
        self._unused_comparisons = comparisons

    def offsets(self, term: Term) -> Range:
        """Return the range of ``term - t``, as far as the comparisons tie the term to the step."""
        return Range(-self._upper(term, -1).get(-1, math.inf), self._upper(term, 1).get(1, math.inf))

    def values(self, term: Term) -> Range:
        """Return the range of the term itself, as far as it is the same in every step."""
        return Range(-self._upper(term, -1).get(0, math.inf), self._upper(term, 1).get(0, math.inf))

    def greatest_offset(self, term: Term) -> float:
        """Return the most that ``term - t`` can be in any step in which the comparisons hold."""
        self._propagate()
        bounds = self._upper(term, 1).items()
        return min(
            (offset + (slope - 1) * self._first_step for slope, offset in bounds if slope <= 1),
            default=math.inf,
        )

    def follows_the_step(self, variable: str) -> bool:
        """Return whether a variable stays within a fixed distance of the step."""
        return self.offsets(Term("variable", variable, frozenset([variable]))).is_finite

    def slope(self, term: Term, moving: frozenset[str]) -> int | None:
        """Return how much a term grows when each name in `moving` grows by 1, or None if that varies."""
        if term.names.isdisjoint(moving):
            return 0
        if term.kind in ("constant", "variable"):
            return 1
        slopes = [slope for operand in term.operands if (slope := self.slope(operand, moving)) is not None]
        if term.kind == "other" or len(slopes) < len(term.operands):
            return None
        if term.kind == "sum":
            return sum(slopes)
        if term.kind == "negation":
            return -slopes[0]
        if term.kind == "product":
            factor = self.values(term.operands[slopes.index(0)]) if 0 in slopes else Range()
            return int(factor.low) * sum(slopes) if factor.is_exact else None
        return slopes[0] if len(set(slopes)) == 1 else None

    def _upper(self, term: Term, sign: int) -> UpperBounds:
        """Return the upper bounds of ``sign * term``."""
        if term.text == self._parameter:
            return {sign: 0}
        match term.kind:
            case "number":
                return {0: sign * int(term.text)}
            case "constant" | "other" if (number := self._evaluate(term)) is not None:
                return {0: sign * number}
            case "variable":
                self._propagate()
                return self._known.get((term.text, sign), {})
            case "negation":
                return self._upper(term.operands[0], -sign)
            case "sum":
                return _add(*(self._upper(operand, sign) for operand in term.operands))
            case "interval":
                return self._upper(term.operands[sign > 0], sign)
            case "pool":
                members = [self._upper(operand, sign) for operand in term.operands]
                slopes = set(members[0]).intersection(*members)
                return {slope: max(member[slope] for member in members) for slope in slopes}
            case "product":
                factor, rest = self._split_product(term)
                if factor == 0:
                    return {0: 0}
                if factor:
                    bounds = self._upper(rest, sign if factor > 0 else -sign).items()
                    return {slope * abs(factor): offset * abs(factor) for slope, offset in bounds}
        return {}

    def _split_product(self, product: Term) -> tuple[int | None, Term]:
        """Return the factor that is a known number, if there is one, and the other factor."""
        for factor, other in (product.operands, product.operands[::-1]):
            if (values := self.values(factor)).is_exact:
                return int(values.low), other
        return None, product

    def _propagate(self) -> None:
        """Derive bounds for the variables, on first use. A chain of n comparisons needs at most n rounds."""
        comparisons, self._unused_comparisons = self._unused_comparisons, ()
        for _ in comparisons:
            before = {key: dict(bounds) for key, bounds in self._known.items()}
            for smaller, gap, larger in _as_inequalities(comparisons):
                self._constrain(smaller, 1, _add(self._upper(larger, 1), {0: -gap}))
                self._constrain(larger, -1, _add(self._upper(smaller, -1), {0: -gap}))
            if self._known == before:
                break

    def _constrain(self, term: Term, sign: int, bounds: UpperBounds) -> None:
        """Record that ``sign * term`` is within `bounds`, and solve that for the variables in the term."""
        if term.kind == "variable" and term.text != "_":
            known = self._known.setdefault((term.text, sign), {})
            for slope, offset in bounds.items():
                known[slope] = min(offset, known.get(slope, math.inf))
        elif term.text == self._parameter and sign < 0 and 0 in bounds:
            self._first_step = max(self._first_step, int(-bounds[0]))
        elif term.kind == "negation":
            self._constrain(term.operands[0], -sign, bounds)
        elif term.kind == "sum":
            for operand, other in (term.operands, term.operands[::-1]):
                self._constrain(operand, sign, _add(bounds, self._upper(other, -sign)))


def _as_inequalities(comparisons: Iterable[Comparison]) -> Iterator[tuple[Term, int, Term]]:
    """Write each comparison as one or two of the form ``smaller + gap <= larger``."""
    for left, relation, right in comparisons:
        if relation in ("<", "<=", "="):
            yield left, int(relation == "<"), right
        if relation in (">", ">=", "="):
            yield right, int(relation == ">"), left


def _add(first: UpperBounds, second: UpperBounds) -> UpperBounds:
    total: dict[int, float] = {}
    for first_slope, first_offset in first.items():
        for second_slope, second_offset in second.items():
            if abs(slope := first_slope + second_slope) <= _STEEPEST_SLOPE:
                total[slope] = min(first_offset + second_offset, total.get(slope, math.inf))
    return total
