"""Build the graph of the states that plans pass through, with what each move does to the pieces."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sized
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from tileplan.engines.engine import Engine, MoveGraph
from tileplan.errors import NoCircuit
from tileplan.fork_safety import block_forks
from tileplan.model.distances import compute_distances
from tileplan.model.game import IllegalAction, PlacedPiece, Task
from tileplan.model.pieces import PieceChanges
from tileplan.model.replay import make_rejection_error

START = 0
"""The node of the state in which the first action is played."""


class Move(NamedTuple):
    """An edge of a `StrategyGraph`."""

    action: str
    cost: int
    target: int
    changes: PieceChanges
    signature: int = 0


class StrategyGraph:
    """The states and moves of all plans up to `max_cost`.

    A node is the number of a state. The graph is the same whichever engine has found its moves.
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
        self.max_cost, self.report_if_due = max_cost, report_if_due
        start, self.start_cost = task.rules.advance_to_choice(task.start)
        self.moves: list[list[Move]] = []
        """For each node, the moves out of it, sorted by their actions."""
        self.wins: set[int] = set()
        self._play_moves(task, start, locate_pieces, move_graph)
        # Plans enter the start from outside. That counts as one way in, so a move back to it is a second.
        predecessors = defaultdict(list, {START: [(START, 0)]})
        for node, moves in enumerate(self.moves):
            for move in moves:
                predecessors[move.target].append((node, move.cost))
        self.cost_to_win = compute_distances(self.wins, predecessors.__getitem__)
        """For each node, the least cost of a win from there."""
        # An opening that leaves no choice adds the same to all signatures, so its moves need no fields.
        opening = self._find_forced_opening(predecessors)
        later_nodes = (node for node in range(len(self.moves)) if node not in opening)
        self._top_bits = self._assign_signatures(later_nodes)

    def list_affordable_moves(self, node: int, spent: int) -> list[Move]:
        """Return the moves out of a node after which a win is still within the maximum cost."""
        cost_left = self.max_cost - spent
        return [move for move in self.moves[node] if move.cost + self.cost_to_win[move.target] <= cost_left]

    def is_part_of(self, part: int, signatures: Iterable[int]) -> bool:
        """Return whether further moves could turn the signature `part` into one of the `signatures`.

        That needs each of its counts to be at most the same count in that signature.
        """
        # Subtracting a larger field would borrow that field's top bit.
        top_bits = self._top_bits
        return any(((signature | top_bits) - part) & top_bits == top_bits for signature in signatures)

    def _play_moves(
        self, task: Task, start: Any, locate_pieces: Callable[[Any], Iterable[PlacedPiece]], graph: MoveGraph
    ) -> None:
        """Fill in `moves` and `wins`. Nodes of the engine's graph that have the same state become one."""
        node_by_state, pieces = {start: START}, [frozenset(locate_pieces(start))]
        moves_by_action: list[dict[str, Move]] = [{}]
        compare = cache(lambda before, after: PieceChanges(before - after, after - before))
        stack, seen = [(graph.start, start)], {(graph.start, START)}
        while stack:
            engine_node, state = stack.pop()
            node = node_by_state[state]
            self.report_if_due()
            if engine_node in graph.wins:
                self.wins.add(node)
            for action, engine_target in graph.moves.get(engine_node, ()):
                try:
                    successor, cost = task.rules.apply(state, action)
                except IllegalAction as illegal:
                    raise make_rejection_error(str(illegal)) from None
                if (target := node_by_state.setdefault(successor, len(pieces))) == len(pieces):
                    pieces.append(frozenset(locate_pieces(successor)))
                    moves_by_action.append({})
                changes = compare(pieces[node], pieces[target])
                moves_by_action[node][action] = Move(action, cost, target, changes)
                if (engine_target, target) not in seen:
                    seen.add((engine_target, target))
                    stack.append((engine_target, successor))
        self.moves = [[moves[action] for action in sorted(moves)] for moves in moves_by_action]

    def _find_forced_opening(self, predecessors: Mapping[int, Sized]) -> set[int]:
        """Return the nodes from the start on, for as long as each has one way in and one move out."""
        opening, node = set(), START
        while len(self.moves[node]) == len(predecessors[node]) == 1 and node not in self.wins:
            opening.add(node)
            node = self.moves[node][0].target
        return opening

    def _assign_signatures(self, nodes: Iterable[int]) -> int:
        """Give a signature to each move out of the nodes. Return a mask with the top bit of every field."""
        width = self.max_cost.bit_length() + 1  # no count exceeds the cost, so the top bit stays free
        fields: dict[tuple[PlacedPiece, str], int] = {}

        @cache
        def compute_signature(changes: PieceChanges) -> int:
            events = [(piece, "leaves") for piece in changes.leaving]
            events += [(piece, "appears") for piece in changes.appearing]
            return sum(1 << width * fields.setdefault(event, len(fields)) for event in events)

        for node in nodes:
            self.moves[node] = [
                move._replace(signature=compute_signature(move.changes)) for move in self.moves[node]
            ]
        return sum(1 << (width * field + width - 1) for field in fields.values())


def build_strategy_graph(engine: Engine, move_graph: MoveGraph, max_cost: int) -> StrategyGraph:
    """Return the graph for an engine's moves. They are played by Python rules, a circuit or else clingo."""
    task = engine.task

    def build(played_task: Task, describe_state: Callable[[Any], Any]) -> StrategyGraph:
        def locate_pieces(state: Any) -> Iterable[PlacedPiece]:
            locate = task.game.locate_pieces
            return locate(task.rules, describe_state(state)) if locate else ()

        return StrategyGraph(played_task, locate_pieces, move_graph, max_cost, engine.report_if_due)

    if task.game.has_python_rules:
        return build(task, lambda state: state)
    with block_forks("the circuit engine"):
        from tileplan.engines.circuit.rules import make_circuit_task, make_step_state
        from tileplan.lp.program import make_source_to_solve
        from tileplan.lp.rules import AspRules

    with suppress(NoCircuit):
        if circuit_task := make_circuit_task(task, make_source_to_solve(task).untuned):
            return build(circuit_task, make_step_state)
    assert isinstance(task.rules, AspRules)
    return build(task, task.rules.compute_step_state)
