"""Implement the `Rules` interface with clingo's solver, for a game that has no Python rules.

A state is the whole history of steps so far, because a user's rules may read any earlier step.
`add_fluent_notes` uses these rules to list the fluents along a plan, for ``tileplan show --fluents``.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import takewhile
from typing import TypeVar

from tileplan.errors import LimitError, UsageError
from tileplan.lp.checkpoints import ReplayProgram
from tileplan.lp.move_wording import PlayedMove
from tileplan.lp.program import map_terms_to_actions
from tileplan.lp.rewriting import extract_causal_part
from tileplan.lp.simulator import Simulator, StepState, compute_final_state
from tileplan.lp.skeleton import SKIPS
from tileplan.lp.statements import Predicate, find_defined, parse_rules
from tileplan.lp.wording import FLUENTS_LABEL
from tileplan.model.game import ALREADY_WON, INFINITE_COST, IllegalAction, MoveSummary, Rules, Task, Violation
from tileplan.model.replay import play_actions
from tileplan.model.scene import PlanFrames
from tileplan.model.source import SKIP, AspSource, History

MAX_ACTION_COST = 1000
"""The limit on the steps that one action may take, which catches rules whose ``skips(t)`` never ends."""
_MAX_CACHED_STATES = 2048
_MAX_CACHED_STEPS = 1_000_000
"""The bound on the total length of the histories in a cache."""

_CacheEntry = TypeVar("_CacheEntry")


class AspRules(Rules[History]):
    """The rules of one level, played by clingo.

    Only causal rules can refuse a move. The other rules are checked at the end of a plan.
    """

    def __init__(self, source: AspSource, terms: Mapping[str, str], python_task: Task | None = None) -> None:
        self.source = source
        self.terms = terms
        """The term in ``do/2`` for each action, by the action's name."""
        self._python_task = python_task
        """The level under the Python rules of the built-in game that has read it, if any."""
        self._final_states: dict[History, StepState] = {}
        self._causal_states: dict[History, StepState] = {}
        self._skips: dict[History, bool] = {}
        """These three cache the results of `compute_step_state`, `_compute_causal_state` and `_must_skip`."""
        self._known_win: History | None = None
        """The latest history that `skip_ahead` has found to win."""
        self._upper_case_in_known_win = 0

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the rules without their caches, since clingo's objects cannot go to another process."""
        return AspRules, (self.source, self.terms, self._python_task)

    @property
    def actions(self) -> Sequence[str]:
        return tuple(self.terms)

    @property
    def reads_budget(self) -> bool:
        return self.source.reads_budget

    def replace_budget(self, budget: int) -> "AspRules":
        if not self.reads_budget:
            return self
        return AspRules(self.source._replace(horizon=budget), self.terms, self._python_task)

    def is_won(self, state: History) -> bool:
        return state == self._known_win or self.compute_step_state(state).is_won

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
        # `_add_skipped_steps` stops as soon as some answer set wins. Play can go on in another answer set
        # that does not win, so the last action may still have skipped steps to come.
        while self._is_legal(after) and self._must_skip(after):
            after = self._add_skipped_step(after, state)
        if self._is_legal(after):
            after = self._add_skipped_steps((*after, self.terms[action]))
        if not self._is_legal(after):
            has_won = self._compute_causal_state(state).is_won or self.is_won(state)
            report = self.compute_step_state(state) if has_won else self._compute_causal_state(after)
            raise IllegalAction(report.illegal_reason or ALREADY_WON, report.constraint_file)
        return after, len(after) - len(state)

    def skip_ahead(self, state: History, actions: Sequence[str]) -> tuple[History, int]:
        terms = tuple(self.terms[action] for action in takewhile(self.terms.__contains__, actions))
        if not terms:
            return state, 0
        end = state + terms
        program = _ground_history(self.source.untuned, end)
        if program.is_won_after_history():
            self._known_win, self._upper_case_in_known_win = end, program.upper_case_steps
            return end, len(terms)
        if self._can_skip:  # An action may cost more than one step, so they must be played one by one.
            return state, 0
        if program.encoding.is_single_shot:
            program = _ground_history(self._causal_source, end)
        self._simulator.checkpoint = program.checkpoint
        count = max(0, program.legal_steps - len(state))
        return state + terms[:count], count

    def find_violation(self, state: History) -> Violation | None:
        report = self.compute_step_state(state)
        if not report.illegal_reason:
            return None
        later_steps = state[report.constraint_step :] if report.constraint_step else ()
        return Violation(report.illegal_reason, sum(term != SKIP for term in later_steps))

    def format_action(self, state: History, action: str, after: History) -> str:
        action_step = after.index(self.terms[action], len(state)) + 1
        return action.upper() if self.compute_step_state(after[:action_step]).is_upper_case else action

    def count_upper_case(self, state: History, actions: Sequence[str]) -> int:
        if not state and self._known_win == tuple(map(self.terms.__getitem__, actions)):
            return self._upper_case_in_known_win
        return super().count_upper_case(state, actions)

    def describe_move(self, state: History, action: str, after: History) -> str:
        return self._make_played_move(state, action, after).describe()

    def summarize_move(self, state: History, action: str, after: History) -> MoveSummary:
        return self._make_played_move(state, action, after).summarize()

    def split_cost(self, state: History, action: str, after: History, cost: int) -> Mapping[str, int]:
        return self._make_played_move(state, action, after).split_cost()

    def _make_played_move(self, state: History, action: str, after: History) -> PlayedMove:
        states = self.compute_step_state(state), self.compute_step_state(after)
        return PlayedMove(action, self.terms[action], len(after) - len(state), *states, self._python_task)

    def list_facts(self, _: History) -> Sequence[str]:
        """Return the level's constants and facts. They describe the start, whatever has been played since."""
        constants = (f"#const {name} = {value}" for name, value in self.source.level_constants)
        return (*constants, *self.source.facts)

    def may_hold(self, predicate: Predicate) -> bool:
        """Return whether a rule or a fact may define the predicate."""
        name, _ = predicate
        is_given = any(fact.startswith(name) for fact in self.source.facts)
        return is_given or predicate in find_defined(parse_rules(self.source.files))

    def compute_step_state(self, state: History) -> StepState:
        """Return what holds under all the rules, causal or not, assuming that no further step follows."""
        causal_state = self._compute_causal_state(state)
        if causal_state.illegal_reason or self._causal_source == self.source.untuned:
            return causal_state
        return _get_or_compute(self._final_states, state, partial(compute_final_state, self.source.untuned))

    def _compute_causal_state(self, state: History) -> StepState:
        """Return what holds in a state under the causal rules alone."""
        return _get_or_compute(self._causal_states, state, self._simulator.compute_state)

    def _is_legal(self, state: History) -> bool:
        return not self._compute_causal_state(state).illegal_reason

    def _must_skip(self, state: History) -> bool:
        """Return whether the next step is skipped, because the last action costs more steps."""
        return self._can_skip and _get_or_compute(self._skips, state, self._simulator.must_skip)

    def _add_skipped_steps(self, state: History) -> History:
        """Add the last action's skipped steps, but stop at a win or at an illegal step."""
        after = state
        while self._is_legal(after) and self._can_skip and not self.is_won(after) and self._must_skip(after):
            after = self._add_skipped_step(after, state)
        return after

    def _add_skipped_step(self, state: History, before_skips: History) -> History:
        """Add one step without an action, or raise a LimitError if too many follow `before_skips`."""
        if len(state) - len(before_skips) >= MAX_ACTION_COST:
            raise LimitError(
                f"an action costs more than the limit of {MAX_ACTION_COST:,}: does skips(t) ever end?"
            )
        return (*state, SKIP)

    @cached_property
    def _can_skip(self) -> bool:
        return self.may_hold(SKIPS)

    @cached_property
    def _causal_source(self) -> AspSource:
        return extract_causal_part(self.source.untuned)

    @cached_property
    def _simulator(self) -> Simulator:
        return Simulator(self._causal_source)


def make_asp_source(task: Task) -> AspSource:
    """Return all the ASP of a task whose rules are AspRules. The task's start becomes the history."""
    assert isinstance(task.rules, AspRules)
    return task.rules.source._replace(history=task.start)


def add_fluent_notes(task: Task, replay: PlanFrames, actions: tuple[str, ...]) -> PlanFrames:
    """Return a plan's frames with a note for each step, which lists its atoms that later steps can read.

    The notes come from the encoding, so clingo plays the actions even if the game has Python rules.
    """
    terms = {action: term for term, action in map_terms_to_actions(task).items()}
    source = task.make_source()
    horizon = source.horizon if source.reads_budget else INFINITE_COST - 1
    rules = AspRules(source._replace(horizon=horizon, history=()), terms)
    asp_task = Task(task.game, rules, source.history, None)
    moves = play_actions(asp_task, actions)
    frames, first_step = [], len(source.history)
    for number, frame in enumerate(replay.frames):
        try:
            move = next(moves)
        except IllegalAction as illegal:
            raise UsageError(
                f"the encoding refuses {actions[number - 1]}, which the Python rules allow: {illegal}"
            ) from None
        # The new notes replace the scene's own list of fluents. A costly move gets a note for each step.
        notes = [note for note in frame.scene.notes if not note.startswith(FLUENTS_LABEL)]
        for step in range(first_step, len(move.state) + 1):
            state = rules.compute_step_state(move.state[:step])
            atoms = " ".join(map(str, (*state.fluents, *state.other_state)))
            notes.append(f"Step {step} holds: {atoms or 'nothing'}")
        frames.append(frame._replace(scene=frame.scene._replace(notes=tuple(notes))))
        first_step = len(move.state) + 1
    return replay._replace(frames=tuple(frames))


def _get_or_compute(
    cache: dict[History, _CacheEntry], state: History, compute: Callable[[History], _CacheEntry]
) -> _CacheEntry:
    """Return a state's entry in the cache. The cache is bounded, since each state is as long as its plan."""
    if state not in cache:
        while cache and (len(cache) >= _MAX_CACHED_STATES or len(cache) * len(state) > _MAX_CACHED_STEPS):
            del cache[next(iter(cache))]
        cache[state] = compute(state)
    return cache[state]


def _ground_history(source: AspSource, history: History) -> ReplayProgram:
    """Return a program in which the history is grounded. Grounding may stop early after an illegal step."""
    program = ReplayProgram(source._replace(history=history))
    program.grow_to(0)
    return program
