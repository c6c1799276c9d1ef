"""Search as a default: it starts at once, and leaves a task that turns out large to the circuit."""

from contextlib import suppress
from typing import TYPE_CHECKING

from tileplan.engines.engine import StateGraph
from tileplan.engines.search import SearchEngine
from tileplan.fork_safety import block_forks
from tileplan.model.game import Plan, Task
from tileplan.model.progress import Progress, ProgressCallback, Statistics

if TYPE_CHECKING:
    from tileplan.engines.circuit import CircuitEngine

# A circuit grows with the board, and search does not.
_MOST_FACTS = 5000


class _HandedOver(Exception):
    pass


class SearchThenCircuit(SearchEngine):
    def __init__(self, task: Task, report: ProgressCallback) -> None:
        super().__init__(task, report)
        self._head_start = task.game.solver.handover_states
        self._circuit: CircuitEngine | None = None

    def _find_shortest_plan(self) -> Plan | None:
        with suppress(_HandedOver):
            return super()._find_shortest_plan()
        return self._relief().find_shortest_plan()

    def graph(self, ceiling: int) -> StateGraph:
        if self._circuit is None:
            with suppress(_HandedOver):
                return super().graph(ceiling)
        return self._relief().graph(ceiling)

    def get_statistics(self) -> Statistics:
        return super().get_statistics() if self._circuit is None else self._circuit.get_statistics()

    def holding(self, states: int) -> None:
        super().holding(states)
        if self._head_start is None or states <= self._head_start:
            return
        self._head_start = None
        if sum(1 for _ in self.task.make_facts()) > _MOST_FACTS:
            return
        with block_forks("the circuit engine"):
            from tileplan.engines.circuit import CircuitEngine
        if (circuit := CircuitEngine(self.task, self._follow)).is_compact:
            self._circuit, self.name = circuit, circuit.name
            raise _HandedOver

    def _relief(self) -> "CircuitEngine":
        assert self._circuit is not None
        self._circuit.progress = self.progress
        return self._circuit

    def _follow(self, progress: Progress) -> None:
        self.prove(progress.at_least)
        self.pulse()
