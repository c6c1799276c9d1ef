"""Run clingo on an unchanged standalone program, and write its answer sets as plans."""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import cache
from typing import Any, NamedTuple

from clingo import Control, Function, Model, Number, Symbol, SymbolType

from tileplan.engines.clingo_calls import SolverStatistics, count_models, iterate_models
from tileplan.lp.log import ClingoLog
from tileplan.lp.statements import Predicate
from tileplan.lp.terms import get_ground_atoms, get_predicate
from tileplan.model.game import Plan, RatedPlan
from tileplan.model.source import StandaloneProgram, format_constant_options

Assignment = Mapping[Symbol, bool]
"""Some ground atoms, each with the truth value that it must have."""


class PathStep(NamedTuple):
    """One step of a graph whose paths are sequences of choices."""

    false_atoms: Sequence[Symbol]
    """The atoms that none of the step's choices makes true."""
    choices: Mapping[int, Assignment]
    """What each choice means, by its number."""
    edges: Iterable[tuple[int, int, int]]
    """Each edge is a node before the step, the number of a choice, and a node after the step."""


class SolverStopped(Exception):
    """clingo has stopped without an answer, at a limit in the user's options."""


class ProgramSolver:
    """Grounds a standalone program for one horizon at a time, and solves it there."""

    def __init__(
        self,
        program: StandaloneProgram,
        options: Sequence[str],
        while_waiting: Callable[[], None],
        grounds_at_once: bool = False,
    ) -> None:
        """Set the solver up. `options` are for clingo, and `while_waiting` is called while it works.

        With `grounds_at_once`, the steps of an incremental program are grounded in one call. That is much
        faster than a call for each, but the caller must know that the program then means the same.
        """
        self._program, self._options, self._while_waiting = program, options, while_waiting
        self._grounds_at_once = grounds_at_once
        self._log = ClingoLog(program.files)
        self._time_positions = dict(program.time_positions)
        self._describe_atom = cache(self._find_order_and_text)
        self._plan_atoms: list[tuple[int, Symbol]] | None = None
        """The literal and the symbol of each atom that may be in a plan, if the program has no ``#show``."""
        self.horizon = -1
        """The horizon for which the program is grounded."""
        self.statistics: SolverStatistics | None = None
        """The statistics, which are collected only once a caller has set this."""
        self._control: Control

    def ground(self, horizon: int) -> None:
        """Ground the program for a horizon. If the steps are grounded one by one, add the missing ones."""
        if horizon == self.horizon:
            return
        name, self._plan_atoms = self._program.horizon_name, None
        with self._log.locate_errors():
            if name is not None:
                self._load({name: str(horizon)})
                self._control.ground([("base", [])])
                self.horizon = horizon
                return
            if self._grounds_at_once or not 0 <= self.horizon < horizon:
                self._load({})
                self._control.add("check", ["t"], "#external query(t).")
            while self.horizon < horizon:
                self._ground_steps_up_to(horizon if self._grounds_at_once else self.horizon + 1)
                self._while_waiting()

    def _load(self, constants: Mapping[str, str]) -> None:
        """Make a new Control that has the program's files."""
        arguments = format_constant_options(dict(self._program.constants) | dict(constants))
        self._control = Control(["--warn=none", *arguments, *self._options], self._log)
        self.horizon = -1
        for text in self._log.pad_texts([file.text for file in self._program.files]):
            self._control.add("base", [], text)

    def _ground_steps_up_to(self, horizon: int) -> None:
        """Ground further steps, and move the query to the last. This is what ``#include <incmode>.`` does."""
        parts: list[tuple[str, list[Symbol]]] = []
        for step in range(self.horizon + 1, horizon + 1):
            parts += ("check", [Number(step)]), ("step", [Number(step)]) if step else ("base", [])
        if self.horizon >= 0:
            self._control.release_external(Function("query", [Number(self.horizon)]))
        self._control.ground(parts)
        self._control.assign_external(Function("query", [Number(horizon)]), True)
        self.horizon = horizon

    @property
    def is_unsatisfiable_from_here_on(self) -> bool:
        """Whether the steps so far have no answer set even without the query, so that none can follow."""
        return self._program.horizon_name is None and self._control.is_conflicting

    def find_plan(self, assignment: Assignment | None = None) -> Plan | None:
        """Return the plan of some answer set that agrees with the assignment, or None if there is none."""
        if (assumptions := self._make_assumptions(assignment or {})) is None:
            return None
        with closing(self._solve(assumptions, opt_mode="opt", project="no")) as plans:
            return next(plans, None)

    def improve_plans(self) -> Generator[Plan, None, None]:
        """Yield better and better plans under ``#minimize``. The last one is optimal."""
        with closing(self._solve([], opt_mode="opt", project="no")) as plans:
            for plan in plans:
                yield plan
                if not isinstance(plan, RatedPlan):
                    return  # no term of #minimize has been grounded, so all answer sets are optimal

    def list_plans(self) -> Generator[Plan, None, None]:
        """Yield a plan for each answer set that ``clingo -n0 --project`` lists. ``#minimize`` is ignored."""
        return self._solve([], opt_mode="ignore", project="auto")

    def count_plans(self) -> int:
        """Return the number of plans that `list_plans` would yield."""
        self._configure(opt_mode="ignore", project="auto")
        with self._log.locate_errors():
            number = count_models(self._control, self._while_waiting)
        self._collect_statistics()
        if number is None:
            raise SolverStopped
        return number

    def require_path(self, steps: Iterable[PathStep]) -> None:
        """Add the constraint that an answer set follows a path through all steps.

        The caller must know that every answer set does, so that this only spares the solver its search. The
        constraint holds only for this horizon, so the caller must not go on to a later one.
        """
        with self._control.backend() as backend:
            reached: dict[int, int] | None = None
            for false_atoms, choices, edges in steps:
                for literal in self._make_assumptions(dict.fromkeys(false_atoms, False)) or ():
                    backend.add_rule([], [-literal])
                is_chosen = defaultdict[int, int](backend.add_atom)
                for number, assignment in choices.items():
                    if (literals := self._make_assumptions(assignment)) is not None:
                        backend.add_rule([is_chosen[number]], literals)
                sources, reached = reached, defaultdict(backend.add_atom)
                for source, choice, target in edges:
                    body = [is_chosen[choice]] if sources is None else [is_chosen[choice], sources[source]]
                    backend.add_rule([reached[target]], body)
                backend.add_rule([], [-atom for atom in reached.values()])
        # Few answer sets are left, and core-guided optimization then proves an optimum sooner.
        settings: Any = self._control.configuration.solver
        settings.opt_strategy = "usc"

    def _make_assumptions(self, assignment: Assignment) -> list[int] | None:
        """Return the literals of an assignment, or None if it needs an atom that cannot hold."""
        literals, atoms = [], self._control.symbolic_atoms
        for symbol, is_true in assignment.items():
            atom = atoms[symbol]
            if atom is not None and atom.literal:
                literals.append(atom.literal if is_true else -atom.literal)
            elif is_true:
                return None
        return literals

    def _configure(self, opt_mode: str, project: str) -> None:
        settings: Any = self._control.configuration.solve
        settings.models, settings.opt_mode, settings.project = 0, opt_mode, project

    def _solve(self, assumptions: Sequence[int], opt_mode: str, project: str) -> Generator[Plan, None, None]:
        """Yield the plan of each answer set. The last two arguments are values of clingo's options."""
        self._configure(opt_mode, project)
        try:
            with self._log.locate_errors():
                result = yield from iterate_models(
                    self._control, assumptions, self._while_waiting, self._make_plan
                )
            if not result.exhausted:
                raise SolverStopped
        finally:
            self._collect_statistics()

    def _collect_statistics(self) -> None:
        if self.statistics:
            self.statistics.add_call(self._control)

    def _make_plan(self, model: Model) -> Plan:
        """Return the shown or the chosen atoms of an answer set, in the order of their times."""
        symbols: Iterable[Symbol]
        if self._program.plan_predicates is None:
            symbols = model.symbols(shown=True)
        else:
            if self._plan_atoms is None:
                self._plan_atoms = list(self._list_chosen_atoms(self._program.plan_predicates))
            symbols = (symbol for literal, symbol in self._plan_atoms if model.is_true(literal))
        actions = tuple(text for _, _, text in sorted(set(map(self._describe_atom, symbols))))
        if not (optimization := model.cost):
            return Plan(self.horizon, actions)
        plan = RatedPlan(self.horizon, actions)
        plan.optimization = tuple(optimization)
        return plan

    def _list_chosen_atoms(self, predicates: Iterable[Predicate]) -> Iterator[tuple[int, Symbol]]:
        """Yield the literal and the symbol of each atom of the predicates, except the facts of the start."""
        for predicate in predicates:
            position = self._time_positions.get(predicate)
            for atom in get_ground_atoms(self._control, predicate):
                is_given = atom.is_fact and (position is None or atom.symbol.arguments[position] <= Number(0))
                if atom.literal and not is_given:
                    yield atom.literal, atom.symbol

    def _find_order_and_text(self, symbol: Symbol) -> tuple[tuple[Symbol, ...], Symbol, str]:
        """Return an atom's time in a tuple, which is empty if it has none, and then the atom and its text."""
        is_function = symbol.type == SymbolType.Function
        position = self._time_positions.get(get_predicate(symbol)) if is_function else None
        return () if position is None else (symbol.arguments[position],), symbol, str(symbol)
