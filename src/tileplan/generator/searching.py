"""Search until a draft keeps the promises and is good enough. It counts work, and never reads the clock."""

from collections.abc import Callable, Iterator
from functools import partial
from random import Random

from tileplan.generator.annealing import Annealer, Measure, Rated, Target
from tileplan.generator.quick import measure_quickly
from tileplan.model.kit import Draft, Kit

# Work is in states. A second is worth about 250,000.
_POLISH_PER_MOVE = 30_000
_PLAIN = 0.6
"""The appeal that will do once the polish is spent. At first only 1 will, and in the end any."""
_DECLINE = 0.15  # for each further polish
_QUICK_ROUND = 200_000
_PATIENCE, _SLOW_PATIENCE = 600, 150
_STEPS, _SLOW_STEPS = 50, 20
_MOST_IDLE_STEPS = 20_000


class Search:
    def __init__(
        self, kit: Kit, target: Target, seed: int, slowly: Callable[[Draft], Measure] | None
    ) -> None:
        """`slowly` measures a draft under rules that are not the kit's quick ones."""
        self._kit, self._target, self._random, self._is_slow = kit, target, Random(seed), bool(slowly)
        self._quickly = partial(measure_quickly, kit, target)
        self._annealer = Annealer(kit, target, self._random, slowly or self._quickly)
        self.found: Draft | None = None

    def rounds(self, is_proven: Callable[[Draft], bool]) -> Iterator[Rated | None]:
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
        if self._kit.has_quick_rules and not is_idle:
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
