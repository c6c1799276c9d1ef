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

`search.py` has the part of the engine that does not depend on the skeleton. The symbolic engine and
the engines for standalone programs, in `tileplan.engines.standalone`, are built on it too.
"""

from collections.abc import Iterator, Sequence

from tileplan.engines.circuit.game_step import GameCircuit
from tileplan.engines.circuit.graph import LayerGraph, StepGraph
from tileplan.engines.circuit.grounding import GroundStep
from tileplan.engines.circuit.layers import BreadthFirstSearch, CostLimitSchedule, SearchMode, SearchTooLarge
from tileplan.engines.circuit.rules import CircuitRules
from tileplan.engines.circuit.search import CircuitSearch
from tileplan.engines.engine import MoveGraph, make_validator
from tileplan.lp.program import make_source_to_solve, map_terms_to_actions
from tileplan.model.game import Plan, Task
from tileplan.model.progress import ProgressCallback
from tileplan.model.source import SKIP


class CircuitEngine(CircuitSearch[GroundStep, GameCircuit]):
    """Finds the plans of a game on the skeleton."""

    def __init__(self, task: Task, report: ProgressCallback) -> None:
        source = make_source_to_solve(task)
        ground = GroundStep(source)
        self._start = CircuitRules(ground, {}).play_history(source.history) if source.history else None
        """The state after the moves that have already been made, or None if there are none."""
        super().__init__(task, report, make_validator(task, ground).validate, ground)
        self._has_user_rules = source.has_user_rules
        self._has_user_tuning = source.tuning == "on"
        """Whether ``needs/2`` may come from a user, and so cannot be trusted to be a lower bound."""
        self._shortest_plans: LayerGraph | None = None

    @property
    def has_all_fluents(self) -> bool:
        """Whether the ground step has every fluent, so that it never needs to be grounded again."""
        return self._ground.has_all_fluents

    @property
    def may_refuse_later(self) -> bool:
        """Whether the search may still raise NoCircuit, since a loop through negation may stay undecided."""
        return self._has_user_rules and (not self.has_all_fluents or bool(self._step.loops))

    def build_move_graph(self, max_cost: int, max_listed: int | None = None) -> MoveGraph:
        return self.build_plan_graph(max_cost).extract_moves()

    def build_plan_graph(self, max_cost: int) -> StepGraph:
        if max_cost != self.progress.at_most:  # at_most is the cost of the shortest plan, once it is found
            return self._make_graph(self._search(SearchMode.ALL_PLANS, max_cost), max_cost)
        if self._shortest_plans is not None:
            return self._shortest_plans
        return self._make_graph(self._search(SearchMode.SHORTEST_PLANS, max_cost), max_cost)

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

    def _must_keep_states(self, mode: SearchMode) -> bool:
        has_user_bound = self._has_user_tuning and bool(self._ground.needs_atoms)
        return has_user_bound and mode is not SearchMode.ONE_PLAN

    def _make_step_circuit(self) -> GameCircuit:
        return GameCircuit(self._ground, self._refuted_mutexes, self._start)

    def _make_plan(self, choices: Sequence[str]) -> Plan:
        action_by_term = map_terms_to_actions(self.task)
        return Plan(len(choices), tuple(action_by_term.get(term, term) for term in choices if term != SKIP))
