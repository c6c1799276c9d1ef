"""Decide which engines do a piece of work. No other module chooses one.

If the user names an engine, it runs alone. Otherwise the game's default engine starts, and once the task has
proven large, the other engines that can run the rules join it in a race (see `tileplan.workers.race`).

A default engine may also *hand over*, that is, pass its task on to another engine in the same worker.
``search`` (A*) hands over to ``circuit`` if it has stored many states, and ``circuit`` to ``asp`` if the
rules cannot be translated into a circuit.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib import import_module
from typing import NamedTuple, TypeVar, get_args

from tileplan.engines.engine import Engine
from tileplan.errors import UsageError
from tileplan.fork_safety import block_forks
from tileplan.games import GAMES
from tileplan.loading.level import Level, get_search_context
from tileplan.loading.options import check_choice
from tileplan.model.game import EngineName, Game, Task
from tileplan.model.options import Limits, LoadOptions
from tileplan.model.progress import ProgressCallback, ignore_progress
from tileplan.workers.pool import wrap_result_in_list
from tileplan.workers.race import Entrant, Race

ENGINES: tuple[EngineName, ...] = get_args(EngineName)
EngineFactory = Callable[[Task, ProgressCallback], Engine]
"""A class or a function that sets an engine up for a task. It pickles, so it can be sent to a worker."""

# For each engine, its module in tileplan.engines and its factory there.
_FACTORIES = {
    "asp": ("asp", "AspEngine"),
    "circuit": ("circuit", "CircuitEngine"),
    "search": ("search", "SearchEngine"),
    "sat": ("sat", "SatEngine"),
    "symbolic": ("symbolic", "SymbolicEngine"),
}
# The same, but with the variants that may hand over.
_FACTORIES_WITH_HANDOVER = _FACTORIES | {
    "search": ("search_then_circuit", "SearchThenCircuit"),
    "circuit": ("circuit_then_asp", "make_circuit_or_asp"),
}
# The same two tables for standalone programs, which were written for plain clingo.
_STANDALONE_FACTORIES = {
    "asp": ("standalone.asp", "StandaloneAspEngine"),
    "circuit": ("standalone.circuit", "StandaloneCircuitEngine"),
    "symbolic": ("standalone.symbolic", "StandaloneSymbolicEngine"),
}
_STANDALONE_FACTORIES_WITH_HANDOVER = _STANDALONE_FACTORIES | {
    "circuit": ("standalone.circuit", "make_circuit_or_asp")
}

_SHARES: dict[EngineName, float] = {"search": 6, "circuit": 6, "symbolic": 6, "asp": 4, "sat": 1}
"""The engines that join a race, in order, each with its claim on the cores. ``sat`` is rarely the fastest."""
_STATELESS_ENGINES = ("asp", "sat")
"""These engines leave the search to a solver, and store no states."""
_LEADER_SHARE = 24
"""The default engine is the likeliest to win. With this share, it keeps nearly a whole core out of two."""
_STANDALONE_SHARES: dict[EngineName, float] = {"asp": _LEADER_SHARE, "symbolic": 6}
"""The rivals on a program for plain clingo. ``asp`` gets a core too, so as to keep up with clingo itself."""
_HEAD_START, _ASP_HEAD_START = 0.5, 3.0
"""The seconds for which the default engine runs alone. ``asp`` asks for rivals sooner if a task is hard."""
_STANDALONE_HEAD_START = 0.2
"""A program for plain clingo may be easy for clingo and hard for the circuit, so ``asp`` joins sooner."""

Item = TypeVar("Item")


def choose_engine_name(level: Level, requested: EngineName | None, is_analysis: bool = False) -> EngineName:
    """Return the engine that the user has requested, or else the one that starts on the level by default.

    `is_analysis` is for counting, explaining and hints, which need many plans or many searches.
    """
    if requested is not None:
        return check_choice(ENGINES, requested, "engine")
    return _choose_default(get_search_context(level).task.game, is_analysis)


def _choose_default(game: Game, is_analysis: bool) -> EngineName:
    if game.solver.has_user_options:
        return "asp"  # no other engine would use the user's options for clingo
    if not game.has_python_rules:
        return "circuit"
    return "search" if is_analysis else game.solver.default_engine


def choose_engine(
    level: Level, requested: EngineName | None = None, is_analysis: bool = False
) -> EngineFactory:
    """Return the factory for the engine that `choose_engine_name` names."""
    name, is_standalone = choose_engine_name(level, requested, is_analysis), _is_standalone(level)
    if is_standalone and name not in _STANDALONE_FACTORIES:
        raise UsageError(
            f"the {name} engine cannot run a program for plain clingo; use asp, circuit or symbolic"
        )
    return import_engine(name, may_hand_over=requested is None, is_standalone=is_standalone)


def _is_standalone(level: Level) -> bool:
    return get_search_context(level).task.game.standalone is not None


class EngineChoice(NamedTuple):
    """The engines for a piece of work: the one that starts, and those that may join it in a race."""

    name: EngineName
    make_engine: EngineFactory
    rivals: Sequence[EngineName] = ()
    is_standalone: bool = False

    def make_race(self, job: Callable[..., Item], limits: Limits, *arguments: object) -> Race[Item]:
        """Return a race for a job with a single result. See `make_streaming_race`."""
        return self.make_streaming_race(partial(wrap_result_in_list, job), limits, *arguments)

    def make_streaming_race(
        self, job: Callable[..., Iterable[Item]], limits: Limits, *arguments: object
    ) -> Race[Item]:
        """Return a race in which each engine runs ``job(make_engine, *arguments, report)``."""
        leader_job = partial(job, self.make_engine, *arguments)
        entrants = [Entrant(self.name, leader_job, _LEADER_SHARE, self.name not in _STATELESS_ENGINES)]
        shares = _STANDALONE_SHARES if self.is_standalone else _SHARES
        for name in self.rivals:
            rival_job = partial(job, partial(_import_and_make_engine, name), *arguments)
            entrants.append(Entrant(name, rival_job, shares[name], name not in _STATELESS_ENGINES))
        if not self.is_standalone:
            return Race(entrants, limits, _ASP_HEAD_START if self.name == "asp" else _HEAD_START)
        race = Race[Item](entrants, limits, _STANDALONE_HEAD_START)
        # tileplan must keep up with clingo, and must not give up on a program that clingo would solve.
        race.solver_delay, race.min_overtime = 0, math.inf
        return race


def choose_engines(
    level: Level, requested: EngineName | None = None, is_analysis: bool = False
) -> EngineChoice:
    """Return the engine that `choose_engine_name` names, with its rivals if the user has named none."""
    name, game = choose_engine_name(level, requested, is_analysis), get_search_context(level).task.game
    is_alone = requested is not None or game.solver.has_user_options
    rivals = [] if is_alone else _list_rivals(name, game.has_python_rules)
    if game.standalone:
        rivals = [rival for rival in _STANDALONE_SHARES if rival in rivals]
    return EngineChoice(name, choose_engine(level, requested, is_analysis), rivals, _is_standalone(level))


def choose_engines_before_loading(options: LoadOptions, game: str) -> EngineChoice:
    """Return the default engines for the analysis of a level of a game, which the job itself will load."""
    if options.solver_options:
        return EngineChoice("asp", _make_default_engine_for_analysis)
    has_python_rules = not options.has_user_rules and GAMES[game].has_python_rules
    name: EngineName = "search" if has_python_rules else "circuit"
    return EngineChoice(name, _make_default_engine_for_analysis, _list_rivals(name, has_python_rules))


def _list_rivals(leader: EngineName, has_python_rules: bool) -> list[EngineName]:
    """Return the other engines that may be able to run a game. One that cannot leaves the race at once."""
    return [name for name in _SHARES if name != leader and (has_python_rules or name != "search")]


def _import_and_make_engine(name: EngineName, task: Task, report: ProgressCallback) -> Engine:
    """Set up a rival. Its module is imported here in its worker, since most tasks never need it."""
    return import_engine(name, is_standalone=task.game.standalone is not None)(task, report)


def _make_default_engine_for_analysis(task: Task, report: ProgressCallback) -> Engine:
    return import_engine(_choose_default(task.game, is_analysis=True), may_hand_over=True)(task, report)


def choose_engine_for_similar_tasks(first: Engine, make_engine: EngineFactory) -> EngineFactory:
    """Return the factory for variants of a level, such as the level without one of its pieces.

    `first` is the engine that solved the level itself. If A* had to hand the level over to ``circuit``, it
    would hand over most variants too, so they start with ``circuit``.
    """
    return import_engine("circuit", may_hand_over=True) if first.name == "circuit" else make_engine


def choose_engine_for_drafts() -> EngineFactory:
    """Return the factory that solves the generator's drafts if the user has changed the game's rules."""
    return import_engine("circuit", may_hand_over=True)


def choose_engine_for_proof(task: Task, was_solved_by_engine: bool) -> EngineFactory:
    """Return the factory for checking a generated level, by an engine that had no part in generating it.

    `was_solved_by_engine` says that the drafts were solved by an engine, and not with the Python rules.
    """
    if not was_solved_by_engine:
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


def import_engine(
    name: EngineName, may_hand_over: bool = False, is_standalone: bool = False
) -> EngineFactory:
    """Return an engine's factory. Its module is imported only now, since numpy and pysat load slowly."""
    if is_standalone:
        factories = _STANDALONE_FACTORIES_WITH_HANDOVER if may_hand_over else _STANDALONE_FACTORIES
    else:
        factories = _FACTORIES_WITH_HANDOVER if may_hand_over else _FACTORIES
    module, factory_name = factories[name]
    with block_forks(f"the {name} engine"):
        if name in ("circuit", "symbolic"):
            # Importing numpy from deep inside other imports takes up to 25 ms longer, because CPython then
            # allocates and frees a block of its call stack again and again.
            import_module("numpy")
        factory: EngineFactory = getattr(import_module(f"tileplan.engines.{module}"), factory_name)
    return factory
