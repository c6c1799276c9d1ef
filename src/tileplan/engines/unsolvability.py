"""Prove that no plan is left by visiting every reachable state.

A growing horizon alone never ends on an unsolvable level. This walk runs beside it and has one
possible result: that there is no plan. When it meets a plan it gives up, and tells nothing of it.
"""

import time
from collections.abc import Callable, Hashable
from heapq import heappop, heappush
from typing import Any

from tileplan.model.game import INFINITE_COST, Task

_STATES_AT_A_TIME = 500


class Exhaustion:
    """The search for a plan that costs more than `above`, whatever the budget."""

    def __init__(self, task: Task, bound: Callable[[Any], int], above: int) -> None:
        self._rules, self._bound, self._above = task.rules, bound, above
        self._seen: set[Hashable] = set()
        # States that look closest to a win come first, so that it gives up soon when it will.
        start, spent = task.rules.advance_to_choice(task.start)
        self._open: list[tuple[int, int, int, Any]] = [(0, 0, min(spent, above + 1), start)]
        self._given_up = False
        self._born = time.monotonic()
        self._seconds = 0.0

    def _give_up(self) -> None:
        self._given_up = True
        self._seen, self._open = set(), []

    def is_due(self, share: float, head_start: float) -> bool:
        engine_seconds = time.monotonic() - self._born - self._seconds
        return not self._given_up and self._seconds < share * (engine_seconds - head_start)

    def advance(self) -> bool:
        """Visit some more states, and say whether the proof is complete."""
        started = time.monotonic()
        rules, seen, dear = self._rules, self._seen, self._above + 1
        for _ in range(_STATES_AT_A_TIME):
            if not self._open:
                return not self._given_up
            _, _, spent, state = heappop(self._open)
            if rules.is_won(state):
                if spent >= dear:
                    self._give_up()
                continue
            for _, after, cost in rules.successors(state):
                # Once a path is dear enough, its exact cost no longer matters.
                total = min(spent + cost, dear)
                node = (rules.compute_key(after), total) if dear else rules.compute_key(after)
                if node not in seen:
                    seen.add(node)
                    if (needed := self._bound(after)) < INFINITE_COST:
                        heappush(self._open, (needed, len(seen), total, after))
        self._seconds += time.monotonic() - started
        return False
