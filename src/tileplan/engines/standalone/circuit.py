"""The circuit engine for standalone programs, and the default engine, which falls back on the ASP engine."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from clingo import Function, Number, Symbol

from tileplan.engines.circuit.graph import LayerGraph, StepGraph
from tileplan.engines.circuit.layers import SearchMode, SearchTooLarge
from tileplan.engines.circuit.search import CircuitSearch, Result
from tileplan.engines.circuit_then_asp import CircuitThenAsp, announce_fallback
from tileplan.engines.engine import EarlyPlans, Engine, MoveGraph, PlanGraph
from tileplan.engines.standalone.asp import AnswerSetCount, StandaloneAspEngine
from tileplan.engines.standalone.guessing import GroundProgram
from tileplan.engines.standalone.solver import PathStep, ProgramSolver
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
_MAX_GUIDING_EDGES = 200_000
"""A graph of plans with more edges would take too long to hand to clingo."""


class _PlanRejected(InternalError):
    """clingo finds no answer set for a plan. That is a fault in tileplan, unless the circuit is relaxed."""

    def __init__(
        self, message: str = "internal error: clingo rejects the circuit's plan; try --engine asp"
    ) -> None:
        super().__init__(message)


def make_circuit_or_asp(task: Task, report: ProgressCallback) -> Engine:
    """Return the circuit engine if it can run the program. Otherwise say why, and return the ASP engine."""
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
        ground = self._ground_program(task, with_shown_atoms=False)
        # Confirming a plan takes no search, so clingo's preprocessing would only cost time.
        options, can_ground_at_once = ["--eq=0"], ground.standalone.can_ground_at_once
        self._solver = ProgramSolver(self._program, options, self.report_if_due, can_ground_at_once)
        self._shortest_plans: LayerGraph | None = None
        # A plan needs no replay afterwards, since `_make_plan` has taken it from an answer set.
        super().__init__(task, report, lambda plan: plan, ground)

    def _ground_program(self, task: Task, with_shown_atoms: bool) -> GroundProgram:
        system = build_system(self._program, with_shown_atoms)
        return GroundProgram(system, dict(self._program.constants), task.max_cost - system.horizon_offset)

    @property
    def _cost_offset(self) -> int:
        return self._ground.standalone.horizon_offset

    def expect_many_plans(self) -> None:
        super().expect_many_plans()
        if self._ground.standalone.lacks_shown_atoms:
            with suppress(NoCircuit):  # the atoms that the system does have may be enough to tell plans apart
                ground = self._ground_program(self.task, with_shown_atoms=True)
                self._step = ProgramCircuit(ground, self._refuted_mutexes, self._guessed_loops)
                self._ground = ground

    def _make_step_circuit(self) -> ProgramCircuit:
        return ProgramCircuit(self._ground, self._refuted_mutexes, self._guessed_loops, self._is_relaxed)

    def _retry_with_new_circuits(self, job: Callable[[], Result]) -> Result:
        """Run a job. If a loop through negation turns out to choose, guess its atoms and start again."""
        while True:
            try:
                return super()._retry_with_new_circuits(job)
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
        while (horizon := self.progress.at_least) < min(self._ground.standalone.first_horizon, max_cost + 1):
            self._solver.ground(horizon)
            if plan := self._solver.find_plan():
                return plan
            self.record_lower_bound(horizon + 1)
        if self.progress.at_least > max_cost:
            return None
        if self._program.has_minimize and self.options.early_plans is EarlyPlans.USEFUL:
            self._mode = SearchMode.SHORTEST_PLANS  # `optimize` will need them all
        return self._search_for_shortest_plan()

    def _search_for_shortest_plan(self) -> Plan | None:
        """Return a shortest plan among the horizons that the transition system covers, if there is one."""
        if self._mode is SearchMode.ONE_PLAN and self._step.find_records_of_last_choice():
            with suppress(SearchTooLarge):
                return self._search_for_plan(_STATES_BEFORE_RELAXING)
            with suppress(SearchTooLarge, NoCircuit, _PlanRejected), self._relax():
                return self._search_for_plan()
        return self._search_for_plan()

    def _search_for_plan(self, max_states: float = math.inf) -> Plan | None:
        """Return a shortest plan of the circuit, after clingo has confirmed it, or None if there is none."""
        search = self._search(self._mode, self.task.max_cost, max_states)
        if search.least_cost is None:
            return None
        graph = LayerGraph(search, search.least_cost, {}, self.report_if_due)
        self._shortest_plans = graph if self._mode is SearchMode.SHORTEST_PLANS else None
        return self._confirm_first_plan(graph)

    def _confirm_first_plan(self, graph: StepGraph) -> Plan:
        """Return clingo's answer set for the first plan in a graph of shortest plans."""
        if (plan := self._make_plan(next(graph.list_plans_of_max_cost()).actions)) is None:
            raise _PlanRejected
        return plan

    @contextmanager
    def _relax(self) -> Iterator[None]:
        """Make the circuit forget the last choice. Raise SearchTooLarge if that saves too few states.

        Many programs forbid undoing or repeating the last move. That helps clingo, but it multiplies the
        states, and a shortest plan seldom needs the rule. The relaxation's lower bounds hold for the program.
        So if clingo confirms its shortest plan, that plan is a shortest one of the program too.
        """
        *layer_sizes, _ = self._new_states_by_layer.values()  # the last layer is not complete
        exact = self._ground, self._step, set(self._guessed_loops)
        self._is_relaxed = True
        try:
            self._rebuild_circuit()
            # A search stores no states in its last layer, so the trial must go one layer further.
            max_cost = min(len(layer_sizes) + 1 + self._cost_offset, self.task.max_cost)
            self._search(SearchMode.ONE_PLAN, max_cost, max_states=_MAX_RELAXED_SHARE * sum(layer_sizes))
            yield
        finally:
            self._ground, self._step, self._guessed_loops = exact
            self._beam, self._is_relaxed = None, False

    def optimize(self, plan: Plan) -> Plan:
        self._guide_solver(plan.cost, self._build_graph(plan.cost))
        plans = [self.record_plan(better) for better in self._solver.improve_plans()]
        if not plans:
            raise _PlanRejected
        return plans[-1]

    def build_plan_graph(self, max_cost: int) -> PlanGraph:
        """Count the paths of the graph. If two of them might show the same atoms, clingo has to count."""
        graph = self._build_graph(max_cost)
        if graph and self._step.has_distinct_plans():
            return AnswerSetCount(max_cost, graph.count_by_cost().get(max_cost - self._cost_offset, 0))
        self._guide_solver(max_cost, graph)
        return AnswerSetCount(max_cost, self._solver.count_plans())

    def build_move_graph(self, max_cost: int, max_listed: int | None = None) -> MoveGraph:
        raise UsageError(STANDALONE_REFUSAL)

    def _list_plans_between(self, min_cost: int, max_cost: int) -> Iterator[Plan]:
        self._guide_solver(max_cost, self._build_graph(max_cost))
        yield from self._solver.list_plans()

    def _build_graph(self, horizon: int) -> StepGraph | None:
        """Return the graph of the answer sets at a horizon, or None if the system does not cover it."""
        return None if horizon < self._ground.standalone.first_horizon else self._search_for_graph(horizon)

    def _search_for_graph(self, horizon: int) -> StepGraph:
        """Return the graph of the answer sets at a horizon that the transition system covers."""
        if self._shortest_plans and horizon == self.progress.at_least:
            return self._shortest_plans
        search = self._search(SearchMode.ALL_PLANS, horizon)
        return LayerGraph(search, horizon - self._cost_offset, {}, self.report_if_due)

    def _guide_solver(self, horizon: int, graph: StepGraph | None) -> None:
        """Ground the unchanged program, and tell clingo the paths that its answer sets follow, if known."""
        self._solver.ground(horizon)
        if graph:
            self._solver.require_path(self._list_path_steps(graph))

    def _list_path_steps(self, graph: StepGraph) -> Iterator[PathStep]:
        for step, edges in enumerate(graph.list_edges_by_step(_MAX_GUIDING_EDGES), 1):
            numbers = sorted({choice for _, choice, _ in edges})
            guesses = {number: self._step.guesses_by_choice[number] for number in numbers}
            used = frozenset().union(*guesses.values())
            symbols = self._find_symbols(self._step.guessed_symbols.keys(), step)
            assignments = {
                number: {symbols[atom]: atom in true_atoms for atom in used & symbols.keys()}
                for number, true_atoms in guesses.items()
            }
            yield PathStep(
                [symbol for atom, symbol in symbols.items() if atom not in used], assignments, edges
            )
            self.report_if_due()

    def _make_plan(self, choices: Sequence[str]) -> Plan | None:
        """Return the plan of an answer set of the unchanged program that has these choices."""
        assignment: dict[Symbol, bool] = {}
        for step, choice in enumerate(choices, 1):
            symbols = self._find_symbols(self._step.guesses_by_choice[int(choice)], step)
            assignment |= dict.fromkeys(symbols.values(), True)
        self._solver.ground(len(choices) + self._cost_offset)
        if (plan := self._solver.find_plan(assignment)) is None and not self._is_relaxed:
            raise _PlanRejected
        return plan

    def _find_symbols(self, atoms: Iterable[int], step: int) -> dict[int, Symbol]:
        """Return the symbols that some guessed atoms have in one step of the unchanged program."""
        system, symbols = self._ground.standalone, {}
        for atom in atoms:
            symbol = self._step.guessed_symbols.get(atom)
            # The atoms that tileplan or the grounder has added are not in the unchanged program.
            if symbol is not None and not symbol.name.startswith(self._ground.system.prefix):
                position, offset = system.time_arguments[get_predicate(symbol)]
                arguments = symbol.arguments
                arguments[position] = Number(step + offset)
                symbols[atom] = Function(symbol.name, arguments, symbol.positive)
        return symbols
