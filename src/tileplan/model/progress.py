"""What a run has proven so far."""

from collections.abc import Callable
from typing import NamedTuple

from tileplan.printable import format_count


class Progress(NamedTuple):
    at_least: int = 0
    """No plan costs less."""
    at_most: int | None = None
    """The cost of the cheapest plan found so far."""
    plans: int = 0
    """How many plans have been listed or counted."""
    seconds: float = 0.0

    def __str__(self) -> str:
        if self.at_least == self.at_most:
            found = f"; {format_count(self.plans, 'plan')} so far" if self.plans else ""
            return f"the least cost is {self.at_most}{found}"
        proven = f"no plan of cost {self.at_least - 1} or less" if self.at_least else "nothing proven yet"
        return proven if self.at_most is None else f"{proven}; one of cost {self.at_most} exists"


class Notice(Progress):
    """A line for the user, which an engine reports together with its progress."""

    text: str


ProgressCallback = Callable[[Progress], None]

Statistics = dict[str, int]
"""The size of an engine's ground program and what it has done so far, by name."""
StatisticsCallback = Callable[[Statistics], None]
WorkerCallback = Callable[[Progress | Statistics], None]
"""A job's way to the host."""


def ignore_progress(_: object) -> None:
    """A report for work whose progress would mislead, or that nobody waits for."""
