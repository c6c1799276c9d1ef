"""The SAT engine: one incremental solver, fed the completion of each ground step."""

from collections.abc import Generator, Set
from functools import partial

from tileplan.engines.completion import Completion
from tileplan.engines.horizon import HorizonEngine
from tileplan.lp.program import Program, make_program
from tileplan.model.game import Plan
from tileplan.model.progress import Statistics

# isort: split
from pysat.solvers import Solver  # after completion, which says how to install it

_SOLVER = "glucose3"  # measured faster here than CaDiCaL: see docs/performance.md
_CONFLICTS_AT_A_TIME = 1000


class SatEngine(HorizonEngine):
    name = "sat"

    def _new_program(self) -> Program:
        self._solver = Solver(name=_SOLVER)
        self._completion = Completion(self._solver.add_clause)
        return make_program(self.task, observer=self._completion)

    def get_statistics(self) -> Statistics:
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
            if not self.is_deterministic:
                chosen += self._timing_of(plan, {actions[variable][0] for variable in chosen})
            if not chosen:
                return
            self._solver.add_clause([-variable for variable in chosen])

    def _timing_of(self, plan: Plan, steps_with_an_action: Set[int]) -> list[int]:
        """Return literals that say where a plan waits and where it wins.

        Where the rules leave a choice open, another plan may have all of its actions and more besides.
        """
        waits = (step for step in range(1, plan.cost + 1) if step not in steps_with_an_action)
        turns = filter(None, (self.program.literal("turn", step) for step in waits))
        literals = [*(-turn for turn in turns), self.program.literal("won", plan.cost)]
        return [self._completion.literal(literal) for literal in literals if literal]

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
