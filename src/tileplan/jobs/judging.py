"""Put a draft's file to the engines: to prove its promises, or to measure it under a user's rules."""

import math
import re
from itertools import islice
from typing import NamedTuple

from tileplan.engines import Planner, planner_named
from tileplan.engines.engine import Engine
from tileplan.errors import LevelError
from tileplan.generator.annealing import OVERSHOOT, Measure, Target
from tileplan.generator.quick import ways_to_go_wrong
from tileplan.jobs.explaining import idle_pieces
from tileplan.jobs.reader import Reader
from tileplan.model.game import EngineName, Task
from tileplan.model.kit import Draft, Kit, share, spots_in
from tileplan.model.progress import unheard

_MOST_STATES = 200_000
_MOST_LISTED = 32
_READING, _GROUNDING = 2000, 8000  # as much work as so many states of a quick search


class _TooLarge(Exception):
    pass


class Judge(NamedTuple):
    reader: Reader
    kit: Kit
    target: Target
    title: str
    game: str | None
    """The built-in game that the file must be taken for."""

    def text(self, draft: Draft) -> str:
        return self.kit.text(draft, self.title, self.target.cost)

    def is_proven(self, draft: Draft) -> bool:
        if (task := self._task(draft, self.target.cost)) is None:
            return False
        planner = self._second_planner(task)
        cost, plans = _shortest(planner(task, unheard), self.target.plans + 1)
        if cost != self.target.cost or plans > self.target.plans:
            return False
        return not any(idle_pieces(planner, task, cost, unheard))

    def _second_planner(self, task: Task) -> Planner:
        """One that had no part in the search."""
        if not self.is_slow:
            return planner_named("circuit")
        name: EngineName = "asp" if _first_planner()(task, unheard).name == "circuit" else "sat"
        return planner_named(name)

    @property
    def is_slow(self) -> bool:
        """Whether the rules are other than a built-in game's."""
        return bool(self.reader.game or self.reader.rules or self.reader.constants)

    def measure(self, draft: Draft) -> Measure:
        if (task := self._task(draft, self.target.cost + OVERSHOOT)) is None:
            return Measure(work=_READING)

        def require_small(_: object) -> None:
            if engine.work().get("states", 0) > _MOST_STATES:
                raise _TooLarge

        engine = _first_planner()(task, require_small)
        try:
            cost, plans = _shortest(engine, self.target.plans + _MOST_LISTED)
            require_small(None)  # so the outcome does not hang on when reports were made
        except _TooLarge:
            cost, plans = None, 0
        if not cost:
            return Measure(cost, plans, work=_READING + _GROUNDING)
        pieces = {spot for piece in self.kit.pieces(draft) for spot in piece} & set(spots_in(draft))
        states = engine.work().get("states", math.inf)
        appeal = 0.5 * share(len(pieces), cost / 4) + 0.5 * ways_to_go_wrong(states, cost)
        return Measure(cost, plans, appeal * share(cost, self.target.cost), _READING + _GROUNDING)

    def fault_in(self, draft: Draft) -> str:
        """Why its file is not read, if it is not. Line numbers are left out, as nobody sees that file."""
        try:
            self.reader._replace(game=self.game).read(self.text(draft))
        except LevelError as error:
            return re.sub(r"^line \d+(, column \d+)?: ", "", str(error))
        return ""

    def _task(self, draft: Draft, budget: int) -> Task | None:
        try:
            task, _, doubts, _ = self.reader.read(self.text(draft))
        except LevelError:
            return None
        return None if doubts or self.game not in (None, task.game.name) else task.with_budget(budget)


def _first_planner() -> Planner:
    return planner_named("circuit", is_default=True)


def _shortest(engine: Engine, most_listed: int) -> tuple[int | None, int]:
    """The least cost and its number of plans. A solver must list them, and stops at `most_listed`."""
    if engine.name == "circuit":
        return min(engine.count(shortest=True).items(), default=(None, 0))
    plans = list(islice(engine.plans(shortest=True), most_listed))
    return plans[0].cost if plans else None, len(plans)
