"""Planning with a growing horizon, as the ASP and SAT engines do it."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing

from tileplan.engines.engine import Graph
from tileplan.engines.graph import ListedGraph
from tileplan.engines.guided import GuidedEngine, NoPlanLeft
from tileplan.lp.program import Program, make_source_to_solve
from tileplan.model.game import Plan, Task
from tileplan.model.progress import ProgressCallback

_NARROW_GAP = 10
_LONG_PLAN = 100


class HorizonEngine(GuidedEngine):
    """Rules that are not causal are grounded anew for each horizon, and each horizon is tried in turn."""

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        super().__init__(task, report)
        self._listed: set[tuple[str, ...]] = set()
        self.program = self._new_program()

    @abstractmethod
    def _new_program(self) -> Program:
        """Return a program with nothing grounded, and set up a solver for it."""

    @abstractmethod
    def _satisfiable(self, assumptions: list[int]) -> bool: ...

    @abstractmethod
    def _models(self, assumptions: list[int]) -> Generator[Plan, None, None]:
        """The plans under these literals, of which the first is the query."""

    def count(self, shortest: bool) -> dict[int, int]:
        return Counter(plan.cost for plan in self.plans(shortest))

    def graph(self, ceiling: int) -> Graph:
        if self.task.game.has_python_rules:
            return self.plan_graph(ceiling)
        return ListedGraph(self._between(self.progress.at_least, ceiling))

    def _find_shortest_plan(self) -> Plan | None:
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
        game, ceiling = self.task.game, self.task.max_cost
        if self.program.encoding.is_one_shot:
            # A plan within one horizon says nothing of the next.
            for horizon in range(self.progress.at_least, ceiling + 1):
                yield horizon
                self._stop_if_no_longer_plan(horizon)
            return
        stride = game.solver.first_stride
        horizon = self.progress.at_least + min(stride - 1, self.progress.at_least // 8)
        # Budgets tend to be tight, and stopping just short of one costs a hard proof more.
        while horizon + stride <= ceiling:
            yield horizon
            self._stop_if_no_longer_plan(horizon)
            horizon += stride
            stride = min(2 * stride, game.solver.longest_stride)
        yield ceiling

    def _any_plan(self, horizon: int) -> Plan | None:
        with closing(self._ask(horizon, exactly=self.program.encoding.is_one_shot)) as models:
            plan = next(models, None)
        if plan is None:
            self.prove(at_least=horizon + 1)
        else:
            self.found(plan)
        return plan

    def _plans_of_cost(self, cost: int) -> Iterator[Plan]:
        plans = self._ask(cost, exactly=True)
        return plans if self.is_deterministic else self._unlisted(plans, cost)

    def _unlisted(self, plans: Iterator[Plan], cost: int) -> Iterator[Plan]:
        """Where the rules leave a choice open, the same actions may win again later."""
        for plan in plans:
            if plan.actions not in self._listed:
                self._listed.add(plan.actions)
                yield plan
        if cost < self.task.max_cost:
            self._stop_if_no_longer_plan(cost)

    def _stop_if_no_longer_plan(self, step: int) -> None:
        """With no states to walk, the only proof that no plan is left is that no game lasts so long."""
        if self.walked:
            return
        if not self.program.encoding.is_one_shot:
            won = self.program.literal("won", step)
            if not self.program.literal("query", step) or not self._satisfiable([-won] if won else []):
                raise NoPlanLeft
        elif step.bit_count() == 1 and not _may_last_past(self.task, step):
            raise NoPlanLeft

    def _ask(self, horizon: int, exactly: bool) -> Generator[Plan, None, None]:
        if self.program.encoding.is_one_shot and 0 <= self.program.horizon != horizon:
            self.program = self._new_program()
        if self.program.horizon < horizon:
            self.program.grow_to(horizon)
            self.wait()
        if assumptions := self.program.assumptions(horizon, exactly):
            yield from self._models(assumptions)

    def wait(self) -> None:
        """Called between slices of solving or grounding."""
        # The further the horizon is past the lower bound, the likelier it is that there is no plan.
        self.look_for_the_end(share=self.program.horizon / (2 * self.bound(self.task.start) + 30))


def _may_last_past(task: Task, step: int) -> bool:
    """Return whether the causal part of a game's rules allows a line of play that is not won by `step`."""
    from tileplan.lp.rewriting import extract_causal_part

    program = Program(extract_causal_part(make_source_to_solve(task)))
    program.grow_to(step)
    won = program.literal("won", step)
    return not program.control.solve([-won] if won else []).unsatisfiable
