"""The library's function `strategies`, which groups a level's plans by what they do to the pieces."""

import sys
from functools import partial
from typing import NamedTuple

from tileplan.api.engine_choice import choose_engines
from tileplan.api.solution import PlanLike
from tileplan.api.solve import make_context_after
from tileplan.fork_safety import block_forks
from tileplan.loading.level import Level
from tileplan.loading.options import DEFAULT_MAX_MEMORY, check_integer, make_limits
from tileplan.model.game import EngineName
from tileplan.model.progress import ProgressCallback, StatisticsCallback


class Strategy(NamedTuple):
    """The plans that do the same things to the pieces, in any order. Use its fields by name."""

    count: int  # type: ignore[assignment]  # the field hides the method tuple.count
    """The number of its plans."""
    cost: int
    """The least cost of its plans."""
    plan: tuple[str, ...]
    """One of its plans that has that cost."""
    differences: tuple[str, ...]
    """What sets it apart from the level's first strategy, in words. The first strategy has none."""


def strategies(
    level: Level,
    *,
    shortest: bool = False,
    limit: int | None = None,
    engine: EngineName | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: ProgressCallback | None = None,
    stats: StatisticsCallback | None = None,
) -> list[Strategy]:
    """Group the plans that `plans` would yield into strategies, and return those in order of cost.

    Two plans follow the same strategy if each piece appears on and leaves each cell equally often in both.
    Where the player walks does not count. With `limit`, only that many of the cheapest are returned.
    """
    with block_forks("the strategies"):  # other commands start sooner without these modules
        from tileplan.api.strategies_job import report_strategies

    limits = make_limits(timeout, max_memory, progress, stats)
    limit = None if limit is None else check_integer(limit, "the limit", 1, sys.maxsize)
    context = make_context_after(level, budget, after, limits)
    job = partial(report_strategies, with_stretches=False)
    engines = choose_engines(level, engine, is_analysis=True)
    race = engines.make_race(job, limits, context, bool(shortest), limit, bool(stats))
    return race.run(progress, stats).strategies
