"""Read plans as people and other programs write them, when they are not in the game's own notation."""

from collections.abc import Sequence
from contextlib import suppress

from tileplan.errors import PlanError
from tileplan.model.game import Task
from tileplan.model.notation import LETTERS
from tileplan.model.plans import answers, pddl, prose, records


def read_any(task: Task, text: str, letters: str, level: str) -> Sequence[str]:
    """The actions in their standard spelling. `level` is the name that the level was loaded under."""
    for read in (answers.read, pddl.read):
        if (actions := read(task, text)) is not None:
            return actions
    if (listed := records.read(text, level)) is not None:
        text = " ".join(listed)
    try:
        return _typed(task, text, letters)
    except PlanError as error:
        for other in LETTERS if task.game.notation.spellings else ():
            if other != letters and _reads(task, text, other):
                raise PlanError(
                    f"{error}; the plan seems to be in {other} letters: use --letters {other}"
                ) from None
        raise


def _typed(task: Task, text: str, letters: str) -> Sequence[str]:
    try:
        return task.game.notation.read(text, task.rules.actions, letters)
    except PlanError as error:
        strict = error
    if (actions := prose.read(task, text, letters)) is None:
        raise strict
    return actions


def _reads(task: Task, text: str, letters: str) -> bool:
    with suppress(PlanError):
        _typed(task, text, letters)
        return True
    return False
