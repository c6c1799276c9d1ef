"""What to tell a stuck player: the next move of a cheapest way to win, or the move that lost the level."""

from collections.abc import Sequence
from typing import NamedTuple

from tileplan.engines import Planner
from tileplan.jobs.solving import first_lost
from tileplan.model.progress import Report
from tileplan.model.setting import Setting
from tileplan.printable import counted


class Hint(NamedTuple):
    message: str
    action: str | None = None


def hint_after(planner: Planner, setting: Setting, actions: Sequence[str], report: Report) -> Hint:
    """A job for a worker."""
    *earlier, task = setting.tasks_along(actions)
    if (plan := planner(task, report).cheapest()) is None:
        if not (mistake := first_lost(planner, earlier, report)):
            return Hint("There is no way to win this level.")
        return Hint(
            f"No win is left since move {mistake}. Undo {counted(len(actions) - mistake + 1, 'move')}."
        )
    if not plan.actions:
        return Hint("")
    [written] = setting.spell(plan.actions[:1])
    [action] = setting.read(written)
    story = task.rules.story(task.start, action, task.rules.move(task.start, action)[0])
    return Hint(f"Hint: {written} ({story}). A win costs {plan.cost} more.", action)
