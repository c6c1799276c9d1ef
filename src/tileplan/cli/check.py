"""The command ``check``."""

import tileplan
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import name_level_in_errors
from tileplan.errors import UsageError


def check(path: str, words: list[str], options: Options) -> int:
    """Replay a plan, print the verdict, and return the exit code."""
    with name_level_in_errors(path, options.json):
        if not words and options.plan_file is None:
            raise UsageError("give either a plan or --plan-file")
        level = options.load_level(path)
        verdict = tileplan.check(level, options.read_plan(words), **options.get_check_arguments())
    if options.json:
        console.print_json({"level": path, **verdict._asdict(), "failure": verdict.failure})
    else:
        console.print_result(str(verdict))
    return console.EXIT_YES if verdict else console.EXIT_NO
