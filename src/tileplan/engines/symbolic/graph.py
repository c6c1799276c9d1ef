"""Count and list the plans in the layers of a symbolic search, by going backward from the wins.

The method is that of `tileplan.engines.circuit.graph`, on sets of states. To count, each state needs a
number, namely its ways to win in exactly r steps. These numbers are kept as a list of BDDs. There is one for
each binary digit, which has the states whose number has that digit set. Adding two such lists adds the
numbers of all states at once, so the plans are counted exactly even if their states are too many to list.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import accumulate, zip_longest
from operator import or_

from tileplan.engines.circuit.graph import Edge, make_distance_error, make_move_graph
from tileplan.engines.circuit.layers import START_NODE, WIN_NODE
from tileplan.engines.engine import MoveGraph
from tileplan.engines.symbolic.diagrams import Bdd, intersect_and_forget
from tileplan.engines.symbolic.search import BidirectionalSearch
from tileplan.engines.symbolic.variables import split_at_top
from tileplan.model.game import Plan

_Digits = list[Bdd]
"""A number for each state or move. Item n has those whose number has the binary digit for 2 ** n set."""


class SymbolicGraph:
    """The plans of at most `max_steps` steps.

    A node is a BDD with exactly one state. The empty BDD is the node to which a winning move leads.
    """

    def __init__(
        self,
        search: BidirectionalSearch,
        max_steps: int,
        action_by_term: Mapping[str, str],
        wants_one_plan: bool = False,
    ) -> None:
        """Search as far as is needed. With `wants_one_plan`, the graph may have just one shortest plan."""
        self._system, self._max_steps, self._wants_one_plan = search.system, max_steps, wants_one_plan
        self._actions = [(action_by_term.get(term, term),) if term else () for term in self._system.choices]
        """What each choice adds to a plan: one action, or nothing for SKIP."""
        self._reached = search.list_useful_layers(max_steps, wants_one_plan)
        """Item n has every state that a plan is in after n steps. The last also stands for later ones."""
        if max_steps != search.find_least_steps(max_steps):  # a longer plan may reach a state late
            self._reached = list(accumulate(self._reached, or_))

    def count_by_cost(self) -> dict[int, int]:
        """Return the number of plans at each cost that has any."""
        system, variables = self._system, self._system.variables
        counts = {0: 1} if system.start_is_won else {}
        ways: _Digits = []
        for steps, states in enumerate(self._list_winning_states(), 1):
            if steps == 1:
                ways = [system.winning_moves & states]
            else:
                transitions = system.transitions & states
                ways = [
                    intersect_and_forget(transitions, variables.rename_to_after(digit), variables.after)
                    for digit in ways
                ]
            for bit in reversed(variables.choice_bits):  # add up the ways of a state's choices
                halves = [split_at_top(digit, bit) for digit in ways]
                ways = self._add([if_set for if_set, _ in halves], [if_clear for _, if_clear in halves])
            if count := sum(
                (digit & system.start).satisfiable() << place for place, digit in enumerate(ways)
            ):
                counts[steps] = count
        return counts

    def list_plans_of_cost_at_least(self, min_cost: int) -> Iterator[Plan]:
        """Yield the plans that cost at least `min_cost`, in order of cost."""
        winning_states: list[Bdd] = []

        @cache
        def list_winning_moves(state: Bdd, steps_left: int) -> list[tuple[int, Bdd]]:
            """Return the moves that win in exactly so many steps, reversed, since they go on a stack."""
            return self._list_moves(state, winning_states[steps_left - 2] if steps_left > 1 else None)[::-1]

        if self._system.start_is_won and min_cost == 0:
            yield Plan(0, ())
        for cost, states in enumerate(self._list_winning_states(), 1):
            winning_states.append(states)
            stack: list[tuple[Bdd, int, tuple[str, ...]]] = [(self._system.start, cost, ())]
            while stack and cost >= min_cost:
                node, steps_left, actions = stack.pop()
                if steps_left:
                    for choice, target in list_winning_moves(node, steps_left):
                        stack.append((target, steps_left - 1, actions + self._actions[choice]))
                else:
                    yield Plan(cost, actions)

    def list_plans_of_max_cost(self) -> Iterator[Plan]:
        """Yield the plans that have exactly `max_steps` steps."""
        return self.list_plans_of_cost_at_least(self._max_steps)

    def check_lower_bound(self) -> None:
        """Raise a UsageError if a user's ``needs/2`` overestimates the distance to a win along some plan.

        clingo would rule such a plan out. The search does not prune with ``needs/2``, and a count replays
        no plans.
        """
        near_win = self._list_states_near_win()
        for steps_left, targets in enumerate(near_win[1 : self._max_steps], 1):
            sources = near_win[min(steps_left + 1, len(near_win) - 1)]
            if self._system.has_overestimate(sources, targets, steps_left):
                raise make_distance_error(steps_left)

    def find_opening(self) -> tuple[str, ...]:
        """Return the actions that all plans begin with."""
        near_win = self._list_states_near_win()
        state, actions = self._system.start, list[str]()
        for steps_left in range(self._max_steps, 0, -1):
            moves = self._list_moves_within(state, steps_left, near_win)
            if len(moves) != 1:
                break
            [(choice, state)] = moves
            actions += self._actions[choice]
        return tuple(actions)

    def extract_moves(self) -> MoveGraph:
        """Return the moves that the plans consist of. This lists their states one by one."""
        near_win, start = self._list_states_near_win(), self._system.start
        # The nodes are numbers, since a BDD cannot be sent to another process.
        node_by_state = {self._system.diagrams.nothing: WIN_NODE}
        start_node = WIN_NODE if self._system.start_is_won else node_by_state.setdefault(start, START_NODE)
        edges, layer, steps_left = list[Edge](), [start], self._max_steps
        while layer and steps_left:
            next_layer = []
            for state in layer:
                for choice, target in self._list_moves_within(state, steps_left, near_win):
                    if target not in node_by_state:
                        node_by_state[target] = len(node_by_state)
                        next_layer.append(target)
                    edges.append((node_by_state[state], self._actions[choice], node_by_state[target]))
            layer, steps_left = next_layer, steps_left - 1
        return make_move_graph(start_node, edges)

    def list_edges_by_step(self, max_edges: int) -> Iterator[list[tuple[int, int, int]]]:
        """Yield the moves in each step of the plans of `max_steps` steps, as `StepGraph` describes."""
        system, variables = self._system, self._system.variables
        winning_states = list(self._list_winning_states())
        winning_states += [system.diagrams.nothing] * (self._max_steps - len(winning_states))
        targets_by_step: list[Bdd | None] = [*winning_states[-2::-1], None]
        moves_by_step, states = [], system.start
        for targets in targets_by_step:
            if targets is None:
                moves_by_step.append(system.winning_moves & states)
            else:
                moves_by_step.append(system.find_moves_between(states, targets))
                states = system.relation.find_successors(states) & targets
        move_bits = len(variables.choice_bits) + len(variables.state_bits)
        if sum(variables.count_members(moves, move_bits) for moves in moves_by_step) > max_edges:
            for moves in moves_by_step:
                yield [(0, choice, 0) for choice, _ in variables.split_by_choice(moves)]
            return
        sources: dict[Bdd, int] = {system.start: 0}
        for targets in targets_by_step:
            nodes: dict[Bdd, int] = {}
            yield [
                (source, choice, nodes.setdefault(target, len(nodes)))
                for state, source in sources.items()
                for choice, target in self._list_moves(state, targets)
            ]
            sources = nodes

    def _list_winning_states(self) -> Iterator[Bdd]:
        """Yield for r = 1, 2, ... the states that can win in exactly r steps, and be reached early enough."""
        states = self._system.goal
        for steps in range(1, self._max_steps + 1 if self._reached else 0):
            states &= self._reached[min(self._max_steps - steps, len(self._reached) - 1)]
            if not states.satisfiable():
                return
            if self._wants_one_plan:
                states = self._system.variables.pick_state(states)
            yield states
            states = self._system.relation.find_predecessors(states)

    def _list_states_near_win(self) -> list[Bdd]:
        """Return for each r the states that can win in at most r steps, and be reached early enough.

        The last item also stands for every larger r.
        """
        near_win = [self._system.diagrams.nothing]
        for states in self._list_winning_states():
            if (union := near_win[-1] | states) == near_win[-1]:
                break  # no further round can find a new state, and a budget may allow very many rounds
            near_win.append(union)
        return near_win

    def _list_moves_within(
        self, state: Bdd, steps_left: int, near_win: Sequence[Bdd]
    ) -> list[tuple[int, Bdd]]:
        """Return the moves out of a state that begin a way to win in at most `steps_left` steps."""
        targets = near_win[min(steps_left, len(near_win)) - 1]
        return self._list_moves(state, None) + self._list_moves(state, targets)

    def _list_moves(self, state: Bdd, targets: Bdd | None) -> list[tuple[int, Bdd]]:
        """Return the choice and the target of each move from a state into `targets`, or to a win if None."""
        system = self._system
        system.diagrams.poll_limits()
        if targets is not None:
            return system.list_moves(state, targets)
        wins = system.variables.split_by_choice(system.winning_moves & state)
        return [(choice, system.diagrams.nothing) for choice, _ in wins]

    def _add(self, first: _Digits, second: _Digits) -> _Digits:
        """Return the sums, by a ripple-carry adder."""
        diagrams = self._system.diagrams
        total, carry = [], diagrams.nothing
        for a, b in zip_longest(first, second, fillvalue=diagrams.nothing):
            diagrams.poll_limits()
            differ = a ^ b
            total.append(differ ^ carry)
            carry = differ.ite(carry, a)
        return [*total, carry] if carry.satisfiable() else total
