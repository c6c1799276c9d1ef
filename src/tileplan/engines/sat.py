"""The SAT engine: one incremental solver, fed the completion of each ground step."""

from collections.abc import Generator

from tileplan.engines.completion import Completion
from tileplan.engines.horizon import HorizonEngine
from tileplan.engines.program import Program, plan_of
from tileplan.model.game import Plan, Task
from tileplan.model.progress import Report

# isort: split
from pysat.solvers import Solver  # after completion, which says how to install it

_SOLVER = "glucose3"  # measured faster here than CaDiCaL: see docs/performance.md
_CONFLICTS_AT_A_TIME = 1000


class SatEngine(HorizonEngine):
    name = "sat"

    def __init__(self, task: Task, report: Report) -> None:
        super().__init__(task, report)
        self._solver = Solver(name=_SOLVER)
        self._completion = Completion(self._solver.add_clause)
        self.program = Program(task, observer=self._completion)

    def _models(self, assumptions: list[int]) -> Generator[Plan, None, None]:
        self._completion.flush()
        literal = self._completion.literal
        assumptions = [literal(assumed) for assumed in assumptions]
        actions = {literal(atom): timed for atom, timed in self.program.action_atoms().items()}
        while self._satisfiable(assumptions):
            model = self._solver.get_model()
            chosen = [variable for variable in actions if model[variable - 1] > 0]
            yield plan_of(actions[variable] for variable in chosen)
            if not chosen:
                return
            # No plan is the beginning of another, so this rules out just the one.
            self._solver.add_clause([-variable for variable in chosen])

    def _satisfiable(self, assumptions: list[int]) -> bool:
        while True:
            self._solver.conf_budget(_CONFLICTS_AT_A_TIME)
            if (answer := self._solver.solve_limited(assumptions)) is not None:
                return bool(answer)
            self.wait()
