"""The base class of the engines that use a game's lower bound, and a search that tells them when to stop.

An engine that tries one cost after another would never stop on an unsolvable level, or after it has listed
the last plan. So it alternates with an exhaustive search of the reachable states, which runs on the Python
rules or else on the circuit. That search tries to prove that no further plan exists. If it meets a further
plan, it gives up and leaves the engine to find that plan.
"""

import time
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from heapq import heappop, heappush
from typing import Any

from tileplan.engines.engine import Engine, make_validator
from tileplan.engines.graph import StateGraph
from tileplan.errors import NoCircuit
from tileplan.model.game import INFINITE_COST, Plan, Task
from tileplan.model.progress import ProgressCallback

# The seconds for which an engine runs alone before the exhaustive search starts. The delay is longer under a
# small budget, where the engine will most likely finish the proof by itself.
_DELAY, _DELAY_UNDER_SMALL_BUDGET = 0.25, 2.0
_SMALL_BUDGET = 100
_SECONDS_BEFORE_RIVALS = 0.1
"""The exhaustive search gets this long before the engine reports that the task is large."""
_SECONDS_PER_ADVANCE = 0.005
"""The exhaustive search runs this long at a time, so that it does not hold up a solver that has finished."""


class NoPlanLeft(Exception):
    """Stops an engine's work, because it has been proven that there is no further plan."""


class InformedEngine(Engine):
    """An engine that starts at the game's lower bound, and lists plans one cost at a time."""

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        validator = make_validator(task)
        self.search_task = validator.search_task
        """The task for the exhaustive search. It is None if the game has no Python rules and no circuit."""
        self.is_deterministic = validator.is_deterministic
        """Whether each plan is known to have just one answer set."""
        super().__init__(task, report, validator.validate)
        self._lower_bound = task.game.solver.make_lower_bound(task.rules, task.start)
        """The game's heuristic for a state. The bound proven so far for a plan is ``progress.at_least``."""
        self._exhaustive_search: _ExhaustiveSearch | None = None
        self._restart_exhaustive_search(min_cost=0)

    @abstractmethod
    def _list_plans_of_cost(self, cost: int) -> Iterator[Plan]:
        """Yield each plan of exactly this cost once."""

    def find_shortest_plan(self) -> Plan | None:
        min_cost = self._lower_bound(self.task.start)
        if min_cost > self.task.max_cost:
            return None
        self.record_lower_bound(min_cost)
        try:
            return super().find_shortest_plan()
        except NoPlanLeft:
            return None

    def _list_plans_between(self, min_cost: int, max_cost: int) -> Iterator[Plan]:
        with suppress(NoPlanLeft):
            for cost in range(min_cost, max_cost + 1):
                plans_before = self.progress.plans
                yield from self._list_plans_of_cost(cost)
                if self.progress.plans > plans_before:
                    self._restart_exhaustive_search(min_cost=cost + 1)
                self._run_exhaustive_search(time_ratio=1)

    def record_plan(self, plan: Plan) -> Plan:
        self._exhaustive_search = None  # the level is solvable, so there is nothing for it to prove
        return super().record_plan(plan)

    def record_large_search(self) -> None:
        """Report that the task is large, unless a short exhaustive search raises NoPlanLeft first.

        The horizon also grows long on a tiny level that has no plan, and such a level needs no rivals.
        """
        if not self._is_large and self.task.game.has_python_rules:
            while self._exhaustive_search and self._exhaustive_search.has_time_left(_SECONDS_BEFORE_RIVALS):
                if self._exhaustive_search.advance():
                    raise NoPlanLeft
        super().record_large_search()

    def _build_state_graph(self, max_cost: int) -> StateGraph:
        """Return the graph of all plans up to a cost, by a search of the Python rules."""
        return StateGraph(self.task, self._lower_bound, max_cost, self._record_state_count)

    def _record_state_count(self, states: int) -> None:
        """Report progress during a search of the Python rules. Only subclasses use the number of `states`."""
        self.report_if_due()

    def _restart_exhaustive_search(self, min_cost: int) -> None:
        """Begin the proof that no plan costs `min_cost` or more."""
        if self.search_task is not None:
            with self._give_up_if_no_circuit():
                self._exhaustive_search = _ExhaustiveSearch(self.search_task, self._lower_bound, min_cost)

    def _run_exhaustive_search(self, time_ratio: float) -> None:
        """Run the exhaustive search until it has had `time_ratio` times as much time as the engine.

        Raise NoPlanLeft if it completes its proof.
        """
        self.report_if_due()
        has_rivals = self.options.get_shared_bounds() is not None
        if self._is_seeking_shortest_plan and has_rivals and self.is_deterministic:
            return  # another engine is searching the states, and does so faster
        delay = _DELAY_UNDER_SMALL_BUDGET if self.task.max_cost <= _SMALL_BUDGET else _DELAY
        while self._exhaustive_search and self._exhaustive_search.is_due(time_ratio, delay):
            with self._give_up_if_no_circuit():
                if self._exhaustive_search.advance():
                    raise NoPlanLeft
            self.report_if_due()

    @contextmanager
    def _give_up_if_no_circuit(self) -> Iterator[None]:
        """Drop the exhaustive search for good if it meets a state that the circuit cannot run."""
        try:
            yield
        except NoCircuit:
            self._exhaustive_search = self.search_task = None


class _ExhaustiveSearch:
    """Tries to prove that no plan costs `min_cost` or more. It ignores the budget.

    This is a greedy best-first search. It expands the states with the smallest lower bound first, so that it
    gives up early if there is such a plan.
    """

    def __init__(self, task: Task, lower_bound: Callable[[Any], int], min_cost: int) -> None:
        self._rules, self._lower_bound, self._min_cost = task.rules, lower_bound, min_cost
        self._seen: set[Hashable] = set()
        start, spent = task.rules.advance_to_choice(task.start)
        self._frontier: list[tuple[int, int, int, Any]] = [(0, 0, min(spent, min_cost), start)]
        """A heap. Each entry has a lower bound, a number that breaks ties, the cost so far and a state."""
        self._has_given_up = False
        self._start_time = time.monotonic()
        self._seconds_used = 0.0

    def is_due(self, time_ratio: float, delay: float) -> bool:
        """Return whether this search is short of its share of time. The first `delay` seconds earn none."""
        engine_seconds = time.monotonic() - self._start_time - self._seconds_used
        return self.has_time_left(time_ratio * (engine_seconds - delay))

    def has_time_left(self, allowed_seconds: float) -> bool:
        """Return whether this search has not given up, and has used less than the allowed time."""
        return not self._has_given_up and self._seconds_used < allowed_seconds

    def advance(self) -> bool:
        """Expand some more states, and return whether the proof is complete."""
        started = time.monotonic()
        rules, seen, min_cost = self._rules, self._seen, self._min_cost
        while time.monotonic() - started < _SECONDS_PER_ADVANCE:
            if not self._frontier:
                return not self._has_given_up
            _, _, spent, state = heappop(self._frontier)
            if rules.is_won(state):
                if spent >= min_cost:
                    self._give_up()
                continue
            for _, successor, cost in rules.successors(state):
                # Once a path costs `min_cost`, its exact cost no longer matters.
                total = min(spent + cost, min_cost)
                key = (rules.compute_key(successor), total) if min_cost else rules.compute_key(successor)
                if key not in seen:
                    seen.add(key)
                    if (bound := self._lower_bound(successor)) < INFINITE_COST:
                        heappush(self._frontier, (bound, len(seen), total, successor))
        self._seconds_used += time.monotonic() - started
        return False

    def _give_up(self) -> None:
        self._has_given_up = True
        self._seen, self._frontier = set(), []
