"""Work out which arguments are times, and which steps each rule reads and defines.

A rule is *causal* if in each step it defines only atoms of that step, and reads none of a later step. A
program of causal rules means the same whether clingo grounds it step by step or all at once. This module
knows no predicate by name.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from tileplan.lp.dependencies import find_branching_predicates
from tileplan.lp.expressions import Bounds, Comparison, Range, Term, number_term
from tileplan.lp.parser import is_variable
from tileplan.lp.statements import Atom, Predicate, Rule, Scope, complement, find_defined, find_read


class TimeArgument(NamedTuple):
    """Where a predicate has its time. Step ``t`` defines the atoms whose time is ``t + offset``."""

    position: int
    offset: int


class Reading(NamedTuple):
    """The steps that one atom in a rule may belong to."""

    offsets: Range
    """Their distance from the rule's own step, which is negative for the past."""
    is_at_start: bool
    """Whether they are all step 0, or before it."""

    @property
    def is_current(self) -> bool:
        return self.offsets == (0, 0)

    @property
    def is_earlier(self) -> bool:
        return self.offsets.high < 0


class Timing:
    """The result of the analysis, for all rules of one program."""

    def __init__(
        self,
        rules: Sequence[Rule],
        evaluate: Callable[[Term], int | None],
        argument_range: Callable[[Predicate, int], Range] | None = None,
    ) -> None:
        """`evaluate` returns the number for a term of constants, or None.

        `argument_range` returns the numbers that an argument takes, in a predicate that no step defines.
        """
        self.rules = rules
        self._evaluate, self._argument_range = evaluate, argument_range
        self._bounds: dict[Scope, Bounds] = {}
        self._defined_in_steps = find_defined(rule for rule in rules if rule.parameter)
        self._read_by_definitions = find_read(rule for rule in rules if rule.heads)

        self.obstacles: dict[Rule, str] = {}
        """The rules that are not shown to be causal, each with what it does."""
        self.static_rules = self._find_static_rules()
        """The rules in a step that would mean the same in ``base``, such as a fact."""
        self.time_arguments = self._find_time_arguments()
        self.readings = {
            atom: self._find_reading(rule, atom)
            for rule in rules
            for atom in rule.reads
            if atom.predicate in self.time_arguments
        }
        self.cumulative_constraints: set[Rule] = set()
        """Constraints on all steps at once that stay broken once they are, such as ``:- 3 { p(T) }.``"""
        for rule in rules:
            self._record_obstacle(rule)

    def bounds(self, rule: Rule, scope: Scope) -> Bounds:
        """Return what is known of the terms in one scope of a rule."""
        if scope not in self._bounds:
            scopes = [scope, rule.scope] if scope.outer else [scope]
            comparisons = [comparison for each in scopes for comparison in self._comparisons(each)]
            first_step = int(rule.part == "step")
            self._bounds[scope] = Bounds(rule.parameter, first_step, comparisons, self._evaluate)
        return self._bounds[scope]

    def is_in_a_step(self, rule: Rule) -> bool:
        """Return whether a rule is grounded anew for each step."""
        return bool(rule.parameter) and rule not in self.static_rules

    def readings_of(self, rule: Rule) -> Iterator[tuple[Atom, Reading]]:
        """Yield the atoms with a time that a rule reads."""
        return ((atom, self.readings[atom]) for atom in rule.reads if atom in self.readings)

    def lookback(self, rules: Sequence[Rule]) -> dict[Predicate, float]:
        """Return each predicate that the rules read in earlier steps, and how many steps back they may go."""
        depths: dict[Predicate, float] = {}
        for rule in filter(self.is_in_a_step, rules):
            for atom, (offsets, is_at_start) in self.readings_of(rule):
                if offsets.low < 0 and (offsets.is_finite or not is_at_start):
                    depths[atom.predicate] = max(-offsets.low, depths.get(atom.predicate, 0))
        return depths

    def atoms_to_copy(self, rule: Rule) -> list[Atom]:
        """Return the earlier atoms in aggregates and conditions that the grounder might define again.

        In ``p(t) :- q(t) : p(t-1).`` the grounder sees a possible loop, and to translate it puts ``p(t-1)``
        in the head of an auxiliary rule. The rule must read a copy instead, which is on no loop. An atom
        that may also be of this step cannot be copied, since the copies are made after the step.
        """
        mixed = self._names_read_at_mixed_times(rule)
        return [
            atom
            for atom, reading in self._nested_readings(rule)
            if atom.predicate[0] not in mixed and not atom.is_monotone
            if reading.is_earlier or (reading.is_at_start and atom.is_antecedent)
        ]

    def _nested_readings(self, rule: Rule) -> list[tuple[Atom, Reading]]:
        may_be_on_a_loop = rule.parameter and rule.defines & self._read_by_definitions
        return [each for each in self.readings_of(rule) if each[0].is_nested] if may_be_on_a_loop else []

    def _names_read_at_mixed_times(self, rule: Rule) -> set[str]:
        """Return the names of the nested atoms that stand for atoms both of this step and of earlier ones."""
        nested = self._nested_readings(rule)
        # The members of a pool can only be renamed together.
        current = {
            id(atom.ast) for atom in rule.reads if atom not in self.readings or self.readings[atom].is_current
        }
        return {
            atom.predicate[0]
            for atom, reading in nested
            if not reading.is_current
            if id(atom.ast) in current or not (reading.is_earlier or reading.is_at_start)
        }

    def _comparisons(self, scope: Scope) -> Iterator[Comparison]:
        """Yield the scope's comparisons, and those that its atoms imply, as ``lag(K)`` may ``K <= 3``."""
        yield from scope.comparisons
        for atom in scope.conditions:
            if self._argument_range and atom.predicate not in self._defined_in_steps:
                for position, term in enumerate(atom.arguments):
                    if (values := self._argument_range(atom.predicate, position)).is_finite:
                        yield Comparison(term, ">=", number_term(int(values.low)))
                        yield Comparison(term, "<=", number_term(int(values.high)))

    def _find_static_rules(self) -> set[Rule]:
        """Return the rules of ``step`` and ``check`` that can move to ``base``."""
        in_steps = [rule for rule in self.rules if rule.parameter]
        timeless = [rule for rule in in_steps if not rule.restricts and not rule.mentions(rule.parameter)]
        if not timeless:
            return set()
        changing = find_defined(set(in_steps).difference(timeless))
        branching = find_branching_predicates(self.rules)
        # A plan of cost 0 has no rule of step, so no other part may read its head, or count it in a choice.
        at_start = [rule for rule in self.rules if rule.part != "step"]
        read_at_start = find_read(at_start) | find_defined(rule for rule in at_start if rule.is_choice)
        static = {
            rule
            for rule in timeless
            if rule.defines.isdisjoint(branching) and find_read([rule]).isdisjoint(changing)
            if rule.part != "step" or rule.defines.isdisjoint(read_at_start)
        }
        return {rule for rule in static if rule.defines.isdisjoint(changing)}

    def _find_time_arguments(self) -> dict[Predicate, TimeArgument]:
        """Return for each predicate an argument that is the step plus the same number in all its heads."""
        candidates: dict[Predicate, set[TimeArgument]] = {}
        for rule in filter(self.is_in_a_step, self.rules):
            for head in rule.heads:
                bounds = self.bounds(rule, head.scope)
                found = {
                    TimeArgument(position, int(offsets.low))
                    for position, term in enumerate(head.arguments)
                    if (offsets := bounds.offsets(term)).is_exact
                }
                if common := found & candidates.get(head.predicate, found):
                    candidates[head.predicate] = candidates[complement(head.predicate)] = common
                else:
                    self.obstacles[rule] = f"defines {head.signature} at a time other than {rule.parameter}"
        return {predicate: max(common) for predicate, common in candidates.items()}

    def _find_reading(self, rule: Rule, atom: Atom) -> Reading:
        position, offset = self.time_arguments[atom.predicate]
        bounds, time = self.bounds(rule, atom.scope), atom.arguments[position]
        offsets = Range(bounds.offsets(time).low - offset, bounds.greatest_offset(time) - offset)
        is_at_start = bounds.values(time).high <= offset
        return Reading(offsets, is_at_start)

    def _record_obstacle(self, rule: Rule) -> None:
        if rule in self.obstacles:
            return
        if obstacle := self._obstacle_in_a_step(rule) if rule.parameter else self._obstacle_in_base(rule):
            self.obstacles[rule] = obstacle

    def _obstacle_in_base(self, rule: Rule) -> str | None:
        for head in rule.heads:
            if head.predicate in self.time_arguments and not self._find_reading(rule, head).is_at_start:
                return f"defines {head.signature} in base for a time that a step may define too"
        for atom, reading in self.readings_of(rule):
            if not reading.is_at_start:
                return f"is in base and may look at {atom.signature} after the start"
        return None

    def _obstacle_in_a_step(self, rule: Rule) -> str | None:
        now = rule.parameter
        ahead = [atom for atom, reading in self.readings_of(rule) if reading.offsets.high > 0]
        if ahead:
            is_constraint = not rule.heads and not rule.is_choice
            is_monotone = all(atom.is_monotone or each.is_at_start for atom, each in self.readings_of(rule))
            if not is_constraint or not is_monotone or rule.mentions(now):
                return f"may look at {ahead[0].signature} at a time after {now}"
            self.cumulative_constraints.add(rule)
        mixed = self._names_read_at_mixed_times(rule)
        for atom, reading in self._nested_readings(rule):
            if atom.is_antecedent and not reading.is_current and atom.predicate[0] in mixed:
                return f"has one condition on {atom.signature} both at {now} and before"
        return None


def has_variable_times(timing: Timing) -> bool:
    """Return whether the ranges of variables might bound a time that the analysis has left open."""
    open_rules = [
        rule
        for rule in timing.rules
        if rule in timing.obstacles
        or any(not (each.offsets.is_finite or each.is_at_start) for _, each in timing.readings_of(rule))
    ]
    return any(is_variable(name) for rule in open_rules for term in rule.terms() for name in term.names)
