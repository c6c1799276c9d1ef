"""The search engine, which runs A* on a game's Python rules.

A* always expands a state with the least estimate, which is the cost so far plus the game's lower bound. Costs
are small integers, so the frontier is a bucket queue: one list of nodes for each estimate.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from tileplan.engines.engine import ListablePlanGraph, MoveGraph
from tileplan.engines.informed import InformedEngine
from tileplan.errors import UsageError
from tileplan.model.game import INFINITE_COST, EngineName, Plan, Task
from tileplan.model.progress import ProgressCallback, Statistics

_AStarNode = tuple[Any, int, str, "_AStarNode | None"]
"""A state, the cost of getting there, the last action, and the parent node."""


class SearchEngine(InformedEngine):
    """Finds a shortest plan by A*, and counts and lists plans from a graph of the states."""

    name: EngineName = "search"

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        if not task.game.has_python_rules:
            raise UsageError(
                "the search engine runs a game's Python rules, and these rules are ASP only; "
                "use --engine circuit or asp"
            )
        super().__init__(task, report)
        self._state_count = 0

    def get_statistics(self) -> Statistics:
        return {"states": self._state_count}

    def build_plan_graph(self, max_cost: int) -> ListablePlanGraph:
        return self._build_state_graph(max_cost)

    def build_move_graph(self, max_cost: int, max_listed: int | None = None) -> MoveGraph:
        return self.build_plan_graph(max_cost).extract_moves()

    def _list_plans_of_cost(self, cost: int) -> Iterator[Plan]:
        return self.build_plan_graph(cost).list_plans_of_max_cost()

    def _record_state_count(self, states: int) -> None:
        self._state_count = max(self._state_count, states)
        super()._record_state_count(states)

    def _find_shortest_plan(self) -> Plan | None:
        rules, lower_bound, max_cost = self.task.rules, self._lower_bound, self.task.max_cost
        successors, compute_key, is_won = rules.successors, rules.compute_key, rules.is_won
        least_costs = {compute_key(self.task.start): 0}
        frontier: dict[int, list[_AStarNode]] = defaultdict(list)
        frontier[self.progress.at_least].append((self.task.start, 0, "", None))
        expansions = 0
        while frontier:
            least_estimate = min(frontier)
            self.record_lower_bound(least_estimate)
            bucket = frontier[least_estimate]
            while bucket:
                node = bucket.pop()  # last in, first out, which favours the deeper nodes
                state, spent, _, _ = node
                if spent > least_costs[compute_key(state)]:
                    continue
                if is_won(state):
                    self._state_count = len(least_costs)
                    return _trace_plan(node)
                for action, successor, action_cost in successors(state):
                    cost = spent + action_cost
                    key = compute_key(successor)
                    if cost < least_costs.get(key, INFINITE_COST):
                        estimate = cost + lower_bound(successor)
                        if estimate <= max_cost:
                            least_costs[key] = cost
                            frontier[estimate].append((successor, cost, action, node))
                expansions += 1
                if not expansions % 1024:
                    self._record_state_count(len(least_costs))
            del frontier[least_estimate]
        self._state_count = len(least_costs)
        return None


def _trace_plan(node: _AStarNode) -> Plan:
    """Return the plan that leads to a node, by following the parents back to the start."""
    _, cost, action, parent = node
    actions = []
    while parent is not None:
        actions.append(action)
        _, _, action, parent = parent
    return Plan(cost, tuple(reversed(actions)))
