"""The rules of a game that is only ASP. clingo's solver plays them, and a state is the steps so far."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from tileplan.errors import LimitError
from tileplan.lp.judge import Judge
from tileplan.lp.parsing import statements_of
from tileplan.lp.statements import SKIPS, Predicate, defined_by
from tileplan.lp.story import changes, highlights
from tileplan.lp.walk import Moment, Walk
from tileplan.model.game import ALREADY_WON, DIRECTIONS, Gist, Refused, Rules
from tileplan.model.source import SKIP, Source, Timeline

LONGEST_WAIT = 1000


class EncodedRules(Rules[Timeline]):
    def __init__(self, source: Source, terms: Mapping[str, str]) -> None:
        """`terms` has each action as it stands in ``do/2``."""
        self.source, self.terms = source, terms
        self._walk: Walk | None = None
        self._moments: dict[Timeline, Moment] = {}
        self._waits: dict[Timeline, bool] = {}
        self._defined: set[Predicate] | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return EncodedRules, (self.source, self.terms)

    @property
    def actions(self) -> Sequence[str]:
        return tuple(self.terms)

    def source_at(self, state: Timeline) -> Source:
        return self.source._replace(history=state)

    def facts_at(self, _: Timeline) -> Sequence[str]:
        return self.source.facts

    def may_hold(self, predicate: Predicate) -> bool:
        if self._defined is None:
            self._defined = defined_by(statements_of(self.source.files))
        return predicate in self._defined or any(fact.startswith(predicate[0]) for fact in self.source.facts)

    def moment(self, state: Timeline) -> Moment:
        if state not in self._moments:
            self._moments[state] = self._walker().moment(state)
        return self._moments[state]

    def won(self, state: Timeline) -> bool:
        return self.moment(state).won

    def begin(self, state: Timeline) -> tuple[Timeline, int]:
        after = self._paid(state)
        return after, len(after) - len(state)

    def moves(self, state: Timeline) -> Iterator[tuple[str, Timeline, int]]:
        for action in self.terms:
            with suppress(Refused):
                yield action, *self.move(state, action)

    def move(self, state: Timeline, action: str) -> tuple[Timeline, int]:
        if action not in self.terms:
            raise Refused(self.refusal(state, action))
        # Where the rules leave a choice open, a state that can be a win may also go on.
        after = self._paid((*state, SKIP)) if self.won(state) and self._must_wait(state) else state
        if not self.moment(after).fault:
            after = self._paid((*after, self.terms[action]))
        if fault := self.moment(after).fault:
            raise Refused(ALREADY_WON if self.won(state) else fault)
        return after, len(after) - len(state)

    def wins_at_once(self, state: Timeline, actions: Sequence[str]) -> bool:
        terms = tuple(self.terms.get(action, SKIP) for action in actions)
        return SKIP not in terms and Judge(self.source_at(state)).hear(terms) is not None

    def shortfall(self, state: Timeline) -> str:
        return self.moment(state).fault or super().shortfall(state)

    def written(self, state: Timeline, action: str, after: Timeline) -> str:
        is_upper_case = self.moment(after[: after.index(self.terms[action], len(state)) + 1]).is_upper_case
        return action.upper() if is_upper_case else action

    def story(self, state: Timeline, action: str, after: Timeline) -> str:
        return changes(self.moment(state).fluents, self.moment(after).fluents)

    def gist(self, state: Timeline, action: str, after: Timeline) -> Gist:
        events = highlights(self.moment(state).fluents, self.moment(after).fluents)
        return Gist(DIRECTIONS.get(action, action), events)

    def _paid(self, state: Timeline) -> Timeline:
        """With the steps that pay for the last action, up to the win or to one that is not possible."""
        for _ in range(LONGEST_WAIT):
            if self.moment(state).fault or self.won(state) or not self._must_wait(state):
                return state
            state += (SKIP,)
        raise LimitError(f"an action costs more than the limit of {LONGEST_WAIT:,}: does skips(t) ever end?")

    def _must_wait(self, state: Timeline) -> bool:
        if state not in self._waits:
            self._waits[state] = self.may_hold(SKIPS) and self._walker().must_wait(state)
        return self._waits[state]

    def _walker(self) -> Walk:
        if self._walk is None:
            self._walk = Walk(self.source.untuned)
        return self._walk
