"""Turn time-invariant rules into a transition system: a start, a state, and one step.

A rule is time-invariant if it does the same in every step, so that one ground copy of it can be used for all
steps. This module learns the names of the skeleton's predicates only through `Roles`. It serves
standalone programs too, which have no skeleton.

In the rules of the start, ``t`` is replaced by 0. In those of the step, it is replaced by the number `now`.
If no rule looks more than one step back, `now` is 2, and time 1 stands for whichever state came before::

    won(t) :- holds(on(4), t).                      % before, in check(t)
    won(0) :- holds(on(4),0).                       % after, in the start
    won(2) :- holds(on(4),2).                       % after, in the step

A rule that compares the step with a small number is not time-invariant by itself. So the state gets a *step
counter*, which the rule reads instead. It stops counting once no such comparison can change any more::

    :- do(two, t), t < 3.                                       % before
    #false :- do(two,2); _Count < 3; _counter(_Count,2).        % after

    _counter(0,0).                                              % added to the start
    _counter(N+1,2) :- _counter(N,1), N < 3.                    % added to the step
    _counter(3,2) :- _counter(3,1).
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from tileplan.lp.expressions import MIRRORED, Term
from tileplan.lp.parser import is_variable, rename
from tileplan.lp.statements import ComparedTerms, Predicate, Rule, RuleAtom, Scope, format_atom
from tileplan.lp.timing import Timing

_MAX_LOOKBACK = 100
_MAX_COUNTED_STEP = 16
"""The step counter handles comparisons of the step with numbers up to this one."""

# These reasons continue the words "the circuit engine cannot run a rule that".
MAKES_A_CHOICE = "makes a choice other than the action"
DEPENDS_ON_STEP_NUMBER = "looks at the clock"


class Roles(NamedTuple):
    """The names of the predicates that a search sets or reads, such as "do" for `occurs`."""

    action: str
    """``action(A)`` says that ``A`` is an action."""
    occurs: str
    """``occurs(A, T)`` says that the search has chosen the action ``A`` for step ``T``."""
    acts: str
    """``acts(T)`` says that the step has exactly one action. Otherwise it has none."""
    goal: str
    """``goal(T)`` ends a plan, so it is false in all earlier steps."""
    distance: str | None
    """``distance(N, T)`` says that the goal is at least ``N`` steps away."""


class StatePredicate(NamedTuple):
    """A predicate that later steps read. The state has its atoms of the last `depth` steps.

    `position` and `offset` describe its time argument, as in a TimeArgument.
    """

    predicate: Predicate
    position: int
    offset: int
    depth: int

    def format_atom(self, step: int) -> str:
        """Return the predicate's atom for one step, with a variable for each other argument."""
        return format_atom(self.predicate, self.position, str(step + self.offset))


class RuleTexts(NamedTuple):
    """The rules of the start or of the step as text, with a number in place of the parameter."""

    definitions: list[str]
    constraints: list[str]

    def add(self, rule: Rule, head_and_body: Sequence[str]) -> None:
        """Add a rule to the list in which it belongs, given the new text of its head and body literals."""
        head, *body = head_and_body
        texts = self.definitions if rule.heads else self.constraints
        texts.append(f"{head} :- {'; '.join(body)}.")


class UncountedComparison(NamedTuple):
    """A comparison of the step with a number that may be too large for the step counter, as in ``t <= Last``.

    The transition system is right only if the comparison has the same result in all steps from `first_step`
    to the horizon. That depends on the level, so it is checked when the system is grounded.
    """

    rule: Rule
    rest_of_body: str
    """The rule's other body literals, which bind the variables of the comparison."""
    comparison: str
    time_names: Set[str]
    """The rule's parameter, and the variables that are tied to it."""
    first_step: int
    """The step at which the counter stops. The state cannot tell this step from any later one."""

    def format_violations(self, now: int, last_step: int) -> Iterator[str]:
        """Yield rule bodies that hold if the results in `first_step` and in `last_step` differ."""
        early, late = (
            _shift_comparison(self.comparison, self.time_names, self.rule.parameter, now, str(step))
            for step in (self.first_step, max(self.first_step, last_step))
        )
        yield f"{self.rest_of_body}; {early}; not {late}"
        yield f"{self.rest_of_body}; {late}; not {early}"


class TransitionSystem(NamedTuple):
    """The rules of the start and of one step, and the predicates that make up the state between steps.

    The start is step 0. Steps 1 to ``now - 1`` hold an arbitrary state, and the transition is step `now`.
    """

    start: RuleTexts
    step: RuleTexts
    now: int
    state: Sequence[StatePredicate]
    roles: Roles | None
    """The skeleton's predicates. A standalone program has none."""
    rules: Sequence[Rule]
    """The rules from which the system was made."""
    uncounted_comparisons: Sequence[UncountedComparison]
    prefix: str
    """The prefix for new names. No name in the rules begins with it."""


class RuleInvariance:
    """The analysis of whether one rule is time-invariant, or can be made so with the step counter.

    The analysis rests on the *slope* of each term, which is how much the term grows from one step to the
    next. The time of an atom must have slope 1, unless it stays at the start, and its other arguments must
    have slope 0. Terms that are compared must have the same slope.
    """

    def __init__(self, rule: Rule, timing: Timing, defined: Set[Predicate]) -> None:
        """Analyse the rule. `defined` is the predicates of all heads and facts, and no others can hold."""
        self.rule, self._timing, self._defined = rule, timing, defined
        self._time_names: dict[Scope, frozenset[str]] = {}
        self.step_comparisons: list[tuple[ComparedTerms, int | None]] = []
        """The rule's comparisons of the step with a number, each with the step from which it is constant.

        That step is None if it is unknown, or too late for the step counter.
        """
        self.unsupported_reason = self._find_unsupported_reason()
        """Why no transition system can have the rule, or None if one can."""

    def find_time_names(self, scope: Scope) -> frozenset[str]:
        """Return the parameter, and the variables in a scope that stay within a fixed distance of it."""
        if scope not in self._time_names:
            outer = self.find_time_names(scope.outer) if scope.outer else frozenset([self.rule.parameter])
            # Only a comparison can tie a variable to the step.
            compared = {name for left, _, right in scope.comparisons for name in left.names | right.names}
            local = compared - scope.outer.names if scope.outer else compared
            bounds = self._timing.get_bounds(self.rule, scope)
            tied = (name for name in local if is_variable(name) and bounds.is_tied_to_step(name))
            self._time_names[scope] = outer.union(tied)
        return self._time_names[scope]

    def _find_unsupported_reason(self) -> str | None:
        rule, timing = self.rule, self._timing
        if rule.is_directive:
            return "is not a plain rule"
        if rule in timing.non_causal_rules:
            return timing.non_causal_rules[rule]
        if not timing.is_step_rule(rule):
            return None
        if any(atom.predicate == (rule.parameter, 0) for atom in rule.reads):
            return f"has an atom with the name of its parameter, {rule.parameter}"
        for atom, (offsets, is_at_start) in timing.get_timed_reads(rule):
            if not (offsets.is_finite or is_at_start):
                return f"looks at {atom.signature} at a time that is no fixed distance from {rule.parameter}"
            if offsets.is_finite and offsets.low < -_MAX_LOOKBACK:
                return f"looks more than {_MAX_LOOKBACK} steps back"
        is_supported = (
            all(map(self._is_atom_invariant, (*rule.heads, *rule.reads)))
            and all(map(self._is_count_invariant, rule.counted_atoms))
            and all(map(self._check_comparison, rule.compared_terms))
        )
        return None if is_supported else DEPENDS_ON_STEP_NUMBER

    def _find_slope(self, term: Term, scope: Scope) -> int | None:
        return self._timing.get_bounds(self.rule, scope).find_slope(term, self.find_time_names(scope))

    def _find_argument_slopes(self, atom: RuleAtom) -> tuple[int | None, ...]:
        return tuple(self._find_slope(term, atom.scope) for term in atom.arguments)

    def _is_atom_invariant(self, atom: RuleAtom) -> bool:
        """Return whether an atom's time follows the step or stays at the start, and nothing else changes."""
        slopes = self._find_argument_slopes(atom)
        if atom.predicate not in self._defined:
            # The atom is always false, so any fixed slope will do. `not rain(1..t)` has none: it grows.
            return None not in slopes
        expected = [0] * len(atom.arguments)
        if time_argument := self._timing.time_arguments.get(atom.predicate):
            time = self._timing.atom_times.get(atom)  # A head has no entry, and is always of its own step.
            if time is None or time.offsets.is_finite:
                expected[time_argument.position] = 1
        return list(slopes) == expected

    def _is_count_invariant(self, atoms: Sequence[RuleAtom]) -> bool:
        """Return whether an aggregate has the same number of distinct atoms in every step.

        That is so if the atoms of each predicate have equal slopes. ``{ p(0); p(t-1) }`` has one atom in
        step 1, and two in later steps.
        """
        patterns = {(atom.predicate, self._find_argument_slopes(atom)) for atom in atoms}
        return len(patterns) == len({atom.predicate for atom in atoms})

    def _check_comparison(self, compared: ComparedTerms) -> bool:
        """Return whether a transition system can express the comparison of these terms.

        It can if they compare the same in all steps. A comparison of the step with a number is added to
        `step_comparisons`, and needs the step counter or becomes an UncountedComparison.
        """
        slopes = [self._find_slope(term, scope) for term, scope in compared.terms]
        if len(set(slopes)) == 1:
            return None not in slopes
        if compared.comparison is None or set(slopes) != {0, 1}:
            return False
        time, relation, number = compared.comparison
        if slopes == [0, 1]:
            time, relation, number = number, MIRRORED[relation], time
        scope = self.rule.scope
        bounds = self._timing.get_bounds(self.rule, scope)
        # t < 3 and t >= 3 no longer change from step 3 on, but t <= 3, t > 3, t = 3 and t != 3 from step 4.
        constant_from = bounds.find_values(number).high - bounds.find_offsets(time).low
        if relation not in ("<", ">="):
            constant_from += 1
        if constant_from <= _MAX_COUNTED_STEP + 1:
            self.step_comparisons.append((compared, int(constant_from)))
            return True
        self.step_comparisons.append((compared, None))
        # A variable that no atom binds, like X in 0 < X < t, is refused: it takes new values in every step.
        bound_names = {name for atom in scope.conditions for term in atom.arguments for name in term.names}
        unbound_names = (time.names | number.names) - bound_names - self.find_time_names(scope)
        return relation not in ("=", "!=") and not any(map(is_variable, unbound_names))


class _StepCounter(NamedTuple):
    """A part of the state that counts the steps up to `last_count`, and then stays there."""

    prefix: str
    now: int
    last_count: int

    @property
    def name(self) -> str:
        """The name of the counter's predicate, whose arguments are the count and the time."""
        return f"{self.prefix}counter"

    @property
    def is_needed(self) -> bool:
        """Whether the count varies. A counter that stops at 1 is at 1 in every step after the start."""
        return self.last_count > 1

    def make_step_rules(self) -> Iterator[str]:
        """Yield the rules that advance the counter by one step."""
        name, now, last = self.name, self.now, self.last_count
        yield f"{name}(N+1,{now}) :- {name}(N,{now - 1}), N < {last}."
        yield f"{name}({last},{now}) :- {name}({last},{now - 1})."

    def format_count(self) -> tuple[str, str]:
        """Return a term for the count in step `now`, and the body literal that binds it."""
        if not self.is_needed:
            return "1", "#true"
        variable = f"{self.prefix}Count"
        return variable, f"{self.name}({variable},{self.now})"


def make_transition_system(
    analyses: Sequence[RuleInvariance],
    timing: Timing,
    roles: Roles | None,
    assumed_literals: Mapping[Rule, str],
    constants: Mapping[str, str],
    prefix: str,
) -> TransitionSystem:
    """Return the transition system of the analysed rules, none of which may have an `unsupported_reason`.

    `assumed_literals` maps some rules to a body literal that is taken to be true, such as ``tuned``. New
    names begin with `prefix`.
    """
    rules = [analysis.rule for analysis in analyses]
    depths = timing.find_lookback(rules)
    if roles:
        depths.pop((roles.goal, 1), None)  # The goal is false in all earlier steps, so it needs no state.
    state = [
        StatePredicate(predicate, *timing.time_arguments[predicate], int(depth))
        for predicate, depth in depths.items()
    ]
    now = 1 + max((predicate.depth for predicate in state), default=1)
    counts = [count for analysis in analyses for _, count in analysis.step_comparisons if count is not None]
    counter = _StepCounter(prefix, now, last_count=max([1, *counts]))
    start = RuleTexts([f"#const {name} = {value}." for name, value in constants.items()], [])
    step = RuleTexts([], [])
    if counter.is_needed:
        state.append(StatePredicate((counter.name, 2), position=1, offset=0, depth=1))
        start.definitions.append(f"{counter.name}(0,0).")
        step.definitions.extend(counter.make_step_rules())
    uncounted: list[UncountedComparison] = []
    for analysis in analyses:
        rule = analysis.rule
        # An assumed literal is replaced and not removed, since `step_comparisons` has positions in the body.
        literals = [text if text != assumed_literals.get(rule) else "#true" for text in rule.head_and_body]
        if rule.part != "step" or not timing.is_step_rule(rule):
            start.add(rule, _replace_parameter(literals, rule.parameter, 0))
        if timing.is_step_rule(rule):
            uncounted += _add_step_rule(step, analysis, literals, counter)
    return TransitionSystem(start, step, now, state, roles, rules, uncounted, prefix)


def _add_step_rule(
    step: RuleTexts, analysis: RuleInvariance, head_and_body: Sequence[str], counter: _StepCounter
) -> list[UncountedComparison]:
    """Add a rule to the step, and return its comparisons that may change after the counter stops."""
    rule, now = analysis.rule, counter.now
    time_names = analysis.find_time_names(rule.scope)
    positions = sorted({1 + compared.body_position for compared, _ in analysis.step_comparisons})
    other_literals = [text for position, text in enumerate(head_and_body) if position not in positions]
    head, *rest = _replace_parameter(other_literals, rule.parameter, now)
    if not positions:
        step.add(rule, [head, *rest])
        return []
    count, binding = counter.format_count()
    comparisons = [
        _shift_comparison(head_and_body[position], time_names, rule.parameter, now, count)
        for position in positions
    ]
    step.add(rule, [head, *rest, *comparisons, binding])
    uncounted, rest_of_body = [], "; ".join(["#true", *rest])
    for compared, constant_from in analysis.step_comparisons:
        if constant_from is None and compared.comparison:
            left, relation, right = compared.comparison
            text = f"{left.text} {relation} {right.text}"
            uncounted.append(UncountedComparison(rule, rest_of_body, text, time_names, counter.last_count))
    return uncounted


def _replace_parameter(literals: Sequence[str], parameter: str, step: int) -> list[str]:
    """Return the literals with the number of a step in place of the parameter, if there is a parameter."""
    return [rename(text, {parameter: str(step)}) for text in literals] if parameter else list(literals)


def _shift_comparison(comparison: str, time_names: Set[str], parameter: str, now: int, step: str) -> str:
    """Rewrite a comparison in step `now`, so that it has the result that it would have in another step.

    If `now` is 2 and `step` is "5", then ``t < 3`` becomes ``5 < 3``. For a variable ``T`` that is tied to
    the step, ``T < 3`` becomes ``(T-2+5) < 3``.
    """
    return rename(comparison, {name: f"({name}-{now}+{step})" for name in time_names} | {parameter: step})
