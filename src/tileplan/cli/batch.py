"""Run a command on one level or on many, and print a result for each."""

from collections import Counter
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

from tileplan.api.solve_many import map_in_threads
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import StatsCollector, add_level_name
from tileplan.errors import TileplanError
from tileplan.loading.load import LevelEntry
from tileplan.loading.locate import is_folder
from tileplan.model.progress import ProgressCallback
from tileplan.printable import format_count, make_printable

_BAR_WIDTH = 20


class LevelOutcome(NamedTuple):
    """Everything that a command has to print about one level."""

    record: dict[str, object]
    """The output for ``--json``. Its keys ``level``, ``status`` and ``message`` also serve plain output."""
    result: str | None
    """The plain output, or None if there is no result."""
    summary: str = ""
    """A message to print after the plain output, unless that output is a table."""
    error: TileplanError | None = None


LevelHandler = Callable[[Options, ProgressCallback, LevelEntry, StatsCollector], LevelOutcome]
"""A function that does a command's work on one level. It puts any error into the outcome."""


def find_levels(paths: Sequence[str], options: Options) -> tuple[list[LevelEntry], bool]:
    """Return the levels that the arguments name, and whether to print a table with a row for each."""
    # This reads piped levels in the main thread, since Ctrl-C could not stop another thread's wait for input.
    entries = options.find_levels(*paths)
    return entries, len(entries) > 1 or is_folder(paths[0])


def run(handler: LevelHandler, entries: Sequence[LevelEntry], as_table: bool, options: Options) -> int:
    """Run the handler on each level, print the outcomes in order, and return the highest exit code."""
    status_counts: Counter[object] = Counter()
    code = console.EXIT_YES
    console.status.prefix = format_progress_bar(0, len(entries)) if as_table else ""
    with closing(_handle_levels(handler, entries, options)) as outcomes:
        for done, (outcome, stats) in enumerate(outcomes, 1):
            code = max(code, _print_outcome(outcome, stats, options, as_table))
            status_counts[outcome.record["status"]] += 1
            console.status.progress = None
            console.status.prefix = format_progress_bar(done, len(entries))
    if as_table:
        counts = ", ".join(f"{count} {status}" for status, count in status_counts.items())
        console.print_message(f"{format_count(len(entries), 'level')}: {counts}")
    return code


def format_progress_bar(done: int, total: int) -> str:
    """Return a bar such as ``[#####---------------] 1/4``, for the start of the status line."""
    filled = "#" * (_BAR_WIDTH * done // total)
    return f"[{filled.ljust(_BAR_WIDTH, '-')}] {done}/{total}  "


def _handle_levels(
    handler: LevelHandler, entries: Sequence[LevelEntry], options: Options
) -> Generator[tuple[LevelOutcome, StatsCollector], None, None]:
    """Yield the outcome and the statistics of each level. With ``--jobs N``, N levels run at once."""

    def handle(progress: ProgressCallback, entry: LevelEntry) -> tuple[LevelOutcome, StatsCollector]:
        stats = StatsCollector(options)
        return handler(options, progress, entry, stats), stats

    if (workers := min(options.jobs, len(entries))) > 1:
        return map_in_threads(handle, entries, workers, partial(console.status.show, ""))
    return (handle(console.status.show_progress, entry) for entry in entries)


def _print_outcome(outcome: LevelOutcome, stats: StatsCollector, options: Options, as_table: bool) -> int:
    """Print the outcome of one level, and return its exit code."""
    record, result, summary, error = outcome
    path, status = str(record["level"]), record["status"]
    if options.json:
        if options.stats:
            record = record | stats.make_fields()
        console.print_json(record | {"message": str(error)} if error else record)
    elif as_table:
        for line in str(status if result is None else result).split("\n"):
            console.print_result(f"{make_printable(path)}\t{line}")
    elif result is not None:
        console.print_result(result)
    stats.print(path)
    if error:
        return console.report_error(add_level_name(path, error))
    if status == "unsolvable":
        if "message" in record:
            console.print_message(f"{path}: {record['message']}")
        return console.EXIT_NO
    if summary and not as_table and not options.json:
        console.print_message(summary)
    return console.EXIT_YES
