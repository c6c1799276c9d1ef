"""Anneal a draft toward the promises."""

import math
from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

from tileplan.generator.editing import Editor
from tileplan.model.kit import WALL, Draft, Kit, Spot, with_added, without

OVERSHOOT = 3
"""A draft that costs more than the target by this much is still measured."""

# Energy is in moves: a draft that is one move from the cost has 1 more than one that is right.
_HOPELESS = 1e6
_TEMPERATURE = 0.45
_PER_DOUBLING_OF_PLANS = 0.7
_PER_IDLE_PIECE = 0.8
_PER_THING = 0.04
_FOR_APPEAL = 6.0
_MOST_REMEMBERED = 100_000


class Target(NamedTuple):
    cost: int
    plans: int


class Measure(NamedTuple):
    cost: int | None = None
    """None for no level, or one with no plan near the target."""
    plans: int = 0
    appeal: float = 0.0
    work: int = 0


class Rated(NamedTuple):
    energy: float
    draft: Draft
    measure: Measure = Measure()
    idle: int | None = None
    """Known only if the cost and the number of plans are right."""


class Annealer:
    def __init__(self, kit: Kit, target: Target, random: Random, measure: Callable[[Draft], Measure]) -> None:
        self._kit, self._target, self._random, self._measure_anew = kit, target, random, measure
        self._editor = Editor(kit, random)
        self._measures: dict[Draft, Measure] = {}
        self._refused: set[Draft] = set()
        self._current = self._lowest = Rated(_HOPELESS, kit.canvas.drawn)
        self._stuck = 0
        self.work = self.drafts = 0
        self.nearest: Rated | None = None
        self.best: Rated | None = None
        """The most appealing draft that keeps the promises."""

    def step(self, patience: int, is_quick: bool = True) -> None:
        """One change, or a new start after `patience` of them have led nowhere."""
        self._stuck += 1
        if self._stuck > patience or self._current.energy >= _HOPELESS:
            self._current = self._lowest = Rated(_HOPELESS, self._kit.canvas.drawn)
            self._stuck, draft = 0, self._editor.first_draft()
        else:
            draft = self._editor.changed(self._current.draft)
        if is_quick and (self._stuck == 0 or self._random.random() < self._kit.aiming):
            aimed, work = self._kit.aimed(draft, *self._target, self._random)
            self.work, draft = self.work + work, aimed or draft
        self.offer(draft)

    def offer(self, draft: Draft) -> None:
        self.work += 2
        bearable = self._current.energy - _TEMPERATURE * math.log(1 - self._random.random())
        if self._editor.missing(draft) or (rated := self._rated(draft, bearable)).energy >= _HOPELESS:
            return
        if self.nearest is None or self._miss(rated) < self._miss(self.nearest):
            self.nearest = rated
        if rated.idle == 0 and (self.best is None or rated.measure.appeal > self.best.measure.appeal):
            self.best = rated
        if rated.energy < self._lowest.energy - 0.01:
            self._lowest, self._stuck = rated, 0
        if rated.energy <= bearable:
            self._current = rated

    def refuse_the_best(self) -> None:
        assert self.best
        self._refused.add(self.best.draft)
        self._current, self.best, self.nearest = Rated(_HOPELESS, self.best.draft), None, None

    def _miss(self, rated: Rated) -> tuple[float, ...]:
        cost, plans, *_ = rated.measure
        return (
            abs((cost or 0) - self._target.cost),
            max(plans, self._target.plans),
            math.inf if rated.idle is None else rated.idle,
        )

    def _measure(self, draft: Draft) -> Measure:
        if (known := self._measures.get(draft)) is None:
            if len(self._measures) > _MOST_REMEMBERED:
                self._measures.clear()
            known = self._measure_anew(draft) if self._kit.can_write(draft) else Measure()
            self._measures[draft] = known
            self.work, self.drafts = self.work + known.work, self.drafts + 1
        return known

    def _is_on_target(self, draft: Draft) -> bool:
        measure = self._measure(draft)
        return measure.cost == self._target.cost and measure.plans <= self._target.plans

    def _rated(self, draft: Draft, bearable: float) -> Rated:
        """Looking for idle pieces is slow, so it is done only if the draft could then be taken."""
        if self._is_on_target(draft) and self._energy(draft, 0) <= bearable:
            draft, idle = self._pruned(draft)
            if draft in self._refused:
                return Rated(_HOPELESS, draft)
            return Rated(self._energy(draft, idle), draft, self._measure(draft), idle)
        return Rated(self._energy(draft, 1), draft, self._measure(draft))

    def _energy(self, draft: Draft, idle: int) -> float:
        cost, plans, appeal, _ = self._measure(draft)
        if cost is None:
            return _HOPELESS
        return (
            abs(cost - self._target.cost)
            + _PER_DOUBLING_OF_PLANS * math.log2(max(plans / self._target.plans, 1))
            + _PER_IDLE_PIECE * math.sqrt(idle)
            + _PER_THING * sum(len(cell) for cell in draft if cell != (WALL,))
            - _FOR_APPEAL * appeal
        )

    def _pruned(self, draft: Draft) -> tuple[Draft, int]:
        """Take idle pieces away, as long as the other promises hold. Count those that stay."""
        while True:
            idle, before = 0, draft
            for piece in list(self._kit.pieces(draft)):
                is_there = all(thing in draft[index] for thing, index in piece)
                if is_there and self._measure(without(draft, piece)).cost == self._target.cost:
                    idle += (better := self._rid_of(piece, draft)) is None
                    draft = better or draft
            if draft == before:
                if (tidied := self._kit.tidied(draft)) == draft or not self._will_do(tidied):
                    return draft, idle
                draft = tidied

    def _rid_of(self, piece: Sequence[Spot], draft: Draft) -> Draft | None:
        """Where bare floor would open a second plan, a wall may not."""
        if not self._editor.may_change(piece):
            return None
        fewer = without(draft, piece)
        return next(filter(self._will_do, (fewer, with_added(fewer, [(WALL, piece[0][1])]))), None)

    def _will_do(self, draft: Draft) -> bool:
        return self._is_on_target(draft) and not self._editor.missing(draft)
