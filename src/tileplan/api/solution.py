"""The result of solving a level, and the forms in which a caller may pass a plan."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from tileplan.errors import LimitError, PlanError, TileplanError
from tileplan.loading.level import Level, draw_for_notebook
from tileplan.loading.options import check_actions
from tileplan.model.game import EngineName, Plan

Status = Literal["solved", "found", "unsolvable", "limit", "error"]


class _SolutionFields(NamedTuple):
    level: str
    """The path or the name under which the level was loaded."""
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
    """The reason for the status ``limit`` or ``error``. `solve` raises the error instead of storing it."""


class Solution(_SolutionFields):
    """The result of solving one level. It is truthy only if a plan was found. Use its fields by name."""

    # These are not tuple fields, since a new field would change how a solution compares and unpacks.
    pushes: int | None = None
    """The number of moves that push a box. It is None without a plan, and in games other than Sokoban."""
    lower_bound: int | None = None
    """If there is a plan, no plan costs less than this. It is below `cost` only for the status ``found``."""
    optimization: tuple[int, ...] | None = None
    """The proven optimum of a program's ``#minimize``, with the highest priority first, or else None."""
    _start: Level | None = None
    """The level from which the plan starts, which is kept for pictures and walkthroughs."""

    def __bool__(self) -> bool:
        return self.status in ("solved", "found")

    @property
    def best(self) -> Plan | None:
        """For the status ``limit``, the cheapest plan that had been found by then, if any."""
        return self.error.best if isinstance(self.error, LimitError) else None

    def _repr_svg_(self) -> str | None:
        return None if self._start is None else draw_for_notebook(self._start, [get_plan_text(self)])


PlanLike = str | Sequence[str] | Plan | Solution
"""A caller may pass a plan as text, as a sequence of actions, or as a result that holds a plan."""


def get_plan_text(plan: PlanLike | None) -> str:
    """Return the text of a plan in any of its forms. Raise a PlanError if there is no plan in it."""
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
    return " ".join(check_actions(plan, "its text, a sequence of actions, a Plan or a Solution"))


def get_after_text(after: PlanLike | None) -> str:
    """Return the text of the argument `after`, which is empty if no moves have been made.

    Besides None, False and 0 mean no moves too, so that a caller can write ``after=condition and plan``.
    """
    return "" if after is None or (isinstance(after, int) and not after) else get_plan_text(after)


def get_error_status(error: TileplanError) -> Status:
    """Return the status that a solution gets for an error."""
    return "limit" if isinstance(error, LimitError) else "error"
