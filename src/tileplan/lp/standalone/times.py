"""Guess which arguments of a standalone program are times, and which constant is its horizon.

Arguments that share a variable somewhere belong to one group. In the rules

    time(1..n).
    { hop(2..3, T) } = 1 :- time(T).
    at(P+N, T) :- at(P, T-1), hop(N, T).

one group is the last argument of ``time/1``, ``hop/2`` and ``at/2``. In an incremental program, the times are
the groups that have the parameter of ``step`` or ``check``. In a single-shot program, they are the group that
looks most like times: it reaches a choice, it is shifted somewhere, as in ``T-1``, and most of the predicates
that depend on a choice have it. The horizon is what bounds that group from above, which is ``n`` here.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from tileplan.lp.dependencies import find_dependents, find_negation_loops, find_strong_components
from tileplan.lp.expressions import Term
from tileplan.lp.parser import is_variable
from tileplan.lp.standalone.parsing import ParsedProgram, derive_rules
from tileplan.lp.statements import Predicate, Rule, RuleAtom, find_defined, negate
from tileplan.lp.values import Evaluator

Argument = tuple[Predicate, int]
"""A predicate, and the position of one of its arguments."""


class Sum(NamedTuple):
    """A variable or a constant plus a number, such as ``T-1``. For a plain number, the name is empty."""

    name: str
    number: int


def read_sum(term: Term, evaluate: Evaluator) -> Sum | None:
    """Return the term as a name plus a number, or None if it has another form."""
    if term.kind == "number":
        return Sum("", int(term.text))
    if term.kind == "variable":
        return None if term.text == "_" else Sum(term.text, 0)
    if term.kind == "negation":
        operand = read_sum(term.operands[0], evaluate)
        return Sum("", -operand.number) if operand and not operand.name else None
    if term.kind == "sum":
        left, right = (read_sum(operand, evaluate) for operand in term.operands)
        if left and right and not (left.name and right.name):
            return Sum(left.name or right.name, left.number + right.number)
        return None
    if (value := evaluate(term)) is not None:
        return Sum("", value)
    return Sum(term.text, 0) if term.kind == "constant" else None


class Equations:
    """The equations between variables in a rule's body. With ``U = T+1``, the term ``U+1`` is ``T+2``."""

    def __init__(self, rule: Rule, evaluate: Evaluator) -> None:
        self._evaluate, self._parameter = evaluate, rule.parameter
        self._solutions: dict[str, Sum] = {}
        for left_term, relation, right_term in rule.scope.comparisons:
            if relation == "=":
                left, right = self.resolve_variable(left_term), self.resolve_variable(right_term)
                if left and right and left.name != right.name:
                    if left.name == rule.parameter:  # the parameter is the name that stays
                        left, right = right, left
                    self._solutions[left.name] = Sum(right.name, right.number - left.number)

    def resolve(self, term: Term) -> Sum | None:
        """Return the term as a sum. All variables that are tied by equations get the same name in it."""
        found = read_sum(term, self._evaluate)
        return found and self.solve(found)

    def solve(self, value: Sum) -> Sum:
        """Return the sum with the name that stands for all variables to which its own is tied."""
        while solution := self._solutions.get(value.name):
            value = Sum(solution.name, solution.number + value.number)
        return value

    def resolve_variable(self, term: Term) -> Sum | None:
        """Return what `resolve` does if its name is a variable or the rule's parameter, and else None."""
        found = self.resolve(term)
        varies = found and found.name and (is_variable(found.name) or found.name == self._parameter)
        return found if varies else None


class HorizonCandidates(NamedTuple):
    """The names that ``--horizon`` could be given, such as ``n`` or ``moves/1``."""

    constants: set[str]
    """The constants that bound the times, at a fixed distance."""
    others: set[str]
    """The facts that bound the times, and the constants in bounds such as ``n*m``."""


class _ArgumentGroup:
    """Arguments that are joined by variables, with the evidence that they are times."""

    def __init__(self) -> None:
        self.arguments: list[Argument] = []
        self.has_parameter = False
        self.is_shifted = False
        """Whether some rule has the group's variable with two different numbers added."""
        self.runs_backward = False
        """Whether some head has a smaller value than its body. That suggests a coordinate, not a time."""
        self.upper_bounds: list[tuple[Rule, Term]] = []


class ProgramTimes:
    """The arguments of a program that seem to be times, and what follows from them."""

    def __init__(self, program: ParsedProgram, is_incremental: bool, horizon: str | None = None) -> None:
        """Analyse the program. `horizon` is the constant for its horizon, if that is known already."""
        self._program, self._rules = program, [*program.rules, *program.shown_term_rules]
        self._equations = {rule: Equations(rule, program.evaluate) for rule in self._rules}
        self._choice_heads = find_defined(rule for rule in program.rules if rule.is_choice)
        groups = self._group_arguments()
        if is_incremental:
            self._groups = [group for group in groups if group.has_parameter]
        else:
            self._groups = self._choose_likeliest(groups, horizon)
        self.positions: dict[Predicate, list[int]] = {}
        """The positions of each predicate's times, in ascending order. Most predicates have one or none."""
        for predicate, position in sorted(each for group in self._groups for each in group.arguments):
            self.positions.setdefault(predicate, []).append(position)

    def find_horizon_candidates(self) -> HorizonCandidates:
        """Return the constants and the facts that bound the times of a single-shot program."""
        candidates = HorizonCandidates(set(), set())
        for group in self._groups:
            self._add_candidates(group, candidates)
        return candidates

    def find_chosen_predicates(self) -> set[Predicate]:
        """Return the predicates that a choice rule, a disjunction or a loop through negation chooses.

        A loop counts only if it lies within one time, and if it is not the usual way to write inertia:

            holds(F, T+1) :- holds(F, T), not -holds(F, T+1).
        """
        earlier_atoms, inertial = set[RuleAtom](), set[Predicate]()
        for rule in self._program.rules:
            for atom in rule.reads:
                if any(self._is_earlier(rule, atom, head) for head in rule.heads):
                    earlier_atoms.add(atom)
                    inertial |= {atom.predicate} & rule.head_predicates
        loops = find_negation_loops(self._program.rules, lambda atom: atom not in earlier_atoms)
        return self._choice_heads.union(*(loop for loop in loops if loop.isdisjoint(inertial)))

    def _is_earlier(self, rule: Rule, atom: RuleAtom, head: RuleAtom) -> bool:
        if atom.predicate not in self.positions or head.predicate not in self.positions:
            return False
        read, defined = (
            self._equations[rule].resolve(each.arguments[self.positions[each.predicate][-1]])
            for each in (atom, head)
        )
        return bool(read and defined and read.name == defined.name and read.number < defined.number)

    def _group_arguments(self) -> list[_ArgumentGroup]:
        """Return the connected components of the graph that links each argument to the variables in it."""
        links: dict[Hashable, list[Hashable]] = defaultdict(list)
        arguments = set[Argument]()

        def link(first: Hashable, second: Hashable) -> None:
            links[first].append(second)
            links[second].append(first)

        predicates = {atom.predicate for rule in self._rules for atom in (*rule.heads, *rule.reads)}
        predicates.update(self._program.facts)
        for rule in self._rules:
            for atom, position, value in self._list_variable_arguments(rule):
                arguments.add((atom.predicate, position))
                link((atom.predicate, position), (rule, value.name))
                if negate(atom.predicate) in predicates:  # p and -p exclude each other, time by time
                    arguments.add((negate(atom.predicate), position))
                    link((atom.predicate, position), (negate(atom.predicate), position))
        group_of: dict[Hashable, _ArgumentGroup] = {}
        groups = []
        for component in find_strong_components(links):
            groups.append(group := _ArgumentGroup())
            group_of.update(dict.fromkeys(component, group))
        for argument in arguments:
            group_of[argument].arguments.append(argument)
        for rule in self._rules:
            self._collect_evidence(rule, group_of)
        return groups

    def _list_variable_arguments(self, rule: Rule) -> Iterator[tuple[RuleAtom, int, Sum]]:
        """Yield each argument in a rule that is a variable plus a number."""
        for atom in (*rule.heads, *rule.reads):
            for position, term in enumerate(atom.arguments):
                if value := self._equations[rule].resolve_variable(term):
                    yield atom, position, value

    def _collect_evidence(self, rule: Rule, group_of: Mapping[Hashable, _ArgumentGroup]) -> None:
        """Record in the groups what one rule does with their variables."""
        equations = self._equations[rule]
        in_heads, in_body = defaultdict[str, set[int]](set), defaultdict[str, set[int]](set)
        for atom, _, value in self._list_variable_arguments(rule):
            (in_heads if atom in rule.heads else in_body)[value.name].add(value.number)
        for name in in_heads.keys() | in_body.keys():
            group = group_of[rule, name]
            group.has_parameter |= name == rule.parameter
            group.is_shifted |= len(in_heads[name] | in_body[name]) > 1
            group.runs_backward |= any(head < read for head in in_heads[name] for read in in_body[name])
        for atom in rule.heads:
            for position, term in enumerate(atom.arguments):
                if term.kind == "interval" and (atom.predicate, position) in group_of:
                    group_of[atom.predicate, position].upper_bounds.append((rule, term.operands[1]))
        for term, bound in _list_upper_bounds(rule):
            if (bounded := equations.resolve_variable(term)) and (rule, bounded.name) in group_of:
                group_of[rule, bounded.name].upper_bounds.append((rule, bound))

    def _choose_likeliest(
        self, groups: Sequence[_ArgumentGroup], horizon: str | None
    ) -> list[_ArgumentGroup]:
        """Return the group that looks most like times. A tie gives several groups, and no fit gives none."""
        rules = self._program.rules
        chosen = self._choice_heads.union(*find_negation_loops(rules))
        varying = find_dependents(chosen, rules)

        def rate(group: _ArgumentGroup) -> tuple[int, ...]:
            """Return a key that is greater for a likelier group. It is empty for an impossible one."""
            predicates = {predicate for predicate, _ in group.arguments}
            candidates = HorizonCandidates(set(), set())
            self._add_candidates(group, candidates)
            has_horizon = horizon in candidates.constants | candidates.others
            if not has_horizon and predicates.isdisjoint(chosen):
                return ()
            if not group.is_shifted:  # without a shift like T-1, any such group may be the time, so they tie
                return (has_horizon, False) if any(candidates) else ()
            return has_horizon, True, len(predicates & varying), not group.runs_backward

        ratings = {group: rate(group) for group in groups}
        best = max(ratings.values(), default=())
        return [group for group in groups if ratings[group] == best] if best else []

    def _add_candidates(self, group: _ArgumentGroup, candidates: HorizonCandidates) -> None:
        """Add the constants and the facts that bound one group."""
        for rule, bound in group.upper_bounds:
            self._add_bound(rule, bound, candidates, visited=frozenset())
        defined = find_defined(self._program.rules)
        for (name, arity), _ in group.arguments:
            if arity == 1 and len(self._program.facts.get((name, 1), ())) > 1 and (name, 1) not in defined:
                candidates.others.add(f"{name}/1")

    def _add_bound(self, rule: Rule, bound: Term, candidates: HorizonCandidates, visited: Set[Rule]) -> None:
        """Add the names in an upper bound. A variable or a derived constant is traced to its source."""
        value = read_sum(bound, evaluate=lambda _: None)
        if value is None:
            candidates.others.update(name for name in bound.names if not is_variable(name))
        elif not value.name:
            if len(rule.heads) == 1 and rule.heads[0].predicate[1] == 1 and not rule.reads:
                candidates.others.add(rule.heads[0].signature)  # the rule is like moves(15). or time(1..9).
        elif not is_variable(value.name):
            candidates.constants.add(self._trace_constant(value.name))
        else:
            for atom in rule.scope.conditions:
                if len(atom.arguments) == 1 and value.name in atom.arguments[0].names:
                    self._add_definitions(atom.predicate, candidates, visited | {rule})

    def _add_definitions(
        self, predicate: Predicate, candidates: HorizonCandidates, visited: Set[Rule]
    ) -> None:
        """Add the source of the value of a predicate such as ``moves/1``."""
        rules = self._program.list_definitions(predicate)
        if not rules:
            candidates.others.add("{}/{}".format(*predicate))
        elif len(rules) == 1 and rules[0] not in visited and not rules[0].is_choice:
            [term] = rules[0].heads[0].arguments
            if term.kind != "interval":
                self._add_bound(rules[0], term, candidates, visited)

    def _trace_constant(self, name: str) -> str:
        """Return the constant from which another is derived: ``n`` for ``#const last = n-1.``"""
        for _ in self._program.constants:  # a cyclic definition must not make this loop for ever
            if name not in self._program.constants:
                break
            [rule] = derive_rules([(None, f"value({self._program.constants[name]}).")])
            value = read_sum(rule.heads[0].arguments[0], evaluate=lambda _: None)
            if value is None or not value.name:
                break
            name = value.name
        return name


def _list_upper_bounds(rule: Rule) -> Iterator[tuple[Term, Term]]:
    """Yield each term that a rule bounds from above, with the bound.

    An inequality counts only in a rule with a head. In a constraint it is more likely to state a deadline.
    """
    scopes = dict.fromkeys([rule.scope, *(atom.scope for atom in rule.heads)])
    for left, relation, right in (comparison for scope in scopes for comparison in scope.comparisons):
        for term, other, upward in ((left, right, ("<", "<=")), (right, left, (">", ">="))):
            if relation == "=" and other.kind == "interval":
                yield term, other.operands[1]
            elif relation in upward and rule.heads and other.names:
                yield term, other
