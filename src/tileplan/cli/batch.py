"""Run a command on one level or on many, and print a result for each."""

from collections import Counter
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

from tileplan.api.solve_many import map_in_threads
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import Stats, named
from tileplan.errors import TileplanError
from tileplan.loading.load import LevelEntry
from tileplan.loading.locate import is_folder
from tileplan.model.progress import ProgressCallback
from tileplan.printable import format_count, make_printable

_BAR_WIDTH = 20


class Outcome(NamedTuple):
    record: dict[str, object]
    """The JSON output, which also holds the status and any message."""
    result: str | None
    summary: str = ""
    error: TileplanError | None = None
    stats: Stats | None = None


Job = Callable[[Options, ProgressCallback, LevelEntry, Stats], Outcome]


def _measured(job: Job, options: Options, progress: ProgressCallback, entry: LevelEntry) -> Outcome:
    stats = Stats(options)
    outcome = job(options, progress, entry, stats)
    return outcome._replace(record=outcome.record | stats.key, stats=stats)


def _outcomes(job: Job, entries: Sequence[LevelEntry], options: Options) -> Generator[Outcome, None, None]:
    if (workers := min(options.jobs, len(entries))) > 1:
        return map_in_threads(
            partial(_measured, job, options), entries, workers, lambda: console.status.show("")
        )
    return (_measured(job, options, console.status, entry) for entry in entries)


def entries_in(paths: Sequence[str], options: Options) -> tuple[list[LevelEntry], bool]:
    """The levels, and whether they get a row each."""
    # Pipes are read now: Ctrl-C could not reach a thread that waits for one.
    entries = [entry for path in paths for entry in options.entries(path)]
    return entries, len(entries) > 1 or is_folder(paths[0])


def run(job: Job, entries: Sequence[LevelEntry], several: bool, options: Options) -> int:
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
            f"{format_count(len(entries), 'level')}: "
            + ", ".join(f"{n} {status}" for status, n in tally.items())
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
            console.out(f"{make_printable(path)}\t{line}")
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
