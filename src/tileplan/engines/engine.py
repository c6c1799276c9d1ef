"""The base class of all engines, and the interfaces of the plan graphs and validators that they use."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol

from tileplan.fork_safety import block_forks
from tileplan.model.game import EngineName, Plan, Task
from tileplan.model.progress import Bounds, EngineReport, Progress, ProgressCallback, Statistics
from tileplan.model.replay import PlanValidator

_SECONDS_BETWEEN_REPORTS = 0.05


class MoveGraph(NamedTuple):
    """The moves that occur in some plan up to a maximum cost. Each such plan is a path from `start` to a win.

    Each engine names the nodes in its own way. To get a node's state, play the actions from `start`.
    """

    start: Hashable
    moves: Mapping[Hashable, Sequence[tuple[str, Hashable]]]
    """For each node that has any, its actions and the nodes to which they lead."""
    wins: Set[Hashable]
    is_complete: bool = True
    """Whether the graph has all plans. If not, it has the cheapest ones."""


class PlanGraph(Protocol):
    """Counts the plans up to a maximum cost, and finds their common prefix. It need not store a graph."""

    def count_by_cost(self) -> dict[int, int]:
        """Return the number of plans at each cost that has any."""

    def find_opening(self) -> tuple[str, ...]:
        """Return the actions that all plans begin with."""


class ListablePlanGraph(PlanGraph, Protocol):
    """A plan graph that has kept its states and moves, and can therefore list its plans too."""

    def list_plans_of_max_cost(self) -> Iterator[Plan]:
        """Yield the plans whose cost is exactly the graph's maximum."""

    def extract_moves(self) -> MoveGraph:
        """Return the moves that the plans consist of, without those that lead to no win."""


class Validator(Protocol):
    """Replays an engine's plans, to catch a fault in the engine or in the encoding."""

    @property
    def search_task(self) -> Task | None:
        """The task on the Python rules or else the circuit, for a search to use. None if it has neither."""

    @property
    def is_deterministic(self) -> bool:
        """Whether each plan is known to have just one answer set."""

    def validate(self, plan: Plan) -> Plan:
        """Return the plan as the game writes it, or raise an error if the rules reject it.

        Only the case may change: some games write an action in upper case, depending on its effect.
        """


def make_validator(task: Task, ground_step: Any = None) -> Validator:
    """Return the validator for a task. Only the circuit engine passes `ground_step`, its `GroundStep`.

    If the game has Python rules, they replay every plan. Otherwise clingo replays the circuit engine's plans,
    and the circuit, if there is one, replays those of the other engines.
    """
    if task.game.has_python_rules:
        return PlanValidator(task)
    with block_forks("the circuit engine"):
        from tileplan.engines.circuit.crosscheck import CrossCheck

    return CrossCheck(task, ground_step)


class EarlyPlans(Enum):
    """How much a caller wants a plan that is not yet proven shortest, and so how much work one is worth."""

    UNWANTED = auto()
    USEFUL = auto()
    """The plan would be shown if the search reached a limit."""
    URGENT = auto()
    """The caller takes the first plan."""


class EngineOptions(NamedTuple):
    """What a caller wants from an engine besides the answer."""

    is_measured: bool = False
    """Whether statistics are wanted. If not, the engine skips those that are slow to collect."""
    early_plans: EarlyPlans = EarlyPlans.UNWANTED
    get_shared_bounds: Callable[[], Bounds | None] = lambda: None
    """This returns what other engines have found out about the same task, or None if the engine is alone."""


class _SettledByBounds(Exception):
    """Stops the search for a shortest plan, because the known bounds leave nothing to find out."""

    def __init__(self, plan: Plan | None) -> None:
        self.plan = plan


class Engine(ABC):
    """One method of finding plans, set up for one task.

    A subclass does the searching. This class replays each plan before it is returned, and reports progress.
    """

    name: EngineName

    def __init__(self, task: Task, report: ProgressCallback, validate: Callable[[Plan], Plan]) -> None:
        """Set the engine up. `validate` must replay a plan, and return it as the game writes it."""
        self.task = task
        self.options = EngineOptions()
        self.progress = Progress()
        self.best_plan: Plan | None = None
        """The cheapest plan so far, which has been replayed. Its cost is ``progress.at_most``."""
        self._is_seeking_shortest_plan = False
        self._is_large = False
        self._report = report
        self._last_report_time = 0.0
        self._validate = validate

    @abstractmethod
    def _find_shortest_plan(self) -> Plan | None:
        """Return a shortest plan within the budget, given that none costs less than ``progress.at_least``."""

    @abstractmethod
    def _list_plans_between(self, min_cost: int, max_cost: int) -> Iterator[Plan]:
        """Yield each plan that costs from `min_cost` to `max_cost` once, in order of cost."""

    @abstractmethod
    def build_plan_graph(self, max_cost: int) -> PlanGraph:
        """Return the graph of all plans that cost at most `max_cost`."""

    @abstractmethod
    def build_move_graph(self, max_cost: int, max_listed: int | None = None) -> MoveGraph:
        """Return the moves of all plans that cost at most `max_cost`. There must be such a plan.

        An engine that has to list the plans stops after `max_listed` of them, and must not be asked again.
        """

    @abstractmethod
    def get_statistics(self) -> Statistics:
        """Return the size of the problem and the work done so far, as ``--stats`` prints them."""

    def configure(self, options: EngineOptions) -> None:
        """Set the options. An engine that wraps another one passes them on."""
        self.options = options

    def find_shortest_plan(self) -> Plan | None:
        """Return a plan of the least cost, or None if there is no plan within the budget."""
        self._is_seeking_shortest_plan = True
        try:
            self._stop_if_settled()
            plan = self._find_shortest_plan()
        except _SettledByBounds as settled:
            return settled.plan
        finally:
            self._is_seeking_shortest_plan = False
        if plan is None or plan is self.best_plan:  # the best plan has been replayed already
            return plan
        self.progress = self.progress._replace(at_least=plan.cost)
        return self.record_plan(plan)

    def expect_many_plans(self) -> None:  # noqa: B027 - most engines have nothing to prepare
        """Note that more plans than one are wanted, so that the search for the first can keep its graph."""

    def optimize(self, plan: Plan) -> Plan:
        """Return the best plan under ``#minimize`` among those that cost as much as a shortest `plan`."""
        return plan

    def list_plans(self, shortest: bool) -> Iterator[Plan]:
        """Yield each plan within the budget once, in order of cost.

        With `shortest`, or if the task has no budget, only the shortest plans are listed. For a standalone
        program, all plans have one cost: see `Task.lists_at_budget`.
        """
        if costs := self._find_costs_to_list(shortest):
            yield from self.list_plans_between(*costs)

    def list_plans_between(self, min_cost: int, max_cost: int) -> Iterator[Plan]:
        """Replay and yield each plan that costs from `min_cost` to `max_cost` once, in order of cost."""
        for plan in self._list_plans_between(min_cost, max_cost):
            self.progress = self.progress._replace(plans=self.progress.plans + 1)
            yield self._validate(plan)
            self.report_if_due()

    def count_plans(self, shortest: bool) -> dict[int, int]:
        """Return the number of plans at each cost that has any. For `shortest`, see `list_plans`."""
        costs = self._find_costs_to_list(shortest)
        return self.build_plan_graph(costs[1]).count_by_cost() if costs else {}

    def _find_costs_to_list(self, shortest: bool) -> tuple[int, int] | None:
        """Return the least and the greatest cost of the plans to list, or None if there is no plan."""
        self.expect_many_plans()
        if self.task.lists_at_budget(shortest):
            return self.task.max_cost, self.task.max_cost
        first = self.find_shortest_plan()
        return first and (first.cost, self.choose_max_cost(first.cost, shortest))

    def choose_max_cost(self, least_cost: int, shortest: bool) -> int:
        """Return the most that a listed or counted plan may cost."""
        is_one_cost = shortest or self.task.budget is None or self.task.game.standalone
        return least_cost if is_one_cost else self.task.max_cost

    def validate_plan(self, plan: Plan) -> Plan:
        """Replay a plan from one of this engine's graphs, and return it as the game writes it."""
        return self._validate(plan)

    def record_plan(self, plan: Plan) -> Plan:
        """Replay `plan`, report it, and return it as the game writes it."""
        validated = self._validate(plan)
        self._adopt_bounds(Bounds(best_plan=validated))
        self._send_report(validated)
        return validated

    def record_lower_bound(self, min_cost: int) -> None:
        """Report that no plan costs less than `min_cost`, unless that was already known."""
        if min_cost > self.progress.at_least:
            self.progress = self.progress._replace(at_least=min_cost)
            self._send_report()

    def record_large_search(self) -> None:
        """Report that the task has proven hard for this engine."""
        if not self._is_large:
            self._is_large = True
            self._send_report()

    def report_if_due(self) -> None:
        """Report the progress, at most once in `_SECONDS_BETWEEN_REPORTS`. Long loops call this.

        During `find_shortest_plan`, this also takes in the bounds of other engines, and may end the search.
        """
        if (now := time.monotonic()) - self._last_report_time > _SECONDS_BETWEEN_REPORTS:
            self._last_report_time = now
            self._send_report()
        if self._is_seeking_shortest_plan:
            self._stop_if_settled()

    def take_over_from(self, other: "Engine") -> None:
        """Start from the bounds and the options of another engine that has worked on the same task."""
        self.configure(other.options)
        self._adopt_bounds(Bounds(other.progress.at_least, other.best_plan))

    def _stop_if_settled(self) -> None:
        """Take in the shared bounds, and raise _SettledByBounds if they decide the answer."""
        if (shared := self.options.get_shared_bounds()) is not None:
            self._adopt_bounds(shared)
        if Bounds(self.progress.at_least, self.best_plan).have_met:
            raise _SettledByBounds(self.best_plan)

    def _adopt_bounds(self, bounds: Bounds) -> None:
        """Keep whichever of the given bounds are better than the engine's own."""
        at_least, self.best_plan = Bounds(self.progress.at_least, self.best_plan).tighten(*bounds)
        at_most = None if self.best_plan is None else self.best_plan.cost
        self.progress = self.progress._replace(at_least=at_least, at_most=at_most)

    def _send_report(self, new_plan: Plan | None = None) -> None:
        report = EngineReport(*self.progress)
        report.engine, report.new_plan, report.is_large = self.name, new_plan, self._is_large
        self._report(report)
