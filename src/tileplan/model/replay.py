"""Play actions by a game's Python rules: the judge of every plan."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from tileplan.errors import InternalError
from tileplan.model.game import Plan, Refused, Task
from tileplan.printable import printable


class Step(NamedTuple):
    """An action with the state after it and all that has been spent by then."""

    action: str
    state: Any
    spent: int


class Verdict(NamedTuple):
    """True if a plan wins. If not, it says at which action the plan fails, counted from 1, and why."""

    valid: bool
    cost: int | None = None
    step: int | None = None
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.valid:
            return f"valid: it wins at cost {self.cost}"
        return f"not valid{f' at action {self.step}' if self.step else ''}: {printable(self.reason or '')}"


def first_step(task: Task) -> Step:
    return Step("", *task.rules.begin(task.start))


def advance(task: Task, last: Step, action: str) -> Step:
    """Play one action, whatever the budget."""
    state, cost = task.rules.move(last.state, action)
    return Step(action, state, last.spent + cost)


def advance_in_budget(task: Task, last: Step, action: str) -> Step:
    step = advance(task, last, action)
    if step.spent > task.ceiling:
        raise Refused(f"the cost rises to {step.spent}, over the budget of {task.budget}")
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


def judge(task: Task, actions: Sequence[str]) -> Verdict:
    if len(actions) <= task.ceiling and task.rules.wins_at_once(task.start, actions):
        return Verdict(True, len(actions))
    step = first_step(task)
    for number, action in enumerate(actions, 1):
        try:
            step = advance_in_budget(task, step, action)
        except Refused as refusal:
            return Verdict(False, step=number, reason=str(refusal))
    if not task.rules.won(step.state):
        return Verdict(False, step=len(actions) or None, reason=task.rules.shortfall(step.state))
    if step.spent > task.ceiling >= 0:
        return Verdict(False, reason=f"the cost is {step.spent}, over the budget of {task.budget}")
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
