"""The symbolic engine for standalone programs."""

from tileplan.engines.standalone.circuit import StandaloneCircuitEngine
from tileplan.engines.standalone.guessing import GroundProgram
from tileplan.engines.standalone.step import ProgramCircuit
from tileplan.engines.symbolic.engine import SymbolicSearch
from tileplan.engines.symbolic.graph import SymbolicGraph
from tileplan.model.game import Plan


class StandaloneSymbolicEngine(SymbolicSearch[GroundProgram, ProgramCircuit], StandaloneCircuitEngine):
    """Searches the circuit of a standalone program with BDDs. clingo confirms every plan."""

    def _search_for_shortest_plan(self) -> Plan | None:
        graph = self._build_graph_of_shortest_plan({})
        return None if graph is None else self._confirm_first_plan(graph)

    def _search_for_graph(self, horizon: int) -> SymbolicGraph:
        return self._build_symbolic_graph(horizon, {})
