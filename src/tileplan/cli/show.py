"""The show command."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from io import StringIO
from itertools import islice
from pathlib import Path

from rich.console import Console
from rich.text import Text

import tileplan
from tileplan.cli import console, saving
from tileplan.cli.options import Options
from tileplan.cli.plan_input import plan_given
from tileplan.cli.reporting import Stats, measuring, reporting, why_unsolvable
from tileplan.errors import LimitError, UsageError
from tileplan.jobs.arguments import limits_of
from tileplan.jobs.drawing import View, draw
from tileplan.jobs.level import Level
from tileplan.jobs.solution import text_of
from tileplan.jobs.solving import setting_after
from tileplan.model.scene import Show
from tileplan.printable import counted
from tileplan.views import html, svg, terminal

_PLANS_ON_A_PAGE = 50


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


def _as_text(coloured: bool, show: Show) -> Iterator[str]:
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
        return [text_of(solution)] if solution else []
    found: list[str] = []
    with closing(tileplan.plans(level, **run)) as plans:
        try:
            found.extend(map(text_of, islice(plans, _PLANS_ON_A_PAGE)))
        except LimitError as error:
            if not found:
                raise
            console.say(f"The page offers {counted(len(found), 'plan')}, and there may be more: {error}")
    return found


def show(path: str, words: list[str], options: Options) -> int:
    started, code, output = time.monotonic(), console.EXIT_YES, saving.destination(options.output)
    with reporting(path), measuring(path, options) as stats:
        if options.solve and (words or options.plan_file is not None):
            raise UsageError("give either a plan or --solve")
        view, level = _view(output), options.load(path)
        plan = plan_given(words, options.plan_file)
        plans = [] if plan is None else [plan]
        if options.solve and not (plans := _solutions(level, view is html.render, options, stats)):
            console.say(f"{path}: {why_unsolvable(level, options, started).message}")
            code = console.EXIT_NO
        limits = limits_of(options.timeout, options.max_memory)
        setting = setting_after(level, options.budget, options.after, limits)
        rest = Level(setting, level.source, level.title)
        if plan is not None and not tileplan.check(rest, plan, **options._replace(budget=None).bounds()):
            code = console.EXIT_NO
        with closing(draw(view, setting, level.title, plans, limits, options.fluents)) as lines:
            if output is None:
                for line in lines:
                    console.out(line)
            else:
                saving.save({output: "\n".join(lines) + "\n"}, options.inputs(path))
    return code
