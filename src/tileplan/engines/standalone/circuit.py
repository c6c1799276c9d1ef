"""The circuit engine for standalone programs, and the default engine, which falls back on the ASP engine."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from contextlib import contextmanager, suppress

from clingo import Function, Number, Symbol

from tileplan.engines.circuit.graph import LayerGraph
from tileplan.engines.circuit.layers import BreadthFirstSearch, SearchMode, SearchTooLarge
from tileplan.engines.circuit.search import CircuitSearch
from tileplan.engines.circuit_then_asp import CircuitThenAsp, announce_fallback
from tileplan.engines.engine import EarlyPlans, Engine, MoveGraph, PlanGraph
from tileplan.engines.standalone.asp import AnswerSetCount, StandaloneAspEngine
from tileplan.engines.standalone.guessing import GroundProgram
from tileplan.engines.standalone.solver import Assignment, ProgramSolver
from tileplan.engines.standalone.step import ProgramCircuit, UndecidedLoop
from tileplan.errors import InternalError, NoCircuit, UsageError
from tileplan.lp.standalone.system import build_system
from tileplan.lp.statements import Predicate
from tileplan.lp.terms import get_predicate
from tileplan.model.game import STANDALONE_REFUSAL, Plan, Task
from tileplan.model.progress import ProgressCallback

_STATES_BEFORE_RELAXING = 100_000
"""A search that has more states than this is worth trying without the last choice in its states."""
_MAX_RELAXED_SHARE = 0.7
"""The relaxation is used if it has at most this share of the states, up to the same depth."""


class _PlanRejected(InternalError):
    """clingo finds no answer set for a plan. That is a fault in tileplan, unless the circuit is relaxed."""

    def __init__(
        self, message: str = "internal error: clingo rejects the circuit's plan; try --engine asp"
    ) -> None:
        super().__init__(message)


def make_circuit_or_asp(task: Task, report: ProgressCallback) -> Engine:
    """Return the circuit engine if it can run the program. If it cannot, say why and return the ASP engine."""
    try:
        return CircuitThenAsp(StandaloneCircuitEngine(task, report), report, StandaloneAspEngine)
    except NoCircuit as refusal:
        announce_fallback(report, refusal)
        return StandaloneAspEngine(task, report)


class StandaloneCircuitEngine(CircuitSearch[GroundProgram, ProgramCircuit]):
    """Searches the states of a standalone program whose steps are alike. clingo confirms every plan.

    The transition system does not cover the smallest horizons, which is mostly just 0. clingo solves those.
    """

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        assert task.game.standalone is not None
        self._program = task.game.standalone
        self._guessed_loops: set[Predicate] = set()
        self._is_relaxed = False
        """Whether the circuit forgets the last choice, so that clingo may reject a plan that it finds."""
        self._new_states_by_layer: Counter[int] = Counter()
        """The sizes of the layers in the latest search."""
        # Confirming a plan takes no search, so clingo's preprocessing would only cost time.
        self._solver = ProgramSolver(self._program, ["--eq=0"], self.report_if_due, is_causal=True)
        self._shortest_plans: LayerGraph | None = None
        # A plan needs no replay afterwards, since `_confirm` has taken it from an answer set.
        super().__init__(task, report, lambda plan: plan, self._ground_program(task, with_shown_atoms=False))

    def _ground_program(self, task: Task, with_shown_atoms: bool) -> GroundProgram:
        system = build_system(self._program, with_shown_atoms)
        return GroundProgram(system, dict(self._program.constants), task.max_cost - system.horizon_offset)

    @property
    def _cost_offset(self) -> int:
        return self._ground.program.horizon_offset

    def expect_many_plans(self) -> None:
        super().expect_many_plans()
        if self._ground.program.lacks_shown_atoms:
            with suppress(NoCircuit):  # the atoms that the system does have may be enough to tell plans apart
                ground = self._ground_program(self.task, with_shown_atoms=True)
                self._step = ProgramCircuit(ground, self._refuted_mutexes, self._guessed_loops)
                self._ground = ground

    def _make_step_circuit(self) -> ProgramCircuit:
        return ProgramCircuit(self._ground, self._refuted_mutexes, self._guessed_loops, self._is_relaxed)

    def _search(self, mode: SearchMode, max_cost: int, max_states: float = math.inf) -> BreadthFirstSearch:
        """Run one search. If a loop through negation turns out to choose, guess its atoms and start again."""
        while True:
            try:
                return super()._search(mode, max_cost, max_states)
            except UndecidedLoop as loop:
                if loop.predicates <= self._guessed_loops:
                    raise self._ground.make_error((), "is on a loop through negation") from None
                self._guessed_loops |= loop.predicates
            self._rebuild_circuit()

    def _record_batch(self, least_steps: int, layer: int, new_states: int) -> None:
        if layer == 1:
            self._new_states_by_layer.clear()
        self._new_states_by_layer[layer] += new_states
        super()._record_batch(least_steps, layer, new_states)

    def _record_least_steps(self, least_steps: int) -> None:
        if self._is_seeking_shortest_plan:  # otherwise the smallest horizons may not have been tried
            super()._record_least_steps(least_steps)

    def _find_shortest_plan(self) -> Plan | None:
        max_cost = self.task.max_cost
        while (horizon := self.progress.at_least) < min(self._ground.program.first_horizon, max_cost + 1):
            self._solver.ground(horizon)
            if plan := self._solver.find_plan():
                return plan
            self.record_lower_bound(horizon + 1)
        if self.progress.at_least > max_cost:
            return None
        if self._program.has_minimize and self.options.early_plans is EarlyPlans.USEFUL:
            self._mode = SearchMode.SHORTEST_PLANS  # `optimize` will need them all
        if self._mode is SearchMode.ONE_PLAN and self._step.find_records_of_last_choice():
            with suppress(SearchTooLarge):
                return self._search_for_plan(_STATES_BEFORE_RELAXING)
            with suppress(SearchTooLarge, NoCircuit, _PlanRejected), self._relaxing():
                return self._search_for_plan()
        return self._search_for_plan()

    def _search_for_plan(self, max_states: float = math.inf) -> Plan | None:
        """Return a shortest plan of the circuit, after clingo has confirmed it, or None if there is none."""
        search = self._search(self._mode, self.task.max_cost, max_states)
        if search.least_cost is None:
            return None
        graph = LayerGraph(search, search.least_cost, {}, self.report_if_due)
        self._shortest_plans = graph if self._mode is SearchMode.SHORTEST_PLANS else None
        if (plan := self._make_plan(next(graph.list_plans_of_max_cost()).actions)) is None:
            raise _PlanRejected
        return plan

    @contextmanager
    def _relaxing(self) -> Iterator[None]:
        """Make the circuit forget the last choice. Raise SearchTooLarge if that saves too few states.

        Many programs forbid undoing or repeating the last move. That helps clingo, but it multiplies the states,
        and a shortest plan seldom needs the rule. The relaxation's lower bounds hold for the program. So if
        clingo confirms its shortest plan, that plan is a shortest one of the program too.
        """
        *layer_sizes, _ = self._new_states_by_layer.values()  # the last layer is not complete
        exact_step, self._is_relaxed = self._step, True
        ground = self._ground
        try:
            self._rebuild_circuit()
            max_cost = min(len(layer_sizes) + 1 + self._cost_offset, self.task.max_cost)
            self._search(SearchMode.ONE_PLAN, max_cost, max_states=_MAX_RELAXED_SHARE * sum(layer_sizes))
            yield
        finally:
            self._ground, self._step, self._beam, self._is_relaxed = ground, exact_step, None, False

    def optimize(self, plan: Plan) -> Plan:
        """Have clingo find the optimum, after telling it which choices the plans can have in each step."""
        self._solver.ground(plan.cost)
        if plan.cost >= self._ground.program.first_horizon:
            choices_by_step = self._build_graph(plan.cost).list_choices_by_step()
            self._solver.require_one_of_each(
                [self._make_assignment(choice, step, self._step.guessed_symbols.keys()) for choice in choices]
                for step, choices in enumerate(choices_by_step, 1)
            )
        plans = [self.record_plan(better) for better in self._solver.improve_plans()]
        if not plans:
            raise _PlanRejected
        return plans[-1]

    def build_plan_graph(self, max_cost: int) -> PlanGraph:
        if max_cost < self._ground.program.first_horizon:
            self._solver.ground(max_cost)
            return AnswerSetCount(max_cost, self._solver.count_plans())
        counts = self._build_graph_of_distinct_plans(max_cost).count_by_cost()
        return AnswerSetCount(max_cost, counts.get(max_cost - self._cost_offset, 0))

    def build_move_graph(self, max_cost: int, max_listed: int | None = None) -> MoveGraph:
        raise UsageError(STANDALONE_REFUSAL)

    def _list_plans_between(self, min_cost: int, max_cost: int) -> Iterator[Plan]:
        if max_cost < self._ground.program.first_horizon:
            self._solver.ground(max_cost)
            yield from self._solver.list_plans()
            return
        graph = self._build_graph_of_distinct_plans(max_cost)
        open_atoms = [self._collect_guesses(choices) for choices in graph.list_choices_by_step()]
        for _, choices in graph.list_plans_of_max_cost():
            yield self._confirm(choices, open_atoms)

    def _build_graph(self, horizon: int) -> LayerGraph:
        """Return a graph whose paths to a win include all the answer sets at a horizon."""
        if horizon == self.progress.at_most == self.progress.at_least and self._shortest_plans:
            return self._shortest_plans
        search = self._search(SearchMode.ALL_PLANS, horizon)
        return LayerGraph(search, horizon - self._cost_offset, {}, self.report_if_due)

    def _build_graph_of_distinct_plans(self, horizon: int) -> LayerGraph:
        """Return the graph, or raise NoCircuit if two of its paths might show the same atoms."""
        graph = self._build_graph(horizon)
        if not self._step.has_distinct_plans():
            symbols, distinguishing = self._step.guessed_symbols, self._ground.program.distinguishing
            hidden = (atom for atom, symbol in symbols.items() if get_predicate(symbol) not in distinguishing)
            raise self._ground.make_error(hidden, "makes a choice that the plans do not show")
        return graph

    def _make_plan(self, choices: Sequence[str]) -> Plan | None:
        try:
            return self._confirm(choices, open_atoms=[self._collect_guesses({choice}) for choice in choices])
        except _PlanRejected:
            if self._is_relaxed:
                return None
            raise

    def _confirm(self, choices: Sequence[str], open_atoms: Sequence[Set[int]]) -> Plan:
        """Return the plan of an answer set with these choices, which clingo finds in the unchanged program.

        In each step, the `open_atoms` must be just as the choice has them. clingo may set the others.
        """
        assignment: dict[Symbol, bool] = {}
        for step, (choice, atoms) in enumerate(zip(choices, open_atoms, strict=True), 1):
            assignment |= self._make_assignment(choice, step, atoms)
        self._solver.ground(len(choices) + self._cost_offset)
        if (plan := self._solver.find_plan(assignment)) is None:
            raise _PlanRejected
        return plan

    def _collect_guesses(self, choices: Set[str]) -> set[int]:
        """Return the guessed atoms that are true in any of the choices."""
        return {atom for choice in choices for atom in self._step.guesses_by_choice[int(choice)]}

    def _make_assignment(self, choice: str, step: int, atoms: Set[int]) -> Assignment:
        """Return the values that a choice gives to some guessed atoms, under the names they have in a step."""
        system, true_atoms = self._ground.program, self._step.guesses_by_choice[int(choice)]
        assignment = {}
        for atom in atoms:
            symbol = self._step.guessed_symbols.get(atom)
            # The atoms that tileplan or the grounder has added are not in the unchanged program.
            if symbol is not None and not symbol.name.startswith(system.system.prefix):
                position, offset = system.time_arguments[get_predicate(symbol)]
                arguments = symbol.arguments
                arguments[position] = Number(step + offset)
                assignment[Function(symbol.name, arguments, symbol.positive)] = atom in true_atoms
        return assignment
