"""Read the plan that a planner writes for a level's PDDL problem."""

import re
from typing import NamedTuple

from tileplan.errors import PlanError
from tileplan.model.game import Task
from tileplan.printable import quote
from tileplan.reading.resources import encoding
from tileplan.reading.text import Line, split_lines

# Some planners write a time in front of a step, and a duration after it. LPG adds the cost.
_STEP = r"(?:([0-9.]+)\s*:\s*)?\(\s*+([^()]+)\)(?:\s*\[[^\]]*\])?"
_FF_STEP = r"(?i)(?:step\s+)?([0-9]+):\s*([a-z][\w\s-]*)"
_FIRST_STEP_IN_A_LOG = r"(?i)step\s+0:|[0-9.]+:\s*\([^()]*\)\s*\[D:"
_FF_NEEDS_NO_STEPS = "The empty plan solves it"


class _Step(NamedTuple):
    line: Line
    time: float | None
    words: list[str]
    """None at all if the line is no step."""


def read(task: Task, text: str) -> list[str] | None:
    if task.game.pddl is None:
        return None
    lines = (line._replace(text=_without_comment(line.text)) for line in split_lines(text))
    steps = _without_log([_step(line) for line in lines if line.text])
    if not steps or _FF_NEEDS_NO_STEPS in text:
        return []
    known = set(re.findall(r"\(:action (\S+)", encoding(f"pddl/{task.game.name}.pddl")))
    if not _begins_a_plan(steps[0], known):
        return None
    if all(step.time is not None for step in steps):
        steps.sort(key=lambda step: step.time or 0)
    actions = []
    for line, _, words in steps:
        action = task.game.pddl.action(task.rules, words) if words and words[0] in known else ""
        if action is None or words == ["reach-goal"]:  # FF adds that for some goals
            continue
        if action not in task.rules.actions:
            cause = f"{quote(line.text)} is not a step of this level's PDDL problem"
            raise PlanError(f"line {line.number}: {cause}")
        actions.append(action)
    return actions


def _begins_a_plan(step: _Step, known: set[str]) -> bool:
    """People also write ``(up left)`` and ``1: throw 7``, but no names such as ``cell_1_1``."""
    text = step.line.text
    is_formal = "(" in text or text.removeprefix("step").isupper()
    return bool(step.words) and (bool(re.search("_-?[0-9]", text)) or (is_formal and step.words[0] in known))


def _without_comment(text: str) -> str:
    return re.sub(r"(\[D:[^][]*\])|;.*", r"\1", text).strip()


def _step(line: Line) -> _Step:
    if not (found := re.fullmatch(_STEP, line.text) or re.fullmatch(_FF_STEP, line.text)):
        return _Step(line, None, [])
    is_timed = re.fullmatch(r"[0-9]+\.?[0-9]*", found[1] or "")
    return _Step(line, float(found[1]) if is_timed else None, found[2].lower().split())


def _without_log(steps: list[_Step]) -> list[_Step]:
    """FF and LPG print a plan amid an account of their work."""
    for first, step in enumerate(steps):
        if step.words and re.match(_FIRST_STEP_IN_A_LOG, step.line.text):
            last = max(index for index, each in enumerate(steps) if each.words and each.time is not None)
            return steps[first : last + 1]
    return steps
