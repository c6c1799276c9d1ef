"""The default engine for a game without Python rules. It tries the circuit engine, and falls back on ASP."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from tileplan.engines.asp import AspEngine
from tileplan.engines.circuit import CircuitEngine
from tileplan.engines.engine import Engine, EngineOptions, MoveGraph, PlanGraph
from tileplan.errors import NoCircuit, get_reason
from tileplan.model.game import Plan, Task
from tileplan.model.progress import Notice, ProgressCallback, Statistics

_EngineResult = TypeVar("_EngineResult")


def make_circuit_or_asp(task: Task, report: ProgressCallback) -> Engine:
    """Return the circuit engine if it can run the task. If it cannot, say why and return the ASP engine."""
    try:
        circuit = CircuitEngine(task, report)
    except NoCircuit as refusal:
        announce_fallback(report, refusal)
        return AspEngine(task, report)
    return CircuitThenAsp(circuit, report, AspEngine) if circuit.may_refuse_later else circuit


def announce_fallback(report: ProgressCallback, refusal: NoCircuit) -> None:
    """Tell the user why the ASP engine takes the circuit's place."""
    notice = Notice()
    notice.text = f"using the asp engine, since {get_reason(refusal)}"
    report(notice)


class CircuitThenAsp(Engine):
    """Runs the circuit engine, and switches to the ASP engine if the circuit refuses a state (NoCircuit)."""

    def __init__(
        self, circuit: Engine, report: ProgressCallback, make_asp: Callable[[Task, ProgressCallback], Engine]
    ) -> None:
        # Nothing is validated here, since each of the two engines replays its own plans.
        super().__init__(circuit.task, report, validate=lambda plan: plan)
        self._engine, self._make_asp = circuit, make_asp
        self.name = circuit.name

    def configure(self, options: EngineOptions) -> None:
        self._engine.configure(options)

    def get_statistics(self) -> Statistics:
        return self._engine.get_statistics()

    def count_plans(self, shortest: bool) -> dict[int, int]:
        return self._run_with_fallback(lambda engine: engine.count_plans(shortest))

    def build_plan_graph(self, max_cost: int) -> PlanGraph:
        return self._run_with_fallback(lambda engine: engine.build_plan_graph(max_cost))

    def build_move_graph(self, max_cost: int, max_listed: int | None = None) -> MoveGraph:
        return self._run_with_fallback(lambda engine: engine.build_move_graph(max_cost, max_listed))

    def expect_many_plans(self) -> None:
        self._engine.expect_many_plans()

    def optimize(self, plan: Plan) -> Plan:
        return self._run_with_fallback(lambda engine: engine.optimize(plan))

    def validate_plan(self, plan: Plan) -> Plan:
        return self._run_with_fallback(lambda engine: engine.validate_plan(plan))

    def _find_shortest_plan(self) -> Plan | None:
        return self._run_with_fallback(lambda engine: engine.find_shortest_plan())

    def _list_plans_between(self, min_cost: int, max_cost: int) -> Iterator[Plan]:
        listed = set()
        try:
            for plan in self._engine.list_plans_between(min_cost, max_cost):
                listed.add(plan)
                yield plan
        except NoCircuit as refusal:
            self._switch_to_asp(refusal)
            plans = self._engine.list_plans_between(min_cost, max_cost)
            yield from (plan for plan in plans if plan not in listed)

    def _run_with_fallback(self, job: Callable[[Engine], _EngineResult]) -> _EngineResult:
        """Run a job on the current engine. If the circuit refuses it, run it again on the ASP engine."""
        try:
            return job(self._engine)
        except NoCircuit as refusal:
            self._switch_to_asp(refusal)
        return job(self._engine)

    def _switch_to_asp(self, refusal: NoCircuit) -> None:
        announce_fallback(self._report, refusal)
        circuit, self._engine = self._engine, self._make_asp(self.task, self._report)
        self._engine.take_over_from(circuit)
        self.name = self._engine.name
