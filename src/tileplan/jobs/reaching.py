"""Where the player can get to, in a level that has no plan."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from tileplan.errors import NoCircuit
from tileplan.lp.program import actions_by_term, source_of
from tileplan.model.game import NEVER, Task
from tileplan.model.replay import first_step
from tileplan.model.scene import Look, Point, Scene, Sprite

_MARK = Look("within reach", "dot", "+", "green")
_MOST_STATES, _MOST_STATES_OF_A_CIRCUIT = 50_000, 3000

Players = Callable[[Any], Iterable[tuple[str, Point]]]


class Reach(NamedTuple):
    level: Scene
    cells: dict[str, set[Point]]
    """For each player."""
    is_whole: bool
    """Whether every state was seen, so that no other cell can be reached."""

    @property
    def scenes(self) -> dict[str, Scene]:
        """For each player, the level with marks."""
        return {player: _marked(self.level, points) for player, points in self.cells.items()}


def reach(task: Task) -> Reach | None:
    """Within the task's budget. None for a game with no player, or whose rules only a solver can play."""
    if (players := task.game.players) is None or task.game.scene is None:
        return None
    if task.game.source is None:
        cells, is_whole = _explore(task, lambda state: players(task.rules, state), _MOST_STATES)
    elif explored := _explore_on_circuit(task, lambda fluents: players(task.rules, fluents)):
        cells, is_whole = explored
    else:
        return None
    return Reach(task.game.scene(task.rules, first_step(task).state), cells, is_whole)


def _explore_on_circuit(task: Task, players: Players) -> tuple[dict[str, set[Point]], bool] | None:
    """Explore with the circuit, or return None if there is none. `players` gets the terms in ``holds/2``."""
    from tileplan.engines.circuit.grounding import GroundStep, family_of
    from tileplan.engines.circuit.rules import CircuitRules
    from tileplan.lp.skeleton import HOLDS

    source = source_of(task).untuned  # tuning would cut off the moves that lead nowhere
    family = family_of(HOLDS)

    def players_in(state: Any) -> Iterable[tuple[str, Point]]:
        return players([key.removeprefix(family) for key in state.fluents if key.startswith(family)])

    try:
        rules = CircuitRules(GroundStep(source), actions_by_term(task))
        walked = task._replace(rules=rules, start=rules.after(source.history))
        return _explore(walked, players_in, _MOST_STATES_OF_A_CIRCUIT)
    except NoCircuit:
        return None


def _explore(task: Task, players: Players, most_states: int) -> tuple[dict[str, set[Point]], bool]:
    """Places that are seldom seen go first, so that a search that is cut short has still been far."""
    rules, order, visits = task.rules, count(), Counter[tuple[str, Point]]()
    _, start, spent = first_step(task)
    visits.update(players(start))
    cheapest, waiting = {rules.key(start): spent}, [(0, spent, next(order), start)]
    while waiting and len(cheapest) <= most_states:
        _, spent, _, state = heappop(waiting)
        if spent > cheapest[rules.key(state)] or rules.won(state):
            continue
        for _, after, price in rules.moves(state):
            cost = 0 if task.budget is None else spent + price
            if cost <= task.ceiling and cost < cheapest.get(key := rules.key(after), NEVER):
                cheapest[key] = cost
                visits.update(places := list(players(after)))
                heappush(waiting, (min(map(visits.__getitem__, places), default=0), cost, next(order), after))
    cells = defaultdict(set)
    for player, point in visits:
        cells[player].add(point)
    return cells, not waiting


def _marked(scene: Scene, points: set[Point]) -> Scene:
    ground = [sprite for sprite in scene.sprites if sprite.look.ground]
    things = [sprite for sprite in scene.sprites if not sprite.look.ground]
    return scene._replace(sprites=(*ground, *(Sprite(_MARK, at) for at in sorted(points)), *things))
