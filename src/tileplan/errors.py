"""The exceptions that tileplan raises."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar


class TileplanError(Exception):
    """The base class of all of tileplan's exceptions. Its text is one line that can be shown to a user."""

    # These fields repeat parts of the text, so that tileplan never has to parse one of its own messages. They
    # are set by `add_fields`. The constructor stays that of Exception, on which users' subclasses rely.
    reason = ""
    """What went wrong, without the place in a file, the advice or the progress that the message adds."""
    line: int | None = None
    """The number of the line at fault, if the error is about one line of a file."""
    file_name = ""
    """The name of the file at fault, if the error is about one line of a file of ASP."""


AnyError = TypeVar("AnyError", bound=TileplanError)


class LevelError(TileplanError):
    """A level cannot be read, or is larger than the limits allow."""


class PlanError(TileplanError):
    """A plan cannot be read, or one of the moves that a player has already made is illegal."""


class UsageError(TileplanError):
    """An argument, an option or a file of rules cannot be used."""


class NoCircuit(UsageError):
    """A game's rules cannot be turned into a circuit, which computes the next state without a solver."""


class UnfitMod(UsageError):
    """A mod refers to a sign that a game does not have. The mod may be meant for another game."""


class LimitError(TileplanError):
    """Time, memory or another resource ran out. If a search was running, the text says what it had proven."""

    best: Any = None
    """The cheapest `Plan` that `solve` had found by then, if any. It need not be a shortest one."""
    advice = ""
    """What the user can try next. Like `reason`, it repeats a part of the text."""


class InternalError(TileplanError):
    """tileplan itself is at fault. For example, the game's rules reject a plan that an engine found."""


def add_fields(error: AnyError, reason: str, line: int | None = None, file_name: str = "") -> AnyError:
    """Set an error's fields, and return the error."""
    error.reason, error.line, error.file_name = reason, line, file_name
    return error


def get_reason(error: TileplanError) -> str:
    """Return the error's `reason`, or its whole text if it has none."""
    return error.reason or str(error)


def make_limit_error(reason: str, progress: object, advice: str = "") -> LimitError:
    """Return the error for a run that reached a limit, with what the run had achieved and what to try."""
    error = LimitError("; ".join(filter(None, [reason, str(progress), advice])))
    error.advice = advice
    return add_fields(error, reason)


@contextmanager
def name_work_in_limit_errors(work: str) -> Iterator[None]:
    """Reword a LimitError from the `with` block, so that it says which work reached the limit.

    If `work` is "drawing", the message says "while drawing", in place of the progress of a search.
    """
    try:
        yield
    except LimitError as error:
        if not error.reason:
            raise
        reworded = make_limit_error(f"{error.reason} while {work}", "", error.advice)
        raise add_fields(reworded, error.reason) from None


def to_tileplan_error(error: Exception) -> TileplanError:
    """Return one of tileplan's exceptions unchanged, and wrap any other in an InternalError."""
    return error if isinstance(error, TileplanError) else InternalError(f"internal error: {error!r}")
