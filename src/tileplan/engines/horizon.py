"""Planning with a growing horizon, as the ASP and SAT engines do it."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing

from tileplan.engines.guided import GuidedEngine
from tileplan.engines.program import Program
from tileplan.model.game import Plan

_NARROW_GAP = 10
_LONG_PLAN = 100


class HorizonEngine(GuidedEngine):
    program: Program

    @abstractmethod
    def _models(self, assumptions: list[int]) -> Generator[Plan, None, None]:
        """The plans under these literals, of which the first is the query."""

    def count(self, shortest: bool) -> dict[int, int]:
        return Counter(plan.cost for plan in self.plans(shortest))

    def _cheapest(self) -> Plan | None:
        best = next(filter(None, map(self._any_plan, self._horizons())), None)
        if best is None:
            return None
        while (gap := best.cost - self.progress.at_least) > 0:
            # On a short plan the last proof is the hard one, and bisection would add near copies of it.
            # On a long plan every call is slow, so the fewer the better.
            bisect = gap > _NARROW_GAP or best.cost > _LONG_PLAN
            best = self._any_plan(best.cost - ((gap + 1) // 2 if bisect else 1)) or best
        return best

    def _horizons(self) -> Iterator[int]:
        """From the lower bound to the budget, in doubling strides."""
        game, ceiling = self.task.game, self.task.ceiling
        stride = game.first_stride
        horizon = self.progress.at_least + min(stride - 1, self.progress.at_least // 8)
        # Budgets tend to be tight, and stopping just short of one costs a hard proof more.
        while horizon + stride <= ceiling:
            yield horizon
            horizon += stride
            stride = min(2 * stride, game.longest_stride)
        yield ceiling

    def _any_plan(self, horizon: int) -> Plan | None:
        with closing(self._ask(horizon, exactly=False)) as models:
            plan = next(models, None)
        if plan is None:
            self.prove(at_least=horizon + 1)
        else:
            self.found(plan)
        return plan

    def _costing(self, cost: int) -> Iterator[Plan]:
        return self._ask(cost, exactly=True)

    def _ask(self, horizon: int, exactly: bool) -> Generator[Plan, None, None]:
        if self.program.horizon < horizon:
            self.program.grow_to(horizon)
            self.wait()
        if assumptions := self.program.assumptions(horizon, exactly):
            yield from self._models(assumptions)

    def wait(self) -> None:
        """Called between slices of solving or grounding."""
        # The further the horizon is past the lower bound, the likelier it is that there is no plan.
        self.look_for_the_end(share=self.program.horizon / (2 * self.bound(self.task.start) + 30))
