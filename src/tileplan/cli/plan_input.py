"""Get a plan's text from the arguments, a file or standard input."""

from collections.abc import Sequence

from tileplan.errors import LevelError, PlanError, UsageError
from tileplan.reading.files import STANDARD_INPUT, check_size, read_bytes
from tileplan.reading.text import decode


def typed(text: str) -> str:
    """With nothing on standard input, ``-`` stands for itself: a square may be called that."""
    return (text == STANDARD_INPUT and _text_of(text)) or text


def plan_given(words: Sequence[str], plan_file: str | None) -> str | None:
    if words and plan_file is not None:
        raise UsageError("give either a plan or --plan-file")
    if plan_file is not None:
        return _text_of(plan_file)
    return typed(" ".join(words)) if words else None


def _text_of(path: str) -> str:
    try:
        return decode(check_size(read_bytes(path)))
    except LevelError as error:
        raise PlanError(f"the plan file {path}: {error}") from None
