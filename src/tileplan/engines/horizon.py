"""Planning with a growing horizon, as the ASP and SAT engines do it.

The package's docstring shows a run. It describes the usual case, in which the rules are causal: none reads a
later step or derives an atom of another step. New steps can then be added to the ground program. Other rules
(``is_single_shot``) need all steps grounded in one call, so each horizon in turn gets a new program.
"""

from abc import abstractmethod
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice

from tileplan.engines.engine import MoveGraph, PlanGraph
from tileplan.engines.graph import PlanSummary, make_prefix_tree
from tileplan.engines.informed import InformedEngine, NoPlanLeft
from tileplan.lp.program import Program, make_source_to_solve
from tileplan.model.game import Plan, Task
from tileplan.model.progress import ProgressCallback

_NARROW_GAP = 10
"""The gap is the best plan's cost minus ``progress.at_least``. Each call halves a gap above this."""
_LONG_PLAN = 100
"""The gap is also halved while the best plan costs more than this. Otherwise the engine asks for 1 less."""


class HorizonEngine(InformedEngine):
    """Chooses the horizons to try, and grounds the program up to them. A subclass supplies the solver.

    An assumption is a literal of the ground program that must be true for one call of the solver.
    """

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        super().__init__(task, report)
        self._listed: set[tuple[str, ...]] = set()
        """The actions of each plan listed so far. They are kept only if the rules are not deterministic."""
        self._kept_plans: list[Plan] = []
        self._kept_up_to = -1
        """`build_move_graph` has kept the plans up to this cost."""
        self.program = self._make_program()

    @abstractmethod
    def _make_program(self) -> Program:
        """Return a program with nothing grounded, and set up a solver for it."""

    @abstractmethod
    def _is_satisfiable(self, assumptions: list[int]) -> bool:
        """Return whether the program has an answer set under the assumptions."""

    @abstractmethod
    def _solve_for_plans(self, assumptions: list[int]) -> Generator[Plan, None, None]:
        """Yield the plans of the answer sets under the assumptions. The first assumption is a ``query`` atom.

        Only `_list_plans_of_cost` may read past the first plan, since that can change the solver for good.
        """

    def count_plans(self, shortest: bool) -> dict[int, int]:
        return Counter(plan.cost for plan in self.list_plans(shortest))

    def build_plan_graph(self, max_cost: int) -> PlanGraph:
        if self.task.game.has_python_rules:
            return self._build_state_graph(max_cost)
        return PlanSummary(self._list_plans_between(self.progress.at_least, max_cost))

    def build_move_graph(self, max_cost: int, max_listed: int | None = None) -> MoveGraph:
        if self.task.game.has_python_rules:
            return self._build_state_graph(max_cost).extract_moves()
        # The solver lists a plan only once, so the plans are kept for a later call with a higher cost.
        plans = self._list_plans_between(max(self.progress.at_least, self._kept_up_to + 1), max_cost)
        self._kept_plans += islice(plans, max_listed and max_listed - len(self._kept_plans))
        self._kept_up_to = max_cost
        return make_prefix_tree(self._kept_plans)._replace(is_complete=len(self._kept_plans) != max_listed)

    def _find_shortest_plan(self) -> Plan | None:
        for horizon in self._generate_horizons():
            if (plan := self._find_any_plan(horizon)) is not None:
                return self._minimize_cost(plan)
        return None

    def _generate_horizons(self) -> Iterator[int]:
        """Yield rising horizons to try. The first is at or near the lower bound, and the last the budget."""
        game, max_cost = self.task.game, self.task.max_cost
        if self.program.encoding.is_single_shot:
            # No horizon can be skipped, since these rules may allow a plan at one and not at the next.
            for horizon in range(self.progress.at_least, max_cost + 1):
                yield horizon
                self._stop_if_no_plan_costs_more(horizon)
            return
        stride = game.solver.first_stride
        # A first stride above 1 is for a weak lower bound, so start above it, but by an eighth at most.
        horizon = self.progress.at_least + min(stride - 1, self.progress.at_least // 8)
        # Within a stride of the budget, go straight to the budget. The least cost tends to be close to it,
        # so a horizon just below it would probably have no plan, and that is slow to prove.
        while horizon + stride <= max_cost:
            yield horizon
            self._stop_if_no_plan_costs_more(horizon)
            horizon += stride
            stride = min(2 * stride, game.solver.longest_stride)
        yield max_cost

    def _minimize_cost(self, best: Plan) -> Plan:
        """Return a shortest plan, by asking for cheaper plans until one costs ``progress.at_least``."""
        while (gap := best.cost - self.progress.at_least) > 0:
            # On a short plan the slow calls are those that find no plan just below the least cost. Asking for
            # 1 less each time makes one such call, while bisection may make several.
            # On a long plan every call is slow, so the fewer calls the better.
            should_bisect = gap > _NARROW_GAP or best.cost > _LONG_PLAN
            decrease = (gap + 1) // 2 if should_bisect else 1
            best = self._find_any_plan(best.cost - decrease) or best
        return best

    def _find_any_plan(self, horizon: int) -> Plan | None:
        """Return some plan within the horizon, or None. Either result is recorded in the progress.

        With single-shot rules, the plan must cost exactly `horizon`.
        """
        with closing(self._solve_at(horizon, exactly=self.program.encoding.is_single_shot)) as plans:
            plan = next(plans, None)
        if plan is None:
            self.record_lower_bound(horizon + 1)
        else:
            self.record_plan(plan)
        return plan

    def _list_plans_of_cost(self, cost: int) -> Iterator[Plan]:
        plans = self._solve_at(cost, exactly=True)
        return plans if self.is_deterministic else self._skip_listed_plans(plans, cost)

    def _skip_listed_plans(self, plans: Iterator[Plan], cost: int) -> Iterator[Plan]:
        """Yield the plans that are new, then raise NoPlanLeft if the solver shows that none costs more.

        If the rules choose more than the actions, several answer sets may have the same plan.
        """
        for plan in plans:
            if plan.actions not in self._listed:
                self._listed.add(plan.actions)
                yield plan
        if cost < self.task.max_cost:
            self._stop_if_no_plan_costs_more(cost)

    def _solve_at(self, horizon: int, exactly: bool) -> Generator[Plan, None, None]:
        """Ground up to the horizon, and yield the plans within it. With `exactly`, omit cheaper ones."""
        has_other_horizon = self.program.horizon >= 0 and self.program.horizon != horizon
        if self.program.encoding.is_single_shot and has_other_horizon:
            self.program = self._make_program()
        if self.program.horizon < horizon:
            self.program.grow_to(horizon)
            self._report_and_search()
        if assumptions := self.program.make_assumptions(horizon, exactly):
            yield from self._solve_for_plans(assumptions)

    def _report_and_search(self) -> None:
        """Report progress and run the exhaustive search for a while, which may raise NoPlanLeft."""
        # The further the horizon is past the lower bound, the likelier it is that there is no plan.
        lower_bound = self._lower_bound(self.task.start)
        self._run_exhaustive_search(time_ratio=self.program.horizon / (2 * lower_bound + 30))

    def _stop_if_no_plan_costs_more(self, step: int) -> None:
        """Raise NoPlanLeft if the solver shows that no plan can cost more than `step`.

        That is so if every legal sequence of actions wins or reaches a dead end by then. The check is skipped
        if the game has Python rules or a circuit, since the exhaustive search then does this job.
        """
        if self.search_task is not None:
            return
        if not self.program.encoding.is_single_shot:
            won = self.program.get_literal("won", step)
            # The query is missing if the grounder has already seen that there is no answer set.
            if not self.program.get_literal("query", step) or not self._is_satisfiable([-won] if won else []):
                raise NoPlanLeft
        # For single-shot rules the check needs a program of its own, so it is made only at powers of two.
        elif step.bit_count() == 1 and not _can_last_past(self.task, step):
            raise NoPlanLeft


def _can_last_past(task: Task, step: int) -> bool:
    """Return whether the causal rules alone allow `step` steps without a win.

    They allow every plan of the game. So if the answer is no, then no plan costs more than `step`.
    """
    from tileplan.lp.rewriting import extract_causal_part

    program = Program(extract_causal_part(make_source_to_solve(task)))
    program.grow_to(step)
    won = program.get_literal("won", step)
    return not program.control.solve([-won] if won else []).unsatisfiable
