"""The check command."""

import tileplan
from tileplan.cli import console
from tileplan.cli.options import Options
from tileplan.cli.reporting import reporting
from tileplan.errors import LevelError, PlanError, UsageError
from tileplan.export.pddl import read_plan
from tileplan.jobs.level import Level, setting_of
from tileplan.reading.files import check_size, read_bytes
from tileplan.reading.text import decode


def check(path: str, plan: str | None, options: Options) -> int:
    plan_file = options.plan_file
    with reporting(path, options.json):
        if (plan is None) == (plan_file is None):
            raise UsageError("give either a plan or --plan-file")
        level = options.load(path)
        actions = (plan or "") if plan_file is None else _plan_in(plan_file, level)
        verdict = tileplan.check(level, actions, **options.bounds())
    if options.json:
        console.out_json({"level": path, **verdict._asdict()})
    else:
        console.out(str(verdict))
    return console.EXIT_YES if verdict else console.EXIT_NO


def _plan_in(plan_file: str, level: Level) -> str | tuple[str, ...]:
    setting = setting_of(level)
    try:
        text = decode(check_size(read_bytes(plan_file)))
        actions = read_plan(setting.task, text)
    except (LevelError, PlanError) as error:
        raise PlanError(f"the plan file {plan_file}: {error}") from None
    return text if actions is None else setting.spell(actions)
