"""The lower bound for Helltaker, which is the least cost of a win in a relaxed level.

The relaxed level does not track the blocks and the mobs. The hero walks through them, except for blocks that
can never move. He may also spend a move on kicking any adjacent cell where a block or a mob could ever be.
Spikes, traps, keys and locks keep their effects. Every real plan is therefore also a relaxed plan of the same
cost, so the bound never overestimates. For the start state, `arrival_costs` may give a higher bound.

Simply removing the blocks and mobs would not be a relaxation, since the hero may need something to kick while
he waits for a trap.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache

from tileplan.games.helltaker.rules import HelltakerRules, HelltakerState, list_cells
from tileplan.games.memo import cached_property
from tileplan.model.distances import compute_distances
from tileplan.model.game import INFINITE_COST

RelaxedState = tuple[int, bool, bool]
"""A state of the relaxed level is ``(hero, has_key, flipped)``."""
CellAndKey = tuple[int, bool]
"""The hero's cell, and whether he has a key."""


class HelltakerRelaxation:
    """The relaxed level for one start state, with its costs from the start and to a win."""

    def __init__(self, rules: HelltakerRules, start: HelltakerState) -> None:
        self._rules = rules
        self._offsets = tuple(rules.offsets.values())
        self._hero, blocks, mobs, locks, self._starts_with_key, _ = start
        self._blocks, self._mobs, self._locks = (
            frozenset(list_cells(bit_set)) for bit_set in (blocks, mobs, locks)
        )
        # These are the cells on which the hero, a block and a mob may ever stand.
        self._hero_cells = {self._hero}
        self._block_cells = set(self._blocks)
        self._mob_cells = set(self._mobs)
        self._find_reachable_cells()

    def _find_reachable_cells(self) -> None:
        """Grow the sets of cells for the hero, the blocks and the mobs until no move adds to them.

        This is a fixpoint computation with a worklist. A cell is *closed* while it has a block that no kick
        is known to move, or a lock for which no key has been reached.
        """
        floor = self._rules.floor
        has_key = self._starts_with_key
        closed = set(self._blocks if has_key else self._blocks | self._locks)
        slides: set[tuple[int, int]] = set()  # (cell, offset) for each known slide of a block
        worklist = [self._hero]
        while worklist:
            changed = worklist.pop()
            if not has_key and changed in self._rules.keys and changed in self._hero_cells:
                has_key = True
                closed -= self._locks
                worklist += self._locks
            for offset in self._offsets:
                # The changed cell matters to a move as the hero's cell, the one ahead or the one beyond.
                for hero in (changed, changed - offset, changed - 2 * offset):
                    ahead, beyond = hero + offset, hero + 2 * offset
                    if hero not in self._hero_cells or hero in self._rules.goals or ahead not in floor:
                        continue
                    if beyond in floor and beyond not in closed:
                        if ahead in self._block_cells and (ahead, offset) not in slides:
                            slides.add((ahead, offset))
                            self._block_cells.add(beyond)
                            closed.discard(ahead)
                            worklist += (ahead, beyond)
                        if ahead in self._mob_cells and beyond not in self._mob_cells:
                            self._mob_cells.add(beyond)
                            worklist.append(beyond)
                    if ahead not in closed and ahead not in self._hero_cells:
                        self._hero_cells.add(ahead)
                        worklist.append(ahead)

    def _list_outcomes(self, cell: int, has_key: bool) -> Iterator[CellAndKey]:
        """Yield each cell on which a step or a kick may leave the hero, and whether he then has a key."""
        if cell in self._rules.goals:
            return
        for offset in self._offsets:
            ahead = cell + offset
            is_locked = ahead in self._locks and not has_key
            if ahead in self._hero_cells and not is_locked:
                yield ahead, has_key or ahead in self._rules.keys
            if is_locked or ahead in self._block_cells or ahead in self._mob_cells:
                yield cell, has_key

    @cached_property
    def costs_to_win(self) -> dict[RelaxedState, int]:
        """The least cost of a win from each relaxed state. States from which there is no win are left out."""
        rules = self._rules
        key_values = (False, True) if rules.keys or self._starts_with_key else (False,)
        # Each pair is the value of `flipped` before a move and after it.
        flips = ((False, True), (True, False)) if rules.all_traps else ((False, False),)
        predecessors: dict[RelaxedState, list[tuple[RelaxedState, int]]] = defaultdict(list)
        for cell in self._hero_cells:
            for had_key in key_values:
                for target, has_key in self._list_outcomes(cell, had_key):
                    for was_flipped, flipped in flips:
                        cost = (
                            2 if target in rules.harmful_cells[flipped] and target not in rules.goals else 1
                        )
                        predecessors[target, has_key, flipped].append(((cell, had_key, was_flipped), cost))
        wins = [
            (cell, has_key, flipped) for cell in rules.goals for has_key in key_values for flipped, _ in flips
        ]
        return compute_distances(wins, predecessors.__getitem__)

    @cached_property
    def arrival_costs(self) -> dict[CellAndKey, int]:
        """A lower bound on the cost of reaching each cell, without a key and with one.

        Unlike `costs_to_win`, this ignores the traps, and it counts one kick for entering a cell that has a
        block or a mob at the start. The extra cost of spikes on the cell to be reached is not included.
        """
        start = self._hero, self._starts_with_key
        # A mob on a trap dies by itself, so it needs no kick.
        needs_kick = self._blocks | (self._mobs - self._rules.all_traps)

        def compute_costs(cleared_before_key: frozenset[int]) -> dict[CellAndKey, int]:
            """Return the costs if the given cells need no kick once the hero has the key."""

            def list_edges(source: CellAndKey) -> Iterator[tuple[CellAndKey, int]]:
                cell, had_key = source
                # The extra cost of spikes is counted when the hero leaves them.
                step_cost = 2 if cell in self._rules.spikes and source != start else 1
                for outcome in self._list_outcomes(cell, had_key):
                    target, _ = outcome
                    must_kick = target in needs_kick and not (had_key and target in cleared_before_key)
                    yield outcome, step_cost + 1 if must_kick else step_cost

            return compute_distances([start], list_edges)

        # One kick clears a cell both for the way to the key and for the way back. So once the hero has the
        # key, no kick is counted on a cell that he could have reached without it.
        reachable_without_key = frozenset(cell for cell, has_key in compute_costs(frozenset()) if not has_key)
        return compute_costs(reachable_without_key)


@lru_cache(maxsize=1)
def get_relaxation(rules: HelltakerRules, start: HelltakerState) -> HelltakerRelaxation:
    """Return the relaxed level. The last one is cached, because both the bound and the ASP facts need it."""
    return HelltakerRelaxation(rules, start)


def make_lower_bound(rules: HelltakerRules, start: HelltakerState) -> Callable[[HelltakerState], int]:
    """Return a function that gives the lower bound of each state that is reachable from `start`."""
    relaxation = get_relaxation(rules, start)
    get_cost_to_win = relaxation.costs_to_win.get
    # Unlike `costs_to_win`, this bound counts kicks, but it holds only for the start.
    start_bound = min(
        (cost for (cell, _), cost in relaxation.arrival_costs.items() if cell in rules.goals),
        default=INFINITE_COST,
    )

    def compute_bound(state: HelltakerState) -> int:
        hero, _, _, _, has_key, flipped = state
        cost = get_cost_to_win((hero, has_key, flipped), INFINITE_COST)
        return max(cost, start_bound) if state is start else cost

    return compute_bound
