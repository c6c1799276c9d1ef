"""Planning with a growing horizon, as the ASP and SAT engines do it.

`engines/__init__.py` shows a run. It describes the usual case, in which the rules are causal: none reads a
later step or derives an atom of another step. New steps can then be added to the ground program. Other rules
(``is_single_shot``) need all steps grounded in one call, so each horizon in turn gets a new program.
"""

from abc import abstractmethod
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager, closing, nullcontext
from itertools import islice

from tileplan.engines.engine import EarlyPlans, MoveGraph, PlanGraph
from tileplan.engines.graph import PlanSummary, make_prefix_tree
from tileplan.engines.informed import InformedEngine, NoPlanLeft
from tileplan.lp.program import Program, make_source_to_solve
from tileplan.model.game import Plan, Task
from tileplan.model.progress import ProgressCallback

_NARROW_GAP = 10
"""The gap is the best plan's cost minus ``progress.at_least``. Each call halves a gap above this."""
_LONG_PLAN = 100
"""The gap is also halved while the best plan costs more than this. Otherwise the engine asks for 1 less."""
_MANY_ATOMS = 30_000
"""A ground program with more atoms is large: even an easy call of the solver takes long."""
_EFFORT_GROWTH = 2
"""The effort grows by this factor after each round in which the nearest horizon stays undecided."""
_FAR_SHARE, _URGENT_FAR_SHARE = 0.1, 2.0
"""The effort for the first of the further horizons, as a multiple of that for the nearest one."""
_REACH = 4
"""The last open horizon is within reach if it is at most this multiple of the nearest one."""
_LAST_HORIZON_FACTOR = 4
"""The last open horizon, if it is within reach, gets this multiple of the effort for a further one."""
_MAX_EFFORT = 1e9
"""clingo's limit on conflicts is a 32-bit number."""
_MIN_EFFORT_PER_STEP = 10
"""A further horizon is tried only once its share is this many conflicts a step, since it must be grounded."""


class OutOfEffort(Exception):
    """The solver has used up its effort, which is a number of conflicts, and has no answer yet."""


class _HorizonDecided(Exception):
    """Stops a call of the solver, because the bounds of another engine have decided its horizon."""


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
        self._tried_horizon: int | None = None
        """The horizon on which `_try_horizon` is working, if any."""
        self.program = self._make_program()

    @abstractmethod
    def _make_program(self) -> Program:
        """Return a program with nothing grounded, and set up a solver for it."""

    @abstractmethod
    def _is_satisfiable(self, assumptions: list[int]) -> bool:
        """Return whether the program has an answer set under the assumptions."""

    @abstractmethod
    def _solve_for_plans(self, assumptions: list[int], effort: int | None) -> Generator[Plan, None, None]:
        """Yield the plans of the answer sets under the assumptions. The first assumption is a ``query`` atom.

        Only `_list_plans_of_cost` may read past the first plan, since a solver may block each plan for good.
        Raise OutOfEffort after about `effort` conflicts, unless that is None.
        """

    def _favour_finding_a_plan(self) -> AbstractContextManager[None]:
        """Return a context in which the solver may use settings that suit a plan better than a proof."""
        return nullcontext()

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
        if self.program.encoding.is_single_shot:
            self._try_each_horizon()
            return self.best_plan
        try:
            self._try_strides(self.task.game.solver.first_effort)
        except OutOfEffort:
            self.record_large_search()
            self._share_effort(self.task.game.solver.first_effort)
        return self.best_plan

    @property
    def _open_horizons(self) -> range:
        """The horizons that are not decided yet: each may have a plan, and none is known to have one."""
        end = self.task.max_cost + 1 if self.best_plan is None else self.best_plan.cost
        return range(self.progress.at_least, end)

    def _try_each_horizon(self) -> None:
        """Try the horizons one by one. Single-shot rules may allow a plan at one and not at the next."""
        while horizons := self._open_horizons:
            self._try_horizon(horizons[0], effort=None)

    def _try_strides(self, effort: int) -> None:
        """Go up in growing strides until there is a plan, and then ask for cheaper ones until there is none.

        This takes few calls of the solver. It raises OutOfEffort as soon as one of them proves hard.
        """
        settings, max_cost = self.task.game.solver, self.task.max_cost
        stride = settings.first_stride
        # A first stride above 1 is for a weak lower bound, so start above it, but by an eighth at most.
        horizon = self.progress.at_least + min(stride - 1, self.progress.at_least // 8)
        while self.best_plan is None and self._open_horizons:
            # Within a stride of the budget, go straight to the budget. The least cost tends to be close to
            # it, so a horizon just below it would probably have no plan, and that is slow to prove.
            self._try_horizon(horizon if horizon + stride <= max_cost else max_cost, effort)
            horizon = self.progress.at_least - 1 + stride
            stride = min(2 * stride, settings.longest_stride)
        while horizons := self._open_horizons:
            # On a short plan the slow calls are those that find no plan just below the least cost. Asking for
            # 1 less each time makes one such call, while bisection may make several.
            # On a long plan every call is slow, so the fewer calls the better.
            should_bisect = len(horizons) > _NARROW_GAP or horizons.stop > _LONG_PLAN
            self._try_horizon(horizons[len(horizons) // 2 if should_bisect else -1], effort)

    def _share_effort(self, first_effort: int) -> None:
        """Work on several horizons in turns, so that none of them can stall the search.

        Unless a plan is urgent, the nearest open horizon gets most of the effort, as if the horizon grew one
        step at a time. Further ones may have a plan that is easy to find, so they get shares that shrink with
        their distance, as in Rintanen's algorithm B. The solver keeps what it has learned, so a horizon's
        next turn builds on its last.
        """
        is_urgent = self.options.early_plans is EarlyPlans.URGENT
        effort, far_share = float(first_effort), _URGENT_FAR_SHARE if is_urgent else _FAR_SHARE
        while horizons := self._open_horizons:
            try:
                self._try_horizon(horizons[0], round(effort))
            except OutOfEffort:
                self._try_further_horizons(far_share * effort)
                effort = min(_EFFORT_GROWTH * effort, _MAX_EFFORT)

    def _try_further_horizons(self, effort: float) -> None:
        """Try horizons beyond the nearest open one, until the effort is too small to go on.

        The last open horizon is the likeliest to have a plan. If it is within reach, it is the only one that
        is tried, with `_LAST_HORIZON_FACTOR` times the effort. Otherwise the horizon doubles and the effort
        halves with each call that stays undecided.
        """
        multiple = 2
        while len(horizons := self._open_horizons) > 1:
            nearest, last = max(1, horizons[0]), horizons[-1]
            is_within_reach = last <= _REACH * nearest
            horizon = last if is_within_reach else min(multiple * nearest, last)
            share = _LAST_HORIZON_FACTOR * effort if is_within_reach else effort
            if share < _MIN_EFFORT_PER_STEP * horizon:
                return
            try:
                with self._favour_finding_a_plan():
                    self._try_horizon(horizon, round(min(share, _MAX_EFFORT)))
            except OutOfEffort:
                if horizon == last:
                    return
                multiple, effort = 2 * multiple, effort / 2

    def _try_horizon(self, horizon: int, effort: int | None) -> None:
        """Record a plan within the horizon, or that there is none. Raise OutOfEffort if neither is known.

        With single-shot rules, the plan must cost exactly `horizon`.
        """
        if horizon > _LONG_PLAN:
            self.record_large_search()  # say so at once, since grounding so many steps takes long
        self._tried_horizon = horizon
        try:
            with closing(self._solve_at(horizon, self.program.encoding.is_single_shot, effort)) as plans:
                plan = next(plans, None)
        except _HorizonDecided:
            return
        finally:
            self._tried_horizon = None
        if plan is not None:
            self.record_plan(plan)
            return
        self.record_lower_bound(horizon + 1)
        # The check is skipped if later steps are grounded, since the solver would have to satisfy those too.
        if self.best_plan is None and self.program.horizon == horizon < self.task.max_cost:
            self._stop_if_no_plan_costs_more(horizon)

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

    def _solve_at(
        self, horizon: int, exactly: bool, effort: int | None = None
    ) -> Generator[Plan, None, None]:
        """Ground up to the horizon, and yield the plans within it. With `exactly`, omit cheaper ones."""
        has_other_horizon = self.program.horizon >= 0 and self.program.horizon != horizon
        if self.program.encoding.is_single_shot and has_other_horizon:
            self.program = self._make_program()
        if self.program.horizon < horizon:
            self.program.grow_to(horizon)
            if len(self.program.control.symbolic_atoms) > _MANY_ATOMS:
                self.record_large_search()
            self._report_and_search()
        if assumptions := self.program.make_assumptions(horizon, exactly):
            yield from self._solve_for_plans(assumptions, effort)

    def _report_and_search(self) -> None:
        """Report progress and run the exhaustive search for a while, which may raise NoPlanLeft.

        Raise _HorizonDecided if the bounds of other engines have decided the horizon that is being tried.
        """
        # The further the horizon is past the lower bound, the likelier it is that there is no plan.
        # The 30 keeps the search's share small on short plans, where the bound may be near 0.
        lower_bound = self._lower_bound(self.task.start)
        self._run_exhaustive_search(time_ratio=self.program.horizon / (2 * lower_bound + 30))
        if self._tried_horizon is not None and self._tried_horizon not in self._open_horizons:
            raise _HorizonDecided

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
