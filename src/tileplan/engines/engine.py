"""What all engines share: plans in order of cost, each approved by the rules."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, Protocol

from tileplan.fork_safety import block_forks
from tileplan.model.game import EngineName, Plan, Task
from tileplan.model.progress import Progress, ProgressCallback, Statistics
from tileplan.model.replay import PlanValidator

_REPORT_EVERY = 0.05  # seconds


class Graph(Protocol):
    """All plans up to a cost, without listing them."""

    def counts(self) -> dict[int, int]:
        """The number of plans at each cost that has any."""

    def opening(self) -> tuple[str, ...]:
        """The actions that all plans begin with."""


class StateGraph(Graph, Protocol):
    """One that has the states, and so can list the plans too."""

    def dearest_plans(self) -> Iterator[Plan]:
        """Those of the highest cost that it allows."""


class Validator(Protocol):
    """Replays an engine's plans by other means than those that found them."""

    @property
    def search_task(self) -> Task | None:
        """The task with rules that are fast enough to search through its states, if there are such."""

    @property
    def is_deterministic(self) -> bool:
        """Whether each plan is known to have just one answer set."""

    def validate(self, plan: Plan) -> Plan:
        """Return the plan as the game writes it, or raise an error if the rules reject it."""


def make_validator(task: Task, ground_step: Any = None) -> Validator:
    """Return the validator for a task. The circuit engine passes its own `ground_step`.

    A game's Python rules check all engines. Without them, clingo and the circuit check each other.
    """
    if task.game.has_python_rules:
        return PlanValidator(task)
    with block_forks("the circuit engine"):
        from tileplan.engines.circuit.crosscheck import CrossCheck

    return CrossCheck(task, ground_step)


class Engine(ABC):
    """One run on one task."""

    name: EngineName

    def __init__(self, task: Task, report: ProgressCallback, validate: Callable[[Plan], Plan]) -> None:
        """`validate` replays a plan, and returns it as the game writes it."""
        self.task = task
        self.is_measured = False
        """Whether `work` is wanted even where it takes time to keep."""
        self.progress = Progress()
        self._report = report
        self._reported = 0.0
        self._validate = validate

    @abstractmethod
    def _find_shortest_plan(self) -> Plan | None:
        """A cheapest plan within the budget. None costs less than ``progress.at_least``."""

    @abstractmethod
    def _between(self, cheapest: int, dearest: int) -> Iterator[Plan]:
        """Every plan of these costs once, cheapest first."""

    @abstractmethod
    def graph(self, ceiling: int) -> Graph: ...

    @abstractmethod
    def get_statistics(self) -> Statistics: ...

    def find_shortest_plan(self) -> Plan | None:
        if (plan := self._find_shortest_plan()) is not None:
            plan = self.found(plan)
            self.prove(at_least=plan.cost)
        return plan

    def plans(self, shortest: bool) -> Iterator[Plan]:
        if (first := self.find_shortest_plan()) is not None:
            yield from self.plans_between(first.cost, self.dearest(first, shortest))

    def plans_between(self, cheapest: int, dearest: int) -> Iterator[Plan]:
        """Yield every plan of these costs once, cheapest first, after it has been replayed."""
        for plan in self._between(cheapest, dearest):
            self.progress = self.progress._replace(plans=self.progress.plans + 1)
            yield self._validate(plan)
            self.pulse()

    def count(self, shortest: bool) -> dict[int, int]:
        """The number of plans at each cost that has any."""
        first = self.find_shortest_plan()
        return {} if first is None else self.graph(self.dearest(first, shortest)).counts()

    def dearest(self, first: Plan, shortest: bool) -> int:
        """The most that a listed plan may cost."""
        return first.cost if shortest or self.task.budget is None else self.task.budget

    def found(self, plan: Plan) -> Plan:
        written = self._validate(plan)
        self.progress = self.progress._replace(at_most=plan.cost)
        self._report(self.progress)
        return written

    def prove(self, at_least: int) -> None:
        if at_least > self.progress.at_least:
            self.progress = self.progress._replace(at_least=at_least)
            self._report(self.progress)

    def pulse(self) -> None:
        """Report now and then. Long loops call this."""
        if (now := time.monotonic()) - self._reported > _REPORT_EVERY:
            self._reported = now
            self._report(self.progress)
