"""The show command."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from io import StringIO
from itertools import islice
from pathlib import Path

from rich.console import Console
from rich.text import Text

import tileplan
from tileplan.cli import console, saving
from tileplan.cli.common import Options, reporting, why_unsolvable
from tileplan.errors import LimitError, UsageError
from tileplan.jobs.drawing import stage
from tileplan.jobs.loading import Level, PlanLike
from tileplan.model.scene import Show
from tileplan.printable import counted
from tileplan.running import worker
from tileplan.views import html, svg, terminal

_PLANS_ON_A_PAGE = 50

View = Callable[[Show], Iterable[str]]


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


def _view(output: Path | None) -> View:
    paint = painter(output is None and sys.stdout.isatty())

    def as_text(show: Show) -> Iterator[str]:
        return map(paint, terminal.render(show))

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


def _solutions(level: Level, many: bool, options: Options) -> list[Sequence[str]]:
    if not many:
        solution = tileplan.solve(level, engine=options.engine, **options.run())
        return [] if solution.plan is None else [solution.plan]
    found: list[Sequence[str]] = []
    with closing(tileplan.plans(level, engine=options.engine, **options.run())) as plans:
        try:
            found.extend(plan.actions for plan in islice(plans, _PLANS_ON_A_PAGE))
        except LimitError as error:
            if not found:
                raise
            console.say(f"The page offers {counted(len(found), 'plan')}, and there may be more: {error}")
    return found


def show(path: str, plan: str | None, solve: bool, output: Path | None, options: Options) -> int:
    started, code = time.monotonic(), console.EXIT_YES
    with reporting(path):
        if solve and plan is not None:
            raise UsageError("give either a plan or --solve")
        view, level = _view(output), options.load(path)
        plans: Sequence[PlanLike] = [] if plan is None else [plan]
        if solve and not (plans := _solutions(level, view is html.render, options)):
            console.say(f"{path}: {why_unsolvable(level, options, started).message}")
            code = console.EXIT_NO
        if plan is not None and not tileplan.check(level, plan, budget=options.budget).valid:
            code = console.EXIT_NO
        limits = worker.Limits(options.timeout, options.max_memory)
        with closing(worker.run(lambda _: view(stage(level, plans, options.budget)), limits)) as lines:
            if output is None:
                for line in lines:
                    console.out(line)
            else:
                saving.save({output: "\n".join(lines) + "\n"}, path)
    return code
