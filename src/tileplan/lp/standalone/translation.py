"""Translate a single-shot program into an incremental one that has the same answer sets at each horizon.

Each rule's anchor is replaced by the step ``_t`` plus a number, as the schedule says. A comparison with the
horizon becomes a condition on ``_left(R, _t)``, which says that R more steps follow. So ``_left(0, _t)``
plays the part of ``query(t)``. With a delay of 1 for ``move/2``:

    { move(B, T) : block(B) } = 1 :- T = 0..n-1.            % before
    :- not home(n).

    { move(B, _t-1) : block(B) } = 1 :- _t-1 >= 0.          % after
    :- not home(_t), _left(0, _t).

Mostly only the last step differs from the others. If earlier ones do too, as with ``T < n-2``, the program
gets a *countdown*. It chooses the step after which just two steps are left, and then counts down to 0:

    { _left(2, _t) } :- _far(_t-1).     _far(_t) :- _far(_t-1), not _left(2, _t).     _far(0).
    _left(1, _t) :- _left(2, _t-1).

Each horizon allows just one such choice, so the number of answer sets stays the same.
"""

import math
from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from tileplan.lp.parser import find_names, rename
from tileplan.lp.selection import make_no_circuit_error
from tileplan.lp.standalone.normal_form import NormalForm
from tileplan.lp.standalone.parsing import derive_rules, format_rule
from tileplan.lp.standalone.schedule import Schedule
from tileplan.lp.standalone.timed_rules import CALCULATES_WITH_HORIZON, Reference, TimedRule
from tileplan.lp.statements import Predicate, Rule, format_atom

_MAX_COUNTDOWN = 8


class Translation(NamedTuple):
    """The incremental rules of a single-shot program."""

    rules: Sequence[Rule]
    horizon_offset: int
    """The horizon is the number of steps plus this."""
    first_horizon: int
    """The rules have the right answer sets from this horizon on, and none for a smaller horizon."""


def translate(
    form: NormalForm, rules: Sequence[Rule], chosen: Set[Predicate], prefix: str, is_last: str
) -> Translation:
    """Return the incremental form of some of the rules in `form`, or raise NoCircuit.

    `chosen` is the predicates that look like actions. `is_last` is the atom that is true in the last step.
    """
    static_rules = [rule for rule in rules if _is_static(rule, form)]
    timed_rules = [TimedRule(rule, form) for rule in rules if not _is_static(rule, form)]
    schedule = Schedule(timed_rules, chosen)
    writer = _RuleWriter(form, schedule, prefix)
    check_rules: list[tuple[Rule | None, str]] = [(rule.rule, writer.write(rule)) for rule in timed_rules]
    for predicate in sorted(writer.carried_summaries):
        _, arity = predicate
        now, before = (
            format_atom(predicate, arity - 1, time) for time in (form.parameter, f"{form.parameter}-1")
        )
        check_rules.append((None, format_rule(now, [before])))

    horizon_offset = schedule.start - schedule.overrun
    # The countdown cannot begin in step 0, so a plan needs at least one step more than the countdown has.
    first_horizon = max(0, schedule.least_horizon, horizon_offset + writer.countdown + 1)
    step_texts = list(writer.write_countdown(is_last, first_step=first_horizon - horizon_offset))
    base_texts = [f"{prefix}far(0)."] if writer.countdown else []
    new_rules = [
        *derive_rules(((None, text) for text in base_texts), "base"),
        *derive_rules(((None, text) for text in step_texts), "step", form.parameter),
        *derive_rules(check_rules, "check", form.parameter),
    ]
    return Translation([*static_rules, *new_rules], horizon_offset, first_horizon)


def _is_static(rule: Rule, form: NormalForm) -> bool:
    """Return whether a rule belongs in ``base``: it is the same for all horizons, and defines no time."""
    predicates = rule.head_predicates or rule.read_predicates
    has_time = not (predicates.isdisjoint(form.time_positions) and predicates.isdisjoint(form.summaries))
    return not has_time and not rule.mentions(form.horizon)


class _RuleWriter:
    """Writes the incremental rules, and notes what further rules they need."""

    def __init__(self, form: NormalForm, schedule: Schedule, prefix: str) -> None:
        self._form, self._schedule, self._prefix = form, schedule, prefix
        self.countdown = 0
        """The greatest R for which a rule reads ``_left(R, _t)``."""
        self.carried_summaries: set[Predicate] = set()
        """The summary predicates that may be derived before the last step, and so must be carried on."""

    def write(self, timed: TimedRule) -> str:
        """Return the text of the rule for the part ``check``."""
        rule, form, schedule = timed.rule, self._form, self._schedule
        summaries = rule.head_predicates & form.summaries
        if summaries and rule.is_choice:
            raise make_no_circuit_error(rule, "makes one choice for all times")
        if timed.is_final:
            step, conditions = schedule.overrun, [self._format_left(0)]
        else:
            step = schedule.get_step_offset(timed)
            conditions = self._write_horizon_conditions(timed, schedule.overrun - step)
            self.carried_summaries |= summaries
        anchor = schedule.start - step
        values = {
            Reference.ANCHOR: lambda distance: f"({form.parameter}{anchor + distance:+})",
            Reference.ZERO: lambda distance: f"({distance})",
            Reference.HORIZON: lambda distance: f"({form.horizon}{distance:+})",
        }
        replacements = {
            name: values[kind](distance) for name, (kind, distance) in timed.variable_times.items()
        }
        text = rename(format_rule(timed.head, [*timed.body, *conditions]), replacements)
        if form.horizon in find_names(text):
            raise make_no_circuit_error(rule, CALCULATES_WITH_HORIZON)
        return text

    def _write_horizon_conditions(self, rule: TimedRule, last_anchor: int) -> list[str]:
        """Return the literals that replace a rule's comparisons with the horizon.

        `last_anchor` is the rule's anchor in the last step, counted from the horizon.
        """

        def holds(steps_left: float) -> bool:
            return all(each.holds_at(last_anchor - steps_left) for each in rule.horizon_conditions)

        # With more steps left than this, every condition has the same result as with infinitely many.
        reach = max((last_anchor - each.distance for each in rule.horizon_conditions), default=-1)
        if reach > _MAX_COUNTDOWN:
            raise make_no_circuit_error(
                rule.rule, f"changes more than {_MAX_COUNTDOWN} steps before the horizon"
            )
        exceptions = [steps_left for steps_left in range(reach + 1) if holds(steps_left) != holds(math.inf)]
        self.countdown = max([self.countdown, *exceptions])
        atoms = list(map(self._format_left, exceptions))
        if holds(math.inf):
            return [f"not {atom}" for atom in atoms]
        return atoms if len(atoms) == 1 else [f"1 {{ {'; '.join(atoms)} }}"]

    def write_countdown(self, is_last: str, first_step: int) -> Iterator[str]:
        """Yield the rules for ``_left/2``, and a constraint against ending before `first_step`."""
        now, left = self._form.parameter, self._format_left
        yield f"{left(0)} :- {is_last}."
        if first_step > self.countdown + 1:
            yield f":- {left(0)}, {now} < {first_step}."
        if self.countdown:
            far, was_far = f"{self._prefix}far({now})", f"{self._prefix}far({now}-1)"
            yield f"{{ {left(self.countdown)} }} :- {was_far}."
            yield f"{far} :- {was_far}, not {left(self.countdown)}."
            for steps_left in range(1, self.countdown):
                yield f"{left(steps_left)} :- {left(steps_left + 1, lag=1)}."
            yield f":- {left(0)}, not {left(1, lag=1)}."
            yield f":- not {left(0)}, {left(1, lag=1)}."

    def _format_left(self, steps_left: int, lag: int = 0) -> str:
        return f"{self._prefix}left({steps_left},{self._form.parameter}-{lag})"
