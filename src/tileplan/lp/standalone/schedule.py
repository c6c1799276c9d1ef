"""Decide in which step each rule of a single-shot program is applied, and find the first and the last step.

In an incremental program, a rule defines atoms of its own step, and reads none of a later step. A single-shot
program has no steps, only times. The simplest schedule would put all atoms of time T into step T. But take

    { move(B, T) : block(B) } = 1 :- T = 0..n-1.
    moved(B, T+1) :- move(B, T).

The move would then be chosen one step before its effect, so it would be part of the state. That multiplies
the number of states. So each predicate has a *delay*, and its atoms of time T belong to step T plus the
delay. Here ``move/2`` gets the delay 1. Delays also allow some rules that read a later time.

Any delays give the same answer sets, as long as no rule reads a later step. The bounds on the steps must be
proven, however, since no rule is applied outside them.
"""

import math
from collections import defaultdict
from collections.abc import Sequence, Set

from tileplan.lp.dependencies import find_branching_predicates
from tileplan.lp.selection import make_no_circuit_error
from tileplan.lp.standalone.timed_rules import TimedRule
from tileplan.lp.statements import Predicate, RuleAtom, negate

MAX_OVERRUN = 8
"""A rule that may apply more than this many steps after the horizon is taken to have no last step."""


class Schedule:
    """The step of each rule, and the range of the steps. The constructor may raise NoCircuit."""

    def __init__(self, rules: Sequence[TimedRule], chosen: Set[Predicate]) -> None:
        """Schedule the rules. `chosen` is the predicates that look like actions."""
        self._rules = rules
        self._delays: dict[Predicate, int] = defaultdict(int)
        self._delay_heads()
        self._least_anchors = self._find_least_anchors()
        action_rules = [
            rule for rule in rules if rule.rule.head_predicates & chosen and rule.fixed_anchor is None
        ]
        self._delay_actions(action_rules)
        self._delay_helpers(chosen)

        first_steps = [
            *map(self._find_first_step, rules),
            *(self._find_first_step(each) - 1 for each in action_rules),
        ]
        self.start = int(min((step for step in first_steps if step < math.inf), default=0))
        """The step that becomes step 0. No rule applies before it, and no action is chosen in it."""
        fixed_steps = (
            rule.fixed_anchor + self.get_step_offset(rule) for rule in rules if rule.fixed_anchor is not None
        )
        self.least_horizon = max(fixed_steps, default=0)
        """The schedule holds only for horizons from this one on, since rules for fixed times must fit in."""
        self.overrun = self._find_overrun()
        """The number of steps after the horizon in which a rule may still affect the answer sets."""

    def get_step_offset(self, rule: TimedRule) -> int:
        """Return the distance from a rule's anchor to its step: that of its head, or of its latest atom."""
        return max(
            (self._get_atom_offset(rule, atom) for atom in rule.timed_heads or rule.timed_reads), default=0
        )

    def _get_atom_offset(self, rule: TimedRule, atom: RuleAtom) -> int:
        return rule.distances[atom] + self._delays[atom.predicate]

    def _find_lag(self, rule: TimedRule, atom: RuleAtom) -> int:
        """Return how many steps back a rule reads one of its atoms."""
        return self.get_step_offset(rule) - self._get_atom_offset(rule, atom)

    def _find_first_step(self, rule: TimedRule) -> float:
        return self._least_anchors[rule] + self.get_step_offset(rule)

    def _set_delay(self, predicate: Predicate, delay: int) -> None:
        # An atom and its classical negation exclude each other, so they must be in the same step.
        self._delays[predicate] = self._delays[negate(predicate)] = delay

    def _delay_heads(self) -> None:
        """Raise the delays until no rule reads a later step. This is the Bellman-Ford algorithm."""
        for _ in range(len(self._rules) + 1):
            has_changed = False
            for rule in self._rules:
                latest = max((self._get_atom_offset(rule, atom) for atom in rule.distances), default=0)
                for head in rule.timed_heads:
                    if self._get_atom_offset(rule, head) < latest:
                        self._set_delay(head.predicate, latest - rule.distances[head])
                        has_changed = True
            if not has_changed:
                return
        looks_ahead = (
            rule
            for rule in self._rules
            for head in rule.timed_heads
            if rule.distances[head] < max(rule.distances.values())
        )
        raise make_no_circuit_error(next(looks_ahead).rule, "makes an atom depend on later times")

    def _find_least_anchors(self) -> dict[TimedRule, float]:
        """Return each rule's least anchor, or infinity if it applies only near the horizon, or never."""
        least_times: dict[Predicate, float] = defaultdict(lambda: math.inf)
        anchors: dict[TimedRule, float] = dict.fromkeys(self._rules, math.inf)
        has_changed = True
        while has_changed:
            has_changed = False
            for rule in self._rules:
                required = (
                    least_times[atom.predicate] - rule.distances[atom] for atom in rule.required_reads
                )
                anchor = math.inf if rule.is_near_horizon else max([rule.least_anchor, *required])
                if anchor == -math.inf:
                    raise make_no_circuit_error(rule.rule, "has no first time")
                if anchor < anchors[rule]:
                    anchors[rule], has_changed = anchor, True
                    for head in rule.timed_heads:
                        time = anchor + rule.distances[head]
                        least_times[head.predicate] = min(least_times[head.predicate], time)
        return anchors

    def _delay_actions(self, action_rules: Sequence[TimedRule]) -> None:
        """Delay the actions that would be chosen in the same step in which the initial state is given."""
        fixed_steps = (self._find_first_step(rule) for rule in self._rules if rule.fixed_anchor is not None)
        initial_step = min(fixed_steps, default=math.inf)
        early = {
            head.predicate: self._delays[head.predicate] + 1
            for rule in action_rules
            if self._find_first_step(rule) == initial_step < math.inf
            for head in rule.timed_heads
        }
        for predicate, delay in early.items():
            self._set_delay(predicate, delay)
        self._delay_heads()

    def _delay_helpers(self, chosen: Set[Predicate]) -> None:
        """Delay the *helpers*, which only restate the state for the next step, so that they are not stored.

        An example is ``covered(B, T) :- on(_, B, T).`` if only the rules for the next move read it.
        """
        inertial = {
            atom.predicate
            for rule in self._rules
            for atom in rule.timed_reads
            if atom.predicate in rule.rule.head_predicates and self._find_lag(rule, atom) > 0
        }
        helpers = {head.predicate for rule in self._rules for head in rule.timed_heads} - inertial - chosen
        while True:
            excluded = set[Predicate]()
            for rule in self._rules:
                heads = rule.rule.head_predicates
                current = {atom.predicate for atom in rule.timed_reads if self._find_lag(rule, atom) == 0}
                reads_only_state = all(
                    atom.predicate in inertial | helpers and self._find_lag(rule, atom) == 0
                    for atom in rule.timed_reads
                )
                if not (heads and heads <= helpers):
                    excluded |= current | heads
                elif not reads_only_state or rule.fixed_anchor is not None or rule.is_near_horizon:
                    excluded |= heads
            excluded |= set(map(negate, excluded | inertial | chosen))
            if helpers.isdisjoint(excluded):
                break
            helpers -= excluded
        for predicate, delay in [(predicate, self._delays[predicate] + 1) for predicate in helpers]:
            self._set_delay(predicate, delay)

    def _find_overrun(self) -> int:
        """Return the last step, counted from the horizon, in which a rule may affect the answer sets.

        Constraints, choices and loops through negation count, and so do rules for summary predicates or with
        classical negation. Any other rule only derives atoms, which no rule of an earlier step can read.
        """
        earlier_atoms = {
            atom for rule in self._rules for atom in rule.timed_reads if self._find_lag(rule, atom) > 0
        }
        all_rules = [rule.rule for rule in self._rules]
        branching = find_branching_predicates(all_rules, lambda atom: atom not in earlier_atoms)
        overrun = 0
        for rule, anchor in self._find_greatest_anchors().items():
            if rule.rule.is_choice or not rule.timed_heads or rule.rule.head_predicates & branching:
                if anchor + self.get_step_offset(rule) > MAX_OVERRUN:
                    raise make_no_circuit_error(rule.rule, "may apply at times far beyond the horizon")
                overrun = int(max(overrun, anchor + self.get_step_offset(rule)))
        return overrun

    def _find_greatest_anchors(self) -> dict[TimedRule, float]:
        """Return the greatest anchor at which each rule may apply, counted from the horizon."""
        greatest_times: dict[Predicate, float] = defaultdict(lambda: -math.inf)
        anchors: dict[TimedRule, float] = dict.fromkeys(self._rules, -math.inf)
        has_changed = True
        while has_changed:
            has_changed = False
            for rule in self._rules:
                required = (
                    greatest_times[atom.predicate] - rule.distances[atom] for atom in rule.required_reads
                )
                anchor = self._limit_anchor(rule, min(required, default=math.inf))
                if anchor > anchors[rule]:
                    anchors[rule], has_changed = anchor, True
                    for head in rule.timed_heads:
                        time = anchor + rule.distances[head]
                        time = time if time <= MAX_OVERRUN else math.inf
                        greatest_times[head.predicate] = max(greatest_times[head.predicate], time)
        return anchors

    def _limit_anchor(self, rule: TimedRule, anchor: float) -> float:
        """Return the greatest anchor up to the given one that the rule's own comparisons allow."""
        if rule.is_final:
            return 0
        if rule.fixed_anchor is not None:
            anchor = min(anchor, -self.get_step_offset(rule))  # its step is at most `least_horizon`
        for relation, distance in rule.horizon_conditions:
            if relation in ("=", "<=", "<"):
                anchor = min(anchor, distance - (relation == "<"))
        while any(condition == ("!=", anchor) for condition in rule.horizon_conditions):
            anchor -= 1
        return anchor
