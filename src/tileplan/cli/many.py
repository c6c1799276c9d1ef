"""Run a command on many levels, and the two plainest such commands: solve and count."""

import time
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import Stats, named, why_unsolvable
from tileplan.errors import TileplanError
from tileplan.jobs import solving
from tileplan.jobs.arguments import limits_of
from tileplan.jobs.batch import attempt, side_by_side
from tileplan.jobs.finding import is_folder
from tileplan.jobs.level import Level
from tileplan.jobs.loader import Entry
from tileplan.jobs.solution import Solution, status_of
from tileplan.model.progress import Report
from tileplan.printable import counted, printable

_BAR_WIDTH = 20


class Outcome(NamedTuple):
    record: dict[str, object]
    """The JSON output, which also holds the status and any message."""
    result: str | None
    summary: str = ""
    error: TileplanError | None = None
    stats: Stats | None = None


Job = Callable[[Options, Report, Entry, Stats], Outcome]


def solve(paths: Sequence[str], options: Options) -> int:
    return run(_solve, *entries_in(paths, options), options)


def count(paths: Sequence[str], options: Options) -> int:
    return run(_count, *entries_in(paths, options), options)


def _solve(options: Options, progress: Report, entry: Entry, stats: Stats) -> Outcome:
    started = time.monotonic()
    try:
        level = options.load(entry)
    except TileplanError as error:
        solution = Solution(entry.name, status_of(error), error=error)
    else:
        solver = partial(solving.solve, after=options.after, **options.run(progress), **stats.argument)
        solution = attempt(level, solver, options.engine)
    steps = None
    if options.steps and solution:
        try:
            steps = solving.steps_of(solution, limits_of(options.timeout, options.max_memory))
        except TileplanError as error:
            solution = solution._replace(
                status=status_of(error), cost=None, plan=None, text=None, error=error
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


def _count(options: Options, progress: Report, entry: Entry, stats: Stats) -> Outcome:
    started = time.monotonic()
    try:
        level = options.load(entry)
        number = solving.count(level, **options.listing(progress), **stats.argument)
    except TileplanError as error:
        return Outcome({"level": entry.name, "status": status_of(error), "count": None}, None, error=error)
    record: dict[str, object] = {
        "level": entry.name,
        "status": "solved" if number else "unsolvable",
        "count": number,
    }
    return Outcome(record if number else record | _spoiled(level, options, started, progress), str(number))


def _spoiled(level: Level, options: Options, started: float, progress: Report) -> dict[str, object]:
    # This search has no progress worth showing, but side by side a report is its chance to stop.
    message, move = why_unsolvable(level, options, started, progress if options.jobs > 1 else None)
    return {"message": message, "first_mistake": move} if options.after else {"message": message}


def _measured(job: Job, options: Options, progress: Report, entry: Entry) -> Outcome:
    stats = Stats(options)
    outcome = job(options, progress, entry, stats)
    return outcome._replace(record=outcome.record | stats.key, stats=stats)


def _outcomes(job: Job, entries: Sequence[Entry], options: Options) -> Generator[Outcome, None, None]:
    if (workers := min(options.jobs, len(entries))) > 1:
        return side_by_side(
            partial(_measured, job, options), entries, workers, lambda: console.status.show("")
        )
    return (_measured(job, options, console.status, entry) for entry in entries)


def entries_in(paths: Sequence[str], options: Options) -> tuple[list[Entry], bool]:
    """The levels, and whether they get a row each."""
    # Pipes are read now: Ctrl-C could not reach a thread that waits for one.
    entries = [entry for path in paths for entry in options.entries(path)]
    return entries, len(entries) > 1 or is_folder(paths[0])


def run(job: Job, entries: Sequence[Entry], several: bool, options: Options) -> int:
    tally: Counter[object] = Counter()
    code = console.EXIT_YES
    console.status.prefix = bar(0, len(entries)) * several
    with closing(_outcomes(job, entries, options)) as outcomes:
        for done, outcome in enumerate(outcomes, 1):
            code = max(code, _print(outcome, options.json, several))
            tally[outcome.record["status"]] += 1
            console.status.progress = None
            console.status.prefix = bar(done, len(entries))
    if several:
        console.say(
            f"{counted(len(entries), 'level')}: " + ", ".join(f"{n} {status}" for status, n in tally.items())
        )
    return code


def bar(done: int, total: int) -> str:
    return f"[{'#' * (_BAR_WIDTH * done // total):-<{_BAR_WIDTH}}] {done}/{total}  "


def _print(outcome: Outcome, as_json: bool, several: bool) -> int:
    record, result, summary, error, stats = outcome
    path, status = str(record["level"]), record["status"]
    if as_json:
        console.out_json(record | {"message": str(error)} if error else record)
    elif several:
        for line in str(status if result is None else result).split("\n"):
            console.out(f"{printable(path)}\t{line}")
    elif result is not None:
        console.out(result)
    if stats:
        stats.say(path)
    if error:
        return console.fail(named(path, error))
    if status == "unsolvable":
        if "message" in record:
            console.say(f"{path}: {record['message']}")
        return console.EXIT_NO
    if summary and not several and not as_json:
        console.say(summary)
    return console.EXIT_YES
