"""Simulate a game that is only ASP with clingo's solver. A state is the sequence of steps so far."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import takewhile
from typing import TypeVar

from clingo import Symbol

from tileplan.errors import LimitError
from tileplan.lp.causal_part import causal_part
from tileplan.lp.program import Checkpoint, Program
from tileplan.lp.rewriting import rewrite
from tileplan.lp.skeleton import SKIPS
from tileplan.lp.statements import Predicate, defined_by, rules_of
from tileplan.lp.story import changes, highlights, worth_telling
from tileplan.lp.walk import Moment, Walk, moment_in_one_shot
from tileplan.model.game import ALREADY_WON, DIRECTIONS, Gist, Refused, Rules, Violation
from tileplan.model.source import SKIP, Source, Timeline

LONGEST_WAIT = 1000
_REMEMBERED_STATES = 2048

Value = TypeVar("Value")


class EncodedRules(Rules[Timeline]):
    """Only causal rules can refuse a move. Rules that are not causal are judged at the end of a plan."""

    def __init__(self, source: Source, terms: Mapping[str, str]) -> None:
        """`terms` has each action as it stands in ``do/2``."""
        self.source, self.terms = source, terms
        self._moments: dict[Timeline, Moment] = {}
        self._causal_moments: dict[Timeline, Moment] = {}
        self._waits: dict[Timeline, bool] = {}
        self._known_win: Timeline | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return EncodedRules, (self.source, self.terms)

    @property
    def actions(self) -> Sequence[str]:
        return tuple(self.terms)

    def source_at(self, state: Timeline) -> Source:
        return self.source._replace(history=state)

    @property
    def reads_budget(self) -> bool:
        return self.source.reads_budget

    def under_budget(self, budget: int) -> "EncodedRules":
        return EncodedRules(self.source._replace(horizon=budget), self.terms) if self.reads_budget else self

    def facts_at(self, _: Timeline) -> Sequence[str]:
        constants = (f"#const {name} = {value}" for name, value in self.source.level_constants)
        return (*constants, *self.source.facts)

    def may_hold(self, predicate: Predicate) -> bool:
        """Return whether a rule or a fact may define the predicate."""
        is_given = any(fact.startswith(predicate[0]) for fact in self.source.facts)
        return is_given or predicate in defined_by(rules_of(self.source.files))

    def moment(self, state: Timeline) -> Moment:
        """Return what is so if a plan ends in this state."""
        moment = self._causal_moment(state)
        if moment.fault or self._causal == self.source.untuned:
            return moment
        return _remembered(self._moments, state, partial(moment_in_one_shot, self.source.untuned))

    def won(self, state: Timeline) -> bool:
        return state == self._known_win or self.moment(state).won

    def begin(self, state: Timeline) -> tuple[Timeline, int]:
        after = self._add_skipped_steps(state)
        return after, len(after) - len(state)

    def moves(self, state: Timeline) -> Iterator[tuple[str, Timeline, int]]:
        for action in self.terms:
            with suppress(Refused):
                yield action, *self.move(state, action)

    def move(self, state: Timeline, action: str) -> tuple[Timeline, int]:
        if action not in self.terms:
            raise Refused(self.refusal(state, action))
        after = state
        # Where the rules leave a choice open, a state that can be a win may also go on.
        while not self._fault(after) and self._must_wait(after):
            after = self._wait(after, state)
        if not self._fault(after):
            after = self._add_skipped_steps((*after, self.terms[action]))
        if fault := self._fault(after):
            if self._causal_moment(state).won or self.won(state):
                fault = self.moment(state).fault or ALREADY_WON
            raise Refused(fault)
        return after, len(after) - len(state)

    def skip_ahead(self, state: Timeline, actions: Sequence[str]) -> tuple[Timeline, int]:
        terms = tuple(self.terms[action] for action in takewhile(self.terms.__contains__, actions))
        if not terms:
            return state, 0
        end = state + terms
        program = _replay(self.source.untuned, end)
        if program.wins_at_end_of_history():
            self._known_win = end
            return end, len(terms)
        if self._may_wait:  # a step that might have gone without an action must be looked at by itself
            return state, 0
        if program.encoding.is_one_shot:
            program = _replay(self._causal, end)
        self._walk.checkpoint = program.checkpoint
        count = max(0, program.legal_steps - len(state))
        return state + terms[:count], count

    def violation(self, state: Timeline) -> Violation | None:
        moment = self.moment(state)
        later = state[moment.fault_step :] if moment.fault_step else ()
        return Violation(moment.fault, sum(term != SKIP for term in later)) if moment.fault else None

    def written(self, state: Timeline, action: str, after: Timeline) -> str:
        is_upper_case = self.moment(after[: after.index(self.terms[action], len(state)) + 1]).is_upper_case
        return action.upper() if is_upper_case else action

    def story(self, state: Timeline, action: str, after: Timeline) -> str:
        return changes(self.told_fluents(state), self.told_fluents(after))

    def gist(self, state: Timeline, action: str, after: Timeline) -> Gist:
        events = highlights(self.told_fluents(state), self.told_fluents(after))
        return Gist(DIRECTIONS.get(action, action), events)

    def told_fluents(self, state: Timeline) -> list[Symbol]:
        """Return the part of the state that a player is told of."""
        moment = self.moment(state)
        return [*moment.fluents, *filter(worth_telling, moment.other_state)]

    def _causal_moment(self, state: Timeline) -> Moment:
        return _remembered(self._causal_moments, state, self._walk.moment)

    def _must_wait(self, state: Timeline) -> bool:
        return self._may_wait and _remembered(self._waits, state, self._walk.must_wait)

    def _fault(self, state: Timeline) -> str:
        return self._causal_moment(state).fault

    def _add_skipped_steps(self, state: Timeline) -> Timeline:
        """Add the steps that pay for the last action, up to the win or to one that is not possible."""
        after = state
        while not self._fault(after) and self._may_wait and not self.won(after) and self._must_wait(after):
            after = self._wait(after, state)
        return after

    def _wait(self, state: Timeline, since: Timeline) -> Timeline:
        if len(state) - len(since) >= LONGEST_WAIT:
            raise LimitError(
                f"an action costs more than the limit of {LONGEST_WAIT:,}: does skips(t) ever end?"
            )
        return (*state, SKIP)

    @cached_property
    def _may_wait(self) -> bool:
        return self.may_hold(SKIPS)

    @cached_property
    def _causal(self) -> Source:
        return causal_part(self.source.untuned)

    @cached_property
    def _walk(self) -> Walk:
        return Walk(self._causal)


def _remembered(cache: dict[Timeline, Value], state: Timeline, find: Callable[[Timeline], Value]) -> Value:
    """Return the cached value or find it. The cache is bounded, since each state is as long as its plan."""
    if state not in cache:
        if len(cache) >= _REMEMBERED_STATES:
            del cache[next(iter(cache))]
        cache[state] = find(state)
    return cache[state]


def _replay(source: Source, steps: Timeline) -> Program:
    """Return a program that has been grounded along the steps, for as long as they are legal."""
    source = source._replace(history=steps)
    program = Program(source, encoding=rewrite(source), checkpoint=Checkpoint())
    program.grow_to(0)
    return program
