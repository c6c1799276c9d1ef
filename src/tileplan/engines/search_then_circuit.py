"""A default engine that starts with A*, and hands a task with many states over to the circuit engine.

A* needs no time to set up, so it is faster on small tasks. The circuit must be built first, and pays off
later.
"""

from contextlib import suppress
from typing import TYPE_CHECKING

from tileplan.engines.engine import ListablePlanGraph
from tileplan.engines.search import SearchEngine
from tileplan.fork_safety import block_forks
from tileplan.model.game import Plan, Task
from tileplan.model.progress import EngineReport, Progress, ProgressCallback, Statistics

if TYPE_CHECKING:
    from tileplan.engines.circuit import CircuitEngine

_MAX_FACTS = 5000
"""A level with more facts stays with A*, since a circuit grows with the board and Python rules do not."""


class _HandedOver(Exception):
    """Stops the search of the Python rules, because the circuit engine has taken over."""


class SearchThenCircuit(SearchEngine):
    """Runs the search engine, and tries the circuit once the number of states exceeds `handover_states`."""

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        super().__init__(task, report)
        self._handover_states = task.game.solver.handover_states
        """The number of states past which to try the circuit. It is None after the only try."""
        self._circuit: CircuitEngine | None = None

    def get_statistics(self) -> Statistics:
        return super().get_statistics() if self._circuit is None else self._circuit.get_statistics()

    def build_plan_graph(self, max_cost: int) -> ListablePlanGraph:
        if self._circuit is None:
            with suppress(_HandedOver):
                return super().build_plan_graph(max_cost)
        return self._prepare_circuit().build_plan_graph(max_cost)

    def _find_shortest_plan(self) -> Plan | None:
        with suppress(_HandedOver):
            return super()._find_shortest_plan()
        return self._prepare_circuit().find_shortest_plan()

    def _record_state_count(self, states: int) -> None:
        super()._record_state_count(states)
        if self._handover_states is not None and states > self._handover_states:
            self._handover_states = None
            self._try_to_hand_over()

    def _try_to_hand_over(self) -> None:
        """Build the circuit engine and raise _HandedOver.

        A* goes on instead if the level has too many facts, or more fluents than the circuit grounds at first.
        """
        if sum(1 for _ in self.task.make_facts()) > _MAX_FACTS:
            return
        with block_forks("the circuit engine"):
            from tileplan.engines.circuit import CircuitEngine
        circuit = CircuitEngine(self.task, self._forward_progress)
        if circuit.has_all_fluents:
            self._circuit, self.name = circuit, circuit.name
            raise _HandedOver

    def _prepare_circuit(self) -> "CircuitEngine":
        """Return the circuit engine, after telling it what has been proven so far."""
        assert self._circuit is not None
        self._circuit.take_over_from(self)
        return self._circuit

    def _forward_progress(self, report: Progress) -> None:
        """Report the circuit engine's bounds as this engine's own."""
        self.record_lower_bound(report.at_least)
        if isinstance(report, EngineReport) and report.new_plan:
            self.record_plan(report.new_plan)
        self.report_if_due()
