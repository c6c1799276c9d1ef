"""Replay a sequence of actions by a game's rules. Every plan is checked this way before it is shown."""

from collections import deque
from collections.abc import Iterable, Iterator, MutableSequence, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from tileplan.errors import InternalError
from tileplan.model.game import IllegalAction, Plan, Task
from tileplan.printable import make_printable

Failure = Literal["illegal_move", "no_win", "over_budget"]


class PlanStep(NamedTuple):
    """One action of a plan, with the state after it. The start is a step too, whose action is empty.

    Unlike a step in ASP, a PlanStep may cost more than 1.
    """

    action: str
    state: Any
    spent: int
    """The cost of all actions up to and including this one."""
    number: int
    """The position of the action in the plan, counted from 1. The start has the number 0."""


class _VerdictFields(NamedTuple):
    valid: bool
    cost: int | None = None
    step: int | None = None
    reason: str | None = None


class Verdict(_VerdictFields):
    """The result of checking a plan. It is true if the plan wins within the budget.

    Otherwise `reason` says why not, and `step` is the action at which it fails, counted from 1, if any.
    """

    # These are not fields of the tuple, so that the library's users can compare and unpack just four values.
    failure: Failure | None = None
    """How the plan fails: an action is illegal, the last state is no win, or the plan costs too much."""
    pushes: int | None = None
    """The number of moves that push a box. It is None if the plan fails, and in games other than Sokoban."""

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.valid:
            return f"valid: it wins at cost {self.cost}"
        place = f" at action {self.step}" if self.step else ""
        return f"not valid{place}: {make_printable(self.reason or '')}"


class _OverBudget(IllegalAction):
    """The rules allow an action, but it costs more than is left of the budget."""


def make_first_step(task: Task) -> PlanStep:
    """Return the step that stands for the start of the task."""
    state, cost = task.rules.advance_to_choice(task.start)
    return PlanStep("", state, cost, 0)


def replay(task: Task, actions: Iterable[str], steps: MutableSequence[PlanStep]) -> IllegalAction | None:
    """Play the actions from the last of `steps`, and append one step for each.

    If an action is illegal or exceeds the budget, stop before it and return the reason. Else return None.
    """
    _, state, spent, number = steps[-1]
    max_cost = task.max_cost
    for action in actions:
        try:
            state, cost = task.rules.apply(state, action)
        except IllegalAction as illegal:
            return illegal
        spent, number = spent + cost, number + 1
        if spent > max_cost:
            return _OverBudget(f"the cost rises to {spent}, over the budget of {task.budget}")
        steps.append(PlanStep(action, state, spent, number))
    return None


def replay_from_start(task: Task, actions: Iterable[str]) -> tuple[list[PlanStep], IllegalAction | None]:
    """Return the start and the step of each action that could be played, and why the next one could not."""
    steps = [make_first_step(task)]
    return steps, replay(task, actions, steps)


def play_actions(task: Task, actions: Iterable[str]) -> Iterator[PlanStep]:
    """Yield the start and the step of each action, or raise IllegalAction. No earlier state is kept."""
    latest = deque([make_first_step(task)], maxlen=1)
    yield latest[0]
    for action in actions:
        if illegal := replay(task, [action], latest):
            raise illegal
        yield latest[0]


def format_actions(task: Task, steps: Iterable[PlanStep]) -> list[str]:
    """Return the actions of all steps but the first, as the game writes them in a plan."""
    return [
        task.rules.format_action(before.state, step.action, step.state) for before, step in pairwise(steps)
    ]


def make_invalid_verdict(failure: Failure | None, step: int | None, reason: str) -> Verdict:
    """Return the verdict on a plan that is not valid."""
    verdict = Verdict(False, None, step, reason)
    verdict.failure = failure
    return verdict


def check_plan(task: Task, actions: Sequence[str]) -> Verdict:
    """Replay the actions, and return whether they win within the budget."""
    state, skipped = task.rules.skip_ahead(task.start, actions[: max(0, task.max_cost)])
    # Only the last step is kept, since each state of an ASP game stores all the moves that led to it.
    steps = deque([PlanStep("", state, skipped, skipped) if skipped else make_first_step(task)], maxlen=1)
    illegal = replay(task, actions[skipped:], steps)
    [last] = steps
    if illegal:
        failure: Failure = "over_budget" if isinstance(illegal, _OverBudget) else "illegal_move"
        return make_invalid_verdict(failure, last.number + 1, str(illegal))
    if not task.rules.is_won(last.state):
        if violation := task.rules.find_violation(last.state):
            number = max(0, len(actions) - violation.actions_since)
            return make_invalid_verdict("illegal_move", number or None, violation.reason)
        return make_invalid_verdict("no_win", len(actions) or None, "the plan ends before the level is won")
    # `replay` has checked the cost of each action, but not the cost that comes before the first action.
    if last.spent > task.max_cost >= 0:
        reason = f"the cost is {last.spent}, over the budget of {task.budget}"
        return make_invalid_verdict("over_budget", None, reason)
    return Verdict(True, last.spent)


class PlanValidator:
    """Replays the plans that an engine finds, to catch a fault in the engine or in the encoding.

    It implements `engines.engine.Validator`. The engines read `is_deterministic` and `search_task`.
    """

    is_deterministic = True
    """Whether each plan is known to have just one answer set. That is so in a game with Python rules."""

    def __init__(self, task: Task) -> None:
        self.search_task = task
        """The task. An engine may also use its rules to search through the states."""
        self.steps = [make_first_step(task)]
        """The steps of the latest plan. A prefix that the next plan shares is not replayed again."""

    def validate(self, plan: Plan) -> Plan:
        """Return the plan if it wins at the cost that it claims. Otherwise raise an InternalError."""
        task, steps = self.search_task, self.steps
        shared = 0
        for step, action in zip(steps[1:], plan.actions, strict=False):
            if step.action != action:
                break
            shared += 1
        del steps[shared + 1 :]
        if illegal := replay(task, plan.actions[shared:], steps):
            raise make_rejection_error(str(illegal))
        if not task.rules.is_won(steps[-1].state):
            raise make_rejection_error("it does not win")
        if steps[-1].spent != plan.cost:
            raise make_rejection_error(f"it costs {steps[-1].spent}, not {plan.cost}")
        return plan


def make_rejection_error(reason: str) -> InternalError:
    """Return the error for a plan that an engine has found and the rules reject."""
    return InternalError(
        f"internal error: the rules reject the engine's plan: {make_printable(reason)} "
        "(to change a game's rules, give your copy with --game FILE.lp)"
    )
