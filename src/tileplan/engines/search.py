"""The search engine: A* over the Python rules."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from tileplan.engines.engine import StateGraph
from tileplan.engines.guided import GuidedEngine
from tileplan.errors import UsageError
from tileplan.model.game import INFINITE_COST, EngineName, Plan, Task
from tileplan.model.progress import ProgressCallback, Statistics

Node = tuple[Any, int, str, "Node | None"]
"""A state, the cost of getting there, the last action, and the node before."""


class SearchEngine(GuidedEngine):
    name: EngineName = "search"

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        if not task.game.has_python_rules:
            raise UsageError(
                "the search engine runs a game's Python rules, and these rules are ASP only; "
                "use --engine circuit or asp"
            )
        super().__init__(task, report)
        self._states = 0

    def get_statistics(self) -> Statistics:
        return {"states": self._states}

    def graph(self, ceiling: int) -> StateGraph:
        return self.plan_graph(ceiling)

    def holding(self, states: int) -> None:
        self._states = max(self._states, states)
        super().holding(states)

    def _find_shortest_plan(self) -> Plan | None:
        rules, bound, ceiling = self.task.rules, self.bound, self.task.max_cost
        moves, key, won = rules.successors, rules.compute_key, rules.is_won
        cheapest_to = {key(self.task.start): 0}
        # Nodes by their estimate. Last in, first out: among equals the deepest goes first.
        frontier: dict[int, list[Node]] = defaultdict(list)
        frontier[self.progress.at_least].append((self.task.start, 0, "", None))
        visits = 0
        while frontier:
            least = min(frontier)
            self.prove(at_least=least)
            nodes = frontier[least]
            while nodes:
                node = nodes.pop()
                state, spent, _, _ = node
                if spent > cheapest_to[key(state)]:
                    continue
                if won(state):
                    self._states = len(cheapest_to)
                    return _plan_to(node)
                for action, after, cost in moves(state):
                    cost += spent
                    after_key = key(after)
                    if cost < cheapest_to.get(after_key, INFINITE_COST):
                        estimate = cost + bound(after)
                        if estimate <= ceiling:
                            cheapest_to[after_key] = cost
                            frontier[estimate].append((after, cost, action, node))
                visits += 1
                if not visits % 1024:
                    self.holding(len(cheapest_to))
            del frontier[least]
        self._states = len(cheapest_to)
        return None

    def _plans_of_cost(self, cost: int) -> Iterator[Plan]:
        return self.graph(cost).dearest_plans()


def _plan_to(node: Node) -> Plan:
    cost, actions = node[1], []
    while node[3] is not None:
        actions.append(node[2])
        node = node[3]
    return Plan(cost, tuple(reversed(actions)))
