"""Breadth-first search from both ends, with one BDD for each layer.

Forward layer n has the states that are first reached after n steps. Backward layer n has those whose shortest
way to a win has n + 1 steps. The search grows the side whose last layer has fewer BDD nodes. The first time
that the two last layers share a state, that state is on a shortest plan.

If the circuit cannot compute the moves of some states, only the forward side grows. Only that side shows
whether such a state is reachable.
"""

from collections.abc import Callable
from itertools import accumulate
from operator import or_

from tileplan.engines.symbolic.diagrams import Bdd
from tileplan.engines.symbolic.system import SymbolicSystem


class _Side:
    """The layers of the search in one direction."""

    def __init__(self, first_layer: Bdd, find_neighbours: Callable[[Bdd], Bdd]) -> None:
        self.layers, self._seen, self._find_neighbours = [first_layer], first_layer, find_neighbours
        self.frontier_nodes = first_layer.node_count()
        """The size of the last layer's BDD, which is the best guess at the time that the next will take."""

    @property
    def is_exhausted(self) -> bool:
        """Whether this side has all the states that it can reach."""
        return not self.layers[-1].satisfiable()

    def grow(self) -> None:
        """Add the next layer."""
        layer = self._find_neighbours(self.layers[-1]) & ~self._seen
        self._seen |= layer
        self.layers.append(layer)
        self.frontier_nodes = layer.node_count()


class BidirectionalSearch:
    """A search that goes only as far as it is asked to, and can be asked to go further."""

    def __init__(self, system: SymbolicSystem, record_least_steps: Callable[[int], None]) -> None:
        """Set the search up. It calls `record_least_steps` whenever it has ruled out more plans."""
        self.system, self._record_least_steps = system, record_least_steps
        self._forward = _Side(system.start, system.relation.find_successors)
        self._backward = _Side(system.goal, system.relation.find_predecessors)
        self._least_steps = 0 if system.start_is_won else None
        self._covered_steps = 0
        """Every plan of at most this many steps has a state that is in the layers of both sides."""

    @property
    def layer_counts(self) -> tuple[int, int]:
        """The number of forward layers and of backward layers."""
        return len(self._forward.layers), len(self._backward.layers)

    def find_least_steps(self, max_steps: int) -> int | None:
        """Return the steps of a shortest plan, or None if every plan has more than `max_steps`."""
        while self._least_steps is None and self._covered_steps < max_steps and not self._is_exhausted():
            self._cover_one_more_step()
            if (self._forward.layers[-1] & self._backward.layers[-1]).satisfiable():
                self._least_steps = self._covered_steps
            else:
                self._record_least_steps(self._covered_steps + 1)
        return self._least_steps if self._least_steps is not None and self._least_steps <= max_steps else None

    def list_useful_layers(self, max_steps: int, wants_one_plan: bool = False) -> list[Bdd]:
        """Return for each n a set with every state that a plan within `max_steps` first reaches in n steps.

        The first sets are the forward side's layers. From its last layer on, this goes further forward, and
        keeps only the states that can still win in time according to the backward side. Those are usually
        few. With `wants_one_plan`, it keeps just one of them in each step.
        """
        if not (least_steps := self.find_least_steps(max_steps)):
            return []
        while self._covered_steps < max_steps and not self._is_exhausted():
            self._cover_one_more_step()
        layers = self._forward.layers[:max_steps]
        if self._forward.is_exhausted:
            return layers
        # In a shortest plan, each state is exactly as far from a win as there are steps left. A longer plan
        # may be closer than that, and may return to a state, which is why `seen` is needed then.
        near_win = self._backward.layers
        if max_steps > least_steps:
            near_win = list(accumulate(near_win, or_))
        layer, seen = layers.pop(), self.system.diagrams.nothing
        for steps_left in range(max_steps - len(layers), 0, -1):
            layer &= near_win[min(steps_left, len(near_win)) - 1]
            layer &= ~seen
            if not layer.satisfiable():
                break
            layers.append(self.system.variables.pick_state(layer) if wants_one_plan else layer)
            if max_steps > least_steps:
                seen |= layer
            layer = self.system.relation.find_successors(layers[-1])
        return layers

    def _is_exhausted(self) -> bool:
        """Return whether one side is complete, so that the layers cover all plans of any length."""
        return self._forward.is_exhausted or (self._backward.is_exhausted and not self.system.uncomputable)

    def _cover_one_more_step(self) -> None:
        """Grow one side, unless nothing is covered yet. Raise an error at an uncomputable state."""
        forward, backward, uncomputable = self._forward, self._backward, self.system.uncomputable
        if self._covered_steps:
            goes_forward = uncomputable or forward.frontier_nodes <= backward.frontier_nodes
            (forward if goes_forward else backward).grow()
        for each in uncomputable:
            if (forward.layers[-1] & each.states).satisfiable():
                raise each.make_error()
        self._covered_steps += 1
