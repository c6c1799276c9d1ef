"""The circuit engine: breadth-first search that runs one ground step on many states at once."""

import math
from collections.abc import Iterator

from tileplan.engines.circuit.graph import LayerGraph
from tileplan.engines.circuit.grounding import GroundStep
from tileplan.engines.circuit.layers import Aim, Ceilings, Layers, TooLarge
from tileplan.engines.circuit.packing import Guess
from tileplan.engines.circuit.rules import CircuitRules
from tileplan.engines.circuit.step import StepCircuit, UnpackableState
from tileplan.engines.engine import Engine, make_validator
from tileplan.lp.program import make_source_to_solve, map_terms_to_actions
from tileplan.model.game import Plan, Task
from tileplan.model.progress import ProgressCallback, Statistics


class CircuitEngine(Engine):
    """Finds plans by breadth-first search, with one step of the encoding compiled to a circuit."""

    name = "circuit"

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        source = make_source_to_solve(task)
        self._ground = GroundStep(source)
        super().__init__(task, report, make_validator(task, self._ground).validate)
        self._start = CircuitRules(self._ground, {}).after(source.history) if source.history else None
        self._is_foreign, self._has_users_bound = source.has_user_rules, source.tuning == "on"
        self._wrong_guesses: set[Guess] = set()
        self._step = self._wired()
        self._searched = self._states = self._layers = 0
        self._aim = Aim.ONE_PLAN
        self._shortest: LayerGraph | None = None

    @property
    def is_compact(self) -> bool:
        """Whether the first grounding found every fluent."""
        return self._ground.is_whole

    @property
    def may_refuse_later(self) -> bool:
        """Whether the search may yet meet a state that the circuit cannot run."""
        return self._is_foreign and (not self.is_compact or bool(self._step.loops))

    def plans(self, shortest: bool) -> Iterator[Plan]:
        self._aim = Aim.SHORTEST_PLANS
        return super().plans(shortest)

    def count(self, shortest: bool) -> dict[int, int]:
        self._aim = Aim.SHORTEST_PLANS
        return super().count(shortest)

    def get_statistics(self) -> Statistics:
        return {
            "fluents": len(self._ground.fluents),
            "ground rules": sum(map(len, self._ground.step.values())),
            "gates": self._step.gates,
            "searches": self._searched,
            "states": self._states,
            "layers": self._layers,
        }

    def _find_shortest_plan(self) -> Plan | None:
        highest = self.task.max_cost
        # Without a bound, a lower ceiling would only stop the same search sooner.
        lowest = self.progress.at_least if self._ground.needs else max(highest, 0)
        for layers in self._searches(self._aim, lowest, highest):
            if layers.cost is not None:
                graph = self._graph_of(layers, layers.cost)
                self._shortest = graph if self._aim is Aim.SHORTEST_PLANS else None
                return next(graph.plans(0))
        return None

    def _between(self, cheapest: int, dearest: int) -> Iterator[Plan]:
        yield from self.graph(cheapest).dearest_plans()
        listed = cheapest
        for layers in self._searches(Aim.ALL_PLANS, cheapest + 1, dearest):
            complete_to = min(layers.least_dropped - 1, dearest)
            yield from self._graph_of(layers, complete_to).plans(listed + 1)
            listed = complete_to

    def graph(self, ceiling: int) -> LayerGraph:
        if ceiling != self.progress.at_most:
            return self._graph_of(self._search(Aim.ALL_PLANS, ceiling), ceiling)
        return self._shortest or self._graph_of(self._search(Aim.SHORTEST_PLANS, ceiling), ceiling)

    def _graph_of(self, layers: Layers, ceiling: int) -> LayerGraph:
        return LayerGraph(layers, ceiling, map_terms_to_actions(self.task), self.pulse)

    def _searches(self, aim: Aim, lowest: int, highest: int) -> Iterator[Layers]:
        """Under rising ceilings, until nothing that may cost `highest` or less has been dropped."""
        ceilings = Ceilings(lowest, highest)
        while ceilings:
            try:
                layers = self._search(aim, ceilings.next, ceilings.max_states)
            except TooLarge:
                ceilings.was_too_high()
                continue
            if layers.cost is None and layers.least_dropped <= highest:
                self.prove(at_least=layers.least_dropped)
            yield layers
            ceilings.was_searched(layers.size, len(layers.firsts), layers.least_dropped)

    def _search(self, aim: Aim, ceiling: int, most_states: float = math.inf) -> Layers:
        while True:
            self._searched += 1
            try:
                keeps_states = self._has_users_bound and bool(self._ground.needs) and aim is not Aim.ONE_PLAN
                return Layers(self._step, ceiling, aim, most_states, self._on_batch, keeps_states)
            except UnpackableState as misfit:
                if misfit.guess:
                    self._wrong_guesses.add(misfit.guess)
                else:
                    self._ground = self._ground.wider()
            self._step = self._wired()

    def _wired(self) -> StepCircuit:
        while True:
            try:
                return StepCircuit(self._ground, self._wrong_guesses, self._start)
            except UnpackableState:
                self._ground = self._ground.wider()

    def _on_batch(self, at_least: int, layers: int, new_states: int) -> None:
        self._layers, self._states = max(self._layers, layers), self._states + new_states
        self.prove(at_least)
        self.pulse()
