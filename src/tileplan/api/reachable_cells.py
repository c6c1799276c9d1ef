"""Find the cells that the hero or a robot can get to, which helps to see why a level has no plan."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from tileplan.errors import NoCircuit
from tileplan.lp.program import make_source_to_solve
from tileplan.model.game import INFINITE_COST, Task
from tileplan.model.replay import make_first_step
from tileplan.model.scene import Appearance, Layer, Point, Scene, Sprite

_MARK = Appearance("within reach", "dot", "+", "green")
_MOST_STATES = 50_000
_MOST_CIRCUIT_STATES = 3000  # the circuit is slow on one state at a time

LocatePlayers = Callable[[Any], Iterable[tuple[str, Point]]]
"""A function that returns the name and the cell of each player in a state."""


class ReachableCells(NamedTuple):
    """The cells that each player can get to. A player is a figure with a goal, like the hero."""

    start: Scene
    cells: dict[str, set[Point]]
    is_complete: bool
    """Whether every state was visited. If not, the players may get to further cells."""

    def make_scenes(self) -> dict[str, Scene]:
        """Return for each player a picture of the start, with a mark on every cell that it can get to."""
        others = [sprite for sprite in self.start.sprites if not sprite.piece]
        floor = Layer(sprite for sprite in others if sprite.appearance.is_ground)
        things = Layer(sprite for sprite in others if not sprite.appearance.is_ground)
        pieces = Layer(self.start.pieces)
        return {
            player: self.start._replace(
                layers=(floor, Layer(Sprite(_MARK, at) for at in sorted(cells)), things, pieces)
            )
            for player, cells in self.cells.items()
        }


def find_reachable_cells(task: Task) -> ReachableCells | None:
    """Return the cells that the players can get to within the task's budget.

    The result is None if the game has no players, or has neither Python rules nor a circuit.
    """
    make_scene, locate_players, _ = task.game.display
    if make_scene is None or locate_players is None:
        return None
    locate = partial(locate_players, task.rules)
    explored = (
        _explore(task, locate, _MOST_STATES) if task.game.has_python_rules else _explore_circuit(task, locate)
    )
    return explored and ReachableCells(make_scene(task.rules, make_first_step(task).state), *explored)


def _explore_circuit(task: Task, locate: LocatePlayers) -> tuple[dict[str, set[Point]], bool] | None:
    """Explore with the circuit, or return None if there is none. `locate` is given each `StepState`."""
    from tileplan.engines.circuit.rules import make_circuit_task, make_step_state

    # The encoding's tuning (its rules for speed) is left out, since it forbids moves that cannot win.
    circuit_task = make_circuit_task(task, make_source_to_solve(task).untuned)
    try:
        return circuit_task and _explore(
            circuit_task, lambda state: locate(make_step_state(state)), _MOST_CIRCUIT_STATES
        )
    except NoCircuit:
        return None


def _explore(task: Task, locate: LocatePlayers, max_states: int) -> tuple[dict[str, set[Point]], bool]:
    """Search the states, and return each player's cells and whether the search was complete.

    States in which a player is on a seldom visited cell are expanded first. So a search that is cut short at
    `max_states` has still covered much of the board.
    """
    rules, tie_breaker = task.rules, count()
    _, start, spent, _ = make_first_step(task)
    visits = Counter(locate(start))
    least_cost = {rules.compute_key(start): spent}
    frontier = [(0, spent, next(tie_breaker), start)]
    while frontier and len(least_cost) <= max_states:
        _, spent, _, state = heappop(frontier)
        if spent > least_cost[rules.compute_key(state)] or rules.is_won(state):
            continue
        for _, successor, action_cost in rules.successors(state):
            cost = 0 if task.budget is None else spent + action_cost
            key = rules.compute_key(successor)
            if cost <= task.max_cost and cost < least_cost.get(key, INFINITE_COST):
                least_cost[key] = cost
                players = list(locate(successor))
                visits.update(players)
                fewest_visits = min((visits[player] for player in players), default=0)
                heappush(frontier, (fewest_visits, cost, next(tie_breaker), successor))
    cells = defaultdict(set)
    for player, point in visits:
        cells[player].add(point)
    return cells, not frontier
