"""The outcome of solving a level, and the forms in which a plan may be given."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from tileplan.errors import LimitError, PlanError, TileplanError
from tileplan.jobs.arguments import actions_in
from tileplan.jobs.level import Level, picture_of
from tileplan.model.game import EngineName, Plan

Status = Literal["solved", "unsolvable", "limit", "error"]


class _Fields(NamedTuple):
    level: str
    status: Status
    cost: int | None = None
    plan: tuple[str, ...] | None = None
    text: str | None = None
    """The plan as the command line prints it."""
    game: str | None = None
    title: str | None = None
    engine: EngineName | None = None
    seconds: float = 0.0
    error: TileplanError | None = None
    """From `solve_many`, why the status is ``limit`` or ``error``. `solve` raises it instead."""


class Solution(_Fields):
    """The outcome for one level, true only if it is solved. Use its fields by name: more may be added."""

    # Where the plan begins. As a field, it would change how a solution compares, prints and unpacks.
    _start: Level | None = None

    def __bool__(self) -> bool:
        return self.status == "solved"

    def _repr_svg_(self) -> str | None:
        return None if self._start is None else picture_of(self._start, [text_of(self)])


PlanLike = str | Sequence[str] | Plan | Solution
"""A plan as people write it, its actions one by one, or a result that holds it."""


def text_of(plan: PlanLike | None) -> str:
    if isinstance(plan, Plan):
        plan = plan.actions
    elif isinstance(plan, Solution):
        if plan.plan is None:
            raise PlanError(f"there is no plan: the solution's status is {plan.status}")
        plan = plan.plan
    if plan is None:
        raise PlanError("there is no plan: it is None")
    if isinstance(plan, str):
        return plan
    return " ".join(actions_in(plan, "its text, a sequence of actions, a Plan or a Solution"))


def moves_made(after: PlanLike | None) -> str:
    """Besides None, ``condition and plan`` may leave False or 0 for no moves."""
    return "" if after is None or (isinstance(after, int) and not after) else text_of(after)


def status_of(error: TileplanError) -> Status:
    return "limit" if isinstance(error, LimitError) else "error"
