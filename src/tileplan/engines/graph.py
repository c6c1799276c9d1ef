"""All plans up to a cost, as a graph of states: count them without listing, or list them lazily."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache
from itertools import takewhile
from typing import Any

from tileplan.model.game import Plan, Task

START = 0


class PlanGraph:
    """Every state that a plan costing at most `ceiling` may pass through. Nodes are numbers."""

    def __init__(self, task: Task, bound: Callable[[Any], int], ceiling: int, pulse: Callable[[int], None]):
        """`pulse` is called now and then, with the number of states."""
        self._task, self._ceiling, self._pulse = task, ceiling, pulse
        self._node_of: dict[Hashable, int] = {task.rules.compute_key(task.start): START}
        self._cheapest_to = [0]
        self._sources: list[list[tuple[int, int]]] = [[]]
        self._wins: list[int] = []
        self._explore(bound)

    def _explore(self, bound: Callable[[Any], int]) -> None:
        rules, node_of, cheapest_to, sources = (
            self._task.rules,
            self._node_of,
            self._cheapest_to,
            self._sources,
        )
        needed = [0]
        waiting: dict[int, list[tuple[int, Any]]] = defaultdict(list, {0: [(START, self._task.start)]})
        while waiting:
            spent = min(waiting)
            left = self._ceiling - spent
            for node, state in waiting.pop(spent):
                if cheapest_to[node] < spent:
                    continue
                if rules.is_won(state):
                    self._wins.append(node)
                    continue
                if not node % 1024:
                    self._pulse(len(sources))
                for _, after, cost in rules.successors(state):
                    target = node_of.get(key := rules.compute_key(after))
                    estimate = bound(after) if target is None else needed[target]
                    if cost + estimate > left:
                        continue
                    if target is None:
                        target = node_of[key] = len(sources)
                        needed.append(estimate)
                        cheapest_to.append(self._ceiling + 1)
                        sources.append([])
                    sources[target].append((node, cost))
                    if spent + cost < cheapest_to[target]:
                        cheapest_to[target] = spent + cost
                        waiting[spent + cost].append((target, after))

    def _endings(self) -> Iterator[tuple[int, dict[int, int]]]:
        """Backward from the wins: for each cost, in how many ways each node wins at exactly that cost."""
        layers: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        layers[0] = dict.fromkeys(self._wins, 1)
        cheapest_to, sources = self._cheapest_to, self._sources
        while layers:
            rest = min(layers)
            layer = layers.pop(rest)
            yield rest, layer
            self._pulse(0)  # they no longer grow
            left = self._ceiling - rest
            for node, ways in layer.items():
                for source, cost in sources[node]:
                    if cheapest_to[source] + cost <= left:
                        layers[rest + cost][source] += ways

    def counts(self) -> dict[int, int]:
        return {cost: layer[START] for cost, layer in self._endings() if START in layer}

    def _moves(self, state: Any) -> list[tuple[str, Any, int, int | None]]:
        rules = self._task.rules
        return [
            (action, to, cost, self._node_of.get(rules.compute_key(to)))
            for action, to, cost in rules.successors(state)
        ]

    def dearest_plans(self) -> Iterator[Plan]:
        """The plans that cost exactly the ceiling. The walk never enters a branch without one."""
        endings = {cost: set(layer) for cost, layer in self._endings()}
        moves = cache(self._moves)
        stack: list[tuple[Any, int, tuple[str, ...]]] = []
        if START in endings.get(self._ceiling, ()):
            stack.append((self._task.start, self._ceiling, ()))
        while stack:
            state, left, actions = stack.pop()
            if not left:
                yield Plan(self._ceiling, actions)
                continue
            for action, after, cost, node in reversed(moves(state)):
                if node in endings.get(left - cost, ()):
                    stack.append((after, left - cost, (*actions, action)))

    def opening(self) -> tuple[str, ...]:
        """The actions that all plans begin with."""
        to_win: dict[int | None, int] = {}
        for cost, layer in self._endings():
            to_win.update(dict.fromkeys(layer.keys() - to_win.keys(), cost))
        state, left, actions = self._task.start, self._ceiling, []
        while not self._task.rules.is_won(state):
            choices = [move for move in self._moves(state) if move[2] + to_win.get(move[3], left) <= left]
            if len(choices) != 1:
                break
            action, state, cost, _ = choices[0]
            actions.append(action)
            left -= cost
        return tuple(actions)


class ListedGraph:
    def __init__(self, plans: Iterable[Plan]) -> None:
        self._counts: Counter[int] = Counter()
        self._opening: tuple[str, ...] | None = None
        for cost, actions in plans:
            self._counts[cost] += 1
            pairs = zip(actions, actions if self._opening is None else self._opening, strict=False)
            self._opening = tuple(action for action, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))

    def counts(self) -> dict[int, int]:
        return dict(self._counts)

    def opening(self) -> tuple[str, ...]:
        return self._opening or ()
