"""The graph of plans for an engine that has no states to go by: it lists them."""

from collections import Counter
from collections.abc import Iterable
from itertools import takewhile

from tileplan.model.game import Plan


class ListedGraph:
    def __init__(self, plans: Iterable[Plan]) -> None:
        self._counts: Counter[int] = Counter()
        self._opening: tuple[str, ...] | None = None
        for cost, actions in plans:
            self._counts[cost] += 1
            pairs = zip(actions, actions if self._opening is None else self._opening, strict=False)
            self._opening = tuple(action for action, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))

    def counts(self) -> dict[int, int]:
        return dict(self._counts)

    def opening(self) -> tuple[str, ...]:
        return self._opening or ()
