"""Check what a caller passes, so that a wrong argument is refused by its name."""

import os
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, TypeVar

from tileplan.errors import UsageError
from tileplan.model.progress import Report, WorkReport
from tileplan.printable import printable, quote
from tileplan.reading.limits import MEGABYTE
from tileplan.running.worker import Limits

DEFAULT_MAX_MEMORY = 2048 * MEGABYTE

Name = TypeVar("Name", bound=str)


def wrong(name: str, wanted: str, value: object) -> UsageError:
    return UsageError(f"{name} must be {wanted}, not {printable(type(value).__name__)}")


def one_of(choices: Iterable[Name], value: object, name: str) -> Name:
    if not isinstance(value, str):
        raise wrong(name, f"one of {', '.join(choices)}", value)
    for choice in choices:
        if choice == value:
            return choice
    raise UsageError(f"unknown {name} {quote(value)}; choose from {', '.join(choices)}")


def whole(value: Any, name: str, least: int, most: int | None = None) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise wrong(name, "a whole number", value)
    if value < least or (most is not None and value > most):
        raise UsageError(f"{name} must be from {least}{' up' if most is None else f' to {most:,}'}")
    return int(value)


def path_of(path: Any) -> str:
    try:
        return os.fsdecode(path)
    except TypeError:
        raise wrong("a path", "a string or a Path", path) from None


def actions_in(actions: Any, wanted: str = "a sequence of actions") -> list[str]:
    try:
        found = iter(actions)
    except TypeError:
        raise wrong("a plan", wanted, actions) from None
    return [_action(action) for action in found]


def _action(action: object) -> str:
    if not isinstance(action, str):
        raise wrong("an action", "a string", action)
    return action


def limits_of(
    timeout: float | None, max_memory: int, progress: Report | None = None, stats: WorkReport | None = None
) -> Limits:
    for name, function in (("progress", progress), ("stats", stats)):
        if function and not callable(function):
            raise wrong(name, "a function", function)
    seconds = float("inf") if timeout is None else _positive(timeout, "the timeout", "seconds")
    return Limits(seconds, _positive(max_memory, "the memory ceiling", "bytes"))


def _positive(value: Any, name: str, unit: str) -> float:
    with suppress(TypeError, ValueError, ArithmeticError):
        if value > 0:
            return float(min(value, 1e30))
        raise UsageError(f"{name} must be more than 0 {unit}")
    raise wrong(name, f"a number of {unit}", value)
