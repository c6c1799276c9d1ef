"""The command ``strategies``, which prints the groups that a level's plans fall into."""

import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from tileplan.api.engine_choice import choose_engines
from tileplan.api.solve import make_context_after
from tileplan.api.strategies_job import StrategyReport, report_strategies
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import collect_stats, describe_why_unsolvable, name_level_in_errors
from tileplan.cli.streams import OutputClosed
from tileplan.loading.level import Level
from tileplan.printable import format_rough_count


def strategies(path: str, options: Options) -> int:
    """Print the strategies of a level, and return the exit code."""
    started, limits = time.monotonic(), options.get_limits()
    with name_level_in_errors(path), collect_stats(path, options) as stats:
        level = options.load_level(path)
        context = make_context_after(level, options.budget, options.after, limits)
        engines = choose_engines(level, options.engine, is_analysis=True)
        job = partial(report_strategies, with_stretches=not options.json)  # only the text has the stretches
        race = engines.make_race(job, limits, context, options.shortest, options.limit, options.stats)
        report = race.run(console.status.show_progress, stats.callback)
        if not report.strategies:
            message, _ = describe_why_unsolvable(level, options, started)
            console.print_message(f"{path}: {message}")
            return console.EXIT_NO
        with suppress(OutputClosed):  # like enumerate, this command may be cut short by head
            if options.json:
                for strategy in report.strategies:
                    console.print_json(strategy._asdict())
            else:
                lines = [*_describe_shared_stretches(level, report), *_describe_strategies(level, report)]
                for line in lines:
                    console.print_result(line)
    console.print_message(_summarize(report))
    return console.EXIT_YES


def _describe_shared_stretches(level: Level, report: StrategyReport) -> Iterator[str]:
    """Yield the lines that say what every plan has, and a blank line. A single plan needs none of this."""
    if report.is_complete and sum(strategy.count for strategy in report.strategies) == 1:
        return
    opening, *inner_stretches, ending = report.stretches
    if opening.actions:
        yield f"Every plan begins with: {level.format_plan(opening.actions)}"
    for actions, first_move in inner_stretches:
        moves = f"moves {first_move} to {first_move + len(actions) - 1} of strategy 1"
        yield f"Every plan contains: {level.format_plan(actions)} ({moves})"
    if ending.actions:
        yield f"Every plan ends with: {level.format_plan(ending.actions)}"
    if not any(stretch.actions for stretch in report.stretches):
        yield "The plans share no opening and no ending."
    yield ""


def _describe_strategies(level: Level, report: StrategyReport) -> Iterator[str]:
    for number, (count, cost, plan, differences) in enumerate(report.strategies, 1):
        plans = format_rough_count(count, "plan")
        yield f"Strategy {number}: {plans}, least cost {cost}: {level.format_plan(plan)}"
        yield from (f"  {difference}" for difference in differences)


def _summarize(report: StrategyReport) -> str:
    """Return words such as "4 strategies with 39 plans"."""
    number, plans = len(report.strategies), sum(strategy.count for strategy in report.strategies)
    noun = "strategy" if number == 1 else "strategies"
    summary = f"{number} {noun} with {format_rough_count(plans, 'plan')}"
    return summary if report.is_complete else f"{summary}, as many as --limit allows"
