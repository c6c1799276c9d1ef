"""Read plans as people and other programs write them, when they are not in the game's own notation."""

from collections.abc import Sequence
from contextlib import suppress

from tileplan.errors import PlanError
from tileplan.model.game import Task
from tileplan.model.plans import prose, solver_output


def parse_any_format(task: Task, text: str, letters: str, level: str) -> Sequence[str]:
    """The actions in their standard spelling. `level` is the name that the level was loaded under."""
    for read in (solver_output.read_answer_set, solver_output.read_pddl_plan):
        if (actions := read(task, text)) is not None:
            return actions
    if (listed := solver_output.read_json_plan(text, level)) is not None:
        text = " ".join(listed)
    try:
        return _typed(task, text, letters)
    except PlanError as error:
        for other in task.game.notation.list_other_letters(letters):
            if _reads(task, text, other):
                raise PlanError(
                    f"{error}; the plan seems to be in {other} letters: use --letters {other}"
                ) from None
        raise


def _typed(task: Task, text: str, letters: str) -> Sequence[str]:
    try:
        return task.game.notation.read(text, task.rules.actions, letters)
    except PlanError as error:
        strict = error
    if (actions := prose.read_written_plan(task, text, letters)) is None:
        raise strict
    return actions


def _reads(task: Task, text: str, letters: str) -> bool:
    with suppress(PlanError):
        _typed(task, text, letters)
        return True
    return False
