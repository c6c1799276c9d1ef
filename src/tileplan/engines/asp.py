"""The ASP engine: clingo's multi-shot solving."""

from collections.abc import Generator, Iterator

from tileplan.engines.horizon import HorizonEngine
from tileplan.engines.program import Program, plan_of
from tileplan.model.game import Plan, Task
from tileplan.model.progress import Report

_SLICE = 0.02  # seconds


class AspEngine(HorizonEngine):
    name = "asp"

    def __init__(self, task: Task, report: Report) -> None:
        super().__init__(task, report)
        self.program = Program(task, task.game.clingo_options)
        self._most_models = 1  # while one will do, clingo may simplify the others away

    def _costing(self, cost: int) -> Iterator[Plan]:
        self._most_models = 0
        return super()._costing(cost)

    def _models(self, assumptions: list[int]) -> Generator[Plan, None, None]:
        control = self.program.control
        query, *assumptions = assumptions
        control.configuration.solve.models = self._most_models  # type: ignore[union-attr]
        control.assign_external(query, True)
        try:
            with control.solve(assumptions, yield_=True, async_=True) as handle:
                while True:
                    handle.resume()
                    while not handle.wait(_SLICE):
                        self.wait()
                    if (model := handle.model()) is None:
                        return
                    yield plan_of(map(self.program.decode, model.symbols(shown=True)))
        finally:
            control.assign_external(query, False)
