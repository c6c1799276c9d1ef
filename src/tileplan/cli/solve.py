"""The commands ``solve``, ``count`` and ``enumerate``."""

import time
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from itertools import islice

import tileplan
from tileplan.api.solution import Solution, get_error_status
from tileplan.api.solve import make_solution_walkthrough
from tileplan.api.solve_many import try_to_solve
from tileplan.cli import console
from tileplan.cli.batch import Outcome, entries_in, run
from tileplan.cli.options import Options
from tileplan.cli.reporting import Stats, measuring, reporting, why_unsolvable
from tileplan.errors import TileplanError
from tileplan.loading.level import Level
from tileplan.loading.load import LevelEntry
from tileplan.loading.options import make_limits
from tileplan.model.progress import ProgressCallback
from tileplan.printable import format_count


def solve(paths: Sequence[str], options: Options) -> int:
    return run(_solve, *entries_in(paths, options), options)


def count(paths: Sequence[str], options: Options) -> int:
    return run(_count, *entries_in(paths, options), options)


def _solve(options: Options, progress: ProgressCallback, entry: LevelEntry, stats: Stats) -> Outcome:
    started = time.monotonic()
    try:
        level = options.load(entry)
    except TileplanError as error:
        solution = Solution(entry.name, get_error_status(error), error=error)
    else:
        solver = partial(tileplan.solve, after=options.after, **options.run(progress), **stats.argument)
        solution = try_to_solve(level, solver, options.engine)
    steps = None
    if options.steps and solution:
        try:
            steps = make_solution_walkthrough(solution, make_limits(options.timeout, options.max_memory))
        except TileplanError as error:
            solution = solution._replace(
                status=get_error_status(error), cost=None, plan=None, text=None, error=error
            )
    fields = ("level", "game", "title", "engine", "status", "cost", "plan")
    record = {field: getattr(solution, field) for field in fields} | {"seconds": round(solution.seconds, 3)}
    if solution.status == "unsolvable":
        record |= _spoiled(level, options, started, progress)
    summary = "{title}: cost {cost}, proven shortest ({engine}, {seconds:.2f} s)".format_map(record)
    result = solution.text
    if options.steps:
        record["steps"] = steps and [run.text for run in steps]
        result = None if steps is None else "\n".join(map(str, steps))
    return Outcome(record, result, summary if solution else "", solution.error)


def _count(options: Options, progress: ProgressCallback, entry: LevelEntry, stats: Stats) -> Outcome:
    started = time.monotonic()
    try:
        level = options.load(entry)
        number = tileplan.count(level, **options.listing(progress), **stats.argument)
    except TileplanError as error:
        return Outcome(
            {"level": entry.name, "status": get_error_status(error), "count": None}, None, error=error
        )
    record: dict[str, object] = {
        "level": entry.name,
        "status": "solved" if number else "unsolvable",
        "count": number,
    }
    return Outcome(record if number else record | _spoiled(level, options, started, progress), str(number))


def _spoiled(level: Level, options: Options, started: float, progress: ProgressCallback) -> dict[str, object]:
    # This search has no progress worth showing, but side by side a report is its chance to stop.
    message, move = why_unsolvable(level, options, started, progress if options.jobs > 1 else None)
    return {"message": message, "first_mistake": move} if options.after else {"message": message}


def enumerate_plans(path: str, options: Options) -> int:
    started, listed = time.monotonic(), 0
    with reporting(path), measuring(path, options) as stats:
        level = options.load(path)
        with closing(tileplan.plans(level, **options.listing(), **stats.argument)) as found:
            try:
                for plan in islice(found, options.limit):
                    listed += 1
                    if options.json:
                        console.out_json({"cost": plan.cost, "plan": plan.actions})
                    else:
                        console.out(level.format_plan(plan.actions))
            except console.Closed:
                return console.EXIT_YES
        if not listed:
            console.say(f"{path}: {why_unsolvable(level, options, started).message}")
            return console.EXIT_NO
    console.say(
        format_count(listed, "plan") + (", as many as --limit allows" if listed == options.limit else "")
    )
    return console.EXIT_YES
