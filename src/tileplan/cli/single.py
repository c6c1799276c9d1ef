"""The commands that print results for one level: enumerate, check, emit and explain."""

import time
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

import tileplan
from tileplan.cli import console, saving
from tileplan.cli.common import Options, reporting, why_unsolvable
from tileplan.errors import LevelError, PlanError, UsageError
from tileplan.level import Level, PlanLike, Setting
from tileplan.printable import counted, printable
from tileplan.reading.files import check_size, read_bytes
from tileplan.reading.text import decode


def enumerate_plans(path: str, limit: int | None, options: Options) -> int:
    started, listed = time.monotonic(), 0
    with reporting(path):
        level = options.load(path)
        with closing(tileplan.plans(level, **options.listing())) as found:
            try:
                for plan in islice(found, limit):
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
    console.say(counted(listed, "plan") + (", as many as --limit allows" if listed == limit else ""))
    return console.EXIT_YES


def check(path: str, plan: str | None, plan_file: str | None, options: Options) -> int:
    with reporting(path, options.json):
        if (plan is None) == (plan_file is None):
            raise UsageError("give either a plan or --plan-file")
        level = options.load(path)
        actions = (plan or "") if plan_file is None else _plan_in(plan_file, level)
        verdict = tileplan.check(level, actions, budget=options.budget)
    if options.json:
        console.out_json({"level": path, **verdict._asdict()})
    else:
        console.out(str(verdict))
    return console.EXIT_YES if verdict.valid else console.EXIT_NO


def _plan_in(plan_file: str, level: Level) -> PlanLike:
    from tileplan.export.pddl import read_plan

    setting = Setting.of(level)
    try:
        text = decode(check_size(read_bytes(plan_file)))
        actions = read_plan(setting.task, text)
    except (LevelError, PlanError) as error:
        raise PlanError(f"the plan file {plan_file}: {error}") from None
    return text if actions is None else setting.spell(actions)


def emit(path: str, format: str, output: Path | None, options: Options) -> int:
    with reporting(path):
        files = tileplan.emit(options.load(path), format=format, **options.run())
        text, *more = files.values()
        if more and output is None:
            raise UsageError(f"this format has two files, {' and '.join(files)}: name a folder with -o")
        if output is None:
            console.out(text.encode())
        elif more:
            saving.save_in_folder(output, files, path)
        else:
            saving.save({output: text}, path)
    return console.EXIT_YES


def explain(path: str, options: Options) -> int:
    with reporting(path, options.json):
        level = options.load(path)
        found = tileplan.explain(level, engine=options.engine, **options.run())
    if options.json:
        status = "unsolvable" if found.cost is None else "solved"
        derived = {"cost": found.cost, "slack": found.slack, "unique": found.unique}
        console.out_json({"level": path, "status": status, **derived, **found._asdict()})
    else:
        console.out("\n".join(map(printable, _in_words(level, found))))
    return console.EXIT_NO if found.cost is None else console.EXIT_YES


def _in_words(level: Level, found: tileplan.Explanation) -> Iterator[str]:
    yield level.title
    if found.needs_budget is None:
        yield "There is no plan, and no budget would do."
        return
    if found.cost is None:
        yield f"The budget of {found.budget} is too small. The least that would do is {found.needs_budget}."
    else:
        budget = (
            "There is no budget."
            if found.budget is None
            else f"Budget: {found.budget}. Slack: {found.slack}."
        )
        yield f"Least cost: {found.cost}. {budget}"
        yield f"The shortest plan is {'unique' if found.unique else 'not unique'}."
        yield from (
            f"  cost {cost}: {counted(number, 'plan')}" for cost, number in found.plans_by_cost.items()
        )
        opening = level.format_plan(found.opening)
        yield f"These plans all begin with: {opening}" if opening else "These plans share no opening."
    if found.removable:
        yield "Each of these can be taken away, alone, without changing the least cost:"
        yield from (f"  {piece}" for piece in found.removable)
    else:
        yield "No piece can be taken away without changing the least cost."
