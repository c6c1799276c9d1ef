"""The library's main jobs: solve, list, count and check."""

import time
from bisect import bisect_left
from collections.abc import Generator, Iterator
from contextlib import suppress
from functools import partial
from typing import Literal, NamedTuple

from tileplan.engines import engine_class
from tileplan.engines.engine import Engine
from tileplan.errors import PlanError, TileplanError
from tileplan.jobs.loading import Level, PlanLike, Setting
from tileplan.model.game import Plan, Task
from tileplan.model.notation import LETTERS
from tileplan.model.progress import Progress, Report
from tileplan.model.replay import Verdict, judge
from tileplan.reading.limits import DEFAULT_MAX_MEMORY
from tileplan.running import worker
from tileplan.running.worker import Limits

Status = Literal["solved", "unsolvable", "limit", "error"]


class Solution(NamedTuple):
    """The outcome for one level. Use its fields by name: more may be added."""

    level: str
    status: Status
    cost: int | None = None
    plan: tuple[str, ...] | None = None
    text: str | None = None
    """The plan as the command line prints it."""
    game: str | None = None
    title: str | None = None
    engine: str | None = None
    seconds: float = 0.0
    error: TileplanError | None = None
    """From `solve_many`, why the status is ``limit`` or ``error``. `solve` raises it instead."""


def engine_for(level: Level, engine: str | None) -> str:
    return Setting.of(level).task.game.default_engine if engine is None else engine


def _cheapest(planner: type[Engine], task: Task, report: Report) -> Plan | None:
    return planner(task, report).cheapest()


def _count(planner: type[Engine], task: Task, shortest: bool, report: Report) -> int:
    return sum(planner(task, report).count(shortest).values())


def solve(
    level: Level,
    *,
    engine: str | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
) -> Solution:
    """Find a cheapest plan, or prove that there is none within the budget."""
    started = time.monotonic()
    setting, engine = Setting.of(level, budget), engine_for(level, engine)
    task, planner = setting.after(after), engine_class(engine)
    plan = worker.result(partial(_cheapest, planner, task), Limits(timeout, max_memory), progress)
    outcome = Solution(level.source, "unsolvable", game=level.game, title=level.title, engine=engine)
    if plan is not None:
        actions = setting.spell(plan.actions)
        outcome = outcome._replace(
            status="solved", cost=plan.cost, plan=actions, text=level.format_plan(actions)
        )
    return outcome._replace(seconds=time.monotonic() - started)


def plans(
    level: Level,
    *,
    shortest: bool = False,
    engine: str | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
) -> Generator[Plan, None, None]:
    """Every plan within the budget, cheapest first, as it is found. Without a budget: every cheapest plan."""
    setting = Setting.of(level, budget)
    task, planner = setting.after(after), engine_class(engine_for(level, engine))

    def job(report: Report) -> Iterator[Plan]:
        for plan in planner(task, report).plans(shortest):
            yield Plan(plan.cost, setting.spell(plan.actions))

    return worker.run(job, Limits(timeout, max_memory), progress)


def count(
    level: Level,
    *,
    shortest: bool = False,
    engine: str | None = None,
    budget: int | None = None,
    after: PlanLike | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
) -> int:
    """How many plans `plans` would yield. The default engine, ``search``, does not list them."""
    task, planner = (
        Setting.of(level, budget).after(after),
        engine_class("search" if engine is None else engine),
    )
    limits = Limits(timeout, max_memory)
    return worker.result(partial(_count, planner, task, shortest), limits, progress)


def check(level: Level, plan: PlanLike, *, budget: int | None = None) -> Verdict:
    """Replay a plan by the game's rules."""
    setting = Setting.of(level, budget)
    verdict = judge(setting.task, setting.read(plan))
    # The letter d is "down" in one alphabet and "right" in the other.
    for letters in () if verdict.valid else LETTERS:
        with suppress(PlanError):
            if (
                letters != setting.letters
                and judge(setting.task, setting._replace(letters=letters).read(plan)).valid
            ):
                return verdict._replace(reason=f"{verdict.reason} (it wins with --letters {letters})")
    return verdict


def first_mistake(
    level: Level,
    moves: PlanLike,
    *,
    engine: str | None = None,
    budget: int | None = None,
    timeout: float | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
    progress: Report | None = None,
) -> int | None:
    """The first move, from 1, after which no win was left: 0 if there never was one, None if one is left."""
    setting = Setting.of(level, budget)
    made, planner = setting.spell(setting.read(moves)), engine_class(engine_for(level, engine))
    setting.after(made)

    def job(report: Report) -> int:
        def is_lost(number: int) -> bool:
            return planner(setting.after(made[:number]), lambda _: report(Progress())).cheapest() is None

        return bisect_left(range(len(made) + 1), True, key=is_lost)

    number = worker.result(job, Limits(timeout, max_memory), progress)
    return None if number > len(made) else number
