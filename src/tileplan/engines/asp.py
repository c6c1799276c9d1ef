"""The ASP engine, which uses clingo's multi-shot solving. `horizon.py` decides which horizons it tries."""

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from typing import Any

from clingo import Model

from tileplan.engines.clingo_calls import SolverStatistics, iterate_models, make_user_limit_error
from tileplan.engines.horizon import HorizonEngine, OutOfEffort
from tileplan.lp.program import Program, make_program
from tileplan.model.game import Plan, Task
from tileplan.model.progress import ProgressCallback, Statistics

_NO_LIMIT = "umax,umax"


class AspEngine(HorizonEngine):
    """Finds plans with clingo's solver, over a growing horizon."""

    name = "asp"

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        super().__init__(task, report)
        self._max_models = 1
        """How many answer sets to ask for, or 0 for all. With 1, clingo's preprocessing may drop some."""
        self._statistics = SolverStatistics()
        self._user_limit: str = self.program.control.configuration.solve.solve_limit  # type: ignore
        """The value of clingo's option ``--solve-limit``. If the user has set it, it replaces any effort."""

    def get_statistics(self) -> Statistics:
        return {"steps": max(self.program.horizon, 0), **self._statistics.figures}

    def _make_program(self) -> Program:
        return make_program(self.task, self.task.game.solver.clingo_options)

    @contextmanager
    def _favour_finding_a_plan(self) -> Iterator[None]:
        """Switch to the BerkMin heuristic, unless the game or the user has chosen options for clingo.

        clingo's default heuristic would keep branching on the variables that mattered at the nearest horizon,
        and could miss a plan that is easy to find at a further one.
        """
        if self.task.game.solver.clingo_options:
            yield
            return
        settings: Any = self.program.control.configuration.solver
        usual_heuristic, settings.heuristic = settings.heuristic, "berkmin"
        try:
            yield
        finally:
            settings.heuristic = usual_heuristic

    def _list_plans_of_cost(self, cost: int) -> Iterator[Plan]:
        self._max_models = 0
        return super()._list_plans_of_cost(cost)

    def _solve_for_plans(self, assumptions: list[int], effort: int | None) -> Generator[Plan, None, None]:
        program = self.program
        query, *assumptions = assumptions
        program.control.assign_external(query, True)
        try:
            with closing(self._solve(assumptions, effort)) as models:
                for model in models:
                    yield program.extract_plan(map(program.decode, model.symbols(shown=True)), model.is_true)
        finally:
            program.control.assign_external(query, False)

    def _is_satisfiable(self, assumptions: list[int]) -> bool:
        with closing(self._solve(assumptions)) as models:
            return next(models, None) is not None

    def _solve(self, assumptions: list[int], effort: int | None = None) -> Generator[Model, None, None]:
        """Yield the answer sets under the assumptions, up to `_max_models`. clingo runs in its own thread."""
        control = self.program.control
        settings: Any = control.configuration.solve
        settings.models = self._max_models
        has_user_limit = self._user_limit != _NO_LIMIT
        settings.solve_limit = self._user_limit if has_user_limit or effort is None else str(effort)
        if not self.is_deterministic:  # a plan may have many answer sets, and one of them is enough
            settings.project = "show"
        try:
            with self.program.log.locate_errors():
                result = yield from iterate_models(
                    control, assumptions, self._report_and_search, read=lambda model: model
                )
            if not result.exhausted:
                if effort is not None and not has_user_limit:
                    raise OutOfEffort
                raise make_user_limit_error(self.progress)
        finally:
            if self.options.is_measured:
                self._statistics.add_call(control)
