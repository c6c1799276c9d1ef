"""Work out which arguments are times, and which steps each rule reads and defines.

A rule is *causal* if in each step it defines only atoms of that step, and reads none of a later step. A
program of causal rules means the same whether clingo grounds it step by step or all at once.

The analysis treats all predicates alike. It first finds each predicate's *time argument*, which is one
that is ``t`` plus the same number in all heads. It then bounds that argument in every atom that a rule reads,
and finds the rules that may not be causal. Where it cannot bound a time, it assumes the worst.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from tileplan.lp.dependencies import find_branching_predicates
from tileplan.lp.expressions import Bounds, Comparison, Range, Term, make_number_term
from tileplan.lp.parser import is_variable
from tileplan.lp.statements import Predicate, Rule, RuleAtom, Scope, find_defined, find_read, negate


class TimeArgument(NamedTuple):
    """The argument that holds a predicate's time. Step ``t`` defines the atoms whose time is ``t + offset``.

    For ``boom(C, t+2) :- lit(C, t).`` the position in ``boom/2`` is 1, and the offset is 2.
    """

    position: int
    offset: int


class AtomTime(NamedTuple):
    """The steps that one atom in a rule may belong to."""

    offsets: Range
    """The distances of those steps from the rule's own step. A step in the past has a negative distance."""
    is_at_start: bool
    """Whether the atom always belongs to step 0, or to a time before it."""

    @property
    def is_current(self) -> bool:
        """Whether the atom always belongs to the rule's own step."""
        return self.offsets == (0, 0)

    @property
    def is_earlier(self) -> bool:
        """Whether the atom always belongs to a step before the rule's own."""
        return self.offsets.high < 0


class Timing:
    """The result of the analysis, for all rules of one program."""

    def __init__(
        self,
        rules: Sequence[Rule],
        evaluate: Callable[[Term], int | None],
        find_argument_range: Callable[[Predicate, int], Range] | None = None,
    ) -> None:
        """Analyse the rules.

        `evaluate` is as in `Bounds`. `find_argument_range` returns the least and the greatest value of a
        predicate's argument. It is called only for predicates that no step defines.
        """
        self.rules = rules
        self._evaluate, self._find_argument_range = evaluate, find_argument_range
        self._bounds: dict[Scope, Bounds] = {}
        self._defined_in_steps = find_defined(rule for rule in rules if rule.parameter)
        self._read_by_definitions = find_read(rule for rule in rules if rule.heads)

        self.non_causal_rules: dict[Rule, str] = {}
        """The rules that are not shown to be causal, each with the reason in words for a message."""
        self.cumulative_constraints: set[Rule] = set()
        """The constraints such as ``:- 3 { p(T) }.``, which read all steps, and which no later step can mend.

        They count as causal, provided that each step is grounded in a call of its own.
        """
        self.static_rules = self._find_static_rules()
        """The rules in ``step`` or ``check`` that would mean the same in ``base``, such as a fact."""
        self.time_arguments = self._find_time_arguments()
        """The time argument of each predicate that has one."""
        self.atom_times = {
            atom: self._find_atom_time(rule, atom)
            for rule in rules
            for atom in rule.reads
            if atom.predicate in self.time_arguments
        }
        """For each atom with a time argument that a rule reads, the steps that it may belong to."""
        for rule in rules:
            check = self._check_step_rule if rule.parameter else self._check_base_rule
            if rule not in self.non_causal_rules and (reason := check(rule)):
                self.non_causal_rules[rule] = reason

    def get_bounds(self, rule: Rule, scope: Scope) -> Bounds:
        """Return what is known of the terms in one scope of a rule."""
        if scope not in self._bounds:
            scopes = [scope, rule.scope] if scope.outer else [scope]
            comparisons = [comparison for each in scopes for comparison in self._find_comparisons(each)]
            first_step = 1 if rule.part == "step" else 0
            self._bounds[scope] = Bounds(rule.parameter, first_step, comparisons, self._evaluate)
        return self._bounds[scope]

    def is_step_rule(self, rule: Rule) -> bool:
        """Return whether a rule is grounded anew for each step: it is in step or check, and is not static."""
        return bool(rule.parameter) and rule not in self.static_rules

    def get_timed_reads(self, rule: Rule) -> Iterator[tuple[RuleAtom, AtomTime]]:
        """Yield each atom with a time that a rule reads, together with the steps that it may belong to."""
        return ((atom, self.atom_times[atom]) for atom in rule.reads if atom in self.atom_times)

    def find_lookback(self, rules: Sequence[Rule]) -> dict[Predicate, float]:
        """Return how many steps back the rules may read each predicate. A read like ``p(0)`` is left out."""
        depths: dict[Predicate, float] = {}
        for rule in filter(self.is_step_rule, rules):
            for atom, (offsets, is_at_start) in self.get_timed_reads(rule):
                if offsets.low < 0 and (offsets.is_finite or not is_at_start):
                    depths[atom.predicate] = max(-offsets.low, depths.get(atom.predicate, 0))
        return depths

    def find_atoms_to_copy(self, rule: Rule) -> list[RuleAtom]:
        """Return the earlier atoms in aggregates and conditions that the grounder might define again.

        In ``p(t) :- q(t) : p(t-1).`` the grounder sees a possible loop, and to translate it puts ``p(t-1)``
        in the head of an auxiliary rule. But multi-shot solving forbids defining an earlier step's atom
        again, so the rule must read a copy, which is on no loop. An atom that may also be of this step cannot
        be copied, since the copies are made after the step.
        """
        mixed_names = self._find_names_with_mixed_times(rule)
        return [
            atom
            for atom, time in self._list_nested_reads(rule)
            if atom.name not in mixed_names and not atom.is_monotone
            if time.is_earlier or (time.is_at_start and atom.is_antecedent)
        ]

    def has_unbounded_variable_times(self) -> bool:
        """Return whether a rule with variables is not shown to be causal, or reads an unbounded time.

        Knowing the level's facts may then help: in ``lag(K), p(t-K)``, the facts of ``lag/1`` bound ``K``.
        """
        for rule in self.rules:
            is_bounded = rule not in self.non_causal_rules and all(
                time.offsets.is_finite or time.is_at_start for _, time in self.get_timed_reads(rule)
            )
            if not is_bounded and any(
                is_variable(name) for term in rule.iterate_terms() for name in term.names
            ):
                return True
        return False

    def _list_nested_reads(self, rule: Rule) -> list[tuple[RuleAtom, AtomTime]]:
        """Return the timed atoms in the rule's aggregates and conditions, if the rule may be on a loop."""
        if not rule.parameter or rule.head_predicates.isdisjoint(self._read_by_definitions):
            return []
        return [(atom, time) for atom, time in self.get_timed_reads(rule) if atom.is_nested]

    def _find_names_with_mixed_times(self, rule: Rule) -> set[str]:
        """Return the names of the nested atoms that may be of this step or another, such as ``p(t-1..t)``."""
        # The members of a pool, as in p(t; t-1), share a syntax tree and can only be renamed together.
        current_trees = {
            id(atom.ast)
            for atom in rule.reads
            if atom not in self.atom_times or self.atom_times[atom].is_current
        }
        return {
            atom.name
            for atom, time in self._list_nested_reads(rule)
            if not time.is_current
            if id(atom.ast) in current_trees or not (time.is_earlier or time.is_at_start)
        }

    def _find_comparisons(self, scope: Scope) -> Iterator[Comparison]:
        """Yield the scope's comparisons, and those that its atoms imply: ``lag(K)`` may imply ``K <= 3``."""
        yield from scope.comparisons
        for atom in scope.conditions:
            if self._find_argument_range and atom.predicate not in self._defined_in_steps:
                for position, term in enumerate(atom.arguments):
                    if (values := self._find_argument_range(atom.predicate, position)).is_finite:
                        yield Comparison(term, ">=", make_number_term(int(values.low)))
                        yield Comparison(term, "<=", make_number_term(int(values.high)))

    def _find_static_rules(self) -> set[Rule]:
        """Return the rules of ``step`` and ``check`` that can move to ``base``."""
        in_steps = [rule for rule in self.rules if rule.parameter]
        timeless = [
            rule
            for rule in in_steps
            if not rule.is_constraint_or_choice and not rule.mentions(rule.parameter)
        ]
        if not timeless:
            return set()
        changing = find_defined(set(in_steps).difference(timeless))
        branching = find_branching_predicates(self.rules)
        # A plan of cost 0 never grounds step(t), but it does ground base. So a rule can move from step(t) to
        # base only if no other part reads its head, or has that head in a choice.
        at_start = [rule for rule in self.rules if rule.part != "step"]
        read_at_start = find_read(at_start) | find_defined(rule for rule in at_start if rule.is_choice)
        return {
            rule
            for rule in timeless
            if rule.head_predicates.isdisjoint(branching)
            if rule.head_predicates.isdisjoint(changing) and rule.read_predicates.isdisjoint(changing)
            if rule.part != "step" or rule.head_predicates.isdisjoint(read_at_start)
        }

    def _find_time_arguments(self) -> dict[Predicate, TimeArgument]:
        """Return for each predicate an argument that is the step plus the same number in all its heads.

        A rule whose head has no such argument is added to `non_causal_rules`.
        """
        candidates: dict[Predicate, set[TimeArgument]] = {}
        for rule in filter(self.is_step_rule, self.rules):
            for head in rule.heads:
                bounds = self.get_bounds(rule, head.scope)
                in_this_head = {
                    TimeArgument(position, int(offsets.low))
                    for position, term in enumerate(head.arguments)
                    if (offsets := bounds.find_offsets(term)).is_exact
                }
                if common := in_this_head & candidates.get(head.predicate, in_this_head):
                    candidates[head.predicate] = candidates[negate(head.predicate)] = common
                else:
                    reason = f"defines {head.signature} at a time other than {rule.parameter}"
                    self.non_causal_rules[rule] = reason
        return {predicate: max(common) for predicate, common in candidates.items()}

    def _find_atom_time(self, rule: Rule, atom: RuleAtom) -> AtomTime:
        position, offset = self.time_arguments[atom.predicate]
        bounds, time = self.get_bounds(rule, atom.scope), atom.arguments[position]
        offsets = Range(bounds.find_offsets(time).low - offset, bounds.find_greatest_offset(time) - offset)
        return AtomTime(offsets, is_at_start=bounds.find_values(time).high <= offset)

    def _check_base_rule(self, rule: Rule) -> str | None:
        """Return why a rule in ``base`` may not be causal, or None if it is causal."""
        for head in rule.heads:
            if head.predicate in self.time_arguments and not self._find_atom_time(rule, head).is_at_start:
                return f"defines {head.signature} in base for a time that a step may define too"
        for atom, time in self.get_timed_reads(rule):
            if not time.is_at_start:
                return f"is in base and may look at {atom.signature} after the start"
        return None

    def _check_step_rule(self, rule: Rule) -> str | None:
        """Return why a rule in ``step`` or ``check`` may not be causal, or None if it is causal.

        A cumulative constraint is added to `cumulative_constraints`.
        """
        now = rule.parameter
        if later_atoms := [atom for atom, time in self.get_timed_reads(rule) if time.offsets.high > 0]:
            is_constraint = not rule.heads and not rule.is_choice
            is_monotone = all(
                atom.is_monotone or time.is_at_start for atom, time in self.get_timed_reads(rule)
            )
            if not is_constraint or not is_monotone or rule.mentions(now):
                return f"may look at {later_atoms[0].signature} at a time after {now}"
            self.cumulative_constraints.add(rule)
        mixed_names = self._find_names_with_mixed_times(rule)
        for atom, time in self._list_nested_reads(rule):
            if atom.is_antecedent and not time.is_current and atom.name in mixed_names:
                return f"has one condition on {atom.signature} both at {now} and before"
        return None
