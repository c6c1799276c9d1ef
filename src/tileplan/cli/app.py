"""The commands, their options and their help."""

import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from tileplan.cli import check, emit, explain, listing, many
from tileplan.cli import options as o
from tileplan.cli.common import Options

app = typer.Typer(
    help="Provably shortest plans for Helltaker, Lunar Lockout, Game About Squares and Lara Croft GO.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def run(arguments: list[str]) -> int:
    """Let typer parse, then run the command outside it, where errors and Ctrl-C are ours to report."""
    chosen: list[Callable[[], int]] = []
    try:
        app(arguments, prog_name="tileplan", obj=chosen)
    except SystemExit:
        if not chosen:
            raise
    return chosen[0]()


def _choose(context: typer.Context, command: Callable[..., int], *arguments: Any) -> None:
    options = Options(**{name: value for name, value in context.params.items() if name in Options._fields})
    context.obj.append(lambda: command(*arguments, options))


def _example(arguments: str) -> str:
    return f"\b\nExample:\n  tileplan {arguments}"


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"tileplan {version('tileplan')}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command("solve", epilog=_example("solve levels/helltaker/level1.txt"))
def _solve(
    context: typer.Context,
    levels: o.Levels,
    json: o.Json = False,
    engine: o.Engine = None,
    budget: o.Budget = None,
    after: o.After = None,
    jobs: o.Jobs = 1,
    letters: o.Letters = "udlr",
    game: o.Game = None,
    timeout: o.Timeout = None,
    max_memory: o.MaxMemory = o.DEFAULT_MEMORY,
) -> None:
    """Print a shortest plan for each level."""
    _choose(context, many.solve, levels)


@app.command("enumerate", epilog=_example("enumerate levels/helltaker/level1.txt --limit 3"))
def _enumerate(
    context: typer.Context,
    level: o.Level,
    json: o.Json = False,
    limit: Annotated[
        int | None, typer.Option(min=1, max=sys.maxsize, metavar="N", help="Stop after this many plans.")
    ] = None,
    shortest: o.Shortest = False,
    engine: o.Engine = None,
    budget: o.Budget = None,
    after: o.After = None,
    letters: o.Letters = "udlr",
    game: o.Game = None,
    timeout: o.Timeout = None,
    max_memory: o.MaxMemory = o.DEFAULT_MEMORY,
) -> None:
    """Print every plan within the budget, cheapest first."""
    _choose(context, listing.enumerate_plans, level, limit)


@app.command("count", epilog=_example("count levels/helltaker/level1.txt --budget 30"))
def _count(
    context: typer.Context,
    levels: o.Levels,
    json: o.Json = False,
    shortest: o.Shortest = False,
    engine: o.Engine = None,
    budget: o.Budget = None,
    after: o.After = None,
    jobs: o.Jobs = 1,
    letters: o.Letters = "udlr",
    game: o.Game = None,
    timeout: o.Timeout = None,
    max_memory: o.MaxMemory = o.DEFAULT_MEMORY,
) -> None:
    """Print how many plans enumerate would list."""
    _choose(context, many.count, levels)


@app.command("check", epilog=_example("check levels/helltaker/level1.txt dlllllllddlddrruurrrrdr"))
def _check(
    context: typer.Context,
    level: o.Level,
    plan: o.Plan = None,
    plan_file: Annotated[
        str | None, typer.Option(metavar="FILE", help="A plan in a file, also a PDDL planner's.")
    ] = None,
    json: o.Json = False,
    budget: o.Budget = None,
    letters: o.Letters = "udlr",
    game: o.Game = None,
) -> None:
    """Replay a plan, and say whether it wins or where it fails."""
    _choose(context, check.check, level, plan, plan_file)


@app.command("emit", epilog=_example("emit levels/helltaker/level1.txt -o level1.lp"))
def _emit(
    context: typer.Context,
    level: o.Level,
    format: o.Format = "lp",
    output: o.Output = None,
    budget: o.Budget = None,
    game: o.Game = None,
    timeout: o.Timeout = None,
    max_memory: o.MaxMemory = o.DEFAULT_MEMORY,
) -> None:
    """Write a level as a problem for another solver.

    For pddl, -o names a folder that gets domain.pddl and problem.pddl.
    """
    _choose(context, emit.emit, level, format, output)


@app.command("show", epilog=_example("show levels/helltaker/level1.txt --solve -o level1.html"))
def _show(
    context: typer.Context,
    level: o.Level,
    plan: o.Plan = None,
    solve: Annotated[bool, typer.Option("--solve", help="Find the plan first.")] = False,
    output: o.Output = None,
    engine: o.Engine = None,
    budget: o.Budget = None,
    letters: o.Letters = "udlr",
    game: o.Game = None,
    timeout: o.Timeout = None,
    max_memory: o.MaxMemory = o.DEFAULT_MEMORY,
) -> None:
    """Draw a level, or a plan step by step.

    With -o, a .svg file gets the route on the board, and a .html file a page that replays it.
    """
    from tileplan.cli.show import show

    _choose(context, show, level, plan, solve, output)


@app.command("explain", epilog=_example("explain levels/helltaker/level1.txt --budget 25"))
def _explain(
    context: typer.Context,
    level: o.Level,
    json: o.Json = False,
    engine: o.Engine = None,
    budget: o.Budget = None,
    letters: o.Letters = "udlr",
    game: o.Game = None,
    timeout: o.Timeout = None,
    max_memory: o.MaxMemory = o.DEFAULT_MEMORY,
) -> None:
    """Tell what a level needs and allows."""
    _choose(context, explain.explain, level)


@app.command("play", epilog=_example("play levels/helltaker/level1.txt"))
def _play(
    context: typer.Context,
    level: o.Level,
    engine: o.Engine = None,
    budget: o.Budget = None,
    letters: o.Letters = "udlr",
    game: o.Game = None,
    timeout: o.Timeout = None,
    max_memory: o.MaxMemory = o.DEFAULT_MEMORY,
) -> None:
    """Play a level in the terminal, with undo and hints."""
    from tileplan.cli.play import play

    _choose(context, play, level)
