"""Random first drafts, and small random changes to them. Only free cells are ever touched."""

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
    def __init__(self, kit: GeneratorSupport, random: Random) -> None:
        self._kit, self._random = kit, random
        self._free, self._is_free = kit.grid.free, set(kit.grid.free)
        self._wanted = Counter(kit.wanted)
        index_of = {kit.grid.points[index]: index for index in self._free}
        self._beside = {
            index: [
                index_of[x + dx, y + dy]
                for dx in (-1, 0, 1)
                for dy in (-1, 0, 1)
                if (x + dx, y + dy) in index_of
            ]
            for (x, y), index in index_of.items()
        }

    def missing(self, draft: Draft) -> list[str]:
        """The wanted signs that it lacks."""
        if not self._wanted:
            return []
        signs = Counter(sign for cell in draft for sign in self._kit.get_signs(cell))
        return list((self._wanted - signs).elements())

    def may_change(self, spots: Sequence[Placement]) -> bool:
        return all(index in self._is_free for _, index in spots)

    def first_draft(self) -> Draft:
        kit, random = self._kit, self._random
        draft, empty = kit.grid.drawn, random.sample(self._free, len(self._free))
        for sign in self.missing(draft)[: len(empty)]:
            index = empty.pop()
            draft = add_things(draft, [(thing, index) for thing in kit.get_things(sign)])
        present = {thing for thing, _ in list_placements(draft)}
        things = [thing for thing in kit.required_things if thing not in present]
        things += kit.list_missing_things(draft, random)
        for _ in range(round(len(empty) * kit.density * random.random())):
            things += self._addition()
        draft = add_things(draft, list(zip(things, empty, strict=False)))
        while random.random() < 0.5:  # so that any draft can be the first
            draft = self.changed(draft)
        return draft

    def changed(self, draft: Draft) -> Draft:
        for _ in range(1 + (self._random.random() < 0.3)):
            [change] = self._random.choices([self._add, self._remove, self._move, self._swap], [3, 1, 3, 2])
            draft = change(draft) if self._free else draft
        return draft

    def _addition(self) -> tuple[str, ...]:
        additions = self._kit.additions or [((), 1)]
        return self._random.choices(additions, [weight for _, weight in additions])[0][0]

    def _add(self, draft: Draft) -> Draft:
        for thing in self._addition():
            draft = self._put(draft, thing, self._random.choice(self._free))
        return draft

    def _put(self, draft: Draft, thing: str, index: int) -> Draft:
        """On top of what is there if that can be, and else in its place."""
        piled = add_things(draft, [(thing, index)])
        if self._kit.fits(piled[index]):
            return piled
        if not set(draft[index]).isdisjoint(self._kit.required_things):
            return draft
        return (*draft[:index], (thing,), *draft[index + 1 :])

    def _spots(self, draft: Draft) -> list[Placement]:
        return [(thing, index) for index in self._free for thing in draft[index]]

    def _remove(self, draft: Draft) -> Draft:
        if not (spots := [spot for spot in self._spots(draft) if spot[0] not in self._kit.required_things]):
            return draft
        spot = self._random.choice(spots)
        pieces = [piece for piece in self._kit.list_pieces(draft) if spot in piece and self.may_change(piece)]
        return remove_things(draft, self._random.choice(pieces) if pieces else [spot])

    def _somewhere(self, index: int) -> int:
        return self._random.choice(self._beside[index] if self._random.random() < 0.6 else self._free)

    def _move(self, draft: Draft) -> Draft:
        if not (spots := self._spots(draft)):
            return draft
        thing, index = spot = self._random.choice(spots)
        rest = remove_things(draft, [spot])
        moved = self._put(rest, self._kit.vary_thing(thing, self._random), self._somewhere(index))
        return draft if moved == rest else moved

    def _swap(self, draft: Draft) -> Draft:
        cells, one = list(draft), self._random.choice(self._free)
        other = self._somewhere(one)
        cells[one], cells[other] = cells[other], cells[one]
        return tuple(cells)


def compute_fingerprint(kit: GeneratorSupport, draft: Draft) -> str:
    def seen(flip_x: int, flip_y: int, order: int) -> str:
        points = [(x * flip_x, y * flip_y)[::order] for x, y in kit.grid.points]
        left, top = map(min, zip(*points, strict=True))
        cells = zip(points, draft, strict=True)
        return repr(sorted((x - left, y - top, sorted(map(kit.get_kind, cell))) for (x, y), cell in cells))

    return min(seen(*way) for way in product((1, -1), repeat=3))
