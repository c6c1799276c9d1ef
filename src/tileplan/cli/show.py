"""The show command."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from io import StringIO
from itertools import islice
from pathlib import Path

from rich.console import Console
from rich.text import Text

import tileplan
from tileplan.api.solution import get_plan_text
from tileplan.api.solve import make_context_after
from tileplan.cli import console, files
from tileplan.cli.files import plan_given
from tileplan.cli.options import Options
from tileplan.cli.reporting import Stats, measuring, reporting, why_unsolvable
from tileplan.errors import LimitError, UsageError
from tileplan.loading.level import Level
from tileplan.loading.options import make_limits
from tileplan.model.context import PlanContext
from tileplan.model.frames import make_presentation
from tileplan.model.scene import Presentation
from tileplan.printable import format_count
from tileplan.views import html, svg, terminal
from tileplan.workers import pool

_PLANS_ON_A_PAGE = 50

View = Callable[[Presentation], Iterable[str]]


def painter(coloured: bool) -> Callable[[Text], str]:
    """Renders text for standard output, in colour if that is wanted, asked for and possible."""
    if not coloured or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return lambda text: text.plain
    screen = Console(file=StringIO(), force_terminal=True, color_system="256")

    def paint(text: Text) -> str:
        with screen.capture() as capture:
            screen.print(text, soft_wrap=True, end="")
        return capture.get()

    return paint


def _as_text(coloured: bool, show: Presentation) -> Iterator[str]:
    return map(painter(coloured), terminal.render(show))


def _view(output: Path | None) -> View:
    as_text = partial(_as_text, output is None and sys.stdout.isatty())
    views: dict[str, View] = {
        "": as_text,
        ".txt": as_text,
        ".svg": svg.render,
        ".html": html.render,
        ".htm": html.render,
    }
    suffix = "" if output is None else output.suffix.lower()
    if suffix not in views:
        raise UsageError(f"cannot draw a {suffix} file; name one that ends in .svg, .html or .txt")
    return views[suffix]


def _solutions(level: Level, many: bool, options: Options, stats: Stats) -> list[str]:
    run = {"engine": options.engine, "after": options.after, **options.run(), **stats.argument}
    if not many:
        solution = tileplan.solve(level, **run)
        return [get_plan_text(solution)] if solution else []
    found: list[str] = []
    with closing(tileplan.plans(level, **run)) as plans:
        try:
            found.extend(map(get_plan_text, islice(plans, _PLANS_ON_A_PAGE)))
        except LimitError as error:
            if not found:
                raise
            console.say(f"The page offers {format_count(len(found), 'plan')}, and there may be more: {error}")
    return found


def _draw(
    view: View, context: PlanContext, title: str, plans: Sequence[str], with_fluents: bool, _: object
) -> Iterable[str]:
    """Return the lines of the picture. This runs in a worker, since a picture can be far larger than its
    file.
    """
    presentation = make_presentation(context, title, plans)
    if with_fluents:
        from tileplan.lp.fluents import add_fluent_notes

        pairs = zip(presentation.replays, map(context.parse_plan, plans or [""]), strict=True)
        presentation = presentation._replace(
            replays=tuple(add_fluent_notes(context.task, *pair) for pair in pairs)
        )
    return view(presentation)


def show(path: str, words: list[str], options: Options) -> int:
    started, code, output = time.monotonic(), console.EXIT_YES, files.destination(options.output)
    with reporting(path), measuring(path, options) as stats:
        if options.solve and (words or options.plan_file is not None):
            raise UsageError("give either a plan or --solve")
        view, level = _view(output), options.load(path)
        plan = plan_given(words, options.plan_file)
        plans = [] if plan is None else [plan]
        if options.solve and not (plans := _solutions(level, view is html.render, options, stats)):
            console.say(f"{path}: {why_unsolvable(level, options, started).message}")
            code = console.EXIT_NO
        limits = make_limits(options.timeout, options.max_memory)
        context = make_context_after(level, options.budget, options.after, limits)
        rest = Level(context, level.source, level.title)
        if plan is not None and not tileplan.check(rest, plan, **options._replace(budget=None).bounds()):
            code = console.EXIT_NO
        job = partial(_draw, view, context, level.title, plans, options.fluents)
        with closing(pool.stream_job(job, limits)) as lines:
            if output is None:
                for line in lines:
                    console.out(line)
            else:
                files.save({output: "\n".join(lines) + "\n"}, options.inputs(path))
    return code
