"""Call clingo's solver in its own thread, so that an engine can report and be stopped in the meantime."""

from collections import Counter
from collections.abc import Callable, Generator, Sequence
from typing import TypeVar

from clingo import Control, Model, SolveResult

from tileplan.errors import LimitError, make_limit_error
from tileplan.model.progress import Progress, Statistics

Item = TypeVar("Item")

_WAIT_SECONDS = 0.02
"""How long the caller's thread waits for the solver between calls of `while_waiting`."""


def iterate_models(
    control: Control,
    assumptions: Sequence[int],
    while_waiting: Callable[[], None],
    read: Callable[[Model], Item],
) -> Generator[Item, None, SolveResult]:
    """Yield what `read` makes of each answer set under the assumptions, and return the solver's result."""
    with control.solve(assumptions, yield_=True, async_=True) as handle:
        while True:
            handle.resume()
            while not handle.wait(_WAIT_SECONDS):
                while_waiting()
            if (model := handle.model()) is None:
                result: SolveResult = handle.get()
                return result
            yield read(model)


def count_models(control: Control, while_waiting: Callable[[], None]) -> int | None:
    """Return the number of answer sets, or None if the solver stopped early. Python never sees them."""
    with control.solve(async_=True) as handle:
        while not handle.wait(_WAIT_SECONDS):
            while_waiting()
        is_exhausted = handle.get().exhausted
    return int(control.statistics["summary"]["models"]["enumerated"]) if is_exhausted else None


def make_user_limit_error(progress: Progress) -> LimitError:
    """Return the error for a call that has ended at a limit which the user has set with ``--clingo``."""
    return make_limit_error(
        "clingo stopped at a limit in its options", progress, "try a higher one in --clingo"
    )


class SolverStatistics:
    """The size of the latest ground program, and the work of all calls of the solver."""

    def __init__(self) -> None:
        self._program_size: Statistics = {}
        self._work: Counter[str] = Counter()

    @property
    def figures(self) -> Statistics:
        """The statistics, as ``--stats`` prints them."""
        return {**self._program_size, **self._work}

    def add_call(self, control: Control) -> None:
        """Add the figures of the solver's latest call."""
        statistics = control.statistics
        ground, solver = statistics["problem"]["lp"], statistics["solving"]["solvers"]
        self._program_size = {"ground atoms": int(ground["atoms"]), "ground rules": int(ground["rules"])}
        self._work.update(
            {"solver calls": 1, "choices": int(solver["choices"]), "conflicts": int(solver["conflicts"])}
        )
