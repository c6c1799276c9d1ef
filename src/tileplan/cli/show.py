"""The command ``show``."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from functools import partial
from io import StringIO
from pathlib import Path

from rich.console import Console
from rich.text import Text

import tileplan
from tileplan.api.check import check_and_count_moves
from tileplan.api.engine_choice import choose_engines
from tileplan.api.solution import get_plan_text
from tileplan.api.solve import make_context_after
from tileplan.api.strategies_job import offer_plans
from tileplan.cli import console, files
from tileplan.cli.options import Options
from tileplan.cli.reporting import (
    StatsCollector,
    collect_stats,
    describe_why_unsolvable,
    name_level_in_errors,
)
from tileplan.errors import LimitError, UsageError, name_work_in_limit_errors
from tileplan.loading.level import Level
from tileplan.model.context import PlanContext
from tileplan.model.frames import make_presentation
from tileplan.model.scene import Presentation
from tileplan.printable import format_count
from tileplan.views import html, svg, terminal
from tileplan.workers import pool

PlanTexts = Mapping[str, tuple[str, ...]]
"""The text of each plan to draw, with the words for what sets its strategy apart from the first."""
RenderFunction = Callable[[Presentation], Iterable[str]]
"""A function that returns the lines of a picture in one format."""


def show(path: str, words: list[str], options: Options) -> int:
    """Draw a level, with any plan that is given or that ``--solve`` finds, and return the exit code."""
    started, code, output = time.monotonic(), console.EXIT_YES, files.get_output_path(options.output)
    with name_level_in_errors(path), collect_stats(path, options) as stats:
        if options.solve and (words or options.plan_file is not None):
            raise UsageError("give either a plan or --solve")
        render = _choose_format(output)
        level = options.load_level(path)
        plan = options.read_plan(words)
        inputs = options.list_input_files(path) if output else {}
        if output:
            files.require_file_name(options.output)
            files.check_destination(output, inputs)
        limits = options.get_limits()
        context = make_context_after(level, options.budget, options.after, limits)
        plans: PlanTexts = {} if plan is None else {plan: ()}
        if options.solve:
            if render is html.render:
                plans = _find_plans_for_page(level, context, options, stats)
            else:
                plans = _find_shortest_plan(level, options, stats)
            if not plans:
                message, _ = describe_why_unsolvable(level, options, started)
                console.print_message(f"{path}: {message}")
                code = console.EXIT_NO
        if plan is not None:
            verdict, _ = check_and_count_moves(context, plan, limits)
            code = console.EXIT_YES if verdict else console.EXIT_NO
        job = partial(_draw, render, context, level.title, plans, options.fluents)
        work = "drawing the plan, which had been found" if options.solve and plans else "drawing"
        with name_work_in_limit_errors(work), closing(pool.stream_job(job, limits)) as lines:
            if output is None:
                for line in lines:
                    console.print_result(line)
            else:
                files.save({output: (f"{line}\n" for line in lines)}, inputs)
    return code


def _choose_format(output: Path | None) -> RenderFunction:
    """Return the function that draws in the format that the suffix of the output file asks for."""
    suffix = "" if output is None else output.suffix.lower()
    if suffix in ("", ".txt"):
        return partial(_render_as_text, output is None and sys.stdout.isatty())
    if suffix == ".svg":
        return svg.render
    if suffix in (".html", ".htm"):
        return html.render
    raise UsageError(f"cannot draw a {suffix} file; name one that ends in .svg, .html or .txt")


def _find_shortest_plan(level: Level, options: Options, stats: StatsCollector) -> PlanTexts:
    """Return one shortest plan, if there is any."""
    arguments = options.get_search_arguments()
    solution = tileplan.solve(
        level, engine=options.engine, after=options.after, stats=stats.callback, **arguments
    )
    return {get_plan_text(solution): ()} if solution else {}


def _find_plans_for_page(
    level: Level, context: PlanContext, options: Options, stats: StatsCollector
) -> PlanTexts:
    """Return a cheapest plan of each strategy."""
    engines = choose_engines(level, options.engine, is_analysis=True)
    race = engines.make_streaming_race(offer_plans, options.get_limits(), context, options.stats)
    found = {}
    try:
        for offered in race.stream(console.status.show_progress, stats.callback):
            found[get_plan_text(offered.plan)] = offered.differences
    except LimitError as error:
        if not found:
            raise
        console.print_message(
            f"The page offers {format_count(len(found), 'plan')}, and there may be more: {error}"
        )
    return found


def _draw(
    render: RenderFunction,
    context: PlanContext,
    title: str,
    plans: PlanTexts,
    with_fluents: bool,
    _report_progress: object,
) -> Iterable[str]:
    """Return the lines of the picture. A picture can be huge, so this runs in a worker, under limits."""
    presentation = make_presentation(context, title, list(plans))
    replays = []
    for replay, (text, differences) in zip(presentation.plans, (plans or {"": ()}).items(), strict=True):
        if with_fluents:
            from tileplan.lp.rules import add_fluent_notes

            replay = add_fluent_notes(context.task, replay, context.parse_plan(text))
        replays.append(replay._replace(differences=differences))
    return render(presentation._replace(plans=tuple(replays)))


def _render_as_text(use_colour: bool, presentation: Presentation) -> Iterator[str]:
    return map(make_text_renderer(use_colour), terminal.render(presentation))


def make_text_renderer(use_colour: bool) -> Callable[[Text], str]:
    """Return a function that turns styled text into a string. NO_COLOR or TERM=dumb turns colour off."""
    if not use_colour or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return lambda text: text.plain
    rich_console = Console(file=StringIO(), force_terminal=True, color_system="256")

    def render(text: Text) -> str:
        with rich_console.capture() as capture:
            rich_console.print(text, soft_wrap=True, end="")
        return capture.get()

    return render
