"""Find the stretches that all plans share. A stretch is a run of consecutive moves.

Two moves count as the same if they have the same action, and do the same to the pieces.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Sequence

from tileplan.engines.strategies.graph import START, Move, StrategyGraph

_SHORTEST_INNER_STRETCH = 3
"""A stretch with fewer moves is reported only if it begins or ends the plans."""


def find_shared_stretches(graph: StrategyGraph, plan: Sequence[Move]) -> list[range]:
    """Return the positions in `plan` of the longest runs of moves that every plan has, without a break.

    The first range is the opening and the last is the ending, and either may be empty. A stretch between them
    must include a move that changes a piece, since the same walk could take place anywhere on the board.
    """
    # None stands for the start and for the end of a plan. So `labels[i + 1]` is the label of `plan[i]`.
    labels = [None, *map(_get_label, plan), None]

    # A plan that avoids a stretch also avoids every longer one around it, so these functions can bisect.
    def extend_right(first: int, end: int, max_end: int) -> int:
        """Return the greatest end to which the shared stretch ``labels[first:end]`` can grow."""
        ends = range(end + 1, max_end + 1)
        return end + bisect_left(ends, True, key=lambda new_end: _can_avoid(graph, labels[first:new_end]))

    def extend_left(first: int, end: int, min_first: int) -> int:
        """Return the least first index to which that stretch can grow."""
        firsts = range(first - 1, min_first - 1, -1)
        return first - bisect_left(
            firsts, True, key=lambda new_first: _can_avoid(graph, labels[new_first:end])
        )

    position = extend_right(0, 1, len(labels) - 1)
    ending = extend_left(len(labels) - 1, len(labels), 1)
    stretches, previous_end = [range(position - 1)], position
    while position < ending:
        if plan[position - 1].changes and not _can_avoid(graph, labels[position : position + 1]):
            end = extend_right(position, position + 1, ending)
            first = extend_left(position, end, previous_end)
            if end - first >= _SHORTEST_INNER_STRETCH:
                stretches.append(range(first - 1, end - 1))
                position, previous_end = end - 1, end
        position += 1
    return [*stretches, range(ending - 1, len(plan))]


def _can_avoid(graph: StrategyGraph, stretch: Sequence[Hashable]) -> bool:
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
    stack = [(START, advance(0, None), graph.start_cost)]
    while stack:
        node, matches, spent = stack.pop()
        if matches & whole_stretch or least_spent.get((node, matches), spent + 1) <= spent:
            continue
        least_spent[node, matches] = spent
        if node in graph.wins and not advance(matches, None) & whole_stretch:
            return True
        # The move that is nearest to a win goes on top of the stack.
        moves = graph.list_affordable_moves(node, spent)
        for move in sorted(moves, key=lambda move: -move.cost - graph.cost_to_win[move.target]):
            stack.append((move.target, advance(matches, _get_label(move)), spent + move.cost))
    graph.report_if_due()
    return False


def _get_label(move: Move) -> Hashable:
    return move.action, move.changes
