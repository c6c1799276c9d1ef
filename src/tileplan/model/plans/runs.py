"""Run lengths, which may stand before or after what they repeat."""

from collections.abc import Sequence
from typing import NamedTuple

from tileplan.errors import PlanError
from tileplan.reading.limits import MAX_BUDGET

_FAR = 9  # more than any gap


class Item(NamedTuple):
    value: list[str] | int
    """Actions, or how often to repeat those beside it."""
    gap: int
    """How close it stands to the item before."""
    leans_back: bool = False
    """As ``x3`` does."""


def expanded(items: Sequence[Item]) -> list[str]:
    """A count goes with its nearer neighbour. Between two as near, it goes as the plan's others do."""
    leanings = {
        index: _leaning(items, index) for index, item in enumerate(items) if isinstance(item.value, int)
    }
    usual = -1 if {leaning for leaning in leanings.values() if leaning} == {-1} else 1
    counts: dict[int, int] = {}
    for index, leaning in leanings.items():
        count, target = items[index].value, index + (leaning or usual)
        assert isinstance(count, int)
        if target in counts:
            raise PlanError(f"the counts {counts[target]} and {count} are for the same action; add commas")
        counts[target] = count
    actions: list[str] = []
    for index, (value, *_) in enumerate(items):
        if isinstance(value, list):
            if len(actions) + len(value) * counts.get(index, 1) > MAX_BUDGET:
                raise PlanError(f"with its counts, the plan is over the limit of {MAX_BUDGET:,} actions")
            actions += value * counts.get(index, 1)
    return actions


def _leaning(items: Sequence[Item], index: int) -> int:
    """1 for the next item, -1 for the one before, and 0 for either."""
    item = items[index]
    before = item.gap if index > 0 and isinstance(items[index - 1].value, list) else _FAR
    after = (
        items[index + 1].gap
        if items[index + 1 : index + 2] and isinstance(items[index + 1].value, list)
        else _FAR
    )
    if before == after == _FAR:
        raise PlanError(f"the count {item.value} in the plan has no action to repeat")
    return (after < before) - (after > before) or -item.leans_back
