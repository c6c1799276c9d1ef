"""The enumerate command."""

import time
from contextlib import closing
from itertools import islice

import tileplan
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import measuring, reporting, why_unsolvable
from tileplan.printable import counted


def enumerate_plans(path: str, options: Options) -> int:
    started, listed = time.monotonic(), 0
    with reporting(path), measuring(path, options) as stats:
        level = options.load(path)
        with closing(tileplan.plans(level, **options.listing(), **stats.argument)) as found:
            try:
                for plan in islice(found, options.limit):
                    listed += 1
                    if options.json:
                        console.out_json({"cost": plan.cost, "plan": plan.actions})
                    else:
                        console.out(level.format_plan(plan.actions))
            except console.Closed:
                return console.EXIT_YES
        if not listed:
            console.say(f"{path}: {why_unsolvable(level, options, started).message}")
            return console.EXIT_NO
    console.say(counted(listed, "plan") + (", as many as --limit allows" if listed == options.limit else ""))
    return console.EXIT_YES
