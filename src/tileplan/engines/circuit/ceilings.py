"""Choose the next ceiling. Each search starts afresh, so it should be a few times as large as the last."""

import math

_GROWTH = 3
_STATES_PER_LAYER = 1500
"""A layer with fewer takes about as long."""
_PATIENCE = 3
"""How many times its expected size a search may reach, if a lower ceiling could still teach something."""


class Ceilings:
    def __init__(self, lowest: int, highest: int) -> None:
        self._lowest, self._highest = lowest, highest
        self._stride, self._size, self._expected = 1, 1, 0

    def __bool__(self) -> bool:
        return self._lowest <= self._highest

    @property
    def next(self) -> int:
        return min(self._lowest - 1 + self._stride, self._highest)

    @property
    def most_states(self) -> float:
        return math.inf if self.next == self._lowest else _PATIENCE * self._expected

    def was_too_high(self) -> None:
        self._stride = (self.next - self._lowest + 1) // 2

    def was_searched(self, size: int, layers: int, least_dropped: int) -> None:
        """The states grow about exponentially with the ceiling, at the rate just seen."""
        rate = math.log(size / self._size) / self._stride
        self._expected = max(_GROWTH * size, _STATES_PER_LAYER * layers)
        wanted = math.log(self._expected / size) / max(rate, 1e-9)
        self._stride = max(1, min(round(wanted), 8 * self._stride))
        self._size, self._lowest = size, least_dropped
