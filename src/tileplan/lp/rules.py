"""Simulate a game that is only ASP with clingo's solver. A state is the sequence of steps so far."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import takewhile
from typing import TypeVar

from clingo import Symbol

from tileplan.errors import LimitError
from tileplan.lp.program import Checkpoint, Program
from tileplan.lp.rewriting import extract_causal_part, rewrite
from tileplan.lp.simulator import Simulator, StepState, moment_in_one_shot
from tileplan.lp.skeleton import SKIPS
from tileplan.lp.statements import Predicate, find_defined, parse_rules
from tileplan.lp.wording import changes, highlights, worth_telling
from tileplan.model.game import ALREADY_WON, DIRECTIONS, IllegalAction, MoveSummary, Rules, Task, Violation
from tileplan.model.source import SKIP, AspSource, History

LONGEST_WAIT = 1000
_REMEMBERED_STATES = 2048

Value = TypeVar("Value")


class AspRules(Rules[History]):
    """Only causal rules can refuse a move. Rules that are not causal are judged at the end of a plan."""

    def __init__(self, source: AspSource, terms: Mapping[str, str]) -> None:
        """`terms` has each action as it stands in ``do/2``."""
        self.source, self.terms = source, terms
        self._moments: dict[History, StepState] = {}
        self._causal_moments: dict[History, StepState] = {}
        self._waits: dict[History, bool] = {}
        self._known_win: History | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return AspRules, (self.source, self.terms)

    @property
    def actions(self) -> Sequence[str]:
        return tuple(self.terms)

    @property
    def reads_budget(self) -> bool:
        return self.source.reads_budget

    def replace_budget(self, budget: int) -> "AspRules":
        return AspRules(self.source._replace(horizon=budget), self.terms) if self.reads_budget else self

    def facts_at(self, _: History) -> Sequence[str]:
        constants = (f"#const {name} = {value}" for name, value in self.source.level_constants)
        return (*constants, *self.source.facts)

    def may_hold(self, predicate: Predicate) -> bool:
        """Return whether a rule or a fact may define the predicate."""
        is_given = any(fact.startswith(predicate[0]) for fact in self.source.facts)
        return is_given or predicate in find_defined(parse_rules(self.source.files))

    def moment(self, state: History) -> StepState:
        """Return what is so if a plan ends in this state."""
        moment = self._causal_moment(state)
        if moment.fault or self._causal == self.source.untuned:
            return moment
        return _remembered(self._moments, state, partial(moment_in_one_shot, self.source.untuned))

    def is_won(self, state: History) -> bool:
        return state == self._known_win or self.moment(state).won

    def advance_to_choice(self, state: History) -> tuple[History, int]:
        after = self._add_skipped_steps(state)
        return after, len(after) - len(state)

    def successors(self, state: History) -> Iterator[tuple[str, History, int]]:
        for action in self.terms:
            with suppress(IllegalAction):
                yield action, *self.apply(state, action)

    def apply(self, state: History, action: str) -> tuple[History, int]:
        if action not in self.terms:
            raise IllegalAction(self.explain_illegal(state, action))
        after = state
        # Where the rules leave a choice open, a state that can be a win may also go on.
        while not self._fault(after) and self._must_wait(after):
            after = self._wait(after, state)
        if not self._fault(after):
            after = self._add_skipped_steps((*after, self.terms[action]))
        if self._fault(after):
            has_won = self._causal_moment(state).won or self.is_won(state)
            broken = self.moment(state) if has_won else self._causal_moment(after)
            raise IllegalAction(broken.fault or ALREADY_WON, broken.fault_file)
        return after, len(after) - len(state)

    def skip_ahead(self, state: History, actions: Sequence[str]) -> tuple[History, int]:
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

    def find_violation(self, state: History) -> Violation | None:
        moment = self.moment(state)
        later = state[moment.fault_step :] if moment.fault_step else ()
        return Violation(moment.fault, sum(term != SKIP for term in later)) if moment.fault else None

    def format_action(self, state: History, action: str, after: History) -> str:
        is_upper_case = self.moment(after[: after.index(self.terms[action], len(state)) + 1]).is_upper_case
        return action.upper() if is_upper_case else action

    def describe_move(self, state: History, action: str, after: History) -> str:
        return changes(self.told_fluents(state), self.told_fluents(after))

    def summarize_move(self, state: History, action: str, after: History) -> MoveSummary:
        events = highlights(self.told_fluents(state), self.told_fluents(after))
        return MoveSummary(DIRECTIONS.get(action, action), events)

    def told_fluents(self, state: History) -> list[Symbol]:
        """Return the part of the state that a player is told of."""
        moment = self.moment(state)
        return [*moment.fluents, *filter(worth_telling, moment.other_state)]

    def _causal_moment(self, state: History) -> StepState:
        return _remembered(self._causal_moments, state, self._walk.moment)

    def _must_wait(self, state: History) -> bool:
        return self._may_wait and _remembered(self._waits, state, self._walk.must_wait)

    def _fault(self, state: History) -> str:
        return self._causal_moment(state).fault

    def _add_skipped_steps(self, state: History) -> History:
        """Add the steps that pay for the last action, up to the win or to one that is not possible."""
        after = state
        while not self._fault(after) and self._may_wait and not self.is_won(after) and self._must_wait(after):
            after = self._wait(after, state)
        return after

    def _wait(self, state: History, since: History) -> History:
        if len(state) - len(since) >= LONGEST_WAIT:
            raise LimitError(
                f"an action costs more than the limit of {LONGEST_WAIT:,}: does skips(t) ever end?"
            )
        return (*state, SKIP)

    @cached_property
    def _may_wait(self) -> bool:
        return self.may_hold(SKIPS)

    @cached_property
    def _causal(self) -> AspSource:
        return extract_causal_part(self.source.untuned)

    @cached_property
    def _walk(self) -> Simulator:
        return Simulator(self._causal)


def make_asp_source(task: Task) -> AspSource:
    """Return all the ASP of a task whose rules are AspRules. Its start is the history of the moves made."""
    assert isinstance(task.rules, AspRules)
    return task.rules.source._replace(history=task.start)


def _remembered(cache: dict[History, Value], state: History, find: Callable[[History], Value]) -> Value:
    """Return the cached value or find it. The cache is bounded, since each state is as long as its plan."""
    if state not in cache:
        if len(cache) >= _REMEMBERED_STATES:
            del cache[next(iter(cache))]
        cache[state] = find(state)
    return cache[state]


def _replay(source: AspSource, steps: History) -> Program:
    """Return a program that has been grounded along the steps, for as long as they are legal."""
    source = source._replace(history=steps)
    program = Program(source, encoding=rewrite(source), checkpoint=Checkpoint())
    program.grow_to(0)
    return program
