"""Random first drafts, and small random changes to them. Only free cells are ever touched."""

from collections import Counter
from collections.abc import Sequence
from random import Random

from tileplan.model.kit import Draft, Kit, Spot, spots_in, with_added, without


class Editor:
    def __init__(self, kit: Kit, random: Random) -> None:
        self._kit, self._random = kit, random
        self._free, self._is_free = kit.canvas.free, set(kit.canvas.free)
        self._wanted = Counter(kit.wanted)
        index_of = {kit.canvas.points[index]: index for index in self._free}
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
        signs = Counter(sign for cell in draft for sign in self._kit.signs_on(cell))
        return list((self._wanted - signs).elements())

    def may_change(self, spots: Sequence[Spot]) -> bool:
        return all(index in self._is_free for _, index in spots)

    def first_draft(self) -> Draft:
        kit, random = self._kit, self._random
        draft, empty = kit.canvas.drawn, random.sample(self._free, len(self._free))
        for sign in self.missing(draft)[: len(empty)]:
            index = empty.pop()
            draft = with_added(draft, [(thing, index) for thing in kit.things_for(sign)])
        present = {thing for thing, _ in spots_in(draft)}
        things = [thing for thing in kit.essentials if thing not in present]
        things += kit.lacking(draft, random)
        for _ in range(round(len(empty) * kit.crowding * random.random())):
            things += self._addition()
        draft = with_added(draft, list(zip(things, empty, strict=False)))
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
        piled = with_added(draft, [(thing, index)])
        if self._kit.fits(piled[index]):
            return piled
        if not set(draft[index]).isdisjoint(self._kit.essentials):
            return draft
        return (*draft[:index], (thing,), *draft[index + 1 :])

    def _spots(self, draft: Draft) -> list[Spot]:
        return [(thing, index) for index in self._free for thing in draft[index]]

    def _remove(self, draft: Draft) -> Draft:
        if not (spots := [spot for spot in self._spots(draft) if spot[0] not in self._kit.essentials]):
            return draft
        spot = self._random.choice(spots)
        pieces = [piece for piece in self._kit.pieces(draft) if spot in piece and self.may_change(piece)]
        return without(draft, self._random.choice(pieces) if pieces else [spot])

    def _somewhere(self, index: int) -> int:
        return self._random.choice(self._beside[index] if self._random.random() < 0.6 else self._free)

    def _move(self, draft: Draft) -> Draft:
        if not (spots := self._spots(draft)):
            return draft
        thing, index = spot = self._random.choice(spots)
        rest = without(draft, [spot])
        moved = self._put(rest, self._kit.turned(thing, self._random), self._somewhere(index))
        return draft if moved == rest else moved

    def _swap(self, draft: Draft) -> Draft:
        cells, one = list(draft), self._random.choice(self._free)
        other = self._somewhere(one)
        cells[one], cells[other] = cells[other], cells[one]
        return tuple(cells)
