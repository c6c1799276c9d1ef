"""The SAT engine. clingo grounds each step, and one incremental SAT solver is given the step's clauses.

To list plans, the engine adds a blocking clause after each one, which rules that plan out, and solves again.
"""

from collections.abc import Generator, Set
from functools import partial
from itertools import count

from tileplan.engines.completion import Completion
from tileplan.engines.horizon import HorizonEngine, OutOfEffort
from tileplan.lp.program import Program, make_program
from tileplan.model.game import Plan
from tileplan.model.progress import Statistics

# isort: split
from pysat.solvers import Solver  # if pysat is missing, completion.py must fail first, with advice

_SOLVER = "glucose3"  # measured faster here than CaDiCaL: see docs/performance.md
_CONFLICTS_PER_PAUSE = 1000
"""The solver pauses after this many conflicts, so that the engine can call `_report_and_search`."""


class SatEngine(HorizonEngine):
    """Finds plans with a SAT solver, over a growing horizon."""

    name = "sat"

    def get_statistics(self) -> Statistics:
        work = self._solver.accum_stats()
        return {
            "steps": max(self.program.horizon, 0),
            "variables": self._completion.variable_count,
            "clauses": self._solver.nof_clauses(),
            "choices": work["decisions"],
            "conflicts": work["conflicts"],
        }

    def _make_program(self) -> Program:
        self._solver = Solver(name=_SOLVER)
        self._completion = Completion(self._solver.add_clause)
        return make_program(self.task, observer=self._completion)

    def _is_satisfiable(self, assumptions: list[int], effort: int | None = None) -> bool:
        self._completion.flush()
        literals = list(map(self._completion.translate, assumptions))
        for _ in count() if effort is None else range(0, effort, _CONFLICTS_PER_PAUSE):
            self._solver.conf_budget(_CONFLICTS_PER_PAUSE)
            if (answer := self._solver.solve_limited(literals)) is not None:
                return bool(answer)
            self._report_and_search()
        raise OutOfEffort

    def _solve_for_plans(self, assumptions: list[int], effort: int | None) -> Generator[Plan, None, None]:
        self._completion.flush()
        translate = self._completion.translate
        step_and_action = {translate(atom): pair for atom, pair in self.program.find_action_atoms().items()}
        while self._is_satisfiable(assumptions, effort):
            model = self._solver.get_model()
            literals = [variable for variable in step_and_action if model[variable - 1] > 0]
            chosen = [step_and_action[variable] for variable in literals]
            plan = self.program.extract_plan(chosen, partial(self._is_true, model))
            yield plan
            if not self.is_deterministic:
                literals += self._list_timing_literals(plan, {step for step, _ in chosen})
            if not literals:  # an empty blocking clause would make every later call unsatisfiable
                return
            self._solver.add_clause([-literal for literal in literals])

    def _list_timing_literals(self, plan: Plan, steps_with_an_action: Set[int]) -> list[int]:
        """Return SAT literals that say which steps of a plan have no action, and in which step it wins.

        If the rules choose more than the actions, another plan may have all of this plan's actions, and also
        act in a skipped step or win later. A blocking clause of the actions alone would rule it out too.
        """
        skipped = (step for step in range(1, plan.cost + 1) if step not in steps_with_an_action)
        turns = filter(None, (self.program.get_literal("turn", step) for step in skipped))
        literals = [*(-turn for turn in turns), self.program.get_literal("won", plan.cost)]
        return [self._completion.translate(literal) for literal in literals if literal]

    def _is_true(self, model: list[int], atom: int) -> bool:
        """Return whether an atom of the ground program is true in the SAT solver's model."""
        return model[self._completion.translate(atom) - 1] > 0
