"""The rules of Helltaker, and the words for its moves.

A cell is a number, as `HelltakerBoard` explains. A state stores a set of cells as a *bit set*, which is an
integer whose bit n is 1 if cell n is in the set.
"""

from collections.abc import Iterator
from typing import NamedTuple

from tileplan.games.memo import PickledWithoutCache, cached_property
from tileplan.model.game import DIRECTIONS, OFFSETS, MoveSummary, Rules, make_participle_phrase

HelltakerState = tuple[int, int, int, int, bool, bool]
"""A state is ``(hero, blocks, mobs, locks, has_key, flipped)``.

``hero`` is a cell, and the next three are bit sets. ``flipped`` is true after an odd number of flips.
"""

_SHORT_EVENTS = {
    "kicks the block, which is stuck": "kicking the stuck block",
    "kicks the lock, which needs a key": "kicking the lock",
}
"""The shorter wordings that `summarize_move` uses for some results of `_list_events`."""


def make_bit_set(cells: frozenset[int]) -> int:
    """Return the bit set of some cells."""
    return sum(1 << cell for cell in cells)


def list_cells(bit_set: int) -> list[int]:
    """Return the cells of a bit set, in ascending order."""
    return [cell for cell, bit in enumerate(reversed(f"{bit_set:b}")) if bit == "1"]


class HelltakerBoard(NamedTuple):
    """The parts of a level that never change.

    The cell at x, y has the number ``y * (width + 1) + x``. The spare column keeps a step off the end of one
    row from landing in the next row.
    """

    width: int
    height: int
    floor: frozenset[int]
    """The cells with no wall and no demoness."""
    demonesses: frozenset[int]
    keys: frozenset[int]
    spikes: frozenset[int]
    traps: tuple[frozenset[int], frozenset[int]]
    """The traps that start raised, and those that start lowered. So ``traps[flipped]`` are raised now."""


class HelltakerRules(HelltakerBoard, PickledWithoutCache, Rules[HelltakerState]):
    """The rules of Helltaker on one board. An action is one of the four directions."""

    actions = tuple(DIRECTIONS)

    @cached_property
    def offsets(self) -> dict[str, int]:
        """The number that a step in each direction adds to a cell."""
        return {direction: dy * (self.width + 1) + dx for direction, (dx, dy) in OFFSETS.items()}

    @cached_property
    def goals(self) -> frozenset[int]:
        """The floor cells next to a demoness."""
        return self.floor & {cell + offset for cell in self.demonesses for offset in self.offsets.values()}

    @cached_property
    def all_traps(self) -> frozenset[int]:
        """The cells with a trap, whether raised or lowered."""
        raised, lowered = self.traps
        return raised | lowered

    @cached_property
    def harmful_cells(self) -> tuple[frozenset[int], ...]:
        """The cells with spikes or a raised trap, indexed by a state's ``flipped``."""
        return tuple(self.spikes | raised for raised in self.traps)

    @cached_property
    def _mob_safe_cells(self) -> tuple[int, ...]:
        """The bit set of the cells on which a mob survives, indexed by a state's ``flipped``."""
        return tuple(~make_bit_set(cells) for cells in self.harmful_cells)

    def get_point(self, cell: int) -> tuple[int, int]:
        """Return the x and y of a cell."""
        y, x = divmod(cell, self.width + 1)
        return x, y

    def list_points(self) -> list[tuple[int, int]]:
        """Return the x and y of every cell of the grid, including the walls."""
        return [(x, y) for y in range(self.height) for x in range(self.width)]

    @cached_property
    def walls(self) -> frozenset[int]:
        """The cells of the grid that are neither floor nor a demoness."""
        cells = frozenset(y * (self.width + 1) + x for x, y in self.list_points())
        return cells - self.floor - self.demonesses

    def is_won(self, state: HelltakerState) -> bool:
        hero, _, _, _, _, _ = state
        return hero in self.goals

    def successors(self, state: HelltakerState) -> Iterator[tuple[str, HelltakerState, int]]:
        floor = self.floor
        _, _, _, _, _, was_flipped = state
        # Without traps a flip changes nothing, and ignoring it halves the number of states.
        flipped = not was_flipped if self.all_traps else False
        harmful, safe = self.harmful_cells[flipped], self._mob_safe_cells[flipped]
        for direction, offset in self.offsets.items():
            hero, blocks, mobs, locks, has_key, _ = state
            ahead = hero + offset
            if ahead not in floor:
                continue
            ahead_bit = 1 << ahead
            if (blocks | mobs) & ahead_bit:
                beyond_bit = 1 << (ahead + offset) if ahead + offset in floor else 0
                # The landing bit is 0 if the block or mob cannot slide. A mob then dies, and a block stays.
                landing_bit = beyond_bit & ~(blocks | mobs | locks)
                if mobs & ahead_bit:
                    mobs ^= ahead_bit | landing_bit
                elif landing_bit:
                    blocks ^= ahead_bit | landing_bit
            elif has_key or not locks & ahead_bit:
                hero = ahead
                locks &= ~ahead_bit
                has_key = has_key or hero in self.keys
            cost = 2 if hero in harmful and hero not in self.goals else 1
            yield direction, (hero, blocks, mobs & safe, locks, has_key, flipped), cost

    def explain_illegal(self, state: HelltakerState, action: str) -> str:
        return f"the hero cannot go {DIRECTIONS[action]}: there is a wall"

    def describe_move(self, state: HelltakerState, action: str, after: HelltakerState) -> str:
        return ", ".join(self._list_events(state, action, after))

    def summarize_move(self, state: HelltakerState, action: str, after: HelltakerState) -> MoveSummary:
        events = [
            _SHORT_EVENTS.get(event) or make_participle_phrase(event)
            for event in self._list_events(state, action, after)
            if not event.startswith("steps")
        ]
        return MoveSummary(DIRECTIONS[action], events)

    def split_cost(
        self, state: HelltakerState, action: str, after: HelltakerState, cost: int
    ) -> dict[str, int]:
        hero, _, _, _, _, _ = state
        hero_after, _, _, _, _, flipped = after
        kicks, damage = int(hero_after == hero), int(cost > 1 and hero_after in self.harmful_cells[flipped])
        parts = {"walking": 1 - kicks, "kicks": kicks, "damage": damage}
        # Only a user's rules can make a move cost more than that.
        return parts | {"other": cost - 1 - damage} if cost > 1 + damage else parts

    def _list_events(self, state: HelltakerState, action: str, after: HelltakerState) -> list[str]:
        """Return a few words for each thing that happens in a move, beginning with what the hero does."""
        hero, blocks, mobs, locks, had_key, _ = state
        hero_after, blocks_after, mobs_after, _, has_key, flipped = after
        ahead = hero + self.offsets[action]
        # The events call a raised trap "spikes" too. A mob that the kick itself kills is subtracted below.
        killed_by_spikes = mobs.bit_count() - mobs_after.bit_count()
        if blocks >> ahead & 1:
            events = ["kicks the block" if blocks_after != blocks else "kicks the block, which is stuck"]
        elif mobs >> ahead & 1:
            beyond = ahead + self.offsets[action]
            if beyond not in self.floor or (blocks | mobs | locks) >> beyond & 1:
                events = ["kicks the mob to pieces"]
                killed_by_spikes -= 1
            else:
                events = ["kicks the mob"]
        elif locks >> ahead & 1:
            events = ["opens the lock" if had_key else "kicks the lock, which needs a key"]
        else:
            events = [f"steps {DIRECTIONS[action]}"]
        if has_key and not had_key:
            events.append("takes the key")
        if killed_by_spikes == 1:
            events.append("spikes kill a mob")
        elif killed_by_spikes:
            events.append(f"spikes kill {killed_by_spikes} mobs")
        if self.is_won(after):
            events.append("reaches the demoness")
        elif hero_after in self.harmful_cells[flipped]:
            events.append("hurt by spikes")
        return events
