"""The SAT engine: one incremental solver, fed the completion of each ground step."""

from collections.abc import Generator
from functools import partial

from tileplan.engines.completion import Completion
from tileplan.engines.horizon import HorizonEngine
from tileplan.lp.program import program_for
from tileplan.model.game import Plan, Task
from tileplan.model.progress import Report, Work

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
        self.program = program_for(task, observer=self._completion)

    def work(self) -> Work:
        effort = self._solver.accum_stats()
        return {
            "steps": max(self.program.horizon, 0),
            "variables": self._completion.variables,
            "clauses": self._solver.nof_clauses(),
            "choices": effort["decisions"],
            "conflicts": effort["conflicts"],
        }

    def _models(self, assumptions: list[int]) -> Generator[Plan, None, None]:
        self._completion.flush()
        literal = self._completion.literal
        actions = {literal(atom): timed for atom, timed in self.program.action_atoms().items()}
        while self._satisfiable(assumptions):
            model = self._solver.get_model()
            chosen = [variable for variable in actions if model[variable - 1] > 0]
            plan = self.program.plan_of(map(actions.__getitem__, chosen), partial(self._is_true, model))
            yield plan
            # A plan is the beginning of another only if the rules leave a choice open. Then the win tells.
            won = None if self.walked else self.program.literal("won", plan.cost)
            chosen += [literal(won)] if won else []
            if not chosen:
                return
            self._solver.add_clause([-variable for variable in chosen])

    def _is_true(self, model: list[int], atom: int) -> bool:
        return model[self._completion.literal(atom) - 1] > 0

    def _satisfiable(self, assumptions: list[int]) -> bool:
        self._completion.flush()
        literals = list(map(self._completion.literal, assumptions))
        while True:
            self._solver.conf_budget(_CONFLICTS_AT_A_TIME)
            if (answer := self._solver.solve_limited(literals)) is not None:
                return bool(answer)
            self.wait()
