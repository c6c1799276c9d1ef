"""Caches that compute a result when it is first used, so that a huge board costs only what is visited."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class Memo(dict[Key, Value]):
    """A dictionary that computes a missing value by calling a function with the key, and then keeps it.

    In the inner loop of a search, ``memo[key]`` is faster than a call through ``functools.cache``.
    """

    def __init__(self, compute: Callable[[Key], Value]) -> None:
        self._compute = compute

    def __missing__(self, key: Key) -> Value:
        value = self[key] = self._compute(key)
        return value


class cached_property(Generic[Value]):
    """A property that is computed once, like ``functools.cached_property``.

    In Python 3.11 the standard one takes a lock. A process that is forked while another thread holds that
    lock would wait for it forever.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute

    def __get__(self, instance: object, _: object = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value


class PickledWithoutCache:
    """A mixin for a subclass of a named tuple, which leaves its cached properties out of its pickle.

    Another thread may be filling those caches while the object is pickled.
    """

    def __getstate__(self) -> None:
        return None
