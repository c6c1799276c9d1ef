"""Describe a rule of a single-shot program by one time, its *anchor*, and the distances of its atoms from it.

The rule must be in normal form (see `normal_form`). In

    on(B, T+1) :- on(B, T), not moved(B, T), T = 0..n-1.

the anchor is ``T``. The head is at distance 1, and the two atoms of the body are at distance 0. The anchor is
at least 0, and at most the horizon minus 1.

A rule that asks only about the horizon or about summary predicates, such as a goal, is a *final rule*. Its
anchor is the horizon itself.
"""

import math
import operator
from collections.abc import Iterator
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

from tileplan.lp.expressions import MIRRORED, Bounds, Comparison, Term
from tileplan.lp.parser import is_variable
from tileplan.lp.selection import make_no_circuit_error
from tileplan.lp.standalone.normal_form import NormalForm
from tileplan.lp.standalone.times import Equations, Sum
from tileplan.lp.statements import Rule, RuleAtom

# These reasons continue the words "the circuit engine cannot run a rule that".
RELATES_DISTANT_TIMES = "relates times that are no fixed distance apart"
CALCULATES_WITH_HORIZON = "uses the horizon for more than to bound a time"

_OPERATORS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Reference(Enum):
    """What a time is measured from."""

    ANCHOR = auto()
    ZERO = auto()
    HORIZON = auto()


class Time(NamedTuple):
    """A time, as a distance from a reference."""

    reference: Reference
    distance: int


class HorizonCondition(NamedTuple):
    """A comparison of the anchor with the horizon plus a distance, such as ``T <= n-1``."""

    relation: str
    distance: int

    def holds_at(self, anchor_minus_horizon: float) -> bool:
        """Return whether the condition holds for an anchor at this distance from the horizon."""
        return bool(_OPERATORS[self.relation](anchor_minus_horizon, self.distance))


class TimedRule:
    """A rule with its anchor. The constructor raises NoCircuit if the rule has no single anchor."""

    def __init__(self, rule: Rule, form: NormalForm) -> None:
        self.rule, self._form = rule, form
        self._equations = Equations(rule, form.evaluate)
        self._fixed_variables = self._find_fixed_variables()
        timed_atoms = [atom for atom in (*rule.heads, *rule.reads) if atom.predicate in form.time_positions]
        times = {atom: time for atom in timed_atoms if (time := self._read_time(atom))}
        self._time_variables = {time.name for time in times.values()}
        reads_summary = not rule.read_predicates.isdisjoint(form.summaries)
        self._anchor = self._choose_anchor(times, reads_summary, has_window=len(times) < len(timed_atoms))
        self.is_final = self._anchor == form.horizon
        if reads_summary and not self.is_final:
            raise make_no_circuit_error(rule, "reads, at each time, an atom that depends on all times")

        self.distances: dict[RuleAtom, int] = {}
        """The greatest distance of each atom's time from the anchor. An atom at a fixed time is left out."""
        self._inexact_reads: set[RuleAtom] = set()
        """The atoms whose distance varies, as that of ``p(U)`` with ``U = T-2..T`` does."""
        for atom in timed_atoms:
            self._measure(atom, self._locate(times[atom]) if atom in times else None)
        names = (name for name in rule.scope.names if is_variable(name) or name == form.horizon)
        located = {name: self._locate(self._equations.solve(Sum(name, 0))) for name in names}
        self.variable_times = {name: each for name, each in located.items() if each}
        """The time that each of the rule's time variables, and the horizon, stands for."""

        self.least_anchor = -math.inf
        """The least value of the anchor that the comparisons allow."""
        self.horizon_conditions: list[HorizonCondition] = []
        self.head, *body = rule.head_and_body
        self.body = list(self._extract_conditions(body))
        """The texts of the body's literals, without the `horizon_conditions`."""

    @property
    def fixed_anchor(self) -> int | None:
        """The one number that the anchor can be, if the rule is about a fixed time, such as the start."""
        time = self._fixed_variables.get(self._anchor)
        return time.distance if time and time.reference is Reference.ZERO else None

    @property
    def is_near_horizon(self) -> bool:
        """Whether the rule applies only within a fixed distance of the horizon."""
        return self.is_final or not all(each.holds_at(-math.inf) for each in self.horizon_conditions)

    @property
    def timed_heads(self) -> list[RuleAtom]:
        """The atoms of the head that have a time."""
        return [atom for atom in self.rule.heads if atom in self.distances]

    @property
    def timed_reads(self) -> list[RuleAtom]:
        """The atoms that the rule reads within a fixed distance of its anchor."""
        return [atom for atom in self.rule.reads if atom in self.distances]

    @property
    def required_reads(self) -> list[RuleAtom]:
        """The atoms at an exact distance from the anchor without which the body cannot hold."""
        conditions = self.rule.scope.conditions
        return [atom for atom in conditions if atom in self.distances and atom not in self._inexact_reads]

    def _get_time_term(self, atom: RuleAtom) -> Term:
        position, *other_positions = self._form.time_positions[atom.predicate]
        if other_positions:
            raise make_no_circuit_error(self.rule, f"has {atom.signature} with more than one time")
        return atom.arguments[position]

    def _read_time(self, atom: RuleAtom) -> Sum | None:
        """Return an atom's time if it is a variable of the whole rule plus a number, and otherwise None."""
        term = self._get_time_term(atom)
        is_global = all(name in self.rule.scope.names for name in term.names if is_variable(name))
        return self._equations.resolve_variable(term) if is_global else None

    def _measure(self, atom: RuleAtom, time: Time | None) -> None:
        """Record the distance of an atom from the anchor, given its time if that is known exactly."""
        if time and time.reference is Reference.ANCHOR:
            self.distances[atom] = time.distance
        elif atom in self.rule.heads:
            raise make_no_circuit_error(self.rule, RELATES_DISTANT_TIMES)
        elif not time or time.reference is Reference.HORIZON:
            comparisons = [*self.rule.scope.comparisons, *(atom.scope.comparisons if atom.is_nested else ())]
            bounds = Bounds(self._anchor, 0, comparisons, self._form.evaluate)
            if not (distances := bounds.find_offsets(self._get_time_term(atom))).is_finite:
                raise make_no_circuit_error(self.rule, RELATES_DISTANT_TIMES)
            self.distances[atom] = int(distances.high)
            self._inexact_reads.add(atom)

    def _find_fixed_variables(self) -> dict[str, Time]:
        """Return the variables that an equation sets to a number, or to the horizon plus a number."""
        references = {"": Reference.ZERO, self._form.horizon: Reference.HORIZON}
        fixed: dict[str, Time] = {}
        for left, relation, right in self.rule.scope.comparisons:
            for variable_term, value_term in ((left, right), (right, left)) if relation == "=" else ():
                variable = self._equations.resolve_variable(variable_term)
                value = self._equations.resolve(value_term)
                if variable and value and value.name in references:
                    fixed.setdefault(
                        variable.name, Time(references[value.name], value.number - variable.number)
                    )
        return fixed

    def _choose_anchor(self, times: dict[RuleAtom, Sum], reads_summary: bool, has_window: bool) -> str:
        """Return the variable of the head's time, or else of a time that varies, or else the horizon.

        `has_window` says that some atom ranges over several times. It may be tied to a variable that no atom
        has as its time, such as ``T`` in ``:- T = 1..n, 2 { go(U) : U = T-2..T }.``
        """
        in_heads = [times[atom].name for atom in self.rule.heads if atom in times]
        candidates = [*times.values(), *(self._list_variables_compared_with_horizon() if has_window else ())]
        varying = [time.name for time in candidates if time.name not in self._fixed_variables]
        if in_heads or varying:
            return [*in_heads, *varying][0]
        if reads_summary or self.rule.mentions(self._form.horizon) or not times:
            return self._form.horizon
        return next(iter(times.values())).name

    def _list_variables_compared_with_horizon(self) -> Iterator[Sum]:
        for left, _, right in self.rule.scope.comparisons:
            for term, other in ((left, right), (right, left)):
                if self._form.horizon in other.names and (variable := self._equations.resolve_variable(term)):
                    yield variable

    def _locate_term(self, term: Term) -> Time | None:
        value = self._equations.resolve(term)
        return None if value is None else self._locate(value)

    def _locate(self, value: Sum) -> Time | None:
        """Return the time that a sum stands for, measured from the anchor where possible, or else None."""
        name, number = value
        if name == self._anchor:
            return Time(Reference.ANCHOR, number)
        if not name:
            return Time(Reference.ZERO, number)
        if name == self._form.horizon:
            return Time(Reference.HORIZON, number)
        fixed = self._fixed_variables.get(name)
        if fixed is None or (name not in self._time_variables and fixed.reference is Reference.ZERO):
            return None
        anchor = Time(Reference.HORIZON, 0) if self.is_final else self._fixed_variables.get(self._anchor)
        if anchor and anchor.reference is fixed.reference:
            return Time(Reference.ANCHOR, fixed.distance + number - anchor.distance)
        return Time(fixed.reference, fixed.distance + number)

    def _extract_conditions(self, body: list[str]) -> Iterator[str]:
        """Yield the body's literals, and record what its comparisons say about the anchor."""
        compared = (each for each in self.rule.compared_terms if each.comparison)
        comparisons_by_position = {
            position: [each.comparison for each in group if each.comparison]
            for position, group in groupby(compared, lambda each: each.body_position)
        }
        for position, literal in enumerate(body):
            comparisons = comparisons_by_position.get(position, [])
            is_negated_chain = len(comparisons) > 1 and literal.startswith("not ")
            names = {name for left, _, right in comparisons for name in left.names | right.names}
            if is_negated_chain or names.isdisjoint(self.variable_times):
                yield literal
                continue
            for comparison in comparisons:
                for each in self._split_interval(comparison):
                    yield from self._extract_condition(each)

    def _split_interval(self, comparison: Comparison) -> list[Comparison]:
        """Return ``T >= 0`` and ``T <= n`` for ``T = 0..n``. Any other comparison stays as it is."""
        left, relation, right = comparison
        term, interval = (right, left) if left.kind == "interval" else (left, right)
        if relation != "=" or interval.kind != "interval":
            return [comparison]
        low, high = interval.operands
        if not all(map(self._locate_term, (term, low, high))):
            return [comparison]
        return [Comparison(term, ">=", low), Comparison(term, "<=", high)]

    def _extract_condition(self, comparison: Comparison) -> Iterator[str]:
        """Record one comparison, and yield its text unless it is a horizon condition."""
        left_term, relation, right_term = comparison
        text = f"{left_term.text} {relation} {right_term.text}"
        left, right = self._locate_term(left_term), self._locate_term(right_term)
        if left is None or right is None:
            yield text
        elif left.reference is right.reference:
            if not _OPERATORS[relation](left.distance, right.distance):
                yield "#false"
        else:
            if right.reference is Reference.ANCHOR:
                left, relation, right = right, MIRRORED[relation], left
            distance = right.distance - left.distance
            if (left.reference, right.reference) == (Reference.ANCHOR, Reference.HORIZON):
                self.horizon_conditions.append(HorizonCondition(relation, distance))
                return
            if left.reference is Reference.ANCHOR and relation in ("=", ">=", ">"):
                self.least_anchor = max(self.least_anchor, distance + (relation == ">"))
            yield text
