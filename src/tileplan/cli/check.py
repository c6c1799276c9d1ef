"""The check command."""

import tileplan
from tileplan.cli import console
from tileplan.cli.files import plan_given
from tileplan.cli.options import Options
from tileplan.cli.reporting import reporting
from tileplan.errors import UsageError


def check(path: str, words: list[str], options: Options) -> int:
    """Replay a plan, print the verdict, and return the exit code."""
    with reporting(path, options.json):
        if not words and options.plan_file is None:
            raise UsageError("give either a plan or --plan-file")
        level = options.load(path)
        verdict = tileplan.check(level, plan_given(words, options.plan_file), **options.bounds())
    if options.json:
        console.out_json({"level": path, **verdict._asdict(), "failure": verdict.failure})
    else:
        console.out(str(verdict))
    return console.EXIT_YES if verdict else console.EXIT_NO
