"""Read a plan that is not in the game's own notation. docs/plans.md lists the forms that are accepted.

Start with `parse_any_format` below, which tries each reader in turn. `solver_output` reads what programs
print, and `prose` reads what people write. This package is imported only after `Notation.read` has failed.
"""

from collections.abc import Sequence
from contextlib import suppress

from tileplan.errors import PlanError
from tileplan.model.game import Task
from tileplan.model.plans import prose, solver_output


def parse_any_format(task: Task, text: str, letters: str, level: str) -> Sequence[str]:
    """Return the actions of a plan in their standard spelling, or raise a PlanError.

    `level` is the name that the level was loaded under. It selects a plan from JSON about several levels.
    """
    for read in (solver_output.read_answer_set, solver_output.read_pddl_plan):
        if (actions := read(task, text)) is not None:
            return actions
    if (listed := solver_output.read_json_plan(text, level)) is not None:
        text = " ".join(listed)
    try:
        return _read_notation_or_prose(task, text, letters)
    except PlanError as error:
        for other in task.game.notation.list_other_letters(letters):
            if _can_read(task, text, other):
                raise PlanError(
                    f"{error}; the plan seems to be in {other} letters: use --letters {other}"
                ) from None
        raise


def _read_notation_or_prose(task: Task, text: str, letters: str) -> Sequence[str]:
    try:
        return task.game.notation.read(text, task.rules.actions, letters)
    except PlanError as error:
        notation_error = error
    if (actions := prose.read_written_plan(task, text, letters)) is None:
        raise notation_error
    return actions


def _can_read(task: Task, text: str, letters: str) -> bool:
    with suppress(PlanError):
        _read_notation_or_prose(task, text, letters)
        return True
    return False
