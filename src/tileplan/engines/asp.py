"""The ASP engine: clingo's multi-shot solving."""

from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing

from clingo import Model

from tileplan.engines.horizon import HorizonEngine
from tileplan.errors import make_limit_error
from tileplan.lp.program import Program, make_program
from tileplan.model.game import Plan, Task
from tileplan.model.progress import ProgressCallback, Statistics

_SLICE = 0.02  # seconds


class AspEngine(HorizonEngine):
    """Finds plans with clingo's solver, over a growing horizon."""

    name = "asp"

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        super().__init__(task, report)
        self._most_models = 1  # while one will do, clingo may simplify the others away
        self._size: Statistics = {}
        self._effort: Counter[str] = Counter()

    def _new_program(self) -> Program:
        return make_program(self.task, self.task.game.solver.clingo_options)

    def get_statistics(self) -> Statistics:
        return {"steps": max(self.program.horizon, 0), **self._size, **self._effort}

    def _plans_of_cost(self, cost: int) -> Iterator[Plan]:
        self._most_models = 0
        return super()._plans_of_cost(cost)

    def _models(self, assumptions: list[int]) -> Generator[Plan, None, None]:
        program = self.program
        query, *assumptions = assumptions
        program.control.assign_external(query, True)
        try:
            with closing(self._solve(assumptions)) as models:
                for model in models:
                    yield program.plan_of(map(program.decode, model.symbols(shown=True)), model.is_true)
        finally:
            program.control.assign_external(query, False)

    def _satisfiable(self, assumptions: list[int]) -> bool:
        with closing(self._solve(assumptions)) as models:
            return next(models, None) is not None

    def _solve(self, assumptions: list[int]) -> Generator[Model, None, None]:
        control = self.program.control
        control.configuration.solve.models = self._most_models  # type: ignore[union-attr]
        if not self.is_deterministic:  # a plan may have many answer sets
            control.configuration.solve.project = "show"  # type: ignore[union-attr]
        try:
            with self.program.log.blaming(), control.solve(assumptions, yield_=True, async_=True) as handle:
                while True:
                    handle.resume()
                    while not handle.wait(_SLICE):
                        self.wait()
                    if (model := handle.model()) is None:
                        break
                    yield model
                if not handle.get().exhausted:
                    raise make_limit_error("clingo stopped at a limit in its options", self.progress)
        finally:
            if self.is_measured:
                self._measure()

    def _measure(self) -> None:
        statistics = self.program.control.statistics
        ground, solver = statistics["problem"]["lp"], statistics["solving"]["solvers"]
        self._size = {"ground atoms": int(ground["atoms"]), "ground rules": int(ground["rules"])}
        self._effort.update(
            {"solver calls": 1, **{name: int(solver[name]) for name in ("choices", "conflicts")}}
        )
