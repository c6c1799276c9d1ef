"""The ASP engine for standalone programs, which gives clingo one horizon after another."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, NoReturn

from tileplan.engines.clingo_calls import SolverStatistics, make_user_limit_error
from tileplan.engines.engine import Engine, EngineOptions, MoveGraph, PlanGraph
from tileplan.engines.standalone.solver import ProgramSolver, SolverStopped
from tileplan.errors import UsageError
from tileplan.model.game import STANDALONE_REFUSAL, Plan, Task
from tileplan.model.progress import ProgressCallback, Statistics


class AnswerSetCount(NamedTuple):
    """The number of answer sets at one horizon, in the form in which engines return counts."""

    horizon: int
    number: int

    def count_by_cost(self) -> dict[int, int]:
        """Return ``{horizon: number}``, or an empty dictionary if the number is 0."""
        return {self.horizon: self.number} if self.number else {}

    def find_opening(self) -> NoReturn:
        """Raise a UsageError, since the atoms of an answer set are no sequence of moves."""
        raise UsageError(STANDALONE_REFUSAL)


class _HorizonDecided(Exception):
    """Stops a call of the solver, because another engine has proven that its horizon has no answer set."""


class StandaloneAspEngine(Engine):
    """Finds the answer sets of any standalone program."""

    name = "asp"

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        # A plan needs no replay, since it is an answer set that clingo has found for the unchanged program.
        super().__init__(task, report, validate=lambda plan: plan)
        assert task.game.standalone is not None
        self._solver = ProgramSolver(
            task.game.standalone, task.game.solver.clingo_options, self._check_bounds
        )
        self._tried_horizon: int | None = None
        """The horizon on which the search for a shortest plan is working, if any."""

    def configure(self, options: EngineOptions) -> None:
        super().configure(options)
        self._solver.statistics = SolverStatistics() if options.is_measured else None

    def get_statistics(self) -> Statistics:
        statistics = self._solver.statistics
        return {"steps": max(self._solver.horizon, 0), **(statistics.figures if statistics else {})}

    def _find_shortest_plan(self) -> Plan | None:
        while (horizon := self.progress.at_least) <= self.task.max_cost:
            self._tried_horizon = horizon
            try:
                with suppress(_HorizonDecided), self._use_solver_at(horizon) as solver:
                    if plan := solver.find_plan():
                        return plan
                    if solver.is_unsatisfiable_from_here_on:
                        return None
            finally:
                self._tried_horizon = None
            self.record_lower_bound(horizon + 1)
            self.report_if_due()
        return None

    def optimize(self, plan: Plan) -> Plan:
        with self._use_solver_at(plan.cost) as solver:
            *_, best_plan = map(self.record_plan, solver.improve_plans())
        return best_plan

    def _list_plans_between(self, min_cost: int, max_cost: int) -> Iterator[Plan]:
        with self._use_solver_at(max_cost) as solver:
            yield from solver.list_plans()

    def build_plan_graph(self, max_cost: int) -> PlanGraph:
        with self._use_solver_at(max_cost) as solver:
            return AnswerSetCount(max_cost, solver.count_plans())

    def build_move_graph(self, max_cost: int, max_listed: int | None = None) -> MoveGraph:
        raise UsageError(STANDALONE_REFUSAL)

    @contextmanager
    def _use_solver_at(self, horizon: int) -> Iterator[ProgramSolver]:
        """Yield the solver, grounded for a horizon. Raise a LimitError if it stops at a limit in --clingo."""
        self._solver.ground(horizon)
        try:
            yield self._solver
        except SolverStopped:
            raise make_user_limit_error(self.progress) from None

    def _check_bounds(self) -> None:
        """Report progress, and raise _HorizonDecided if another engine is past the horizon being tried."""
        self.report_if_due()
        if self._tried_horizon is not None and self._tried_horizon < self.progress.at_least:
            raise _HorizonDecided
