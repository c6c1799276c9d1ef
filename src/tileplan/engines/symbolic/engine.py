"""The part of the symbolic engine that is the same for games and for standalone programs."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from tileplan.engines.circuit.search import CircuitSearch, Ground, Step
from tileplan.engines.symbolic.diagrams import TooLarge
from tileplan.engines.symbolic.graph import SymbolicGraph
from tileplan.engines.symbolic.search import BidirectionalSearch
from tileplan.engines.symbolic.system import SymbolicSystem
from tileplan.errors import make_limit_error
from tileplan.model.game import EngineName
from tileplan.model.progress import Statistics


@contextmanager
def report_size_as_limit(subject: str) -> Iterator[None]:
    """Raise a LimitError that names the `subject`, if the BDDs in the block grow too large."""
    try:
        yield
    except TooLarge:
        reason = f"{subject} is too large for the symbolic engine"
        raise make_limit_error(reason, "", "try --engine circuit") from None


class SymbolicSearch(CircuitSearch[Ground, Step]):
    """Searches a circuit engine's circuit with BDDs. A subclass inherits the circuit from that engine."""

    name: EngineName = "symbolic"
    _bidirectional: BidirectionalSearch | None = None
    """The search so far. All questions about the task go on from it."""
    _searched_step: Step | None = None
    """The circuit for which that search was made."""

    def get_statistics(self) -> Statistics:
        of_circuit = super().get_statistics()
        statistics = {name: of_circuit[name] for name in ("fluents", "ground rules", "gates")}
        if self._bidirectional is not None:
            system, (forward, backward) = self._bidirectional.system, self._bidirectional.layer_counts
            statistics |= {
                "state bits": len(system.variables.state_bits),
                "invariants": sum(len(invariant.parts) for invariant in system.invariants),
                "relation nodes": system.relation.node_count,
                "forward layers": forward,
                "backward layers": backward,
                "nodes created": system.diagrams.created_nodes,
            }
        return statistics

    def _build_symbolic_graph(self, max_cost: int, action_by_term: Mapping[str, str]) -> SymbolicGraph:
        """Return the graph of all plans that cost at most `max_cost`."""
        max_steps = max_cost - self._cost_offset
        return self._retry_with_new_circuits(
            lambda: SymbolicGraph(self._prepare_search(), max_steps, action_by_term)
        )

    def _build_graph_of_shortest_plan(self, action_by_term: Mapping[str, str]) -> SymbolicGraph | None:
        """Return a graph that has a shortest plan, or None if there is no plan within the budget."""
        max_steps = self.task.max_cost - self._cost_offset
        steps = self._retry_with_new_circuits(lambda: self._prepare_search().find_least_steps(max_steps))
        if steps is None:
            return None
        return SymbolicGraph(self._prepare_search(), steps, action_by_term, wants_one_plan=True)

    def _prepare_search(self) -> BidirectionalSearch:
        """Return the search for the current circuit, after setting it up if there is none yet.

        If a guessed group cannot be proven, the circuit is first built again without that group.
        """
        while self._bidirectional is None or self._searched_step is not self._step:
            self._bidirectional = None  # this frees the old BDDs before the new ones are built
            with report_size_as_limit("the transition relation"):
                system = SymbolicSystem(self._step, self.report_if_due)
            if system.unproven_groups:
                self._refuted_mutexes |= system.unproven_groups
                self._rebuild_circuit()
            else:
                self._bidirectional = BidirectionalSearch(system, self._record_least_steps)
                self._searched_step = self._step
        return self._bidirectional
