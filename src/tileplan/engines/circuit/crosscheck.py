"""Where a game is only ASP, the circuit's plans are replayed by clingo's solver, and the reverse.

Without a circuit, clingo replays each plan on the files as they were written, grounded in one shot.
"""

from functools import cached_property

from tileplan.engines.circuit.grounding import GroundStep
from tileplan.engines.circuit.rules import CircuitRules
from tileplan.errors import NoCircuit, TileplanError, UsageError
from tileplan.lp.judge import Judge
from tileplan.lp.program import SKELETON, TimedPlan, actions_by_term, source_of
from tileplan.lp.rules import EncodedRules
from tileplan.lp.skeleton import UPPER_CASE
from tileplan.model.game import Plan, Task
from tileplan.model.replay import Referee, judge, rejection
from tileplan.model.source import SKIP, Timeline
from tileplan.printable import printable


class CrossCheck:
    """Replays the plans of a game that is only ASP, by other means than those that found them."""

    def __init__(self, task: Task, finder: GroundStep | None = None) -> None:
        """`finder` is the circuit engine's step, if the plans are that engine's."""
        assert isinstance(task.rules, EncodedRules)
        self._task, self._source, self._finder = task, source_of(task), finder
        self._has_cases = task.rules.may_hold(UPPER_CASE)
        # Where the fluents have no end, the ground program of all moves may have none either.
        self._judge = Judge(self._source, may_ground_all=finder is None or finder.is_whole)
        self._one_shot_judge = Judge(self._source, may_ground_all=True, is_one_shot=True)

    @cached_property
    def on_circuit(self) -> Task | None:
        """The same task with the circuit for its rules, if there is one. Its moves may raise NoCircuit."""
        try:
            rules = CircuitRules(self._finder or GroundStep(self._source), actions_by_term(self._task))
            return self._task._replace(rules=rules, start=rules.after(self._source.history))
        except NoCircuit:
            return None

    @property
    def is_deterministic(self) -> bool:
        """Whether each plan is known to have just one answer set."""
        rules = self.on_circuit and self.on_circuit.rules
        return not self._source.is_foreign or (isinstance(rules, CircuitRules) and rules.is_deterministic)

    @cached_property
    def _referee(self) -> Referee | None:
        return self.on_circuit and Referee(self.on_circuit)

    def approve(self, plan: Plan) -> Plan:
        """Replay a plan, and return it as the game writes it."""
        steps = plan.steps if isinstance(plan, TimedPlan) else plan.actions
        terms = tuple(action and self._task.game.action_term(action) for action in steps)
        if self._finder and plan.cost == len(terms):
            return self._confirm(self._judge, plan, terms)
        try:
            if self._referee:
                self._referee.approve(plan)
                if self._finder or self._has_cases:
                    return self._confirm(self._judge, plan, self._timeline(self._referee))
                return Plan(*plan)
        except NoCircuit:
            if self._finder:
                raise
            self._referee = None
        return self._confirm(self._one_shot_judge, plan, terms)

    def _timeline(self, referee: Referee) -> Timeline:
        steps: list[str] = []
        for step in referee.steps:
            steps += [self._task.game.action_term(step.action)] * bool(step.action)
            steps += [SKIP] * (step.spent - len(steps))
        return tuple(steps)

    def _confirm(self, by: Judge, plan: Plan, steps: Timeline) -> Plan:
        if (cases := by.check_plan(steps)) is None:
            raise self._disagreement(plan)
        pairs = zip(plan.actions, cases, strict=True)
        return Plan(plan.cost, tuple(action.upper() if is_upper else action for action, is_upper in pairs))

    def _disagreement(self, plan: Plan) -> TileplanError:
        reason = judge(self._task, plan.actions).reason or "clingo's solver does not find it"
        if f"at {SKELETON}," in reason:  # its one constraint on a plan is that on the distances
            return overestimate(f"{' '.join(plan.actions)} wins sooner")
        return rejection(reason)


def overestimate(evidence: str) -> UsageError:
    """Return the error for a ``needs/2`` that is no lower bound."""
    return UsageError(printable(f"needs/2 claims too much: {evidence}"))
