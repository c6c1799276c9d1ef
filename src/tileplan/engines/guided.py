"""The engines that lean on a game's Python rules: for a lower bound, and to see that no plan is left."""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import suppress

from tileplan.engines.engine import Engine, Graph
from tileplan.engines.exhaustion import Exhaustion
from tileplan.engines.graph import PlanGraph
from tileplan.model.game import Plan, Task
from tileplan.model.progress import Report

# The seconds that an engine has to itself before exhaustion joins in. Under a small budget
# it will most likely finish the proof alone.
_HEAD_START, _LONG_HEAD_START = 0.25, 2.0
_SMALL_BUDGET = 100


class _NoPlanLeft(Exception):
    """Exhaustion has ended the engine's work."""


class GuidedEngine(Engine):
    def __init__(self, task: Task, report: Report) -> None:
        super().__init__(task, report)
        self.bound = task.game.lower_bound(task.rules, task.start)
        self._exhaustion = Exhaustion(task, self.bound, above=-1)

    @abstractmethod
    def _costing(self, cost: int) -> Iterator[Plan]:
        """Every plan of exactly this cost, once."""

    def cheapest(self) -> Plan | None:
        least = self.bound(self.task.start)
        if least > self.task.ceiling:
            return None
        self.prove(at_least=least)
        try:
            return super().cheapest()
        except _NoPlanLeft:
            return None

    def _between(self, cheapest: int, dearest: int) -> Iterator[Plan]:
        with suppress(_NoPlanLeft):
            for cost in range(cheapest, dearest + 1):
                before = self.progress.plans
                yield from self._costing(cost)
                if self.progress.plans > before:
                    self._exhaustion = Exhaustion(self.task, self.bound, above=cost)
                self.look_for_the_end(share=1)

    def graph(self, ceiling: int) -> Graph:
        return PlanGraph(self.task, self.bound, ceiling, self.holding)

    def holding(self, states: int) -> None:
        """A search of the Python rules says now and then how large it is."""
        self.pulse()

    def found(self, plan: Plan) -> None:
        self._exhaustion.give_up()
        super().found(plan)

    def look_for_the_end(self, share: float) -> None:
        """Let exhaustion catch up with its share of the engine's time, and stop if no plan is left."""
        self.pulse()
        head_start = _LONG_HEAD_START if self.task.ceiling <= _SMALL_BUDGET else _HEAD_START
        while self._exhaustion.is_due(share, head_start):
            if self._exhaustion.advance():
                raise _NoPlanLeft
            self.pulse()
