"""PDDL: a game's static domain, a level's problem, and the plan that a planner writes for them."""

import re
from collections.abc import Iterable
from textwrap import fill

from tileplan.errors import PlanError, UsageError
from tileplan.model.game import Task
from tileplan.printable import printable, quote
from tileplan.reading.resources import encoding
from tileplan.reading.text import split_lines

# Some planners write a time in front of a step, and a duration after it.
_STEP = re.compile(r"(?:[0-9.]+\s*:\s*)?\(\s*([^()\s][^()]*)\)(?:\s*\[[0-9.]+\])?")


def _domain(task: Task) -> str:
    return encoding(f"pddl/{task.game.name}.pddl")


def files(task: Task, title: str) -> dict[str, str]:
    if task.game.pddl is None:
        cause = ": rules in ASP are not translated to PDDL" * bool(task.game.source)
        raise UsageError(f"the game {task.game.name} has no PDDL domain{cause}")
    problem = task.game.pddl.problem(task.rules, task.start)
    remarks = [f"Level: {title}", "The budget is not part of this problem.", *problem.remarks]
    objects = (f"{' '.join(names)} - {kind}" for kind, names in problem.objects.items() if names)
    lines = [
        *(f"; {printable(remark)}" for remark in remarks),
        f"(define (problem {task.game.name}-level)",
        f"  (:domain {task.game.name})",
        "  (:objects",
        *(
            fill(line, 100, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False)
            for line in objects
        ),
        "  )",
        "  (:init",
        "    (= (total-cost) 0)",
        *(f"    {atom}" for atom in _atoms(problem.init)),
        "  )",
        f"  (:goal (and {' '.join(_atoms(problem.goal))}))",
        "  (:metric minimize (total-cost)))\n",
    ]
    return {"domain.pddl": _domain(task), "problem.pddl": "\n".join(lines)}


def _atoms(atoms: Iterable[tuple[str, ...]]) -> list[str]:
    return [f"({' '.join(atom)})" for atom in atoms]


def read_plan(task: Task, text: str) -> list[str] | None:
    """The actions in a planner's plan file, or None if the text is not one."""
    lines = [line._replace(text=line.text.partition(";")[0].strip()) for line in split_lines(text)]
    steps = [(line, _STEP.fullmatch(line.text)) for line in lines if line.text]
    if task.game.pddl is None or (steps and not steps[0][1]):
        return None
    known = set(re.findall(r"\(:action (\S+)", _domain(task)))
    actions = []
    for line, match in steps:
        step = match[1].lower().split() if match else [""]
        action = task.game.pddl.action(task.rules, step) if step[0] in known else ""
        if action is not None:
            if action not in task.rules.actions:
                raise PlanError(
                    f"line {line.number}: {quote(line.text)} is not a step of this level's PDDL problem"
                )
            actions.append(action)
    return actions
