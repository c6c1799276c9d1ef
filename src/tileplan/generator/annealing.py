"""Anneal a draft toward the promises."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from random import Random
from typing import NamedTuple

from tileplan.generator.drafts import DraftMutator
from tileplan.generator.measure import Measurement, Target, measure_quickly
from tileplan.model.draft import WALL, Draft, GeneratorSupport, Placement, add_things, remove_things

# Energy is in moves: a draft that is one move from the cost has 1 more than one that is right.
_HOPELESS = 1e6
_TEMPERATURE = 0.45
_PER_DOUBLING_OF_PLANS = 0.7
_PER_IDLE_PIECE = 0.8
_PER_THING = 0.04
_FOR_APPEAL = 6.0
_MOST_REMEMBERED = 100_000

# Work is in states. A second is worth about 250,000.
_POLISH_PER_MOVE = 30_000
_PLAIN = 0.6
"""The appeal that will do once the polish is spent. At first only 1 will, and in the end any."""
_DECLINE = 0.15  # for each further polish
_QUICK_ROUND = 200_000
_PATIENCE, _SLOW_PATIENCE = 600, 150
_STEPS, _SLOW_STEPS = 50, 20
_MOST_IDLE_STEPS = 20_000


class ScoredDraft(NamedTuple):
    energy: float
    draft: Draft
    measure: Measurement = Measurement()
    idle: int | None = None
    """Known only if the cost and the number of plans are right."""


class Annealer:
    def __init__(
        self, kit: GeneratorSupport, target: Target, random: Random, measure: Callable[[Draft], Measurement]
    ) -> None:
        self._kit, self._target, self._random, self._measure_anew = kit, target, random, measure
        self._editor = DraftMutator(kit, random)
        self._measures: dict[Draft, Measurement] = {}
        self._refused: set[Draft] = set()
        self._current = self._lowest = ScoredDraft(_HOPELESS, kit.grid.drawn)
        self._stuck = 0
        self.work = self.drafts = 0
        self.nearest: ScoredDraft | None = None
        self.best: ScoredDraft | None = None
        """The most appealing draft that keeps the promises."""

    def step(self, patience: int, is_quick: bool = True) -> None:
        """One change, or a new start after `patience` of them have led nowhere."""
        self._stuck += 1
        if self._stuck > patience or self._current.energy >= _HOPELESS:
            self._current = self._lowest = ScoredDraft(_HOPELESS, self._kit.grid.drawn)
            self._stuck, draft = 0, self._editor.first_draft()
        else:
            draft = self._editor.changed(self._current.draft)
        if is_quick and (self._stuck == 0 or self._random.random() < self._kit.goal_placement_rate):
            aimed, work = self._kit.place_goals(draft, *self._target, self._random)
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
        self._current, self.best, self.nearest = ScoredDraft(_HOPELESS, self.best.draft), None, None

    def _miss(self, rated: ScoredDraft) -> tuple[float, ...]:
        cost, plans, *_ = rated.measure
        return (
            abs((cost or 0) - self._target.cost),
            max(plans, self._target.plans),
            math.inf if rated.idle is None else rated.idle,
        )

    def _measure(self, draft: Draft) -> Measurement:
        if (known := self._measures.get(draft)) is None:
            if len(self._measures) > _MOST_REMEMBERED:
                self._measures.clear()
            known = self._measure_anew(draft) if self._kit.is_writable(draft) else Measurement()
            self._measures[draft] = known
            self.work, self.drafts = self.work + known.work, self.drafts + 1
        return known

    def _is_on_target(self, draft: Draft) -> bool:
        measure = self._measure(draft)
        return measure.cost == self._target.cost and measure.plans <= self._target.plans

    def _rated(self, draft: Draft, bearable: float) -> ScoredDraft:
        """Looking for idle pieces is slow, so it is done only if the draft could then be taken."""
        if self._is_on_target(draft) and self._energy(draft, 0) <= bearable:
            draft, idle = self._pruned(draft)
            if draft in self._refused:
                return ScoredDraft(_HOPELESS, draft)
            return ScoredDraft(self._energy(draft, idle), draft, self._measure(draft), idle)
        return ScoredDraft(self._energy(draft, 1), draft, self._measure(draft))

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
            for piece in list(self._kit.list_pieces(draft)):
                is_there = all(thing in draft[index] for thing, index in piece)
                if is_there and self._measure(remove_things(draft, piece)).cost == self._target.cost:
                    idle += (better := self._rid_of(piece, draft)) is None
                    draft = better or draft
            if draft == before:
                if (tidied := self._kit.tidy(draft)) == draft or not self._will_do(tidied):
                    return draft, idle
                draft = tidied

    def _rid_of(self, piece: Sequence[Placement], draft: Draft) -> Draft | None:
        """Where bare floor would open a second plan, a wall may not."""
        if not self._editor.may_change(piece):
            return None
        fewer = remove_things(draft, piece)
        return next(filter(self._will_do, (fewer, add_things(fewer, [(WALL, piece[0][1])]))), None)

    def _will_do(self, draft: Draft) -> bool:
        return self._is_on_target(draft) and not self._editor.missing(draft)


class LevelSearch:
    def __init__(
        self, kit: GeneratorSupport, target: Target, seed: int, slowly: Callable[[Draft], Measurement] | None
    ) -> None:
        """`slowly` measures a draft under rules that are not the kit's quick ones."""
        self._kit, self._target, self._random, self._is_slow = kit, target, Random(seed), bool(slowly)
        self._quickly = partial(measure_quickly, kit, target)
        self._annealer = Annealer(kit, target, self._random, slowly or self._quickly)
        self.found: Draft | None = None

    def rounds(self, is_proven: Callable[[Draft], bool]) -> Iterator[ScoredDraft | None]:
        """The nearest draft after each round. It ends with one `found`, or when no new drafts turn up."""
        annealer, idle_steps = self._annealer, 0
        while True:
            known = annealer.drafts
            steps = self._slow_round(idle_steps > 0) if self._is_slow else self._round(annealer)
            idle_steps = idle_steps + steps if annealer.drafts == known else 0
            is_spent = idle_steps > _MOST_IDLE_STEPS
            yield annealer.nearest
            if (best := annealer.best) and (is_spent or best.measure.appeal >= self._appeal_wanted()):
                if is_proven(best.draft):
                    self.found = best.draft
                    return
                annealer.refuse_the_best()
                idle_steps = 0
            elif is_spent:
                return

    def _appeal_wanted(self) -> float:
        spent = self._annealer.work / (_POLISH_PER_MOVE * self._target.cost)
        return 1 - (1 - _PLAIN) * spent**2 if spent < 1 else _PLAIN - _DECLINE * (spent - 1)

    def _round(self, annealer: Annealer) -> int:
        for _ in range(_STEPS):
            annealer.step(_PATIENCE)
        return _STEPS

    def _slow_round(self, is_idle: bool) -> int:
        """Changed rules are seldom far from the game's own, so what is good under those is worth a try."""
        if self._kit.has_python_rules and not is_idle:
            scout = Annealer(self._kit, self._target, self._random, self._quickly)
            known = -1
            while scout.work < _QUICK_ROUND and scout.drafts > known:
                known = scout.drafts
                self._round(scout)
            if lead := scout.best or scout.nearest:
                self._annealer.offer(lead.draft)
        for _ in range(_SLOW_STEPS):
            self._annealer.step(_SLOW_PATIENCE, is_quick=False)
        return _SLOW_STEPS
