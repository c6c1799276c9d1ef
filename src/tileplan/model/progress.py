"""What an engine reports while it works: its progress, notices for the user, and statistics."""

from collections.abc import Callable
from typing import NamedTuple

from tileplan.model.game import EngineName, Plan, get_optimization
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


class EngineReport(Progress):
    """A report of progress from an engine. Like a notice's text, its attributes are assigned afterwards."""

    engine: EngineName
    new_plan: Plan | None = None
    """A plan that the engine has just found and replayed. It need not be a shortest one."""
    is_large: bool = False
    """Whether the engine has found the task to be hard, so that other engines are worth starting."""


class Bounds(NamedTuple):
    """What a group of engines knows about the least cost of one task."""

    at_least: int = 0
    best_plan: Plan | None = None
    """The cheapest plan so far, whose cost is an upper bound."""

    @property
    def have_met(self) -> bool:
        """Whether the best plan is proven to be a shortest one."""
        return self.best_plan is not None and self.best_plan.cost <= self.at_least

    def tighten(self, at_least: int, plan: Plan | None) -> "Bounds":
        """Return these bounds, improved by another lower bound and another plan where those are better."""
        plans = (each for each in (self.best_plan, plan) if each is not None)
        best_plan = min(plans, key=lambda each: (each.cost, get_optimization(each)), default=None)
        return Bounds(max(self.at_least, at_least), best_plan)


ProgressCallback = Callable[[Progress], None]

Statistics = dict[str, int]
"""The size of an engine's ground program and the amount of work that it has done so far, by name."""


class RaceStatistics(Statistics):
    """The statistics of one engine, with the names of all engines that have worked on the task."""

    engines: tuple[EngineName, ...] = ()
    """The engines that have run, in the order in which they started."""
    winner: EngineName | None = None
    """The engine that has given the answer, if there is one yet."""


StatisticsCallback = Callable[[Statistics], None]
WorkerCallback = Callable[[Progress | Statistics], None]
"""The function by which a job in a worker sends its reports to the process that started it."""


def ignore_progress(_: object) -> None:
    """Do nothing. This is the callback for work whose progress is not to be shown."""
