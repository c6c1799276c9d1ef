"""Search for a level by simulated annealing.

Each draft has an energy, and lower is better. The energy rises with the distance from the target and with
the numbers of things and idle pieces, and falls with the appeal. An `Annealer` changes its current draft at
random. It always moves on to a better draft, and to a worse one with a probability that shrinks with the
difference in energy (the Metropolis rule). The temperature is constant, and the annealer restarts from a
random draft when it stops improving.

A `LevelSearch` runs an annealer in rounds, and decides when the best draft is good enough to be proven.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from random import Random
from typing import NamedTuple

from tileplan.generator.drafts import DraftMutator
from tileplan.generator.measure import Measurement, Target, measure_with_python_rules
from tileplan.model.draft import (
    WALL,
    Draft,
    GeneratorSupport,
    Placement,
    add_things,
    list_placements,
    remove_things,
)

# The unit of energy is one unit of cost: missing the target's cost by 1 adds 1 to a draft's energy.
_INFINITE_ENERGY = 1e6
"""The energy of a draft that is never accepted, such as one without a plan."""
_TEMPERATURE = 0.45
_ENERGY_PER_DOUBLING_OF_PLANS = 0.7
_ENERGY_PER_IDLE_PIECE = 0.8
_ENERGY_PER_IDLE_MOD_THING = 3.0
_ENERGY_PER_THING = 0.04
_APPEAL_WEIGHT = 6.0
_MOST_CACHED_MEASUREMENTS = 100_000

_REFINEMENT_WORK_PER_COST = 30_000
"""The work per unit of target cost for the *refinement*, the first phase, which holds out for high appeal."""
_APPEAL_AFTER_REFINEMENT = 0.6
"""The lowest appeal that is accepted at the end of the refinement."""
_APPEAL_DECLINE = 0.15
"""After the refinement, the accepted appeal falls steadily, by this much per length of the refinement."""
_SUGGESTION_WORK = 200_000
"""The work after which `LevelSearch._suggest_draft` ends its search."""

# An engine measures far more slowly than the Python rules do, so a search with one takes fewer steps.
_STEPS_PER_ROUND, _ENGINE_STEPS_PER_ROUND = 50, 20
_STEPS_TO_RESTART, _ENGINE_STEPS_TO_RESTART = 600, 150

_MOST_STEPS_WITHOUT_NEW_DRAFT = 20_000


class ScoredDraft(NamedTuple):
    """A draft with its energy, and with what was measured to compute that energy."""

    energy: float
    draft: Draft
    measurement: Measurement = Measurement()
    idle_pieces: int | None = None
    """The number of idle pieces, or None if `Annealer._score` did not count them."""


class Annealer:
    """One random walk through drafts, which remembers the best drafts that it has met."""

    def __init__(
        self,
        support: GeneratorSupport,
        target: Target,
        random: Random,
        measure: Callable[[Draft], Measurement],
    ) -> None:
        self._support, self._target, self._random = support, target, random
        self._measure_uncached = measure
        self._mutator = DraftMutator(support, random)
        self._measurements: dict[Draft, Measurement] = {}
        self._rejected: set[Draft] = set()
        self._current = ScoredDraft(_INFINITE_ENERGY, support.grid.drawn)
        self._lowest_energy = _INFINITE_ENERGY
        """The lowest energy since the last restart."""
        self._steps_without_gain = 0
        self.work = 0
        self.drafts_measured = 0
        self.nearest: ScoredDraft | None = None
        """The draft that comes nearest to the target, whatever its appeal."""
        self.best: ScoredDraft | None = None
        """The most appealing draft that is on target and has no idle piece."""

    def step(self, restart_after: int, may_place_goals: bool = True) -> None:
        """Try one random change, or restart from a random draft.

        A restart happens if there is no usable current draft, or after `restart_after` steps without a new
        lowest energy. If `may_place_goals` is true, the game may then move the goals to aim for the target.
        """
        self._steps_without_gain += 1
        is_unusable = self._current.energy >= _INFINITE_ENERGY
        idle_things = [] if is_unusable else self._list_idle_mod_things(self._current.draft)
        # If a mod's thing stays idle for long, the board probably has no place where it could matter.
        patience = restart_after // 5 if idle_things else restart_after
        restarts = is_unusable or self._steps_without_gain > patience
        if restarts:
            self._current = ScoredDraft(_INFINITE_ENERGY, self._support.grid.drawn)
            self._lowest_energy, self._steps_without_gain = _INFINITE_ENERGY, 0
            draft = self._mutator.make_first_draft()
        elif idle_things and self._random.random() < 0.5:
            draft = self._mutator.relocate(self._current.draft, self._random.choice(idle_things))
        else:
            draft = self._mutator.mutate(self._current.draft)
        if may_place_goals and (restarts or self._random.random() < self._support.goal_placement_rate):
            with_goals, work = self._support.place_goals(draft, *self._target, self._random)
            self.work += work
            draft = with_goals or draft
        self.consider(draft)

    def consider(self, draft: Draft) -> None:
        """Score a draft, record it if it is the best so far, and move to it if the Metropolis rule agrees."""
        self.work += 2  # even a draft that was measured before takes some time
        # The random threshold is drawn first, so that a draft above it need not be scored in full.
        max_energy = self._current.energy - _TEMPERATURE * math.log(1 - self._random.random())
        if self._mutator.list_missing_signs(draft):
            return
        scored = self._score(draft, max_energy)
        if scored.energy <= max_energy:
            # A mod's thing seldom comes to matter by chance, so this counts even far from the target cost.
            idle_things = self._list_idle_mod_things(scored.draft)
            scored = scored._replace(energy=scored.energy + _ENERGY_PER_IDLE_MOD_THING * len(idle_things))
        if scored.energy >= _INFINITE_ENERGY:
            return
        if self.nearest is None or self._rank_by_nearness(scored) < self._rank_by_nearness(self.nearest):
            self.nearest = scored
        if scored.idle_pieces == 0 and (
            self.best is None or scored.measurement.appeal > self.best.measurement.appeal
        ):
            self.best = scored
        if scored.energy < self._lowest_energy - 0.01:
            self._lowest_energy, self._steps_without_gain = scored.energy, 0
        if scored.energy <= max_energy:
            self._current = scored

    def reject_best(self) -> None:
        """Rule out the best draft for good, since it could not be proven. The next step is a restart."""
        assert self.best
        self._rejected.add(self.best.draft)
        self._current = ScoredDraft(_INFINITE_ENERGY, self.best.draft)
        self.best = self.nearest = None

    def _rank_by_nearness(self, scored: ScoredDraft) -> tuple[float, ...]:
        """Return a sort key that compares the error in cost, then the extra plans, then the idle pieces."""
        cost, plans, _, _ = scored.measurement
        return (
            abs((cost or 0) - self._target.cost),
            max(plans, self._target.plans),
            math.inf if scored.idle_pieces is None else scored.idle_pieces,
        )

    def _score(self, draft: Draft, max_energy: float) -> ScoredDraft:
        """Return the draft with its energy. The returned draft may have had idle pieces removed.

        Looking for idle pieces is slow, so it is done only if the draft is on target and would be accepted
        with no idle piece. Otherwise the energy is computed as if the draft had one idle piece.
        """
        if self._is_on_target(draft) and self._compute_energy(draft, idle_pieces=0) <= max_energy:
            draft, idle_pieces = self._remove_idle_pieces(draft)
            if draft in self._rejected:
                return ScoredDraft(_INFINITE_ENERGY, draft)
            return ScoredDraft(
                self._compute_energy(draft, idle_pieces), draft, self._measure(draft), idle_pieces
            )
        return ScoredDraft(self._compute_energy(draft, idle_pieces=1), draft, self._measure(draft))

    def _compute_energy(self, draft: Draft, idle_pieces: int) -> float:
        cost, plans, appeal, _ = self._measure(draft)
        if cost is None:
            return _INFINITE_ENERGY
        return (
            abs(cost - self._target.cost)
            + _ENERGY_PER_DOUBLING_OF_PLANS * math.log2(max(plans / self._target.plans, 1))
            + _ENERGY_PER_IDLE_PIECE * math.sqrt(idle_pieces)
            + _ENERGY_PER_THING * sum(len(cell) for cell in draft if cell != (WALL,))
            - _APPEAL_WEIGHT * appeal
        )

    def _list_idle_mod_things(self, draft: Draft) -> list[Placement]:
        """Return the things of a mod that must stay in the draft, but do not affect its least cost."""
        if not (demanded := self._support.demanded_mod_things):
            return []
        things = [(thing, index) for thing, index in list_placements(draft) if thing in demanded]
        return [
            thing
            for thing in things
            if self._measure(remove_things(draft, [thing])).cost == self._measure(draft).cost
        ]

    def _remove_idle_pieces(self, draft: Draft) -> tuple[Draft, int]:
        """Remove idle pieces and apply the game's `tidy`, as far as `_meets_request` allows.

        Return the result, and the number of idle pieces that had to stay.
        """
        while True:
            idle_pieces, before = 0, draft
            for piece in list(self._support.list_pieces(draft)):
                # Pieces may overlap, so a part of this one may have gone with an earlier one.
                is_present = all(thing in draft[index] for thing, index in piece)
                if is_present and self._measure(remove_things(draft, piece)).cost == self._target.cost:
                    if without_piece := self._try_removing(piece, draft):
                        draft = without_piece
                    else:
                        idle_pieces += 1
            if draft == before:
                tidied = self._support.tidy(draft)
                if tidied == draft or not self._meets_request(tidied):
                    return draft, idle_pieces
                draft = tidied

    def _try_removing(self, piece: Sequence[Placement], draft: Draft) -> Draft | None:
        """Return the draft without the piece, or None if the piece must stay.

        Bare floor in place of the piece may allow a second shortest plan, so a wall is tried there too.
        """
        if not self._mutator.can_change(piece):
            return None
        _, index = piece[0]
        with_floor = remove_things(draft, piece)
        with_wall = add_things(with_floor, [(WALL, index)])
        return next(filter(self._meets_request, (with_floor, with_wall)), None)

    def _meets_request(self, draft: Draft) -> bool:
        """Return whether the draft is on target, and has every sign that the designer asked for."""
        return self._is_on_target(draft) and not self._mutator.list_missing_signs(draft)

    def _is_on_target(self, draft: Draft) -> bool:
        measurement = self._measure(draft)
        return measurement.cost == self._target.cost and measurement.plans <= self._target.plans

    def _measure(self, draft: Draft) -> Measurement:
        """Return the draft's measurement from the cache, or else measure it and count the work."""
        if (measurement := self._measurements.get(draft)) is None:
            if len(self._measurements) > _MOST_CACHED_MEASUREMENTS:
                self._measurements.clear()
            measurement = self._measure_uncached(draft) if self._support.is_writable(draft) else Measurement()
            self._measurements[draft] = measurement
            self.work += measurement.work
            self.drafts_measured += 1
        return measurement


class LevelSearch:
    """The whole search for one level from one seed."""

    def __init__(
        self,
        support: GeneratorSupport,
        target: Target,
        seed: int,
        measure_with_engine: Callable[[Draft], Measurement] | None,
    ) -> None:
        """Prepare the search. Give `measure_with_engine` if the user has changed or written the game."""
        self._support, self._target, self._random = support, target, Random(seed)
        self._uses_engine = measure_with_engine is not None
        self._takes_suggestions = support.can_search_drafts and not support.demanded_mod_things
        """Whether the Python rules suggest drafts. They cannot tell what the things of a mod do."""
        self._measure_in_python = partial(measure_with_python_rules, support, target)
        measure = measure_with_engine or self._measure_in_python
        self._annealer = Annealer(support, target, self._random, measure)
        self.proven_draft: Draft | None = None
        """The level that the search has found, once it is proven."""

    def run_rounds(self, prove: Callable[[Draft], bool]) -> Iterator[ScoredDraft | None]:
        """Run the search, and yield the draft that is nearest to the target after each round.

        The search ends when `prove` confirms a draft that has enough appeal, which is then in
        `proven_draft`. When no new drafts turn up any more, any appeal is enough. If no draft is left to
        prove by then, the search ends without a level.
        """
        annealer, steps_without_new_draft = self._annealer, 0
        while True:
            measured_before = annealer.drafts_measured
            if self._uses_engine:
                steps = self._run_engine_round(is_stalled=steps_without_new_draft > 0)
            else:
                steps = _run_round(annealer)
            if annealer.drafts_measured == measured_before:
                steps_without_new_draft += steps
            else:
                steps_without_new_draft = 0
            is_exhausted = steps_without_new_draft > _MOST_STEPS_WITHOUT_NEW_DRAFT
            yield annealer.nearest
            best = annealer.best
            if best and (is_exhausted or best.measurement.appeal >= self._compute_required_appeal()):
                if prove(best.draft):
                    self.proven_draft = best.draft
                    return
                annealer.reject_best()
                steps_without_new_draft = 0
            elif is_exhausted:
                return

    def _compute_required_appeal(self) -> float:
        """Return the lowest appeal that is accepted now. It starts at 1, and falls until any will do."""
        refinements_used = self._annealer.work / (_REFINEMENT_WORK_PER_COST * self._target.cost)
        if refinements_used < 1:
            return 1 - (1 - _APPEAL_AFTER_REFINEMENT) * refinements_used**2
        return _APPEAL_AFTER_REFINEMENT - _APPEAL_DECLINE * (refinements_used - 1)

    def _run_engine_round(self, is_stalled: bool) -> int:
        """Run one round in which an engine measures the drafts, and return its number of steps.

        `is_stalled` says that the last round met no new draft.
        """
        # A user's changes to a game are usually small, so its fast Python rules can suggest good drafts.
        if self._takes_suggestions and not is_stalled and (suggestion := self._suggest_draft()):
            self._annealer.consider(suggestion.draft)
        for _ in range(_ENGINE_STEPS_PER_ROUND):
            self._annealer.step(_ENGINE_STEPS_TO_RESTART, may_place_goals=False)
        return _ENGINE_STEPS_PER_ROUND

    def _suggest_draft(self) -> ScoredDraft | None:
        """Return the best draft, or else the nearest, of a short separate search under the Python rules."""
        annealer = Annealer(self._support, self._target, self._random, self._measure_in_python)
        while annealer.work < _SUGGESTION_WORK:
            measured_before = annealer.drafts_measured
            _run_round(annealer)
            if annealer.drafts_measured == measured_before:
                break
        return annealer.best or annealer.nearest


def _run_round(annealer: Annealer) -> int:
    """Run one round in which the Python rules measure the drafts, and return its number of steps."""
    for _ in range(_STEPS_PER_ROUND):
        annealer.step(_STEPS_TO_RESTART)
    return _STEPS_PER_ROUND
