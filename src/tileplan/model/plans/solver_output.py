"""Read a plan from clingo's output, or from bare ``do(Action, Time)`` atoms."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from tileplan.errors import PlanError
from tileplan.model.game import Task
from tileplan.printable import format_count, quote
from tileplan.reading.files import read_encoding
from tileplan.reading.text import Line, split_lines

_STRING = r'"(?:\\.|[^"\\\n])*+"'
_RESULT = r"(?m)^(?:% )?((?:UN)?SATISFIABLE|UNKNOWN|OPTIMUM FOUND|INCONSISTENT)\r?$"
_ANSWER = r"(?m)^(?:Answer: [0-9]+.*|ANSWER\r?)\n"

# Some planners write a time in front of a step, and a duration after it. LPG adds the cost.
_STEP = r"(?:([0-9.]+)\s*:\s*)?\(\s*+([^()]+)\)(?:\s*\[[^\]]*\])?"
_FF_STEP = r"(?i)(?:step\s+)?([0-9]+):\s*([a-z][\w\s-]*)"
_FIRST_STEP_IN_A_LOG = r"(?i)step\s+0:|[0-9.]+:\s*\([^()]*\)\s*\[D:"
_FF_NEEDS_NO_STEPS = "The empty plan solves it"


def read_answer_set(task: Task, text: str) -> list[str] | None:
    if (answer := _answer_in(text)) is None:
        return None
    actions = {task.game.asp.make_action_term(action): action for action in task.rules.actions}
    by_time: dict[int, str] = {}
    for atom in _atoms(answer):
        if not atom.startswith("do("):
            continue
        found = re.fullmatch(r"do\((.*),([0-9]{1,9})\)", atom)
        if found is None or found[1] not in actions:
            raise PlanError(f"{quote(atom)} is not an action of this level at a time")
        if by_time.setdefault(time := int(found[2]), actions[found[1]]) != actions[found[1]]:
            raise PlanError(f"there are two actions at the time {time}")
    return [by_time[time] for time in sorted(by_time)]


def _answer_in(text: str) -> str | None:
    """The first answer, or under optimisation the last, which is the best."""
    if re.match(r'\s*\{\s*"Solver"', text):
        return _answer_in_json(text)
    if answers := re.split(_ANSWER, text)[1:]:
        answer = answers[-1 if re.search(r"(?m)^(Optimization:|COST) ", text) else 0]
        return re.split(_RESULT, answer)[0]
    if result := re.search(_RESULT, text):
        if result[1] != "SATISFIABLE" or re.search(r"(?m)^(% )?(Solving|Models)\b", text):
            raise PlanError(f"clingo's output has no answer set, and says {result[1]}")
        return text.partition("\n")[0]  # under -V0 each line is an answer
    return re.sub(rf"({_STRING})|%.*", r"\1", text) if re.search(r"(?<![\w(])do\(", text) else None


def _answer_in_json(text: str) -> str:
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        witnesses = json.loads(text)["Call"][-1]["Witnesses"]
        return " ".join(witnesses[-1 if "Costs" in witnesses[0] else 0]["Value"])
    raise PlanError("clingo's JSON has no answer set")


def _atoms(text: str) -> Iterator[str]:
    """Those with arguments, without the spaces that a person may have put in."""
    tokens: list[str] = []
    depth = 0
    for token in re.findall(rf"{_STRING}|-?[\w']+|\S", text):
        if depth == 0:
            del tokens[: -1 if token == "(" else None]  # all but the atom's name
        tokens.append(token)
        depth = max(depth + (token == "(") - (token == ")"), 0)
        if depth == 0 and token == ")":
            yield "".join(tokens)
    if depth:
        yield "".join(tokens)


class _Step(NamedTuple):
    line: Line
    time: float | None
    words: list[str]
    """None at all if the line is no step."""


def read_pddl_plan(task: Task, text: str) -> list[str] | None:
    if task.game.pddl is None:
        return None
    lines = (line._replace(text=_without_comment(line.text)) for line in split_lines(text))
    steps = _without_log([_step(line) for line in lines if line.text])
    if not steps or _FF_NEEDS_NO_STEPS in text:
        return []
    known = set(re.findall(r"\(:action (\S+)", read_encoding(f"pddl/{task.game.name}.pddl")))
    if not _begins_a_plan(steps[0], known):
        return None
    if all(step.time is not None for step in steps):
        steps.sort(key=lambda step: step.time or 0)
    actions = []
    for line, _, words in steps:
        action = task.game.pddl.read_action(task.rules, words) if words and words[0] in known else ""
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


def read_json_plan(text: str, level: str) -> list[str] | None:
    """Of several levels' results it takes that of `level`, and of several plans the first."""
    values = _values(text.strip())
    if len(values) == 1 and _is_plan(values[0]):
        return list(values[0])
    if not values or not all(isinstance(value, dict) for value in values):
        return None
    names = {str(record.get("level")) for record in values}
    if len(names) > 1 and level not in names:
        raise PlanError(f"the JSON is about {format_count(len(names), 'level')}, and none is {quote(level)}")
    record = next(record for record in values if len(names) == 1 or str(record.get("level")) == level)
    if _is_plan(plan := record.get("plan")):
        return list(plan)
    if plan is None and isinstance(status := record.get("status"), str):
        raise PlanError(f"the JSON has no plan: its status is {quote(status)}")
    raise PlanError("the JSON has no 'plan' that is a list of actions")


def _is_plan(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(action, str) for action in value)


def _values(text: str) -> list[Any]:
    """One after another, on lines of their own or not."""
    values, position = [], 0
    decoder, mark = json.JSONDecoder(), re.compile(r"\S")
    while start := mark.search(text, position):
        try:
            value, position = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError):
            if re.match(r'\{\s*"\w+"\s*:', text):
                raise PlanError(
                    "the plan looks like JSON, but is cut short or has other text in it"
                ) from None
            return []
        values.append(value)
    return values
