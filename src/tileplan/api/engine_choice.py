"""Decide which engine does a piece of work. No other module chooses one.

A default engine may *hand over*, that is, pass its task on to another engine. ``search`` (A*) hands over to
``circuit`` if it has stored many states, and ``circuit`` to ``asp`` if the rules cannot be translated into a
circuit. An engine that the user has named does not hand the level over.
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
_FACTORIES = {
    "asp": ("asp", "AspEngine"),
    "circuit": ("circuit", "CircuitEngine"),
    "search": ("search", "SearchEngine"),
    "sat": ("sat", "SatEngine"),
}
# The same, but with the variants that may hand over.
_FACTORIES_WITH_HANDOVER = _FACTORIES | {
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
        return "asp"  # no other engine would use the user's options for clingo
    if not game.has_python_rules:
        return "circuit"
    return "search" if is_analysis else game.solver.default_engine


def choose_engine(
    level: Level, requested: EngineName | None = None, is_analysis: bool = False
) -> EngineFactory:
    """Return the factory for the engine that `choose_engine_name` names."""
    return import_engine(choose_engine_name(level, requested, is_analysis), may_hand_over=requested is None)


def choose_engine_for_similar_tasks(first: Engine, make_engine: EngineFactory) -> EngineFactory:
    """Return the factory for variants of a level, such as the level without one of its pieces.

    `first` is the engine that solved the level itself. If A* had to hand the level over to ``circuit``, it
    would hand over most variants too, so they start with ``circuit``.
    """
    return import_engine("circuit", may_hand_over=True) if first.name == "circuit" else make_engine


def choose_engine_for_drafts() -> EngineFactory:
    """Return the factory that solves the generator's drafts if the user has changed the game's rules."""
    return import_engine("circuit", may_hand_over=True)


def choose_engine_for_proof(task: Task, was_measured_by_engine: bool) -> EngineFactory:
    """Return the factory for checking a generated level, by an engine that had no part in generating it.

    `was_measured_by_engine` says that the drafts were solved by an engine, and not with the Python rules.
    """
    if not was_measured_by_engine:
        return import_engine("circuit")
    has_circuit = choose_engine_for_drafts()(task, ignore_progress).name == "circuit"
    return import_engine("asp" if has_circuit else "sat")


def hand_over_sooner(task: Task) -> Task:
    """Return the task changed so that A* hands over after a quarter of the usual number of states.

    This suits a worker that has run `import_default_engines`, since ``circuit`` starts fast there.
    """
    solver = task.game.solver
    solver = solver._replace(handover_states=solver.handover_states and solver.handover_states // 4)
    return task._replace(game=task.game._replace(solver=solver))


def import_default_engines() -> None:
    """Import the default engines and those that they hand over to, so that a later job need not wait."""
    import_engine("search", may_hand_over=True)
    import_engine("circuit", may_hand_over=True)


def import_engine(name: EngineName, may_hand_over: bool = False) -> EngineFactory:
    """Return an engine's factory. Its module is imported only now, since numpy and pysat load slowly."""
    module, factory_name = (_FACTORIES_WITH_HANDOVER if may_hand_over else _FACTORIES)[name]
    with block_forks(f"the {name} engine"):
        if name == "circuit":
            # Importing numpy from deep inside other imports takes up to 25 ms longer, because CPython then
            # allocates and frees a block of its call stack again and again.
            import_module("numpy")
        factory: EngineFactory = getattr(import_module(f"tileplan.engines.{module}"), factory_name)
    return factory
