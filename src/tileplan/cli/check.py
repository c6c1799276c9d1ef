"""The command ``check``."""

from tileplan.api.check import check_and_count_moves
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import format_moves_and_pushes, name_level_in_errors
from tileplan.errors import UsageError
from tileplan.loading.level import get_context


def check(path: str, words: list[str], options: Options) -> int:
    """Replay a plan, print the verdict, and return the exit code."""
    with name_level_in_errors(path, options.json):
        if not words and options.plan_file is None:
            raise UsageError("give either a plan or --plan-file")
        context = get_context(options.load_level(path), options.budget)
        verdict, moves = check_and_count_moves(context, options.read_plan(words) or "", options.get_limits())
    if options.json:
        pushes = {"pushes": verdict.pushes} if context.task.game.notation.counts_pushes else {}
        console.print_json({"level": path, **verdict._asdict(), "failure": verdict.failure, **pushes})
    else:
        console.print_result(str(verdict))
        if verdict.pushes is not None:
            console.print_message(format_moves_and_pushes(moves, verdict.pushes))
    return console.EXIT_YES if verdict else console.EXIT_NO
