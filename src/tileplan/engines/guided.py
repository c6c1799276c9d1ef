"""The engines that lean on a game's rules: for a lower bound, and to see that no plan is left."""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from tileplan.engines.engine import Engine, make_validator
from tileplan.engines.graph import PlanGraph
from tileplan.engines.unsolvability import Exhaustion
from tileplan.errors import NoCircuit
from tileplan.model.game import Plan, Task
from tileplan.model.progress import ProgressCallback

# The seconds that an engine has to itself before exhaustion joins in. Under a small budget
# it will most likely finish the proof alone.
_HEAD_START, _LONG_HEAD_START = 0.25, 2.0
_SMALL_BUDGET = 100


class NoPlanLeft(Exception):
    """The engine's work has been ended by a proof."""


class GuidedEngine(Engine):
    def __init__(self, task: Task, report: ProgressCallback) -> None:
        validator = make_validator(task)
        self.walked = validator.search_task
        """The task with rules that are quick to walk, if there are any."""
        self.is_deterministic = validator.is_deterministic
        """Whether each plan is known to have just one answer set."""
        super().__init__(task, report, validator.validate)
        self.bound = task.game.solver.make_lower_bound(task.rules, task.start)
        self._exhaustion: Exhaustion | None
        self._exhaust(above=-1)

    @abstractmethod
    def _plans_of_cost(self, cost: int) -> Iterator[Plan]:
        """Every plan of exactly this cost, once."""

    def find_shortest_plan(self) -> Plan | None:
        least = self.bound(self.task.start)
        if least > self.task.max_cost:
            return None
        self.prove(at_least=least)
        try:
            return super().find_shortest_plan()
        except NoPlanLeft:
            return None

    def _between(self, cheapest: int, dearest: int) -> Iterator[Plan]:
        with suppress(NoPlanLeft):
            for cost in range(cheapest, dearest + 1):
                before = self.progress.plans
                yield from self._plans_of_cost(cost)
                if self.progress.plans > before:
                    self._exhaust(above=cost)
                self.look_for_the_end(share=1)

    def plan_graph(self, ceiling: int) -> PlanGraph:
        return PlanGraph(self.task, self.bound, ceiling, self.holding)

    def holding(self, states: int) -> None:
        """A search of the Python rules says now and then how large it is."""
        self.pulse()

    def found(self, plan: Plan) -> Plan:
        self._exhaustion = None
        return super().found(plan)

    def _exhaust(self, above: int) -> None:
        with self._while_there_is_a_circuit():
            self._exhaustion = self.walked and Exhaustion(self.walked, self.bound, above)

    @contextmanager
    def _while_there_is_a_circuit(self) -> Iterator[None]:
        """Give up the walk if it meets a state that the circuit cannot run."""
        try:
            yield
        except NoCircuit:
            self._exhaustion = self.walked = None

    def look_for_the_end(self, share: float) -> None:
        """Let exhaustion catch up with its share of the engine's time, and stop if no plan is left."""
        self.pulse()
        head_start = _LONG_HEAD_START if self.task.max_cost <= _SMALL_BUDGET else _HEAD_START
        while self._exhaustion and self._exhaustion.is_due(share, head_start):
            with self._while_there_is_a_circuit():
                if self._exhaustion.advance():
                    raise NoPlanLeft
            self.pulse()
