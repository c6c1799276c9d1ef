"""Decide which engine does a piece of work. No other module chooses one.

An engine that the user has named does all the work itself. A default engine may hand over: A* to the circuit
engine if the search grows large, and the circuit engine to the ASP engine if the rules have no circuit.
"""

from collections.abc import Callable
from importlib import import_module
from typing import get_args

from tileplan.engines.engine import Engine
from tileplan.fork_safety import block_forks
from tileplan.loading.level import Level, get_context
from tileplan.loading.options import check_choice
from tileplan.model.game import EngineName, Task
from tileplan.model.progress import ProgressCallback, ignore_progress

ENGINES: tuple[EngineName, ...] = get_args(EngineName)
EngineFactory = Callable[[Task, ProgressCallback], Engine]
"""A class or a function that sets an engine up for a task. It pickles, so it can be sent to a worker."""

# For each engine, its module in tileplan.engines and its factory there.
_NAMED = {
    "asp": ("asp", "AspEngine"),
    "circuit": ("circuit", "CircuitEngine"),
    "search": ("search", "SearchEngine"),
    "sat": ("sat", "SatEngine"),
}
_DEFAULT = _NAMED | {
    "search": ("search_then_circuit", "SearchThenCircuit"),
    "circuit": ("circuit_then_asp", "make_circuit_or_asp"),
}


def choose_engine_name(level: Level, requested: EngineName | None, is_analysis: bool = False) -> EngineName:
    """Return the engine that the user has requested, or else the default for the level.

    `is_analysis` is for counting, explaining and hints, which need many plans or many searches.
    """
    if requested is not None:
        return check_choice(ENGINES, requested, "engine")
    game = get_context(level).task.game
    if game.solver.has_user_options:
        return "asp"  # no other engine would use them
    if not game.has_python_rules:
        return "circuit"
    return "search" if is_analysis else game.solver.default_engine


def choose_engine(
    level: Level, requested: EngineName | None = None, is_analysis: bool = False
) -> EngineFactory:
    """Return the factory for the engine that `choose_engine_name` names."""
    return import_engine(choose_engine_name(level, requested, is_analysis), may_hand_over=requested is None)


def choose_engine_for_similar_tasks(first: Engine, make_engine: EngineFactory) -> EngineFactory:
    """Return the factory for tasks like the one that `first` has solved, such as its level without a piece.

    If A* had to hand that task over to the circuit, it would hand over most of the others too.
    """
    return import_engine("circuit", may_hand_over=True) if first.name == "circuit" else make_engine


def choose_engine_for_drafts() -> EngineFactory:
    """Return the factory with which the generator measures its drafts under a user's rules."""
    return import_engine("circuit", may_hand_over=True)


def choose_engine_for_proof(task: Task, was_measured_by_engine: bool) -> EngineFactory:
    """Return the factory for proving a generated level. It is an engine that had no part in the search."""
    if not was_measured_by_engine:
        return import_engine("circuit")
    has_circuit = choose_engine_for_drafts()(task, ignore_progress).name == "circuit"
    return import_engine("asp" if has_circuit else "sat")


def hand_over_sooner(task: Task) -> Task:
    """Return the task for a worker that has run `import_default_engines`, where the circuit starts fast."""
    solver = task.game.solver
    solver = solver._replace(handover_states=solver.handover_states and solver.handover_states // 4)
    return task._replace(game=task.game._replace(solver=solver))


def import_default_engines() -> None:
    """Import every engine that a default can lead to, so that a later job need not wait for that."""
    import_engine("search", may_hand_over=True)
    import_engine("circuit", may_hand_over=True)


def import_engine(name: EngineName, may_hand_over: bool = False) -> EngineFactory:
    """Return an engine's factory. Its module is imported only now, since numpy and pysat load slowly."""
    module, factory_name = (_DEFAULT if may_hand_over else _NAMED)[name]
    with block_forks(f"the {name} engine"):
        factory: EngineFactory = getattr(import_module(f"tileplan.engines.{module}"), factory_name)
    return factory
