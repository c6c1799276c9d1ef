"""Make random drafts, change them at random, and recognise drafts that are the same level."""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from random import Random

from tileplan.model.draft import (
    Draft,
    GeneratorSupport,
    Placement,
    add_things,
    list_placements,
    remove_things,
)


class DraftMutator:
    """Makes random first drafts, and small random changes to them. It touches only the free cells."""

    def __init__(self, support: GeneratorSupport, random: Random) -> None:
        self._support, self._random = support, random
        self._free, self._free_set = support.grid.free, set(support.grid.free)
        self._required_signs = Counter(support.required_signs)
        index_at = {support.grid.points[index]: index for index in self._free}
        offsets = list(product((-1, 0, 1), repeat=2))
        self._nearby = {
            index: [index_at[x + dx, y + dy] for dx, dy in offsets if (x + dx, y + dy) in index_at]
            for (x, y), index in index_at.items()
        }
        """For each free cell, the free cells in the square of three by three cells around it."""

    def list_missing_signs(self, draft: Draft) -> list[str]:
        """Return the signs of ``--with`` that the draft lacks. A sign is listed once per missing copy."""
        if not self._required_signs:
            return []
        signs = Counter(sign for cell in draft for sign in self._support.get_signs(cell))
        return list((self._required_signs - signs).elements())

    def can_change(self, placements: Sequence[Placement]) -> bool:
        """Return whether all of these things are on free cells."""
        return all(index in self._free_set for _, index in placements)

    def make_first_draft(self) -> Draft:
        """Return a random draft with the signs asked for, the things that a level needs, and a few more."""
        support, random = self._support, self._random
        draft, empty_cells = support.grid.drawn, random.sample(self._free, len(self._free))
        for sign in self.list_missing_signs(draft)[: len(empty_cells)]:
            index = empty_cells.pop()
            draft = add_things(draft, [(thing, index) for thing in support.get_things(sign)])
        present = {thing for thing, _ in list_placements(draft)}
        things = [thing for thing in support.required_things if thing not in present]
        things += support.list_missing_things(draft, random)
        for _ in range(round(len(empty_cells) * support.density * random.random())):
            things += self._choose_addition()
        draft = support.add_implied_things(add_things(draft, list(zip(things, empty_cells, strict=False))))
        while random.random() < 0.5:  # so that a restart can reach drafts that the steps above never make
            draft = self.mutate(draft)
        return draft

    def mutate(self, draft: Draft) -> Draft:
        """Return the draft after one or two random changes: an addition, a removal, a move or a swap."""
        count = 2 if self._random.random() < 0.3 else 1
        for _ in range(count):
            [change] = self._random.choices([self._add, self._remove, self._move, self._swap], [3, 1, 3, 2])
            if self._free:
                draft = self._support.add_implied_things(change(draft))
        return draft

    def relocate(self, draft: Draft, placement: Placement) -> Draft:
        """Return the draft with a thing's cell exchanged for any other free cell. A drawn thing stays put."""
        if not self.can_change([placement]):
            return self.mutate(draft)
        (_, index), other, cells = placement, self._random.choice(self._free), list(draft)
        cells[index], cells[other] = cells[other], cells[index]
        return tuple(cells)

    def _add(self, draft: Draft) -> Draft:
        for thing in self._choose_addition():
            draft = self._put(draft, thing, self._random.choice(self._free))
        return draft

    def _remove(self, draft: Draft) -> Draft:
        """Remove a random thing that is not required, or its whole piece if all of that is on free cells."""
        required = self._support.required_things
        removable = [(thing, index) for thing, index in self._list_movable(draft) if thing not in required]
        if not removable:
            return draft
        placement = self._random.choice(removable)
        pieces = [
            piece
            for piece in self._support.list_pieces(draft)
            if placement in piece and self.can_change(piece)
        ]
        return remove_things(draft, self._random.choice(pieces) if pieces else [placement])

    def _move(self, draft: Draft) -> Draft:
        """Move a random thing. The game may also vary the thing, for example by turning it."""
        if not (movable := self._list_movable(draft)):
            return draft
        thing, index = self._random.choice(movable)
        without_thing = remove_things(draft, [(thing, index)])
        varied = self._support.vary_thing(thing, self._random)
        moved = self._put(without_thing, varied, self._choose_destination(index))
        # A thing that could not be put down must not get lost.
        return draft if moved == without_thing else moved

    def _swap(self, draft: Draft) -> Draft:
        """Exchange the contents of two random free cells."""
        cells, one = list(draft), self._random.choice(self._free)
        other = self._choose_destination(one)
        cells[one], cells[other] = cells[other], cells[one]
        return tuple(cells)

    def _put(self, draft: Draft, thing: str, index: int) -> Draft:
        """Add a thing to a cell. If it does not fit, it replaces all things there, unless one is required."""
        stacked = add_things(draft, [(thing, index)])
        if self._support.is_valid_cell(stacked[index]):
            return stacked
        if not set(draft[index]).isdisjoint(self._support.required_things):
            return draft
        return (*draft[:index], (thing,), *draft[index + 1 :])

    def _list_movable(self, draft: Draft) -> list[Placement]:
        """Return the things that are on free cells."""
        return [(thing, index) for index in self._free for thing in draft[index]]

    def _choose_addition(self) -> tuple[str, ...]:
        """Return a random group of things to add, chosen by the game's weights."""
        additions = self._support.additions or [((), 1)]
        [(things, _)] = self._random.choices(additions, [weight for _, weight in additions])
        return things

    def _choose_destination(self, index: int) -> int:
        """Return a random free cell, which is more often than not close to the given one."""
        return self._random.choice(self._nearby[index] if self._random.random() < 0.6 else self._free)


def compute_fingerprint(support: GeneratorSupport, draft: Draft) -> str:
    """Return a text that is the same for drafts that differ only by rotation or mirroring.

    Things of one kind, such as two helper robots, count as equal. The text is the least of the descriptions
    of the draft's eight rotations and mirror images.
    """

    def describe(x_factor: int, y_factor: int, is_transposed: bool) -> str:
        points = [(x * x_factor, y * y_factor) for x, y in support.grid.points]
        if is_transposed:
            points = [(y, x) for x, y in points]
        left, top = map(min, zip(*points, strict=True))
        kinds = (sorted(map(support.get_kind, cell)) for cell in draft)
        return repr(sorted((x - left, y - top, cell) for (x, y), cell in zip(points, kinds, strict=True)))

    return min(describe(*symmetry) for symmetry in product((1, -1), (1, -1), (False, True)))
