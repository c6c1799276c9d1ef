"""Results that are worked out when they are first used, so that a huge board costs only what is visited."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class Memo(dict[Key, Value]):
    """A function's results. In a search's inner loop a lookup is faster than ``functools.cache``."""

    def __init__(self, compute: Callable[[Key], Value]) -> None:
        self._compute = compute

    def __missing__(self, key: Key) -> Value:
        value = self[key] = self._compute(key)
        return value


class cached(Generic[Value]):
    """``functools.cached_property`` without Python 3.11's lock, which a fork can inherit held."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute

    def __get__(self, owner: object, _: object = None) -> Value:
        if owner is None:
            return self  # type: ignore[return-value]
        value = owner.__dict__[self._compute.__name__] = self._compute(owner)
        return value


class Cached:
    """A named tuple with `cached` results. Its pickle leaves them out: another thread may be filling them."""

    def __getstate__(self) -> None:
        return None
