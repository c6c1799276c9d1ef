"""What an engine reports while it works: its progress, notices for the user, and statistics."""

from collections.abc import Callable
from typing import NamedTuple

from tileplan.printable import format_count


class Progress(NamedTuple):
    """What a run has proven about a level so far. ``str()`` puts it into words."""

    at_least: int = 0
    """A lower bound on the least cost: no plan costs less."""
    at_most: int | None = None
    """The cost of the cheapest plan found so far, or None if none has been found."""
    plans: int = 0
    """The number of plans that have been listed or counted."""
    seconds: float = 0.0
    """The time that the run has taken."""

    def __str__(self) -> str:
        if self.at_least == self.at_most:
            found = f"; {format_count(self.plans, 'plan')} so far" if self.plans else ""
            return f"the least cost is {self.at_most}{found}"
        proven = f"no plan of cost {self.at_least - 1} or less" if self.at_least else "nothing proven yet"
        return proven if self.at_most is None else f"{proven}; one of cost {self.at_most} exists"


class Notice(Progress):
    """A report of progress that also carries a message for the user, such as a change of engine."""

    text: str
    """The message. It is not a field of the tuple, so it is assigned after ``Notice(*progress)``."""


ProgressCallback = Callable[[Progress], None]

Statistics = dict[str, int]
"""The size of an engine's ground program and the amount of work that it has done so far, by name."""
StatisticsCallback = Callable[[Statistics], None]
WorkerCallback = Callable[[Progress | Statistics], None]
"""The function by which a job in a worker sends its reports to the process that started it."""


def ignore_progress(_: object) -> None:
    """Do nothing. This is the callback for work whose progress is not to be shown."""
