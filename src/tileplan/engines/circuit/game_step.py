"""The circuit for one step of a game on the skeleton."""

from collections.abc import Mapping, Sequence, Set
from functools import partial

from tileplan.engines.circuit.gates import Circuit, Wire
from tileplan.engines.circuit.goals import list_goal_literals
from tileplan.engines.circuit.grounding import GroundStep
from tileplan.engines.circuit.packing import MutexCandidate, StatePacking
from tileplan.engines.circuit.step import StepCircuit
from tileplan.engines.circuit.wiring import (
    CircuitState,
    WiredStep,
    find_start_atoms,
    list_literals,
    make_start_state,
    wire_step,
)


class GameCircuit(StepCircuit):
    """The step of a game on the skeleton, in which each choice is one action."""

    def __init__(
        self,
        ground: GroundStep,
        refuted: Set[MutexCandidate],
        start: CircuitState | None,
        wants_all_groups: bool = False,
    ) -> None:
        """Build the circuit for a search from `start`, or from the level's own start if that is None."""
        self._ground, self._start_atoms = ground, find_start_atoms(ground)
        start = start or make_start_state(ground, self._start_atoms)
        make_packing = partial(StatePacking, refuted=refuted, wants_all_groups=wants_all_groups)
        super().__init__(ground, start, make_packing, ground.needs_atoms)

    def _wire_step(self, circuit: Circuit, state_wires: Mapping[int, Wire]) -> WiredStep:
        return wire_step(self._ground, circuit, self._start_atoms, state_wires)

    def _list_goal_literals(self) -> list[tuple[int, bool]]:
        ground = self._ground
        goal = ground.get_atom(ground.roles.goal, ground.system.now)
        return list_goal_literals(ground, list_literals(ground.step_rules.get(goal, ())))

    def make_loop_error(self, loop: Sequence[int]) -> Exception:
        return self._ground.make_loop_error(loop)
