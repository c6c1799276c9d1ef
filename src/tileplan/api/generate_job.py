"""The job that `generate` runs in a worker: search for a level, and prove that it is what was asked for.

The search itself is in `tileplan.generator`, which uses neither level files nor engines. This module writes
a draft (a candidate level) as the text of a file, reads it back as a user would, and gives it to the engines.
"""

import gc
import math
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from random import Random
from typing import NamedTuple

from tileplan.api.analysis import LevelAnalysis
from tileplan.api.engine_choice import choose_engine_for_drafts, choose_engine_for_proof
from tileplan.engines.engine import Engine
from tileplan.errors import LevelError, LimitError, UsageError, get_reason
from tileplan.games.design_tools import make_generator_support
from tileplan.generator.annealing import LevelSearch, ScoredDraft
from tileplan.generator.drafts import DraftMutator, compute_fingerprint
from tileplan.generator.measure import OVERSHOOT, Measurement, Target, score_branching
from tileplan.loading.parse import parse_level
from tileplan.model.draft import FREE, Draft, GeneratorSpec, GeneratorSupport, list_placements, score_up_to
from tileplan.model.game import Task
from tileplan.model.options import LoadOptions
from tileplan.model.progress import WorkerCallback, ignore_progress
from tileplan.printable import format_count

_TRIAL_DRAFTS = 2000
"""A sketch is refused if none of this many random ways to fill it gives a valid level."""
_EXPLAINED_DRAFTS = 15
"""The reason for that refusal is the most common fault among this many of the drafts."""
_MOST_STATES = 200_000
"""A draft is given up if the engine needs more states than this."""
_MOST_EXTRA_PLANS = 32
"""The listing of a draft's shortest plans stops this far above the number that is allowed."""
# The time to parse and to ground a draft, in the generator's unit of work: the time to visit one state.
_PARSING_WORK, _GROUNDING_WORK = 2000, 8000


class NearMiss(NamedTuple):
    """The best draft so far, which the user is shown if the time runs out."""

    text: str
    summary: str


class FinishedLevel(NamedTuple):
    """A level that has been proven to be what was asked for."""

    text: str
    suffix: str
    fingerprint: str
    """A value that is the same for levels that are rotations or mirror images of each other."""


class _TooManyStates(Exception):
    pass


class DraftVerifier(NamedTuple):
    """Checks a draft by writing it as a level file, reading that back, and solving it with an engine."""

    options: LoadOptions
    support: GeneratorSupport
    target: Target
    title: str
    game: str | None
    """The built-in game that a draft's file must be recognised as, or None for a user's encoding."""

    @property
    def needs_engine(self) -> bool:
        """Whether an engine must solve each draft, as the Python rules lack the user's rules or constants."""
        return self.options.has_user_rules or bool(self.options.constants)

    def format_level(self, draft: Draft) -> str:
        """Return the text of the draft's level file."""
        return self.support.format_level(draft, self.title, self.target.cost)

    def is_proven(self, draft: Draft) -> bool:
        """Return whether a separate engine confirms the least cost, few enough plans and no idle piece."""
        if (task := self._parse(draft, self.target.cost)) is None:
            return False
        make_engine = choose_engine_for_proof(task, self.needs_engine)
        cost, plans = _count_shortest_plans(make_engine(task, ignore_progress), self.target.plans + 1)
        if cost != self.target.cost or plans > self.target.plans:
            return False
        return not any(LevelAnalysis(task, make_engine, ignore_progress).find_idle_pieces(cost))

    def measure(self, draft: Draft) -> Measurement:
        """Solve the draft with an engine, and return its least cost, number of shortest plans and appeal.

        The appeal is a score that grows with the number of pieces, the states to search and the cost.
        """
        if (task := self._parse(draft, self.target.cost + OVERSHOOT)) is None:
            return Measurement(work=_PARSING_WORK)

        def stop_if_too_large(_: object) -> None:
            if engine.get_statistics().get("states", 0) > _MOST_STATES:
                raise _TooManyStates

        engine, work = choose_engine_for_drafts()(task, stop_if_too_large), _PARSING_WORK + _GROUNDING_WORK
        try:
            cost, plans = _count_shortest_plans(engine, self.target.plans + _MOST_EXTRA_PLANS)
            # The engine calls back only at intervals. Check again, so that timing cannot change the result.
            stop_if_too_large(None)
        except _TooManyStates:
            cost, plans = None, 0
        if not cost:
            return Measurement(cost, plans, work=work)
        in_pieces = {placement for piece in self.support.list_pieces(draft) for placement in piece}
        pieces = len(in_pieces.intersection(list_placements(draft)))
        states = engine.get_statistics().get("states", math.inf)
        appeal = 0.5 * score_up_to(pieces, cost / 4) + 0.5 * score_branching(states, cost)
        return Measurement(cost, plans, appeal * score_up_to(cost, self.target.cost), work)

    def explain_unreadable(self, draft: Draft) -> str:
        """Return why the draft's file cannot be read, or an empty string if it can."""
        try:
            parse_level(self.options._replace(game=self.game), self.format_level(draft))
        except LevelError as error:
            return get_reason(error)  # the user never sees this file, so its line numbers would not help
        return ""

    def _parse(self, draft: Draft, budget: int) -> Task | None:
        """Return the draft's task, or None if its file has errors or warnings or is read as another game."""
        try:
            task, _, level_warnings, *_ = parse_level(self.options, self.format_level(draft))
        except LevelError:
            return None
        if level_warnings or self.game not in (None, task.game.name):
            return None
        return task.replace_budget(budget)


def search_for_level(
    options: LoadOptions, game: str | None, spec: GeneratorSpec, plans: int, seed: int, _: WorkerCallback
) -> Iterator[NearMiss | FinishedLevel | None]:
    """Yield each draft that comes nearer to the request than those before it, and at last the level.

    The first value is None, which tells the caller that the request is valid and the search has begun.
    `game` and `plans` are fields of the `GenerateRequest`.
    """
    support = make_generator_support(options, game, spec)
    if not support.grid.free:
        raise UsageError(f"the sketch has no free cell; mark those to fill with {FREE}")
    # The parser is not told a built-in game. It must recognise it, as it must when the user loads the level.
    built_in = options.game if isinstance(options.game, str) else None
    options = options._replace(game=None if built_in else options.game, limits=None)
    target, title = Target(spec.cost, plans), support.grid.title or f"Cost {spec.cost}, seed {seed}"
    verifier = DraftVerifier(options, support, target, title, built_in)
    if support.can_search_drafts and not verifier.needs_engine:
        _check_sketch(verifier)
    search = LevelSearch(support, target, seed, verifier.measure if verifier.needs_engine else None)
    yield None
    reported = None
    for nearest in search.run_rounds(verifier.is_proven):
        gc.collect(0)  # a worker has automatic garbage collection turned off
        if nearest and nearest is not reported:
            reported = nearest
            yield NearMiss(verifier.format_level(nearest.draft), _summarize(nearest))
    if search.proven_draft is None:
        raise LimitError("the search ran out of new drafts")
    fingerprint = compute_fingerprint(support, search.proven_draft)
    yield FinishedLevel(verifier.format_level(search.proven_draft), support.suffix, fingerprint)


def _check_sketch(verifier: DraftVerifier) -> None:
    """Refuse at once a sketch that cannot become a level, such as one with two heroes."""
    support = verifier.support
    mutator, faults = DraftMutator(support, Random(0)), Counter[str]()
    for _ in range(_TRIAL_DRAFTS):
        draft = mutator.make_first_draft()
        if not support.is_writable(draft):
            continue
        if not (missing := mutator.list_missing_signs(draft)) and support.make_search_problem(draft):
            return
        if faults.total() < _EXPLAINED_DRAFTS:
            faults[
                "there is no room for all the signs" if missing else verifier.explain_unreadable(draft)
            ] += 1
    reason = next((f": {fault}" for fault, _ in faults.most_common() if fault), "")
    raise UsageError(f"no way to fill the free cells was found that makes a level{reason}")


def _count_shortest_plans(engine: Engine, max_plans: int) -> tuple[int | None, int]:
    """Return the least cost and its number of plans. Only ``circuit`` counts beyond `max_plans`."""
    if engine.name == "circuit":
        return min(engine.count_plans(shortest=True).items(), default=(None, 0))
    plans = list(islice(engine.list_plans(shortest=True), max_plans))
    return plans[0].cost if plans else None, len(plans)


def _summarize(miss: ScoredDraft) -> str:
    cost, plans = f"cost {miss.measurement.cost}", format_count(miss.measurement.plans, "shortest plan")
    if miss.idle_pieces is None:
        return f"{cost} and {plans}"
    if miss.idle_pieces == 0:
        return f"{cost}, {plans} and no idle piece, but is not yet proven"
    return f"{cost}, {plans} and {format_count(miss.idle_pieces, 'idle piece')}"
