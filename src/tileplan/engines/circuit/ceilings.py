"""Choose the next ceiling. Each search starts afresh, so it should be a few times as large as the last."""

import math

from tileplan.model.game import NEVER

_GROWTH = 3
_LONGEST_LEAP = 8  # times the last stride
_STATES_PER_LAYER = 1500  # a layer with fewer takes about as long
_PATIENCE = 3  # times its expected size that a search may reach
# The first search goes straight for the highest ceiling. Budgets tend to be tight.
_FIRST_TRY, _FIRST_TRY_WITH_BUDGET = 5000, 150_000


class Ceilings:
    def __init__(self, lowest: int, highest: int) -> None:
        self._lowest, self._highest = lowest, highest
        self._stride, self._size = NEVER, 0
        self._most_states = _FIRST_TRY if highest == NEVER - 1 else _FIRST_TRY_WITH_BUDGET

    def __bool__(self) -> bool:
        return self._lowest <= self._highest

    @property
    def next(self) -> int:
        return min(self._lowest - 1 + self._stride, self._highest)

    @property
    def most_states(self) -> float:
        """Past this, a lower ceiling is the better bet."""
        return math.inf if self.next == self._lowest else self._most_states

    def was_too_high(self) -> None:
        self._stride = (self.next - self._lowest + 1) // 2 if self._size else 1

    def was_searched(self, size: int, layers: int, least_dropped: int) -> None:
        """The states grow about exponentially with the ceiling, at the rate just seen."""
        rate = math.log(size / self._size) / self._stride if self._size else math.inf
        expected = max(_GROWTH * size, _STATES_PER_LAYER * layers)
        stride = round(math.log(expected / size) / max(rate, 1e-9))
        self._stride = max(1, min(stride, _LONGEST_LEAP * self._stride))
        self._size, self._lowest, self._most_states = size, least_dropped, _PATIENCE * expected
