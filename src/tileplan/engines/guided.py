"""The engines that lean on a game's rules: for a lower bound, and to see that no plan is left."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from tileplan.engines.engine import Engine
from tileplan.engines.exhaustion import Exhaustion
from tileplan.engines.graph import PlanGraph
from tileplan.errors import NoCircuit
from tileplan.fork_safety import setting_up
from tileplan.model.game import Plan, Task
from tileplan.model.progress import Report
from tileplan.model.replay import Referee

# The seconds that an engine has to itself before exhaustion joins in. Under a small budget
# it will most likely finish the proof alone.
_HEAD_START, _LONG_HEAD_START = 0.25, 2.0
_SMALL_BUDGET = 100


class NoPlanLeft(Exception):
    """The engine's work has been ended by a proof."""


class GuidedEngine(Engine):
    def __init__(self, task: Task, report: Report) -> None:
        approve, walked, is_deterministic = _checks(task)
        self.walked = walked
        """The task with rules that are quick to walk, if there are any."""
        self.is_deterministic = is_deterministic
        """Whether each plan is known to have just one answer set."""
        super().__init__(task, report, approve)
        self.bound = task.game.lower_bound(task.rules, task.start)
        self._exhaustion: Exhaustion | None
        self._exhaust(above=-1)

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
        except NoPlanLeft:
            return None

    def _between(self, cheapest: int, dearest: int) -> Iterator[Plan]:
        with suppress(NoPlanLeft):
            for cost in range(cheapest, dearest + 1):
                before = self.progress.plans
                yield from self._costing(cost)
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
        head_start = _LONG_HEAD_START if self.task.ceiling <= _SMALL_BUDGET else _HEAD_START
        while self._exhaustion and self._exhaustion.is_due(share, head_start):
            with self._while_there_is_a_circuit():
                if self._exhaustion.advance():
                    raise NoPlanLeft
            self.pulse()


def _checks(task: Task) -> tuple[Callable[[Plan], Plan], Task | None, bool]:
    """The Python rules replay plans and are walked. Without them, the circuit does both."""
    if task.game.source is None:
        return Referee(task).approve, task, True
    with setting_up("the circuit engine"):
        from tileplan.engines.circuit.crosscheck import CrossCheck
    check = CrossCheck(task)
    return check.approve, check.on_circuit, check.is_deterministic
