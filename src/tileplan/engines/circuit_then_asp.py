"""The default for a game that is only ASP: the circuit where the step is one, and otherwise the solver."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from tileplan.engines.asp import AspEngine
from tileplan.engines.circuit import CircuitEngine
from tileplan.engines.engine import Engine, Graph
from tileplan.errors import NoCircuit
from tileplan.model.game import Plan, Task
from tileplan.model.progress import Notice, Progress, ProgressCallback, Statistics

Result = TypeVar("Result")


def make_circuit_or_asp(task: Task, report: ProgressCallback) -> Engine:
    """Return the circuit engine if it can run the task. If it cannot, say why and return the ASP engine."""
    try:
        circuit = CircuitEngine(task, report)
    except NoCircuit as refusal:
        return _asp_instead(task, report, refusal, Progress())
    return CircuitThenAsp(circuit, report) if circuit.may_refuse_later else circuit


def _asp_instead(task: Task, report: ProgressCallback, refusal: NoCircuit, proven: Progress) -> Engine:
    notice = Notice(*proven)
    notice.text = f"using the asp engine, since {refusal.reason}"
    report(notice)
    engine = AspEngine(task, report)
    engine.progress = proven
    return engine


class CircuitThenAsp(Engine):
    """The circuit engine, until its search meets a state that it cannot run. Then the ASP engine goes on."""

    def __init__(self, circuit: CircuitEngine, report: ProgressCallback) -> None:
        super().__init__(
            circuit.task, report, validate=lambda plan: plan
        )  # each engine replays its own plans
        self._engine: Engine = circuit
        self.name = circuit.name

    def get_statistics(self) -> Statistics:
        return self._engine.get_statistics()

    def count(self, shortest: bool) -> dict[int, int]:
        return self._run(lambda engine: engine.count(shortest))

    def graph(self, ceiling: int) -> Graph:
        return self._run(lambda engine: engine.graph(ceiling))

    def _find_shortest_plan(self) -> Plan | None:
        return self._run(lambda engine: engine.find_shortest_plan())

    def _between(self, cheapest: int, dearest: int) -> Iterator[Plan]:
        listed = set()
        try:
            for plan in self._engine.plans_between(cheapest, dearest):
                listed.add(plan)
                yield plan
        except NoCircuit as refusal:
            self._fall_back(refusal)
            yield from (plan for plan in self._engine.plans_between(cheapest, dearest) if plan not in listed)

    def _run(self, job: Callable[[Engine], Result]) -> Result:
        try:
            return job(self._engine)
        except NoCircuit as refusal:
            self._fall_back(refusal)
        return job(self._engine)

    def _fall_back(self, refusal: NoCircuit) -> None:
        self._engine = _asp_instead(self.task, self._report, refusal, self._engine.progress._replace(plans=0))
        self._engine.is_measured, self.name = self.is_measured, self._engine.name
