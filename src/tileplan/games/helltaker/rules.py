"""The rules of Helltaker."""

from collections.abc import Iterator
from typing import NamedTuple

from tileplan.games.memo import Cached, cached
from tileplan.games.wording import in_passing
from tileplan.model.game import DIRECTIONS, OFFSETS, MoveSummary, Piece, Rules

State = tuple[int, int, int, int, bool, bool]
"""The hero's cell; blocks, mobs and locks as bit sets of cells; has he a key; have the traps flipped."""

_SHORTER = {
    "kicks the block, which is stuck": "kicking the stuck block",
    "kicks the lock, which needs a key": "kicking the lock",
}


def bits(cells: frozenset[int]) -> int:
    return sum(1 << cell for cell in cells)


def cells_of(bit_set: int) -> list[int]:
    return [cell for cell, bit in enumerate(reversed(f"{bit_set:b}")) if bit == "1"]


class Board(NamedTuple):
    """A level's fixed parts. The cell at x, y is ``y * (width + 1) + x``: no step wraps around a row."""

    width: int
    height: int
    floor: frozenset[int]
    """Cells with no wall and no demoness."""
    demonesses: frozenset[int]
    keys: frozenset[int]
    spikes: frozenset[int]
    traps: tuple[frozenset[int], frozenset[int]]
    """Those that are raised at the start, and those that are raised after one flip."""


class Helltaker(Board, Cached, Rules[State]):
    """The rules on one board."""

    actions = tuple(DIRECTIONS)

    @cached
    def offsets(self) -> dict[str, int]:
        return {press: dy * (self.width + 1) + dx for press, (dx, dy) in OFFSETS.items()}

    @cached
    def goals(self) -> frozenset[int]:
        return self.floor & {cell + step for cell in self.demonesses for step in self.offsets.values()}

    @cached
    def sharp(self) -> tuple[frozenset[int], frozenset[int]]:
        """The cells that hurt, before and after a flip."""
        return self.spikes | self.traps[0], self.spikes | self.traps[1]

    @cached
    def _safe_bits(self) -> tuple[int, int]:
        return ~bits(self.sharp[0]), ~bits(self.sharp[1])

    def position(self, cell: int) -> tuple[int, int]:
        y, x = divmod(cell, self.width + 1)
        return x, y

    def is_won(self, state: State) -> bool:
        return state[0] in self.goals

    def successors(self, state: State) -> Iterator[tuple[str, State, int]]:
        floor = self.floor
        # Without traps a flip changes nothing, and ignoring it halves the states.
        flipped = not state[5] and any(self.traps)
        sharp, safe = self.sharp[flipped], self._safe_bits[flipped]
        for press, step in self.offsets.items():
            hero, blocks, mobs, locks, has_key, _ = state
            ahead = hero + step
            if ahead not in floor:
                continue
            target = 1 << ahead
            if (blocks | mobs) & target:
                beyond = 1 << ahead + step if ahead + step in floor else 0
                landing = beyond & ~(blocks | mobs | locks)
                if mobs & target:
                    mobs ^= target | landing
                elif landing:
                    blocks ^= target | landing
            elif has_key or not locks & target:
                hero = ahead
                locks &= ~target
                has_key = has_key or hero in self.keys
            cost = 2 if hero in sharp and hero not in self.goals else 1
            yield press, (hero, blocks, mobs & safe, locks, has_key, flipped), cost

    def explain_illegal(self, state: State, action: str) -> str:
        return f"the hero cannot go {DIRECTIONS[action]}: there is a wall"

    def describe_move(self, state: State, action: str, after: State) -> str:
        return ", ".join(self._events(state, action, after))

    def summarize_move(self, state: State, action: str, after: State) -> MoveSummary:
        events = [event for event in self._events(state, action, after) if not event.startswith("steps")]
        return MoveSummary(DIRECTIONS[action], [_SHORTER.get(event) or in_passing(event) for event in events])

    def _events(self, state: State, action: str, after: State) -> list[str]:
        hero, blocks, mobs, locks, had_key, _ = state
        ahead = hero + self.offsets[action]
        killed = mobs.bit_count() - after[2].bit_count()
        if blocks >> ahead & 1:
            events = ["kicks the block" if after[1] != blocks else "kicks the block, which is stuck"]
        elif mobs >> ahead & 1:
            beyond = ahead + self.offsets[action]
            crushed = beyond not in self.floor or bool((blocks | mobs | locks) >> beyond & 1)
            events = ["kicks the mob to pieces" if crushed else "kicks the mob"]
            killed -= crushed
        elif locks >> ahead & 1:
            events = ["opens the lock" if had_key else "kicks the lock, which needs a key"]
        else:
            events = [f"steps {DIRECTIONS[action]}"]
        if after[4] and not had_key:
            events.append("takes the key")
        if killed:
            events.append("spikes kill a mob" if killed == 1 else f"spikes kill {killed} mobs")
        if self.is_won(after):
            events.append("reaches the demoness")
        elif after[0] in self.sharp[after[5]]:
            events.append("hurt by spikes")
        return events


def remove_each_piece(rules: Helltaker, start: State) -> Iterator[tuple[Piece, Helltaker, State]]:
    def named(kind: str, cell: int) -> Piece:
        x, y = rules.position(cell)
        return Piece(f"{kind} at row {y + 1}, column {x + 1}", [(x, y)])

    hero, blocks, mobs, locks, has_key, flipped = start
    for kind, cells in (("block", blocks), ("mob", mobs), ("lock", locks)):
        for cell in cells_of(cells):
            rest = ~(1 << cell)
            yield named(kind, cell), rules, (hero, blocks & rest, mobs & rest, locks & rest, has_key, flipped)
    for cell in sorted(rules.keys):
        yield named("key", cell), rules._replace(keys=rules.keys - {cell}), start
    for cell in sorted(rules.spikes):
        yield named("spikes", cell), rules._replace(spikes=rules.spikes - {cell}), start
    for cell in sorted(rules.traps[0] | rules.traps[1]):
        traps = (rules.traps[0] - {cell}, rules.traps[1] - {cell})
        yield named("trap", cell), rules._replace(traps=traps), start
    for cell in sorted(rules.demonesses) if len(rules.demonesses) > 1 else ():
        fewer = rules._replace(demonesses=rules.demonesses - {cell}, floor=rules.floor | {cell})
        yield named("demoness", cell), fewer, start
