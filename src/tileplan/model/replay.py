"""Play actions by a game's Python rules: the judge of every plan."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from tileplan.errors import InternalError
from tileplan.model.game import Plan, Refused, Task
from tileplan.printable import printable


class Step(NamedTuple):
    """An action with the state after it and all that has been spent by then."""

    action: str
    state: Any
    spent: int


Failure = Literal["illegal_move", "no_win", "over_budget"]


class _VerdictFields(NamedTuple):
    valid: bool
    cost: int | None = None
    step: int | None = None
    reason: str | None = None


class Verdict(_VerdictFields):
    """True if a plan wins. If not, it says at which action the plan fails, counted from 1, and why."""

    # As a field, this would change how a verdict compares, prints and unpacks.
    failure: Failure | None = None
    """How a plan fails: a move breaks a rule, all are legal and do not win, or they cost too much."""

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.valid:
            return f"valid: it wins at cost {self.cost}"
        return f"not valid{f' at action {self.step}' if self.step else ''}: {printable(self.reason or '')}"


class _OverBudget(Refused):
    """An action is legal, and costs more than is left."""


def first_step(task: Task) -> Step:
    return Step("", *task.rules.begin(task.start))


def advance(task: Task, last: Step, action: str) -> Step:
    """Play one action, whatever the budget."""
    state, cost = task.rules.move(last.state, action)
    return Step(action, state, last.spent + cost)


def advance_in_budget(task: Task, last: Step, action: str) -> Step:
    step = advance(task, last, action)
    if step.spent > task.ceiling:
        raise _OverBudget(f"the cost rises to {step.spent}, over the budget of {task.budget}")
    return step


def play_out(task: Task, actions: Iterable[str]) -> Iterator[Step]:
    """The start, then each step up to the first that is refused."""
    yield (step := first_step(task))
    for action in actions:
        try:
            yield (step := advance_in_budget(task, step, action))
        except Refused:
            return


def as_written(task: Task, steps: Iterable[Step]) -> list[str]:
    return [task.rules.written(before.state, step.action, step.state) for before, step in pairwise(steps)]


def make_invalid_verdict(failure: Failure | None, step: int | None, reason: str) -> Verdict:
    """Return the verdict on a plan that is not valid."""
    verdict = Verdict(False, None, step, reason)
    verdict.failure = failure
    return verdict


def judge(task: Task, actions: Sequence[str]) -> Verdict:
    """Replay the actions, and return whether they win within the budget."""
    state, skipped = task.rules.skip_ahead(task.start, actions[: max(0, task.ceiling)])
    step = Step("", state, skipped) if skipped else first_step(task)
    for number, action in enumerate(actions[skipped:], skipped + 1):
        try:
            step = advance_in_budget(task, step, action)
        except Refused as refusal:
            return make_invalid_verdict(
                "over_budget" if isinstance(refusal, _OverBudget) else "illegal_move", number, str(refusal)
            )
    if not task.rules.won(step.state):
        if violation := task.rules.violation(step.state):
            return make_invalid_verdict(
                "illegal_move", max(0, len(actions) - violation.actions_since) or None, violation.reason
            )
        return make_invalid_verdict("no_win", len(actions) or None, "the plan ends before the level is won")
    if step.spent > task.ceiling >= 0:
        return make_invalid_verdict(
            "over_budget", None, f"the cost is {step.spent}, over the budget of {task.budget}"
        )
    return Verdict(True, step.spent)


class Referee:
    """Replays an engine's plans. Those that come in a row mostly begin alike, so it keeps the last one."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._steps = [first_step(task)]

    def approve(self, plan: Plan) -> Plan:
        steps = self._steps
        shared = 0
        for step, action in zip(steps[1:], plan.actions, strict=False):
            if step.action != action:
                break
            shared += 1
        del steps[shared + 1 :]
        try:
            for action in plan.actions[shared:]:
                steps.append(advance_in_budget(self._task, steps[-1], action))
            if not self._task.rules.won(steps[-1].state):
                raise Refused("it does not win")
            if steps[-1].spent != plan.cost:
                raise Refused(f"it costs {steps[-1].spent}, not {plan.cost}")
        except Refused as refusal:
            raise rejection(str(refusal)) from None
        return plan

    @property
    def steps(self) -> Sequence[Step]:
        """Those of the last plan."""
        return self._steps


def rejection(reason: str) -> InternalError:
    return InternalError(
        f"internal error: the rules reject the engine's plan: {printable(reason)} "
        "(to change a game's rules, give your copy with --game FILE.lp)"
    )
