"""Turn rules whose steps are all alike into a transition system: a start, a state and one step.

A step is alike to the others if moving it in time, together with all that it reads, changes nothing else.
Then one ground copy of it serves for every step. This module knows no predicate by name.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from tileplan.lp.expressions import Comparison, Term
from tileplan.lp.parser import is_variable, rename
from tileplan.lp.statements import Atom, ComparedTerms, Predicate, Rule, Scope, write_atom
from tileplan.lp.timing import Timing

LONGEST_LOOKBACK = 100
LONGEST_COUNT = 16
"""A rule may compare the step with a number up to this one. The state then counts the first steps."""

CHOICE = "makes a choice other than the action"
CLOCK = "looks at the clock"
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


class Roles(NamedTuple):
    """The predicates through which a search drives the rules."""

    action: str
    """``action(A)`` says that ``A`` is an action."""
    occurs: str
    """``occurs(A, T)`` is the choice of the search."""
    acts: str
    """``acts(T)`` says that the step has exactly one action. Otherwise it has none."""
    goal: str
    """``goal(T)`` ends a plan, so it is false in all earlier steps."""
    distance: str | None
    """``distance(N, T)`` says that the goal is at least ``N`` steps away."""


class StatePredicate(NamedTuple):
    """A predicate that later steps read. The state has its atoms of the last `depth` steps."""

    predicate: Predicate
    position: int
    offset: int
    depth: int

    def atom(self, step: int) -> str:
        """Return the predicate's atom for one step, with a variable for each other argument."""
        return write_atom(self.predicate, self.position, str(step + self.offset))


class Part(NamedTuple):
    """Rules as text, with numbers in place of the step's parameter."""

    definitions: list[str]
    constraints: list[str]


class TimeLimit(NamedTuple):
    """A comparison such as ``t <= Last``. The steps are alike only if it is the same in all of them."""

    rule: Rule
    rest_of_body: str
    comparison: str
    moving: Set[str]
    first_step: int
    """The step counter stops here, so the state cannot tell this step from any later one."""

    def violations(self, now: int, last_step: int) -> Iterator[str]:
        """Yield bodies that hold if the comparison differs between the first step and the last."""
        early, late = (
            _shift(self.comparison, self.moving, self.rule.parameter, now, str(step))
            for step in (self.first_step, max(self.first_step, last_step))
        )
        yield f"{self.rest_of_body}; {early}; not {late}"
        yield f"{self.rest_of_body}; {late}; not {early}"


class TransitionSystem(NamedTuple):
    """The start is step 0. Steps 1 to ``now - 1`` hold any state, and the transition is step `now`."""

    start: Part
    step: Part
    now: int
    state: Sequence[StatePredicate]
    roles: Roles
    rules: Sequence[Rule]
    """The rules from which the system was made."""
    time_limits: Sequence[TimeLimit]
    prefix: str
    """The prefix for new names. No name in the rules begins with it."""


class RuleInStep:
    """What one rule does that may differ from step to step."""

    def __init__(self, rule: Rule, timing: Timing, defined: Set[Predicate]) -> None:
        """Predicates that are not `defined`, by a rule or by a fact, are false at any time."""
        self.rule, self._timing, self._defined = rule, timing, defined
        self._moving: dict[Scope, frozenset[str]] = {}
        self.clock_tests: list[tuple[ComparedTerms, int | None]] = []
        """The rule's comparisons of t with a number, each with the step from which it is constant."""
        self.irregularity = self._find_irregularity()
        """What the rule does that no transition system can, if anything."""

    def moving_names(self, scope: Scope) -> frozenset[str]:
        """Return the parameter, and the variables in a scope that move with it."""
        if scope not in self._moving:
            outer = self.moving_names(scope.outer) if scope.outer else frozenset([self.rule.parameter])
            # Only a comparison can tie a variable to the step.
            compared = {name for left, _, right in scope.comparisons for name in left.names | right.names}
            own = compared - scope.outer.names if scope.outer else compared
            bounds = self._timing.bounds(self.rule, scope)
            self._moving[scope] = outer.union(filter(bounds.follows_the_step, filter(is_variable, own)))
        return self._moving[scope]

    def _slope(self, term: Term, scope: Scope) -> int | None:
        return self._timing.bounds(self.rule, scope).slope(term, self.moving_names(scope))

    def _find_irregularity(self) -> str | None:
        rule, timing = self.rule, self._timing
        if rule.is_directive:
            return "is not a plain rule"
        if rule.is_choice:
            return CHOICE
        if rule in timing.obstacles or not timing.is_in_a_step(rule):
            return timing.obstacles.get(rule)
        if any(atom.predicate == (rule.parameter, 0) for atom in rule.reads):
            return f"has an atom with the name of its parameter, {rule.parameter}"
        for atom, (offsets, is_at_start) in timing.readings_of(rule):
            if not (offsets.is_finite or is_at_start):
                return f"looks at {atom.signature} at a time that is no fixed distance from {rule.parameter}"
            if offsets.is_finite and offsets.low < -LONGEST_LOOKBACK:
                return f"looks more than {LONGEST_LOOKBACK} steps back"
        is_alike = all(map(self._moves_with_the_step, (*rule.heads, *rule.reads)))
        is_alike = is_alike and all(map(self._counts_alike, rule.counted))
        return None if is_alike and all(map(self._compares_alike, rule.compared)) else CLOCK

    def _moves_with_the_step(self, atom: Atom) -> bool:
        """Return whether an atom's time moves with the step or stays at the start, and all else stays."""
        slopes = self._slopes_of(atom)
        if atom.predicate not in self._defined:
            # The atom is always false, but `not rain(1..t)` stands for more atoms in each step.
            return None not in slopes
        expected = [0] * len(atom.arguments)
        if time := self._timing.time_arguments.get(atom.predicate):
            reading = self._timing.readings.get(atom)
            expected[time.position] = int(reading is None or reading.offsets.is_finite)
        return list(slopes) == expected

    def _slopes_of(self, atom: Atom) -> tuple[int | None, ...]:
        return tuple(self._slope(term, atom.scope) for term in atom.arguments)

    def _counts_alike(self, atoms: Sequence[Atom]) -> bool:
        """Return whether an aggregate has as many atoms in every step. ``{ p(0); p(t-1) }`` does not."""
        kinds = {(atom.predicate, self._slopes_of(atom)) for atom in atoms}
        return len(kinds) == len(dict(kinds))

    def _compares_alike(self, compared: ComparedTerms) -> bool:
        """Return whether terms compare alike in all steps, or a step counter can tell how they do.

        In the second case, the comparison is added to `clock_tests`.
        """
        slopes = [self._slope(term, scope) for term, scope in compared.terms]
        if len(set(slopes)) == 1:
            return slopes[0] is not None
        if compared.comparison is None or set(slopes) != {0, 1}:
            return False
        left, relation, right = compared.comparison
        test = compared.comparison if slopes[0] else Comparison(right, _MIRRORED[relation], left)
        bounds = self._timing.bounds(self.rule, self.rule.scope)
        constant_from = (
            bounds.values(test.right).high
            - bounds.offsets(test.left).low
            + (test.relation not in (">=", "<"))
        )
        if constant_from <= LONGEST_COUNT + 1:
            self.clock_tests.append((compared, int(constant_from)))
            return True
        self.clock_tests.append((compared, None))
        # A variable that only comparisons bind, as in 0 < X < t, would take every value up to the horizon.
        bound = {
            name for atom in self.rule.scope.conditions for term in atom.arguments for name in term.names
        }
        unbound = (
            set(filter(is_variable, left.names | right.names)) - bound - self.moving_names(self.rule.scope)
        )
        return relation not in ("=", "!=") and not unbound


def make_transition_system(
    rules: Sequence[RuleInStep],
    timing: Timing,
    roles: Roles,
    assumed: Mapping[Rule, str],
    constants: Mapping[str, str],
    prefix: str,
) -> TransitionSystem:
    """Write out rules that have no irregularity.

    `assumed` has, for some rules, a body literal to leave out. New names begin with `prefix`.
    """
    depths = timing.lookback([each.rule for each in rules])
    depths.pop((roles.goal, 1), None)
    state = [
        StatePredicate(predicate, *timing.time_arguments[predicate], int(depth))
        for predicate, depth in depths.items()
    ]
    now = 1 + max((each.depth for each in state), default=1)
    last_count = max(
        [1, *(constant_from for each in rules for _, constant_from in each.clock_tests if constant_from)]
    )
    start = Part([f"#const {name} = {value}." for name, value in constants.items()], [])
    step, time_limits = Part([], []), list[TimeLimit]()
    clock = _Clock(prefix, now, last_count)
    if last_count > 1:
        state.append(StatePredicate((clock.predicate, 2), position=1, offset=0, depth=1))
        start.definitions.append(f"{clock.predicate}(0,0).")
        step.definitions.extend(clock.rules())
    for each in rules:
        rule = each.rule
        # An assumed literal becomes #true, because `clock_tests` finds literals by their position.
        pieces = [piece if piece != assumed.get(rule) else "#true" for piece in rule.pieces]
        if rule.part != "step" or not timing.is_in_a_step(rule):
            _add_rule(start, rule, _at_step(pieces, rule.parameter, 0))
        if timing.is_in_a_step(rule):
            time_limits += _add_step_rule(step, each, pieces, clock)
    made_from = [each.rule for each in rules]
    return TransitionSystem(start, step, now, state, roles, made_from, time_limits, prefix)


class _Clock(NamedTuple):
    """A part of the state that counts the steps up to `last_count`, and then stays there."""

    prefix: str
    now: int
    last_count: int

    @property
    def predicate(self) -> str:
        return f"{self.prefix}clock"

    def rules(self) -> Iterator[str]:
        """Yield the rules of one step."""
        clock, now, last = self.predicate, self.now, self.last_count
        yield f"{clock}(N+1,{now}) :- {clock}(N,{now - 1}), N < {last}."
        yield f"{clock}({last},{now}) :- {clock}({last},{now - 1})."

    def read(self) -> tuple[str, str]:
        """Return a term for the count, and the literal that binds it."""
        variable = f"{self.prefix}Count"
        return (
            (variable, f"{self.predicate}({variable},{self.now})") if self.last_count > 1 else ("1", "#true")
        )


def _add_step_rule(step: Part, in_step: RuleInStep, pieces: Sequence[str], clock: _Clock) -> list[TimeLimit]:
    """Add a rule to the step, and return its comparisons that may change after the counter stops."""
    rule, now = in_step.rule, clock.now
    moving, (count, binding) = in_step.moving_names(rule.scope), clock.read()
    places = sorted({1 + test.place_in_body for test, _ in in_step.clock_tests})
    head, *rest = _at_step(
        [piece for place, piece in enumerate(pieces) if place not in places], rule.parameter, now
    )
    tests = [_shift(pieces[place], moving, rule.parameter, now, count) for place in places]
    _add_rule(step, rule, [head, *rest, *tests, binding] if tests else [head, *rest])
    open_tests = (test.comparison for test, constant_from in in_step.clock_tests if constant_from is None)
    return [
        TimeLimit(
            rule,
            "; ".join(["#true", *rest]),
            f"{left.text} {relation} {right.text}",
            moving,
            clock.last_count,
        )
        for left, relation, right in filter(None, open_tests)
    ]


def _add_rule(part: Part, rule: Rule, pieces: Sequence[str]) -> None:
    head, *body = pieces
    (part.definitions if rule.heads else part.constraints).append(f"{head} :- {'; '.join(body)}.")


def _at_step(pieces: Sequence[str], parameter: str, step: int) -> list[str]:
    return [rename(piece, {parameter: str(step)}) for piece in pieces] if parameter else list(pieces)


def _shift(comparison: str, moving: Set[str], parameter: str, now: int, clock: str) -> str:
    """Rewrite a comparison in step `now`, so that it comes out as it would in the step `clock`."""
    return rename(comparison, {name: f"({name}-{now}+{clock})" for name in moving} | {parameter: clock})
