"""All that a designer wants to know of a level, the most wanted first. It runs in a worker."""

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from tileplan.engines import Planner
from tileplan.jobs.explaining import blocking_pieces, hints_at_the_rules, idle_pieces, planner_after
from tileplan.jobs.level import Level, setting_of
from tileplan.jobs.reaching import reach
from tileplan.jobs.solving import ANALYSING_ENGINE, planner_for
from tileplan.model.game import Piece, Task
from tileplan.model.progress import Notice, Progress, Report, unheard
from tileplan.model.scene import Point
from tileplan.printable import counted, roughly_counted

_BRIEF_SECONDS = 0.5


class Finding(NamedTuple):
    topic: Literal["solvable", "unsolvable", "cost", "plans", "idle", "blocker", "reach", "remark", "warning"]
    text: str
    cells: Sequence[Point] = ()
    cost: int | None = None
    """The least cost, whatever the budget."""
    plan: str | None = None


class _TakesLonger(Exception):
    pass


def assess(level: Level, report: Report) -> Iterator[Finding]:
    """Each finding is proven when it comes, so a limit that cuts off the rest takes none back."""
    yield from (Finding("warning", warning) for warning in level.warnings)
    setting, planner = setting_of(level), planner_for(level, None, ANALYSING_ENGINE)
    game = setting.task.game
    # This worker has the circuit's modules loaded, so handing over to it pays sooner.
    task = setting.task._replace(game=game._replace(head_start=game.head_start and game.head_start // 4))
    notices: list[Finding] = []

    def report_or_note(progress: Progress) -> None:
        if isinstance(progress, Notice):
            notices.append(Finding("remark", f"{progress.text[0].upper()}{progress.text[1:]}."))
        else:
            report(progress)

    main = planner(task, report_or_note)
    yield from notices
    if (best := main.cheapest()) is None:
        yield from _unsolvable(planner_after(main, planner), task)
        return
    plan = setting.write(setting.spell(best.actions))
    yield Finding("solvable", f"Solvable. The least cost is {best.cost}.", cost=best.cost, plan=plan)
    if task.budget is not None and task.budget > best.cost:
        yield Finding("remark", f"The budget has {task.budget - best.cost} to spare.")
    plans = main.graph(best.cost).counts()[best.cost]
    yield Finding("plans", f"{roughly_counted(plans, 'shortest plan').capitalize()}.")
    if task.game.pieces:
        idle = idle_pieces(planner_after(main, planner), task, best.cost, unheard)
        yield from _pieces("idle", idle, "No piece is idle.")


def _unsolvable(planner: Planner, task: Task) -> Iterator[Finding]:
    within = "" if task.budget is None else f" within the budget of {task.budget}"
    yield Finding("unsolvable", f"Unsolvable{within}.")
    yield from (Finding("remark", hint) for hint in hints_at_the_rules(task))
    # Without a budget the search may never end, so at first it gets only a moment.
    needed = None
    with suppress(_TakesLonger):
        if task.budget is not None:
            yield (needed := _least_budget(planner, task, _for_a_moment()))
    if task.game.pieces:
        yield from _pieces("blocker", blocking_pieces(planner, task, unheard), "No one piece is to blame.")
    found = reach(task)
    for player, cells in found.cells.items() if found else ():
        most = "" if found and found.is_whole else "at least "
        who = player[0].upper() + player[1:]
        yield Finding("reach", f"{who} can get to {most}{counted(len(cells), 'cell')}.", sorted(cells))
    if task.budget is not None and needed is None:
        yield _least_budget(planner, task, unheard)


def _least_budget(planner: Planner, task: Task, report: Report) -> Finding:
    if (plan := planner(task._replace(budget=None), report).cheapest()) is None:
        return Finding("cost", "No budget would do.")
    return Finding("cost", f"The least cost is {plan.cost}, so the budget is too small.", cost=plan.cost)


def _pieces(topic: Literal["idle", "blocker"], pieces: Iterable[Piece], if_none: str) -> Iterator[Finding]:
    piece = None
    for piece in pieces:
        yield Finding(topic, piece.name, piece.cells)
    if piece is None:
        yield Finding("remark", if_none)


def _for_a_moment() -> Report:
    deadline = time.monotonic() + _BRIEF_SECONDS

    def report(_: Progress) -> None:
        if time.monotonic() > deadline:
            raise _TakesLonger

    return report
