"""What all engines share: plans in order of cost, each approved by the rules."""

import time
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator

from tileplan.engines.exhaustion import Exhaustion
from tileplan.model.game import Plan, Task
from tileplan.model.progress import Progress, Report
from tileplan.model.replay import Referee

_REPORT_EVERY = 0.05  # seconds
# The seconds that an engine has to itself before exhaustion joins in. Under a small budget
# it will most likely finish the proof alone.
_HEAD_START, _LONG_HEAD_START = 0.25, 2.0
_SMALL_BUDGET = 100


class _NoPlanLeft(Exception):
    """Exhaustion has ended the engine's work."""


class Engine(ABC):
    """One run on one task."""

    def __init__(self, task: Task, report: Report) -> None:
        self.task = task
        self.bound = task.game.lower_bound(task.rules, task.start)
        self.progress = Progress()
        self._report = report
        self._reported = 0.0
        self._referee = Referee(task)
        self._exhaustion = Exhaustion(task, self.bound, above=-1)

    @abstractmethod
    def _cheapest(self) -> Plan | None:
        """A cheapest plan within the budget. None costs less than ``progress.at_least``."""

    @abstractmethod
    def _costing(self, cost: int) -> Iterator[Plan]:
        """Every plan of exactly this cost, once."""

    def cheapest(self) -> Plan | None:
        least = self.bound(self.task.start)
        if least > self.task.ceiling:
            return None
        self.prove(at_least=least)
        try:
            plan = self._cheapest()
        except _NoPlanLeft:
            return None
        if plan is not None:
            self.found(plan)
            self.prove(at_least=plan.cost)
        return plan

    def plans(self, shortest: bool) -> Iterator[Plan]:
        if (first := self.cheapest()) is None:
            return
        self._exhaustion.give_up()
        try:
            for cost in range(first.cost, self.dearest(first, shortest) + 1):
                before = self.progress.plans
                for plan in self._costing(cost):
                    self.progress = self.progress._replace(plans=self.progress.plans + 1)
                    yield self._referee.approve(plan)
                    self.pulse()
                if self.progress.plans > before:
                    self._exhaustion = Exhaustion(self.task, self.bound, above=cost)
                self.look_for_the_end(share=1)
        except _NoPlanLeft:
            return

    def count(self, shortest: bool) -> dict[int, int]:
        """The number of plans at each cost that has any."""
        return Counter(plan.cost for plan in self.plans(shortest))

    def dearest(self, first: Plan, shortest: bool) -> int:
        """The most that a listed plan may cost."""
        return first.cost if shortest or self.task.budget is None else self.task.budget

    def found(self, plan: Plan) -> None:
        self.progress = self.progress._replace(at_most=self._referee.approve(plan).cost)
        self._exhaustion.give_up()
        self._report(self.progress)

    def prove(self, at_least: int) -> None:
        if at_least > self.progress.at_least:
            self.progress = self.progress._replace(at_least=at_least)
            self._report(self.progress)

    def pulse(self) -> None:
        """Report now and then. Long loops call this."""
        if (now := time.monotonic()) - self._reported > _REPORT_EVERY:
            self._reported = now
            self._report(self.progress)

    def look_for_the_end(self, share: float) -> None:
        """Let exhaustion catch up with its share of the engine's time, and stop if no plan is left."""
        self.pulse()
        head_start = _LONG_HEAD_START if self.task.ceiling <= _SMALL_BUDGET else _HEAD_START
        while self._exhaustion.is_due(share, head_start):
            if self._exhaustion.advance():
                raise _NoPlanLeft
            self.pulse()
