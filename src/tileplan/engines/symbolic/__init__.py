"""The symbolic engine: a breadth-first search from both ends, on sets of states that are never listed.

The circuit engine stores each state, and fills its memory at some 50 million. A binary decision diagram (BDD)
stores a whole set of states as one graph, in which states share the parts that they have in common. A set of
billions of states may need only some thousand nodes. A BDD can also be stepped backward, which a circuit
cannot, and two searches to half the depth are far smaller than one to the full depth.

The engine starts from the circuit of one step (see `tileplan.engines.circuit`), and knows no particular game.
It also uses the circuit's *groups*. A group is a set of fluents of which at most one is guessed to hold.
It is stored as a number, its *code*, which is n if the nth member holds, and 0 if none does.

1. Order the bits of the state, so that those which one rule reads together are close (order.py). Give each
   bit a variable x for its value before the step and a variable x' for its value after it (variables.py).

2. Evaluate the gates on BDDs (gate_values.py). That gives the winning moves, and the transition relation for
   the other legal moves (translation.py). The relation is a set of triples of a choice, a state and its
   successor. For the circuit's example, it is

       light' = (press AND NOT light) OR (light AND NOT press)

3. Split the relation into parts, with which the successors or the predecessors of a set are quick to compute
   (relation.py).

4. Guess invariants, such as the number of boxes, and prove them by induction (invariants.py). They keep the
   backward search away from impossible states. The groups are proven in the same way.

5. Search forward from the start and backward from the wins, until the two sides meet (search.py).

6. Count and list the plans, by going backward from the wins through the layers (graph.py).

system.py holds the results of the steps 1 to 4, and diagrams.py manages the BDDs. engine.py connects the
search to a circuit engine, and also serves standalone programs (see `tileplan.engines.standalone.symbolic`).
"""

from collections.abc import Iterator

from tileplan.engines.circuit import CircuitEngine
from tileplan.engines.circuit.game_step import GameCircuit
from tileplan.engines.circuit.grounding import GroundStep
from tileplan.engines.symbolic.engine import SymbolicSearch, report_size_as_limit
from tileplan.engines.symbolic.graph import SymbolicGraph
from tileplan.lp.program import map_terms_to_actions
from tileplan.model.game import Plan


class SymbolicEngine(SymbolicSearch[GroundStep, GameCircuit], CircuitEngine):
    """Finds the plans of a game on the skeleton."""

    def build_plan_graph(self, max_cost: int) -> SymbolicGraph:
        graph = self._build_symbolic_graph(max_cost, map_terms_to_actions(self.task))
        if self._has_user_tuning and self._ground.needs_atoms:
            with report_size_as_limit("the lower bound in needs/2"):
                graph.check_lower_bound()
        return graph

    def _find_shortest_plan(self) -> Plan | None:
        graph = self._build_graph_of_shortest_plan(map_terms_to_actions(self.task))
        return None if graph is None else next(graph.list_plans_of_max_cost())

    def _list_plans_between(self, min_cost: int, max_cost: int) -> Iterator[Plan]:
        # A budget may be far above the least cost, and the caller may want few plans, so go on in strides.
        stride = 1
        while min_cost <= max_cost:
            graph = self.build_plan_graph(min(min_cost + stride - 1, max_cost))
            yield from graph.list_plans_of_cost_at_least(min_cost)
            min_cost, stride = min_cost + stride, 2 * stride

    def _make_step_circuit(self) -> GameCircuit:
        return GameCircuit(self._ground, self._refuted_mutexes, self._start, wants_all_groups=True)
