"""Validate the plans of a game that is only ASP, and so has no Python rules to replay them.

clingo's solver replays the plans of the circuit engine, and the circuit replays those of the other engines.
If the game has no circuit, clingo replays each plan by single-shot solving of the unchanged files.
"""

from functools import cached_property

from tileplan.engines.circuit.grounding import GroundStep
from tileplan.engines.circuit.rules import CircuitRules, make_circuit_task
from tileplan.errors import NoCircuit, TileplanError, UsageError
from tileplan.lp.plan_solver import PlanSolver
from tileplan.lp.program import make_source_to_solve
from tileplan.lp.rules import AspRules
from tileplan.lp.skeleton import UPPER_CASE
from tileplan.model.game import Plan, Task, TimedPlan
from tileplan.model.replay import PlanValidator, check_plan, make_rejection_error, replay_from_start
from tileplan.model.source import SKELETON, SKIP, History
from tileplan.printable import make_printable


class CrossCheck:
    """Replays the plans of a game that is only ASP, by another method than the one that found them."""

    def __init__(self, task: Task, ground: GroundStep | None = None) -> None:
        """Set up the check. The circuit engine passes its `ground` step, and the other engines pass none."""
        assert isinstance(task.rules, AspRules)
        self._task, self._source, self._ground = task, make_source_to_solve(task), ground
        self._is_for_circuit_engine = ground is not None
        self._has_circuit_refused = False
        self._has_upper_case = task.rules.may_hold(UPPER_CASE)
        """Whether ``upper_case(t)`` may mark actions, such as pushes. Only clingo's solver can say which."""
        # If there are infinitely many fluents, a ground program that offers every action may be infinite too.
        self._solver = PlanSolver(self._source, may_ground_all=ground is None or ground.has_all_fluents)
        self._single_shot_solver = PlanSolver(self._source, may_ground_all=True, is_single_shot=True)

    @cached_property
    def search_task(self) -> Task | None:
        """The task with the circuit as its rules, or None if there is none. Its moves may raise NoCircuit."""
        return make_circuit_task(self._task, self._source, self._ground)

    @property
    def has_circuit(self) -> bool:
        """Whether the game has a circuit, and that circuit has been able to run every plan so far."""
        return self.search_task is not None and not self._has_circuit_refused

    @property
    def is_deterministic(self) -> bool:
        """Whether each plan is known to have just one answer set."""
        if not self._source.has_user_rules:
            return True
        rules = self.search_task.rules if self.search_task else None
        return isinstance(rules, CircuitRules) and rules.is_deterministic

    def validate(self, plan: Plan) -> Plan:
        """Return the plan with its upper-case actions, or raise an error if the replay rejects it."""
        steps = plan.steps if isinstance(plan, TimedPlan) else plan.actions
        make_term = self._task.game.asp.make_action_term
        history = tuple(SKIP if action == SKIP else make_term(action) for action in steps)
        if self._is_for_circuit_engine and plan.cost == len(history):  # no SKIP is missing from the history
            return self._replay_with_solver(self._solver, plan, history)
        try:
            if self.has_circuit:
                # For a plan of the circuit engine, this replay only finds out which steps have no action.
                self._circuit_validator.validate(plan)
                if self._is_for_circuit_engine or self._has_upper_case:
                    return self._replay_with_solver(self._solver, plan, self._make_replayed_history())
                return Plan(plan.cost, plan.actions)
        except NoCircuit:
            if self._is_for_circuit_engine:
                raise
            self._has_circuit_refused = True
        return self._replay_with_solver(self._single_shot_solver, plan, history)

    @cached_property
    def _circuit_validator(self) -> PlanValidator:
        assert self.search_task is not None
        return PlanValidator(self.search_task)

    def _make_replayed_history(self) -> History:
        """Return the term or SKIP for each step of the plan that the circuit has just replayed."""
        history: list[str] = []
        for step in self._circuit_validator.steps:
            if step.action:
                history.append(self._task.game.asp.make_action_term(step.action))
            history += [SKIP] * (step.spent - len(history))
        return tuple(history)

    def _replay_with_solver(self, solver: PlanSolver, plan: Plan, history: History) -> Plan:
        """Return the plan with its upper-case actions, or raise an error if clingo finds that it fails."""
        if (upper_case := solver.check_plan(history)) is None:
            raise self._make_disagreement_error(plan)
        pairs = zip(plan.actions, upper_case, strict=True)
        return Plan(plan.cost, tuple(action.upper() if is_upper else action for action, is_upper in pairs))

    def _make_disagreement_error(self, plan: Plan) -> TileplanError:
        """Return the error for a plan that clingo rejects. The fault is in ``needs/2``, or in tileplan."""
        _, illegal = replay_from_start(self._task, plan.actions)
        # If the broken constraint is in the skeleton, it can only be the one that enforces needs/2.
        if illegal and illegal.file_name == SKELETON:
            return make_overestimate_error(f"{' '.join(plan.actions)} wins sooner")
        return make_rejection_error(
            check_plan(self._task, plan.actions).reason or "clingo's solver does not find it"
        )


def make_overestimate_error(evidence: str) -> UsageError:
    """Return the error for a ``needs/2`` that is not a lower bound."""
    return UsageError(make_printable(f"needs/2 claims too much: {evidence}"))
