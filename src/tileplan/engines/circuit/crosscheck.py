"""Where a game is only ASP, the circuit's plans are replayed by clingo's solver, and the reverse.

Without a circuit, clingo replays each plan on the files as they were written, grounded in one shot.
"""

from functools import cached_property

from tileplan.engines.circuit.grounding import GroundStep
from tileplan.engines.circuit.rules import CircuitRules, make_circuit_task
from tileplan.errors import NoCircuit, TileplanError, UsageError
from tileplan.lp.plan_solver import PlanSolver
from tileplan.lp.program import TimedPlan, make_source_to_solve
from tileplan.lp.rules import AspRules
from tileplan.lp.skeleton import UPPER_CASE
from tileplan.model.game import Plan, Task
from tileplan.model.replay import PlanValidator, check_plan, make_rejection_error, replay_from_start
from tileplan.model.source import SKELETON, SKIP, History
from tileplan.printable import make_printable


class CrossCheck:
    """Replays the plans of a game that is only ASP, by other means than those that found them."""

    def __init__(self, task: Task, finder: GroundStep | None = None) -> None:
        """`finder` is the circuit engine's step, if the plans are that engine's."""
        assert isinstance(task.rules, AspRules)
        self._task, self._source, self._finder = task, make_source_to_solve(task), finder
        self._has_cases = task.rules.may_hold(UPPER_CASE)
        # Where the fluents have no end, the ground program of all moves may have none either.
        self._judge = PlanSolver(self._source, may_ground_all=finder is None or finder.is_whole)
        self._one_shot_judge = PlanSolver(self._source, may_ground_all=True, is_one_shot=True)

    @cached_property
    def search_task(self) -> Task | None:
        """The same task with the circuit for its rules, if there is one. Its moves may raise NoCircuit."""
        return make_circuit_task(self._task, self._source, self._finder)

    @property
    def is_deterministic(self) -> bool:
        """Whether each plan is known to have just one answer set."""
        rules = self.search_task and self.search_task.rules
        return not self._source.has_user_rules or (isinstance(rules, CircuitRules) and rules.is_deterministic)

    @cached_property
    def _referee(self) -> PlanValidator | None:
        return self.search_task and PlanValidator(self.search_task)

    def validate(self, plan: Plan) -> Plan:
        """Replay a plan, and return it as the game writes it."""
        steps = plan.steps if isinstance(plan, TimedPlan) else plan.actions
        terms = tuple(action and self._task.game.asp.make_action_term(action) for action in steps)
        if self._finder and plan.cost == len(terms):
            return self._confirm(self._judge, plan, terms)
        try:
            if self._referee:
                self._referee.validate(plan)
                if self._finder or self._has_cases:
                    return self._confirm(self._judge, plan, self._timeline(self._referee))
                return Plan(*plan)
        except NoCircuit:
            if self._finder:
                raise
            self._referee = None
        return self._confirm(self._one_shot_judge, plan, terms)

    def _timeline(self, referee: PlanValidator) -> History:
        steps: list[str] = []
        for step in referee.steps:
            steps += [self._task.game.asp.make_action_term(step.action)] * bool(step.action)
            steps += [SKIP] * (step.spent - len(steps))
        return tuple(steps)

    def _confirm(self, by: PlanSolver, plan: Plan, steps: History) -> Plan:
        if (cases := by.check_plan(steps)) is None:
            raise self._disagreement(plan)
        pairs = zip(plan.actions, cases, strict=True)
        return Plan(plan.cost, tuple(action.upper() if is_upper else action for action, is_upper in pairs))

    def _disagreement(self, plan: Plan) -> TileplanError:
        _, illegal = replay_from_start(self._task, plan.actions)
        # The only constraint of the skeleton that a plan can break is the one on needs/2.
        if illegal and illegal.file_name == SKELETON:
            return make_overestimate_error(f"{' '.join(plan.actions)} wins sooner")
        return make_rejection_error(
            check_plan(self._task, plan.actions).reason or "clingo's solver does not find it"
        )


def make_overestimate_error(evidence: str) -> UsageError:
    """Return the error for a ``needs/2`` that is no lower bound."""
    return UsageError(make_printable(f"needs/2 claims too much: {evidence}"))
