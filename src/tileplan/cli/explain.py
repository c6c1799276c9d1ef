"""The explain command."""

from collections.abc import Iterator

import tileplan
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import measuring, reporting
from tileplan.jobs.level import Level, setting_of
from tileplan.printable import counted, printable


def explain(path: str, options: Options) -> int:
    with reporting(path, options.json), measuring(path, options) as stats:
        level = options.load(path)
        found = tileplan.explain(level, engine=options.engine, **options.run(), **stats.argument)
    if options.json:
        status = "unsolvable" if found.cost is None else "solved"
        derived = {"cost": found.cost, "slack": found.slack, "unique": found.unique}
        console.out_json({"level": path, "status": status, **derived, **found._asdict(), **stats.key})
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
    elif setting_of(level).task.game.pieces:
        yield "No piece can be taken away without changing the least cost."
