"""The jobs that find a level's strategies in a worker: a whole report, or only a plan for each strategy."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from tileplan.api.engine_choice import EngineFactory
from tileplan.api.solve import running_engine
from tileplan.api.strategies import Strategy
from tileplan.engines.engine import Engine
from tileplan.engines.strategies.graph import StrategyGraph, build_strategy_graph
from tileplan.engines.strategies.grouping import CheapestPlan, count_plans, list_cheapest_plans
from tileplan.engines.strategies.stretches import find_shared_stretches
from tileplan.errors import LimitError
from tileplan.model.context import PlanContext
from tileplan.model.progress import WorkerCallback

_MAX_OFFERED = 50
"""The most strategies that a web page or the studio offers."""
_MAX_STATES = 20_000
"""`offer_plans` tries no higher cost once the plans pass through more states than this."""
_MAX_LISTED_PLANS = 100
"""The most plans that an engine without a graph of states lists for `offer_plans`."""


class SharedStretch(NamedTuple):
    """Consecutive moves that every plan has."""

    actions: tuple[str, ...]
    first_move: int
    """The number of the stretch's first move in the plan of the first strategy, counted from 1."""


class StrategyReport(NamedTuple):
    """A level's strategies, and what all their plans have in common."""

    strategies: list[Strategy]
    is_complete: bool = True
    """Whether these are all strategies, and none was left out because of the caller's limit."""
    stretches: Sequence[SharedStretch] = ()
    """The opening, any inner stretches, and the ending. The opening and the ending may have no actions."""


class OfferedPlan(NamedTuple):
    """A cheapest plan of a strategy, which a web page or the studio offers. It has no count of the plans."""

    cost: int
    plan: tuple[str, ...]
    differences: tuple[str, ...]


def report_strategies(
    make_engine: EngineFactory,
    context: PlanContext,
    shortest: bool,
    limit: int | None,
    wants_statistics: bool,
    report: WorkerCallback,
    *,
    with_stretches: bool = True,
) -> StrategyReport:
    """Return a task's strategies, and if asked the stretches that its plans share. This is a worker's job."""
    with running_engine(make_engine, context.task, wants_statistics, report) as engine:
        engine.expect_many_plans()
        if (first := engine.find_shortest_plan()) is None:
            return StrategyReport([])
        max_cost = engine.choose_max_cost(first.cost, shortest)
        graph = build_strategy_graph(engine, engine.build_move_graph(max_cost), max_cost)
        remaining = list_cheapest_plans(graph)
        cheapest = list(islice(remaining, limit))
        is_complete = next(remaining, None) is None
        counts = count_plans(graph, None if is_complete else {each.signature for each in cheapest})
        found = [
            Strategy(counts[each.signature], *_describe(engine, context, each, cheapest[0]))
            for each in cheapest
        ]
        if not with_stretches:
            return StrategyReport(found, is_complete)
        stretches = [
            SharedStretch(found[0].plan[moves.start : moves.stop], moves.start + 1)
            for moves in find_shared_stretches(graph, cheapest[0].moves)
        ]
        return StrategyReport(found, is_complete, stretches)


def offer_plans(
    make_engine: EngineFactory, context: PlanContext, wants_statistics: bool, report: WorkerCallback
) -> Iterator[OfferedPlan]:
    """Yield a cheapest plan of each strategy, in the order of `strategies`. This is a job for a worker.

    If there are too many strategies, or too many plans to look through, the last plan is followed by a
    LimitError.
    """
    with running_engine(make_engine, context.task, wants_statistics, report) as engine:
        engine.expect_many_plans()
        if (shortest := engine.find_shortest_plan()) is None:
            return
        offered = 0
        for graph in _build_growing_graphs(engine, shortest.cost):
            # A graph for a higher cost has the same strategies in the same order, and then perhaps more.
            cheapest = list(islice(list_cheapest_plans(graph), _MAX_OFFERED + 1))
            for each in cheapest[offered:_MAX_OFFERED]:
                yield OfferedPlan(*_describe(engine, context, each, cheapest[0]))
            if (offered := len(cheapest)) > _MAX_OFFERED:
                raise LimitError(f"only the {_MAX_OFFERED} cheapest strategies are offered")


def _build_growing_graphs(engine: Engine, least_cost: int) -> Iterator[StrategyGraph]:
    """Yield graphs for rising costs up to the budget, or raise a LimitError once they have grown too large.

    The graph for a generous budget can be huge, and the cheapest strategies are found in a much smaller one.
    """
    budget = engine.choose_max_cost(least_cost, shortest=False)
    max_cost, stride, last_size = least_cost, 1, 0
    while True:
        moves = engine.build_move_graph(max_cost, _MAX_LISTED_PLANS)
        yield (graph := build_strategy_graph(engine, moves, max_cost))
        if not moves.is_complete:
            raise LimitError(f"only the strategies of the first {_MAX_LISTED_PLANS} plans are offered")
        if max_cost == budget:
            return
        if len(graph.moves) > _MAX_STATES:
            raise LimitError(f"only the strategies that cost up to {max_cost} are offered")
        stride = 2 * stride if len(graph.moves) < 2 * last_size else 1
        max_cost, last_size = min(budget, max_cost + stride), len(graph.moves)


def _describe(
    engine: Engine, context: PlanContext, cheapest: CheapestPlan, first: CheapestPlan
) -> tuple[int, tuple[str, ...], tuple[str, ...]]:
    """Replay a strategy's cheapest plan, and return its cost, its actions and how it differs from `first`."""
    plan = engine.validate_plan(cheapest.make_plan())
    return plan.cost, context.spell_actions(plan.actions), tuple(cheapest.describe_differences(first))
