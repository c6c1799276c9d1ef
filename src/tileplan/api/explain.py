"""The library's function `explain`, which reports a level's least cost, its plans and its idle pieces."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from types import MappingProxyType
from typing import NamedTuple

from tileplan.api.analysis import Blocker, LevelAnalysis, break_down_cost
from tileplan.api.engine_choice import EngineFactory, choose_engines
from tileplan.errors import LimitError, UsageError
from tileplan.loading.level import Level, get_context
from tileplan.loading.options import DEFAULT_MAX_MEMORY, make_limits
from tileplan.model.context import PlanContext
from tileplan.model.game import EngineName, Task
from tileplan.model.progress import ProgressCallback, StatisticsCallback, WorkerCallback
from tileplan.model.replay import format_actions, replay_from_start

_FindBlockers = Callable[[LevelAnalysis], list[Blocker] | None]


class _ExplanationFields(NamedTuple):
    budget: int | None
    needs_budget: int | None
    """The least budget under which the level has a plan, or None if no budget is enough."""
    plans_by_cost: dict[int, int]
    """The number of plans of each cost, up to the budget. Without a budget, only the least cost is counted.
    """
    opening: tuple[str, ...]
    """The actions that all of these plans begin with."""
    removable: tuple[str, ...]
    """The idle pieces: each can be taken away, alone, without changing `needs_budget`."""


class Explanation(_ExplanationFields):
    """What `explain` has found out about a level. Use its fields by name, since more may be added."""

    # These are not tuple fields, since new fields would change how an explanation compares and unpacks.
    plan: tuple[str, ...] | None = None
    """A shortest plan, if one is within the budget."""
    blockers: tuple[str, ...] | None = ()
    """If there is no plan, the blockers: taking away any one of these pieces makes the level solvable.

    The best comes first. The value is None if a limit was reached in looking for them.
    """
    blocking_walls: tuple[str, ...] | None = ()
    """If no piece is a blocker, the blocking walls: opening any one of them makes the level solvable.

    The best comes first. The value is None if a limit was reached, or if the board is too large to try them.
    """
    cost_without: Mapping[str, int] = MappingProxyType({})
    """For each of the `blockers` and `blocking_walls`, the least cost once it is taken away."""
    cost_breakdown: Mapping[str, int] | None = None
    """How one shortest plan spends its cost, such as on "walking" and "kicks". Not every game can tell."""

    @property
    def cost(self) -> int | None:
        """The least cost, or None if no plan is within the budget."""
        return min(self.plans_by_cost, default=None)

    @property
    def slack(self) -> int | None:
        """How much of the budget a shortest plan leaves unused."""
        return None if self.budget is None or self.cost is None else self.budget - self.cost

    @property
    def unique(self) -> bool | None:
        """Whether just one plan has the least cost."""
        return None if self.cost is None else self.plans_by_cost[self.cost] == 1


def explain(
    level: Level,
    *,
    engine: EngineName | None = None,
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: ProgressCallback | None = None,
    stats: StatisticsCallback | None = None,
) -> Explanation:
    """Analyse a level: its least cost, how many plans it has, and which of its pieces matter.

    If the game's rules also exist in Python, the plans are counted on the graph of states, even if `engine`
    is ``asp`` or ``sat``.
    """
    engines, context = choose_engines(level, engine, is_analysis=True), get_context(level, budget)
    started, limits = time.monotonic(), make_limits(timeout, max_memory, progress, stats)
    explanation = engines.make_race(_explain, limits, context, bool(stats)).run(progress, stats)
    if explanation.cost is None:
        # A level without one of its pieces can be far harder. Its search is a job of its own, so that
        # reaching a limit there does not lose the proof that the level itself has no plan.
        def run_search(find: _FindBlockers) -> list[Blocker] | None:
            race = engines.make_race(_find_blockers, limits.remaining_since(started), find, context.task)
            try:
                return race.run(progress)
            except LimitError:
                return None

        pieces = run_search(LevelAnalysis.find_blocking_pieces)
        if pieces is None:
            explanation.blockers = explanation.blocking_walls = None
            return explanation
        tries_walls = not pieces and context.task.game.remove_each_wall
        walls = run_search(LevelAnalysis.find_blocking_walls) if tries_walls else []
        explanation.blockers = tuple(piece.name for piece, _ in pieces)
        explanation.blocking_walls = None if walls is None else tuple(wall.name for wall, _ in walls)
        explanation.cost_without = {piece.name: cost for piece, cost in pieces or walls or ()}
    return explanation


def _explain(
    make_engine: EngineFactory, context: PlanContext, wants_statistics: bool, report: WorkerCallback
) -> Explanation:
    task = context.task
    analysis = LevelAnalysis(task, make_engine, report, wants_statistics)
    # Unless the rules depend on the budget, the search ignores it, to tell how large a budget is needed.
    analysis.start_engine(ignore_budget=not task.rules.reads_budget)
    shortest = analysis.find_shortest_plan()
    if shortest is None and task.rules.reads_budget:
        # These rules cannot be tried with a larger budget. The attempt raises the UsageError that says so.
        analysis.start_engine(ignore_budget=True)
        shortest = analysis.find_shortest_plan()
    if shortest is None:
        return Explanation(task.budget, None, {}, (), ())
    graph = analysis.build_plan_graph(shortest.cost if task.budget is None else task.budget)
    counts = graph.count_by_cost()
    opening_steps, _ = replay_from_start(task, graph.find_opening())
    del graph  # the searches below need its memory
    opening = context.spell_actions(format_actions(task, opening_steps))
    removable = tuple(piece.name for piece in analysis.find_idle_pieces(shortest.cost))
    explanation = Explanation(task.budget, shortest.cost, counts, opening, removable)
    explanation.plan = context.spell_actions(shortest.actions) if counts else None
    with suppress(UsageError):  # some rules allow plans to be found, but not to be replayed
        explanation.cost_breakdown = break_down_cost(task, shortest)
    return explanation


def _find_blockers(
    make_engine: EngineFactory, find: _FindBlockers, task: Task, report: WorkerCallback
) -> list[Blocker] | None:
    return find(LevelAnalysis(task, make_engine, report))
