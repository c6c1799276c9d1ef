"""Where a game is only ASP, the circuit's plans are replayed by clingo's solver, and the reverse."""

from functools import cached_property

from tileplan.engines.circuit.grounding import GroundStep
from tileplan.engines.circuit.rules import CircuitRules
from tileplan.engines.circuit.selection import NoCircuit
from tileplan.errors import TileplanError, UsageError
from tileplan.lp.judge import Judge
from tileplan.lp.program import SKELETON, actions_by_term, source_of
from tileplan.lp.rules import EncodedRules
from tileplan.lp.statements import UPPER_CASE
from tileplan.model.game import Plan, Task
from tileplan.model.replay import Referee, as_written, judge, play_out, rejection
from tileplan.model.source import SKIP, Timeline
from tileplan.printable import printable


class CrossCheck:
    def __init__(self, task: Task, finder: GroundStep | None = None) -> None:
        """`finder` is the circuit engine's step, if the plans are that engine's."""
        assert isinstance(task.rules, EncodedRules)
        self._task, self._source, self._finder = task, source_of(task), finder
        self._has_cases = task.rules.may_hold(UPPER_CASE)
        # Where the fluents have no end, the ground program of all moves may have none either.
        self._judge = Judge(self._source, may_ground_all=finder is None or finder.is_whole)

    @cached_property
    def on_circuit(self) -> Task | None:
        """The same task with the circuit for its rules, if there is one."""
        try:
            rules = CircuitRules(self._finder or GroundStep(self._source), actions_by_term(self._task))
        except NoCircuit:
            return None
        return self._task._replace(rules=rules, start=rules.after(self._source.history))

    @cached_property
    def _referee(self) -> Referee | None:
        return self.on_circuit and Referee(self.on_circuit)

    def approve(self, plan: Plan) -> Plan:
        """The plan as the game writes it."""
        if self._finder and plan.cost == len(plan.actions):
            return self._heard(plan, tuple(map(self._task.game.action_term, plan.actions)))
        if self._referee:
            self._referee.approve(plan)
            if self._finder or self._has_cases:
                return self._heard(plan, self._timeline(self._referee))
        elif self._has_cases:
            return Plan(plan.cost, tuple(as_written(self._task, play_out(self._task, plan.actions))))
        return plan

    def _timeline(self, referee: Referee) -> Timeline:
        steps: list[str] = []
        for step in referee.steps:
            steps += [self._task.game.action_term(step.action)] * bool(step.action)
            steps += [SKIP] * (step.spent - len(steps))
        return tuple(steps)

    def _heard(self, plan: Plan, steps: Timeline) -> Plan:
        if (cases := self._judge.hear(steps)) is None:
            raise self._disagreement(plan)
        pairs = zip(plan.actions, cases, strict=True)
        return Plan(plan.cost, tuple(action.upper() if is_upper else action for action, is_upper in pairs))

    def _disagreement(self, plan: Plan) -> TileplanError:
        reason = judge(self._task, plan.actions).reason or "clingo's solver does not find it"
        if f"at {SKELETON}," in reason:  # its one constraint on a plan is that on the distances
            return UsageError(printable(f"needs/2 claims too much: {' '.join(plan.actions)} wins sooner"))
        return rejection(reason)
