"""The circuit engine: a breadth-first search that runs one ground step on many states at once.

Once the state and the action are known, a step of a game has exactly one outcome, and no solver is needed to
compute it. Take a game with one light, which the action ``press`` switches on or off:

    holds(light, t) :- do(press, t), not holds(light, t-1).
    holds(light, t) :- holds(light, t-1), not do(press, t).

1. Ground one step (grounding.py, which is the file to read first). All steps are alike, so one ground copy
   serves for all of them. Time 1 stands for any state, and time 2 for the state that follows it:

       holds(light, 2) :- do(press, 2), not holds(light, 1).
       holds(light, 2) :- holds(light, 1), not do(press, 2).

2. Turn the ground rules into gates (wiring.py, gates.py). The state and the action are the inputs. A body is
   the AND of its literals, and an atom is the OR of its bodies:

       first = press AND NOT light
       second = light AND NOT press
       light_after = first OR second

   Further outputs say whether the move is legal and whether it wins.

3. Run the gates bit-parallel (evaluation.py, step.py). The value of a wire is a bit vector, with one bit for
   each pair of a state and an action. One bitwise operation evaluates a gate for all pairs at once. Here are
   two states and two actions, where a real batch has thousands of states:

       the pair                  off,wait   off,press   on,wait   on,press
       light                        0           0          1         1
       press                        0           1          0         1
       first = press & ~light       0           1          0         0
       second = light & ~press      0           0          1         0
       first | second               0           1          1         0

4. Search breadth-first (layers.py). Layer n has the states that are first reached after n steps. The circuit
   computes the successors of a whole layer, packed into a few words each (packing.py), and a hash table picks
   out the new ones for the next layer (states.py). Every step costs 1, so the first win ends a shortest plan.

5. Count and list the plans, by going backward from the wins over the stored moves (graph.py).

6. If a plan is wanted before the search ends, give a share of the work to a beam search (beam.py, goals.py).

A choice is what the player does in one step: an action, or SKIP in a step that has none. A move is a choice
made in a state. NoCircuit is raised if the steps are not alike, that is, if the rules depend on the value of
``t``, or if the gates cannot determine a move's outcome. The encoding's ``needs(N, t)`` gives a lower bound:
a win is at least N steps away. See docs/glossary.md for skeleton, tuning, budget and Python rules.

The other engines use the circuit too, where a game has no Python rules. `rules.py` runs it on one state at a
time, and in `crosscheck.py` the circuit and clingo's solver replay each other's plans.
"""

import math
from collections.abc import Iterator

from tileplan.engines.circuit.beam import BeamSchedule, BeamSearch
from tileplan.engines.circuit.graph import LayerGraph
from tileplan.engines.circuit.grounding import GroundStep
from tileplan.engines.circuit.layers import BreadthFirstSearch, CostLimitSchedule, SearchMode, SearchTooLarge
from tileplan.engines.circuit.packing import MutexCandidate
from tileplan.engines.circuit.rules import CircuitRules
from tileplan.engines.circuit.step import StepCircuit, UnstorableState
from tileplan.engines.engine import EarlyPlans, Engine, MoveGraph, make_validator
from tileplan.lp.program import make_source_to_solve, map_terms_to_actions
from tileplan.model.game import Plan, Task
from tileplan.model.progress import ProgressCallback, Statistics
from tileplan.model.source import SKIP


class CircuitEngine(Engine):
    """Finds plans by breadth-first search, with one step of the encoding compiled to a circuit."""

    name = "circuit"

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        source = make_source_to_solve(task)
        self._ground = GroundStep(source)
        super().__init__(task, report, make_validator(task, self._ground).validate)
        self._start = CircuitRules(self._ground, {}).play_history(source.history) if source.history else None
        """The state after the moves that have already been made, or None if there are none."""
        self._has_user_rules = source.has_user_rules
        self._has_user_tuning = source.tuning == "on"
        """Whether ``needs/2`` may come from a user, and so cannot be trusted to be a lower bound."""
        self._refuted_mutexes: set[MutexCandidate] = set()
        self._step = self._build_step_circuit()
        self._search_count = self._state_count = self._layer_count = 0
        self._mode = SearchMode.ONE_PLAN
        """The mode of the search for a shortest plan. `expect_many_plans` changes it, to keep the graph."""
        self._shortest_plans: LayerGraph | None = None
        self._beam: BeamSearch | None = None
        self._beam_schedule = BeamSchedule()

    @property
    def has_all_fluents(self) -> bool:
        """Whether the ground step has every fluent, so that it never needs to be grounded again."""
        return self._ground.has_all_fluents

    @property
    def may_refuse_later(self) -> bool:
        """Whether the search may still raise NoCircuit, since a loop through negation may stay undecided."""
        return self._has_user_rules and (not self.has_all_fluents or bool(self._step.loops))

    def expect_many_plans(self) -> None:
        self._mode = SearchMode.SHORTEST_PLANS

    def build_move_graph(self, max_cost: int, max_listed: int | None = None) -> MoveGraph:
        return self.build_plan_graph(max_cost).extract_moves()

    def build_plan_graph(self, max_cost: int) -> LayerGraph:
        if max_cost != self.progress.at_most:  # at_most is the cost of the shortest plan, once it is found
            return self._make_graph(self._search(SearchMode.ALL_PLANS, max_cost), max_cost)
        if self._shortest_plans is not None:
            return self._shortest_plans
        return self._make_graph(self._search(SearchMode.SHORTEST_PLANS, max_cost), max_cost)

    def get_statistics(self) -> Statistics:
        return {
            "fluents": len(self._ground.fluents),
            "ground rules": sum(map(len, self._ground.step_rules.values())),
            "gates": self._step.gate_count,
            "searches": self._search_count,
            "states": self._state_count,
            "layers": self._layer_count,
        }

    def _find_shortest_plan(self) -> Plan | None:
        max_cost = self.task.max_cost
        # Without needs/2, a smaller cost limit would only stop the same search sooner, so use the largest.
        min_cost = self.progress.at_least if self._ground.needs_atoms else max(max_cost, 0)
        for search in self._search_with_rising_limits(self._mode, min_cost, max_cost):
            if search.least_cost is not None:
                graph = self._make_graph(search, search.least_cost)
                self._shortest_plans = graph if self._mode is SearchMode.SHORTEST_PLANS else None
                return next(graph.list_plans_of_cost_at_least(0))
        return None

    def _list_plans_between(self, min_cost: int, max_cost: int) -> Iterator[Plan]:
        yield from self.build_plan_graph(min_cost).list_plans_of_max_cost()
        listed_up_to = min_cost
        for search in self._search_with_rising_limits(SearchMode.ALL_PLANS, min_cost + 1, max_cost):
            complete_up_to = min(search.least_pruned_cost - 1, max_cost)
            yield from self._make_graph(search, complete_up_to).list_plans_of_cost_at_least(listed_up_to + 1)
            listed_up_to = complete_up_to

    def _make_graph(self, search: BreadthFirstSearch, max_cost: int) -> LayerGraph:
        return LayerGraph(search, max_cost, map_terms_to_actions(self.task), self.report_if_due)

    def _search_with_rising_limits(
        self, mode: SearchMode, min_cost: int, max_cost: int
    ) -> Iterator[BreadthFirstSearch]:
        """Yield searches under rising cost limits, until one has covered every cost up to `max_cost`."""
        schedule = CostLimitSchedule(min_cost, max_cost)
        while not schedule.is_finished:
            try:
                search = self._search(mode, schedule.next_limit, schedule.max_states)
            except SearchTooLarge:
                schedule.decrease_limit()
                continue
            if search.least_cost is None and search.least_pruned_cost <= max_cost:
                self.record_lower_bound(search.least_pruned_cost)
            yield search
            schedule.increase_limit(search)

    def _search(self, mode: SearchMode, max_cost: int, max_states: float = math.inf) -> BreadthFirstSearch:
        """Run one search. If it meets a state that cannot be stored, rebuild the circuit and start again."""
        while True:
            self._search_count += 1
            has_user_bound = self._has_user_tuning and bool(self._ground.needs_atoms)
            keeps_states = has_user_bound and mode is not SearchMode.ONE_PLAN
            try:
                return BreadthFirstSearch(
                    self._step, max_cost, mode, max_states, self._record_batch, keeps_states
                )
            except UnstorableState as error:
                if error.refuted_mutex:
                    self._refuted_mutexes.add(error.refuted_mutex)
                else:
                    self._ground = self._ground.ground_more_fluents()
            self._step, self._beam = self._build_step_circuit(), None

    def _build_step_circuit(self) -> StepCircuit:
        """Return the circuit of the ground step, after grounding enough fluents to store the start."""
        while True:
            try:
                return StepCircuit(self._ground, self._refuted_mutexes, self._start)
            except UnstorableState:
                self._ground = self._ground.ground_more_fluents()

    def _record_batch(self, lower_bound: int, layer: int, new_states: int) -> None:
        self._layer_count = max(self._layer_count, layer)
        self._state_count += new_states
        self.record_lower_bound(lower_bound)
        self.report_if_due()
        self._beam_schedule.record_search_batch(new_states)
        if self._is_seeking_shortest_plan and self.options.early_plans is not EarlyPlans.UNWANTED:
            self._run_beam(is_urgent=self.options.early_plans is EarlyPlans.URGENT)

    def _run_beam(self, is_urgent: bool) -> None:
        """Let the beam search catch up with its share of the work, and record the plans that it finds."""
        while self._beam_schedule.is_beam_due(is_urgent):
            self._beam = self._beam or BeamSearch(self._step)
            if self._beam.is_finished:
                return
            self._beam_schedule.record_beam_layer(self._beam.layer_size)
            max_cost = self.task.max_cost if self.best_plan is None else self.best_plan.cost - 1
            if terms := self._beam.advance(max_cost):
                action_by_term = map_terms_to_actions(self.task)
                actions = tuple(action_by_term.get(term, term) for term in terms if term != SKIP)
                self.record_plan(Plan(len(terms), actions))
            self.report_if_due()

    def _stop_if_settled(self) -> None:
        # A search that keeps its graph goes on, since the graph would have to be built afterwards anyway.
        if self._mode is SearchMode.ONE_PLAN:
            super()._stop_if_settled()
