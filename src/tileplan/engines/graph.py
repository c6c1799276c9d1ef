"""Two kinds of plan graph: one from a search of the Python rules, and one from a list of plans.

`StateGraph` counts plans without listing them, by dynamic programming. It first searches forward from the
start, and stores each state's predecessors. Then it goes back from the wins, to count the ways to win from a
state at a further cost of exactly r:

    ways(state, r) = the sum of ways(successor, r - cost) over the state's moves
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache
from typing import Any

from tileplan.engines.engine import MoveGraph
from tileplan.model.distances import compute_distances
from tileplan.model.game import INFINITE_COST, Plan, Task

_START_NODE = 0


class StateGraph:
    """Every state through which a plan of at most `max_cost` may pass. A node is the number of a state."""

    def __init__(
        self, task: Task, lower_bound: Callable[[Any], int], max_cost: int, report_size: Callable[[int], None]
    ) -> None:
        """Build the graph. `report_size` is called regularly, with the state count, or 0 once it is built."""
        self._task, self._max_cost, self._report_size = task, max_cost, report_size
        self._node_by_key: dict[Hashable, int] = {task.rules.compute_key(task.start): _START_NODE}
        self._least_costs = [0]
        """For each node, the least cost of getting there from the start."""
        self._predecessors: list[list[tuple[int, int]]] = [[]]
        """For each node, the moves that lead to it. Each is the node that it leaves, and its cost."""
        self._won_nodes: list[int] = []
        self._explore(lower_bound)

    def count_by_cost(self) -> dict[int, int]:
        """Return the number of plans at each cost that has any."""
        return {cost: ways[_START_NODE] for cost, ways in self._count_ways_to_win() if _START_NODE in ways}

    def list_plans_of_max_cost(self) -> Iterator[Plan]:
        """Yield the plans that cost exactly `max_cost`, by a depth-first search of the winning moves."""
        nodes_by_cost_to_win = {cost: set(ways) for cost, ways in self._count_ways_to_win()}
        list_moves = cache(self._list_moves)
        stack: list[tuple[Any, int, tuple[str, ...]]] = []
        if _START_NODE in nodes_by_cost_to_win.get(self._max_cost, ()):
            stack.append((self._task.start, self._max_cost, ()))
        while stack:
            state, cost_left, actions = stack.pop()
            if not cost_left:
                yield Plan(self._max_cost, actions)
                continue
            for action, successor, cost, node in reversed(list_moves(state)):
                if node in nodes_by_cost_to_win.get(cost_left - cost, ()):
                    stack.append((successor, cost_left - cost, (*actions, action)))

    def find_opening(self) -> tuple[str, ...]:
        """Return the actions that all plans begin with."""
        least_cost_to_win = self._compute_costs_to_win()
        state, cost_left, actions = self._task.start, self._max_cost, []
        while not self._task.rules.is_won(state):
            winning_moves = self._list_winning_moves(state, cost_left, least_cost_to_win)
            if len(winning_moves) != 1:
                break
            [(action, state, cost, _)] = winning_moves
            actions.append(action)
            cost_left -= cost
        return tuple(actions)

    def extract_moves(self) -> MoveGraph:
        """Return the moves that the plans consist of.

        The nodes of the result are states and not keys, since several states can have the same key.
        """
        least_cost_to_win, start = self._compute_costs_to_win(), self._task.start
        moves: dict[Hashable, list[tuple[str, Hashable]]] = {start: []}
        wins, stack = set(), [(start, _START_NODE)]
        while stack:
            state, source = stack.pop()
            if self._task.rules.is_won(state):
                wins.add(state)
                continue
            cost_left = self._max_cost - self._least_costs[source]
            for action, successor, _, node in self._list_winning_moves(state, cost_left, least_cost_to_win):
                moves[state].append((action, successor))
                if successor not in moves:
                    moves[successor] = []
                    stack.append((successor, node))
        return MoveGraph(start, moves, wins)

    def _list_winning_moves(
        self, state: Any, cost_left: int, least_cost_to_win: dict[int, int]
    ) -> list[tuple[str, Any, int, int]]:
        """Return each move from `_list_moves` that begins a way to win for at most `cost_left`."""
        return [
            (action, successor, cost, node)
            for action, successor, cost, node in self._list_moves(state)
            if node is not None and cost + least_cost_to_win.get(node, INFINITE_COST) <= cost_left
        ]

    def _compute_costs_to_win(self) -> dict[int, int]:
        """Return the least cost of a win from each node that has one."""
        return compute_distances(self._won_nodes, self._predecessors.__getitem__)

    def _explore(self, lower_bound: Callable[[Any], int]) -> None:
        """Add the states by uniform-cost search, omitting moves whose lower bound exceeds the cost left."""
        rules, node_by_key = self._task.rules, self._node_by_key
        least_costs, predecessors = self._least_costs, self._predecessors
        bounds = [0]  # the lower bound of each node
        frontier: dict[int, list[tuple[int, Any]]] = defaultdict(list)  # nodes and states, by cost so far
        frontier[0].append((_START_NODE, self._task.start))
        while frontier:
            spent = min(frontier)
            cost_left = self._max_cost - spent
            for node, state in frontier.pop(spent):
                if least_costs[node] < spent:
                    continue
                if rules.is_won(state):
                    self._won_nodes.append(node)
                    continue
                if not node % 1024:
                    self._report_size(len(predecessors))
                for _, successor, cost in rules.successors(state):
                    target = node_by_key.get(key := rules.compute_key(successor))
                    bound = lower_bound(successor) if target is None else bounds[target]
                    if cost + bound > cost_left:
                        continue
                    if target is None:
                        target = node_by_key[key] = len(predecessors)
                        bounds.append(bound)
                        least_costs.append(self._max_cost + 1)
                        predecessors.append([])
                    predecessors[target].append((node, cost))
                    if spent + cost < least_costs[target]:
                        least_costs[target] = spent + cost
                        frontier[spent + cost].append((target, successor))

    def _count_ways_to_win(self) -> Iterator[tuple[int, dict[int, int]]]:
        """Yield each further cost r in rising order, with ``ways(node, r)`` for the nodes that have any."""
        ways_by_cost: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        ways_by_cost[0] = dict.fromkeys(self._won_nodes, 1)
        least_costs, predecessors = self._least_costs, self._predecessors
        while ways_by_cost:
            cost_to_win = min(ways_by_cost)
            ways_by_node = ways_by_cost.pop(cost_to_win)
            yield cost_to_win, ways_by_node
            self._report_size(0)  # progress is still reported, but the graph no longer grows
            cost_left = self._max_cost - cost_to_win
            for node, ways in ways_by_node.items():
                for predecessor, cost in predecessors[node]:
                    if least_costs[predecessor] + cost <= cost_left:
                        ways_by_cost[cost_to_win + cost][predecessor] += ways

    def _list_moves(self, state: Any) -> list[tuple[str, Any, int, int | None]]:
        """Return each move's action, successor and cost, with the successor's node if it has one."""
        rules = self._task.rules
        return [
            (action, successor, cost, self._node_by_key.get(rules.compute_key(successor)))
            for action, successor, cost in rules.successors(state)
        ]


class PlanSummary:
    """A `PlanGraph` for a solver that can only list plans. It reads the plans once, and keeps none."""

    def __init__(self, plans: Iterable[Plan]) -> None:
        self._counts: Counter[int] = Counter()
        self._opening: tuple[str, ...] = ()
        for cost, actions in plans:
            if not self._counts:
                self._opening = actions
            self._counts[cost] += 1
            while actions[: len(self._opening)] != self._opening:
                self._opening = self._opening[:-1]

    def count_by_cost(self) -> dict[int, int]:
        """Return the number of plans at each cost that has any."""
        return dict(self._counts)

    def find_opening(self) -> tuple[str, ...]:
        """Return the actions that all plans begin with."""
        return self._opening


def make_prefix_tree(plans: Iterable[Plan]) -> MoveGraph:
    """Return the `MoveGraph` for a solver that can only list plans. Each node is the prefix of some plan."""
    children: dict[tuple[int, str], int] = {}
    wins = set()
    for plan in plans:
        node = _START_NODE
        for action in plan.actions:
            node = children.setdefault((node, action), len(children) + 1)
        wins.add(node)
    moves: dict[Hashable, list[tuple[str, Hashable]]] = defaultdict(list)
    for (parent, action), child in children.items():
        moves[parent].append((action, child))
    return MoveGraph(_START_NODE, moves, wins)
