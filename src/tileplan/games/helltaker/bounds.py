"""What relaxed versions of a Helltaker level prove about the real one."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache

from tileplan.games.distances import distances
from tileplan.games.helltaker.rules import Helltaker, State, cells_of
from tileplan.games.memo import cached
from tileplan.model.game import INFINITE_COST

Spot = tuple[int, bool, bool]
"""The hero's cell, whether he has a key, and whether the traps have flipped."""


class Relaxation:
    """The level played as if whatever can ever be kicked away were out of the way, yet there to kick."""

    def __init__(self, rules: Helltaker, start: State) -> None:
        self._rules, self._start = rules, start
        self._steps = tuple(rules.offsets.values())
        self._blocks, self._mobs, self._locks = (frozenset(cells_of(cells)) for cells in start[1:4])
        # Where the hero may ever stand, and each cell and step by which a block may ever slide.
        self._walkable = {start[0]}
        self._slides: set[tuple[int, int]] = set()
        self._block_cells, self._mob_cells = set(self._blocks), set(self._mobs)
        self._closed = set(self._blocks if start[4] else self._blocks | self._locks)
        self._spread()

    def _spread(self) -> None:
        """Grow the sets above until nothing more is possible."""
        floor, closed = self._rules.floor, self._closed
        changed = [self._start[0]]
        locked = not self._start[4]
        while changed:
            centre = changed.pop()
            if locked and centre in self._rules.keys and centre in self._walkable:
                locked = False
                closed -= self._locks
                changed += self._locks
            for step in self._steps:
                for hero in (centre, centre - step, centre - 2 * step):
                    ahead, beyond = hero + step, hero + 2 * step
                    if hero not in self._walkable or hero in self._rules.goals or ahead not in floor:
                        continue
                    if beyond in floor and beyond not in closed:
                        if ahead in self._block_cells and (ahead, step) not in self._slides:
                            self._slides.add((ahead, step))
                            self._block_cells.add(beyond)
                            closed.discard(ahead)
                            changed += (ahead, beyond)
                        if ahead in self._mob_cells and beyond not in self._mob_cells:
                            self._mob_cells.add(beyond)
                            changed.append(beyond)
                    if ahead not in closed and ahead not in self._walkable:
                        self._walkable.add(ahead)
                        changed.append(ahead)

    def _presses(self, cell: int, has_key: bool) -> Iterator[tuple[int, bool]]:
        """Where a press may leave the hero, and whether he then has a key."""
        if cell in self._rules.goals:
            return
        for ahead in (cell + step for step in self._steps):
            locked = ahead in self._locks and not has_key
            if ahead in self._walkable and not locked:
                yield ahead, has_key or ahead in self._rules.keys
            if locked or ahead in self._block_cells or ahead in self._mob_cells:
                yield cell, has_key

    @cached
    def to_win(self) -> dict[Spot, int]:
        """The least that a win can cost from each spot. Spots with no win are left out."""
        rules = self._rules
        key_states = (False, True) if rules.keys or self._start[4] else (False,)
        flips = ((False, True), (True, False)) if any(rules.traps) else ((False, False),)
        sources: dict[Spot, list[tuple[Spot, int]]] = defaultdict(list)
        for cell in self._walkable:
            for had_key in key_states:
                for target, has_key in self._presses(cell, had_key):
                    for before, after in flips:
                        cost = 2 if target in rules.sharp[after] and target not in rules.goals else 1
                        sources[target, has_key, after].append(((cell, had_key, before), cost))
        wins = [(cell, key, flip) for cell in rules.goals for key in key_states for flip, _ in flips]
        return distances(wins, sources.__getitem__)

    @cached
    def arrivals(self) -> dict[tuple[int, bool], int]:
        """The least budget spent when the hero steps onto each cell, without a key and with one."""
        rules, hero, had_key = self._rules, self._start[0], self._start[4]
        # A mob on a trap dies by itself. Any other thing in the way takes a kick.
        to_kick = self._blocks | (self._mobs - rules.traps[0] - rules.traps[1])

        def reach(counted_before: frozenset[int]) -> dict[tuple[int, bool], int]:
            def steps(spot: tuple[int, bool]) -> Iterator[tuple[tuple[int, bool], int]]:
                cell, has_key = spot
                hurt = cell in rules.spikes and spot != (hero, had_key)
                for onward in self._presses(cell, has_key):
                    kick = onward[0] in to_kick and not (has_key and onward[0] in counted_before)
                    yield onward, 1 + hurt + kick

            return distances([(hero, had_key)], steps)

        # One kick clears a cell for the way to the key and for the way back.
        return reach(frozenset(cell for cell, has_key in reach(frozenset()) if not has_key))


# The bound and the facts of one run ask for the same.
relaxation_of = lru_cache(maxsize=1)(Relaxation)


def make_lower_bound(rules: Helltaker, start: State) -> Callable[[State], int]:
    relaxation = relaxation_of(rules, start)
    to_win = relaxation.to_win.get
    first = min(
        (t for (cell, _), t in relaxation.arrivals.items() if cell in rules.goals), default=INFINITE_COST
    )

    def bound(state: State) -> int:
        needed = to_win((state[0], state[4], state[5]), INFINITE_COST)
        return max(needed, first) if state is start else needed

    return bound
