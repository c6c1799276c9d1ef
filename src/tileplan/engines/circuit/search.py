"""The base class of the circuit engines. It runs searches, and rebuilds the circuit if a guess fails."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from tileplan.engines.circuit.beam import BeamSchedule, BeamSearch
from tileplan.engines.circuit.grounding import GroundSystem
from tileplan.engines.circuit.layers import BreadthFirstSearch, SearchMode
from tileplan.engines.circuit.packing import MutexCandidate
from tileplan.engines.circuit.step import StepCircuit, UnstorableState
from tileplan.engines.engine import EarlyPlans, Engine
from tileplan.model.game import EngineName, Plan, Task
from tileplan.model.progress import ProgressCallback, Statistics

Ground = TypeVar("Ground", bound=GroundSystem)
Step = TypeVar("Step", bound=StepCircuit)
Result = TypeVar("Result")


class CircuitSearch(Engine, Generic[Ground, Step]):
    """Finds plans by breadth-first search, with one step of the encoding compiled to a circuit."""

    name: EngineName = "circuit"

    def __init__(
        self, task: Task, report: ProgressCallback, validate: Callable[[Plan], Plan], ground: Ground
    ) -> None:
        super().__init__(task, report, validate)
        self._ground = ground
        self._refuted_mutexes: set[MutexCandidate] = set()
        self._rebuild_circuit()
        self._search_count = self._state_count = self._layer_count = 0
        self._mode = SearchMode.ONE_PLAN
        """The mode of the search for a shortest plan. `expect_many_plans` changes it, to keep the graph."""
        self._beam_schedule = BeamSchedule()

    @abstractmethod
    def _make_step_circuit(self) -> Step:
        """Return the circuit of the ground step, or raise UnstorableState if it cannot store the start."""

    @abstractmethod
    def _make_plan(self, choices: Sequence[str]) -> Plan | None:
        """Return the plan that has one of the circuit's choices in each step, or None if it is no plan."""

    @property
    def _cost_offset(self) -> int:
        """A plan costs the number of its steps plus this."""
        return 0

    def _must_keep_states(self, mode: SearchMode) -> bool:
        """Return whether a search must keep its states, so that a lower bound can be checked afterwards."""
        return False

    def expect_many_plans(self) -> None:
        self._mode = SearchMode.SHORTEST_PLANS

    def get_statistics(self) -> Statistics:
        return {
            "fluents": len(self._ground.fluents),
            "ground rules": sum(map(len, self._ground.step_rules.values())),
            "gates": self._step.gate_count,
            "searches": self._search_count,
            "states": self._state_count,
            "layers": self._layer_count,
        }

    def _search(self, mode: SearchMode, max_cost: int, max_states: float = math.inf) -> BreadthFirstSearch:
        """Run one breadth-first search to its end."""
        max_steps, keeps_states = max_cost - self._cost_offset, self._must_keep_states(mode)

        def search() -> BreadthFirstSearch:
            self._search_count += 1
            return BreadthFirstSearch(
                self._step, max_steps, mode, max_states, self._record_batch, keeps_states
            )

        return self._retry_with_new_circuits(search)

    def _retry_with_new_circuits(self, job: Callable[[], Result]) -> Result:
        """Run a job. If it meets a state that cannot be stored, rebuild the circuit and start again."""
        while True:
            try:
                return job()
            except UnstorableState as error:
                if error.refuted_mutex:
                    self._refuted_mutexes.add(error.refuted_mutex)
                else:
                    self._ground = self._ground.ground_more_fluents()
            self._rebuild_circuit()

    def _rebuild_circuit(self) -> None:
        """Build the circuit of the ground step, after grounding enough fluents to store the start."""
        self._beam: BeamSearch | None = None
        while True:
            try:
                self._step: Step = self._make_step_circuit()
                return
            except UnstorableState:
                self._ground = self._ground.ground_more_fluents()

    def _record_batch(self, least_steps: int, layer: int, new_states: int) -> None:
        self._layer_count = max(self._layer_count, layer)
        self._state_count += new_states
        self._record_least_steps(least_steps)
        self.report_if_due()
        self._beam_schedule.record_search_batch(new_states)
        if self._is_seeking_shortest_plan and self.options.early_plans is not EarlyPlans.UNWANTED:
            self._run_beam(is_urgent=self.options.early_plans is EarlyPlans.URGENT)

    def _record_least_steps(self, least_steps: int) -> None:
        """Report that the search has found no plan with fewer steps."""
        self.record_lower_bound(least_steps + self._cost_offset)

    def _run_beam(self, is_urgent: bool) -> None:
        """Let the beam search catch up with its share of the work, and record the plans that it finds."""
        while self._beam_schedule.is_beam_due(is_urgent):
            self._beam = self._beam or BeamSearch(self._step)
            if self._beam.is_finished:
                return
            self._beam_schedule.record_beam_layer(self._beam.layer_size)
            max_cost = self.task.max_cost if self.best_plan is None else self.best_plan.cost - 1
            choices = self._beam.advance(max_cost - self._cost_offset)
            if choices and (plan := self._make_plan(choices)):
                self.record_plan(plan)
            self.report_if_due()

    def _stop_if_settled(self) -> None:
        # A search that keeps its graph goes on, since the graph would have to be built afterwards anyway.
        if self._mode is SearchMode.ONE_PLAN:
            super()._stop_if_settled()
