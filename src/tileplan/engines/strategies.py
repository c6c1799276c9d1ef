"""Group the plans of a task into strategies, without listing the plans.

Two plans follow the same strategy if each piece appears on and leaves each cell equally often in both. Those
numbers are a plan's *signature*. A signature is stored as one integer with a bit field for each number, so
that the signature of a plan is the sum of those of its moves.

The work is done on pairs of a state and the signature of the moves that led to it. There are far fewer pairs
than plans, since paths that differ only in the player's walk, or in the order of their moves, meet again.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence, Set
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from tileplan.engines.engine import MoveGraph
from tileplan.errors import NoCircuit
from tileplan.fork_safety import block_forks
from tileplan.model.distances import compute_distances
from tileplan.model.game import IllegalAction, PlacedPiece, Plan, Task, TimedPlan
from tileplan.model.pieces import PieceChanges, describe_differences
from tileplan.model.replay import make_rejection_error
from tileplan.model.source import SKIP

_START = 0
_SHORTEST_INNER_STRETCH = 3
"""A stretch with fewer moves is reported only if it begins or ends the plans."""


class Move(NamedTuple):
    """An edge of a `StrategyGraph`."""

    action: str
    cost: int
    target: int
    changes: PieceChanges
    signature: int


class CheapestPlan(NamedTuple):
    """A strategy's signature, and one of its plans that has the least cost."""

    signature: int
    cost: int
    moves: Sequence[Move]

    def make_plan(self) -> Plan:
        """Return the plan for a validator, which needs to know which of its steps have no action."""
        steps = [step for move in self.moves for step in (move.action, *[SKIP] * (move.cost - 1))]
        plan = TimedPlan(self.cost, tuple(move.action for move in self.moves))
        plan.steps = (*[SKIP] * (self.cost - len(steps)), *steps)
        return plan

    def describe_differences(self, other: "CheapestPlan") -> list[str]:
        """Return phrases for what this plan does to the pieces and the other does not, and the reverse."""
        return describe_differences(*([move.changes for move in plan.moves] for plan in (self, other)))


_Path: TypeAlias = "tuple[Move, _Path] | None"
"""A sequence of moves as a linked list, which begins with the last move."""


class StrategyGraph:
    """The states and moves of all plans up to `max_cost`, with what each move does to the pieces.

    A node is the number of a state. The results do not depend on which engine has found the moves.
    """

    def __init__(
        self,
        task: Task,
        locate_pieces: Callable[[Any], Iterable[PlacedPiece]],
        move_graph: MoveGraph,
        max_cost: int,
        report_if_due: Callable[[], None],
    ) -> None:
        """Play the moves of an engine's graph by the task's rules. `locate_pieces` is given each state."""
        self._max_cost, self._report_if_due = max_cost, report_if_due
        self._field_width = max_cost.bit_length() + 1  # the highest bit stays free for `_is_part_of`
        self._fields: dict[tuple[PlacedPiece, bool], int] = {}
        """The number of the bit field that counts how often a piece appears (True) or leaves (False)."""
        self._moves: list[list[Move]] = []
        """For each node, the moves out of it, sorted by their actions."""
        self._wins: set[int] = set()
        start, self._start_cost = task.rules.advance_to_choice(task.start)
        self._play_moves(task, start, locate_pieces, move_graph)
        self._top_bits = sum(1 << (field + 1) * self._field_width - 1 for field in self._fields.values())
        predecessors = defaultdict(list)
        for node, moves in enumerate(self._moves):
            for move in moves:
                predecessors[move.target].append((node, move.cost))
        self._cost_to_win = compute_distances(self._wins, predecessors.__getitem__)

    @property
    def state_count(self) -> int:
        """The number of states through which some plan passes."""
        return len(self._moves)

    def list_cheapest_plans(self) -> Iterator[CheapestPlan]:
        """Yield a cheapest plan of each strategy, in order of cost.

        This is A* on the pairs of a node and a signature. Its heuristic is the exact cost to win, so the
        cheapest strategies are found without a look at the others. Ties go to the first action by name.
        """
        seen: set[tuple[int, int]] = set()
        found: set[int] = set()
        frontier: dict[int, list[tuple[int, int, _Path]]] = defaultdict(list)
        frontier[self._start_cost + self._cost_to_win[_START]].append((_START, 0, None))
        while frontier:
            estimate = min(frontier)
            stack = frontier[estimate]
            stack.reverse()  # the entries that were added first are to be expanded first
            while stack:
                node, signature, path = stack.pop()
                if (node, signature) in seen:
                    continue
                seen.add((node, signature))
                self._report_if_due()
                if node in self._wins and signature not in found:
                    found.add(signature)
                    yield CheapestPlan(signature, estimate, _unlink(path))
                spent = estimate - self._cost_to_win[node]
                for move in reversed(self._moves[node]):
                    if (
                        next_estimate := spent + move.cost + self._cost_to_win[move.target]
                    ) <= self._max_cost:
                        frontier[next_estimate].append(
                            (move.target, signature + move.signature, (move, path))
                        )
            del frontier[estimate]

    def count_plans(self, wanted: Set[int] | None = None) -> Counter[int]:
        """Return the number of plans with each signature. If only some are `wanted`, the rest may be missing.

        This is dynamic programming. It goes forward one cost at a time, and counts the paths to each pair.
        """
        may_become_wanted = cache(lambda part: wanted is None or self._is_part_of(part, wanted))
        counts = Counter[int]()
        layers: dict[int, dict[int, Counter[int]]] = defaultdict(lambda: defaultdict(Counter))
        layers[self._start_cost][_START][0] = 1
        while layers:
            spent = min(layers)
            for node, paths_by_signature in layers.pop(spent).items():
                self._report_if_due()
                if node in self._wins:
                    counts.update(paths_by_signature)
                for move in self._list_affordable_moves(node, spent):
                    for signature, paths in paths_by_signature.items():
                        if may_become_wanted(signature + move.signature):
                            layers[spent + move.cost][move.target][signature + move.signature] += paths
        return counts

    def find_shared_stretches(self, plan: Sequence[Move]) -> list[range]:
        """Return the positions in `plan` of the longest runs of moves that every plan has, without a break.

        The first range is the opening and the last is the ending, and either may be empty. Each range between
        them does something to a piece, since the same walk could take place anywhere on the board.
        """
        # None stands for the start and for the end of a plan. So `labels[i + 1]` is the label of `plan[i]`.
        labels = [None, *map(_get_label, plan), None]

        def extend_right(first: int, end: int, last_end: int) -> int:
            ends = range(end + 1, last_end + 1)
            return end + bisect_left(ends, True, key=lambda end: self._can_avoid(labels[first:end]))

        def extend_left(first: int, end: int, last_first: int) -> int:
            firsts = range(first - 1, last_first - 1, -1)
            return first - bisect_left(firsts, True, key=lambda first: self._can_avoid(labels[first:end]))

        position = extend_right(0, 1, len(labels) - 1)
        ending = extend_left(len(labels) - 1, len(labels), 1)
        stretches, covered = [range(position - 1)], position
        while position < ending:
            if plan[position - 1].changes and not self._can_avoid(labels[position : position + 1]):
                end = extend_right(position, position + 1, ending)
                first = extend_left(position, end, covered)
                if end - first >= _SHORTEST_INNER_STRETCH:
                    stretches.append(range(first - 1, end - 1))
                    position, covered = end - 1, end
            position += 1
        return [*stretches, range(ending - 1, len(plan))]

    def _can_avoid(self, stretch: Sequence[Hashable]) -> bool:
        """Return whether some plan does not have the labels of a stretch one after another.

        This is a depth-first search that runs the shift-and algorithm for string matching along each path:
        bit i of `matches` says that the path ends in the first i + 1 labels.
        """
        positions: dict[Hashable, int] = defaultdict(int)
        for index, label in enumerate(stretch):
            positions[label] |= 1 << index
        whole_stretch = 1 << len(stretch) - 1

        def advance(matches: int, label: Hashable) -> int:
            return (matches << 1 | 1) & positions.get(label, 0)

        least_spent: dict[tuple[int, int], int] = {}
        stack = [(_START, advance(0, None), self._start_cost)]
        while stack:
            node, matches, spent = stack.pop()
            if matches & whole_stretch or least_spent.get((node, matches), spent + 1) <= spent:
                continue
            least_spent[node, matches] = spent
            if node in self._wins and not advance(matches, None) & whole_stretch:
                return True
            # The move that is nearest to a win goes on top of the stack.
            moves = self._list_affordable_moves(node, spent)
            for move in sorted(moves, key=lambda move: -move.cost - self._cost_to_win[move.target]):
                stack.append((move.target, advance(matches, _get_label(move)), spent + move.cost))
        self._report_if_due()
        return False

    def _list_affordable_moves(self, node: int, spent: int) -> list[Move]:
        """Return the moves out of a node after which a win is still within the maximum cost."""
        cost_left = self._max_cost - spent
        return [move for move in self._moves[node] if move.cost + self._cost_to_win[move.target] <= cost_left]

    def _is_part_of(self, part: int, signatures: Iterable[int]) -> bool:
        """Return whether one of the signatures is at least as large as `part` in every field."""
        # Subtracting a larger field borrows that field's highest bit.
        top_bits = self._top_bits
        return any((signature | top_bits) - part & top_bits == top_bits for signature in signatures)

    def _play_moves(
        self, task: Task, start: Any, locate_pieces: Callable[[Any], Iterable[PlacedPiece]], graph: MoveGraph
    ) -> None:
        """Fill in `_moves` and `_wins`. Nodes of the engine's graph that have the same state become one."""
        node_by_state, pieces = {start: _START}, [frozenset(locate_pieces(start))]
        moves_by_action: list[dict[str, Move]] = [{}]
        describe_changes = cache(self._describe_changes)
        stack, seen = [(graph.start, start)], {(graph.start, _START)}
        while stack:
            engine_node, state = stack.pop()
            node = node_by_state[state]
            self._report_if_due()
            if engine_node in graph.wins:
                self._wins.add(node)
            for action, engine_target in graph.moves.get(engine_node, ()):
                try:
                    successor, cost = task.rules.apply(state, action)
                except IllegalAction as illegal:
                    raise make_rejection_error(str(illegal)) from None
                if (target := node_by_state.setdefault(successor, len(pieces))) == len(pieces):
                    pieces.append(frozenset(locate_pieces(successor)))
                    moves_by_action.append({})
                changes = describe_changes(pieces[node], pieces[target])
                moves_by_action[node][action] = Move(action, cost, target, *changes)
                if (engine_target, target) not in seen:
                    seen.add((engine_target, target))
                    stack.append((engine_target, successor))
        self._moves = [[moves[action] for action in sorted(moves)] for moves in moves_by_action]

    def _describe_changes(
        self, before: frozenset[PlacedPiece], after: frozenset[PlacedPiece]
    ) -> tuple[PieceChanges, int]:
        """Return how a move changes the pieces, and the move's signature."""
        signature = 0
        for piece in before ^ after:
            field = self._fields.setdefault((piece, piece in after), len(self._fields))
            signature += 1 << field * self._field_width
        return PieceChanges(before - after, after - before), signature


def build_strategy_graph(
    task: Task, move_graph: MoveGraph, max_cost: int, report_if_due: Callable[[], None]
) -> StrategyGraph:
    """Return the graph for an engine's moves. They are played by Python rules, a circuit or else clingo."""

    def build(played_task: Task, describe_state: Callable[[Any], Any]) -> StrategyGraph:
        def locate_pieces(state: Any) -> Iterable[PlacedPiece]:
            locate = task.game.locate_pieces
            return locate(task.rules, describe_state(state)) if locate else ()

        return StrategyGraph(played_task, locate_pieces, move_graph, max_cost, report_if_due)

    if task.game.has_python_rules:
        return build(task, lambda state: state)
    with block_forks("the circuit engine"):
        from tileplan.engines.circuit.rules import list_fluents, make_circuit_task
        from tileplan.lp.program import make_source_to_solve
        from tileplan.lp.rules import AspRules

    with suppress(NoCircuit):
        if circuit_task := make_circuit_task(task, make_source_to_solve(task).untuned):
            return build(circuit_task, list_fluents)
    assert isinstance(task.rules, AspRules)
    return build(task, task.rules.compute_step_state)


def _get_label(move: Move) -> Hashable:
    """Return what two moves must have in common to count as the same move in a stretch."""
    return move.action, move.signature


def _unlink(path: _Path) -> list[Move]:
    moves = []
    while path:
        move, path = path
        moves.append(move)
    return moves[::-1]
