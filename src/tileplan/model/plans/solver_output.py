"""Read a plan from the output of a program: clingo, a PDDL planner, or tileplan's own ``--json``.

Each public function reads one format. It returns None if the text is not in that format, and raises a
PlanError if the text is in that format but has no usable plan. For a game with PDDL, a text that is empty or
all comments counts as a planner's empty plan.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from tileplan.errors import PlanError
from tileplan.model.game import Task
from tileplan.model.notation import ChosenPlan
from tileplan.printable import format_count, quote
from tileplan.reading.files import read_encoding
from tileplan.reading.text import Line, split_lines

_ASP_STRING = r'"(?:\\.|[^"\\\n])*+"'
_CLINGO_RESULT = r"(?m)^(?:% )?((?:UN)?SATISFIABLE|UNKNOWN|OPTIMUM FOUND|INCONSISTENT)\r?$"
_CLINGO_ANSWER_HEADING = r"(?m)^(?:Answer: [0-9]+.*|ANSWER\r?)\n"

_PDDL_STEP = r"(?:([0-9.]+)\s*:\s*)?\(\s*+([^()]+)\)(?:\s*\[[^\]]*\])?"
"""A step such as ``(walk a b)``. LPG adds a time, a duration and a cost: ``0: (WALK A B) [D:1; C:1]``."""
_FF_STEP = r"(?i)(?:step\s+)?([0-9]+):\s*([a-z][\w\s-]*)"
"""A step as the planner FF prints it: ``step 0: WALK A B``, and then ``1: WALK B C``."""
_FIRST_STEP_IN_A_LOG = r"(?i)step\s+0:|[0-9.]+:\s*\([^()]*\)\s*\[D:"
_FF_EMPTY_PLAN = "The empty plan solves it"
_PLANNER_SYNTAX = rf"\(\s*+[^\W\d][^()]*+\)|[0-9]:\s*+[A-Za-z]|{_FF_EMPTY_PLAN}|```"
"""A planner's output has one of these: a step in brackets, a numbered step, FF's empty plan, a code fence."""
_LINE_THAT_IS_NO_COMMENT = r"(?m)^[^\S\n]*[^\s;`]"


def read_answer_set(task: Task, text: str) -> ChosenPlan | None:
    """Return the actions of the ``do(Action, Time)`` atoms in clingo's output, or in a bare list of atoms.

    Of several answer sets, the first is taken. If clingo was optimising, the last is taken, which is best.
    """
    answers, is_optimising = _find_answers(text)
    if not answers:
        return None
    actions = {task.game.asp.make_action_term(action): action for action in task.rules.actions}
    by_time: dict[int, str] = {}
    for atom in _split_atoms(answers[-1 if is_optimising else 0]):
        if not atom.startswith("do("):
            continue
        found = re.fullmatch(r"do\((.*),([0-9]{1,9})\)", atom)
        if found is None or found[1] not in actions:
            raise PlanError(f"{quote(atom)} is not an action of this level at a time")
        action, time = actions[found[1]], int(found[2])
        if by_time.setdefault(time, action) != action:
            raise PlanError(f"there are two actions at the time {time}")
    return ChosenPlan(tuple(by_time[time] for time in sorted(by_time)), len(answers), is_optimising)


def _find_answers(text: str) -> tuple[list[str], bool]:
    """Return the text of each answer set, and whether clingo was optimising."""
    if re.match(r'\s*\{\s*"Solver"', text):
        return _find_answers_in_json(text)
    if answers := re.split(_CLINGO_ANSWER_HEADING, text)[1:]:
        is_optimising = re.search(r"(?m)^(Optimization:|COST) ", text) is not None
        return [re.split(_CLINGO_RESULT, answer)[0] for answer in answers], is_optimising
    if result := re.search(_CLINGO_RESULT, text):
        if result[1] != "SATISFIABLE" or re.search(r"(?m)^(% )?(Solving|Models)\b", text):
            raise PlanError(f"clingo's output has no answer set, and says {result[1]}")
        # With the option -V0, each line is an answer and has no heading.
        return text[: result.start()].removesuffix("\n").split("\n"), False
    if re.search(r"(?<![\w(])do\(", text):
        return [re.sub(rf"({_ASP_STRING})|%.*", r"\1", text)], False  # Bare atoms may have comments.
    return [], False


def _find_answers_in_json(text: str) -> tuple[list[str], bool]:
    """Return the result of `_find_answers` for the output of ``clingo --outf=2``."""
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        witnesses = json.loads(text)["Call"][-1]["Witnesses"]
        return [" ".join(witness["Value"]) for witness in witnesses], "Costs" in witnesses[0]
    raise PlanError("clingo's JSON has no answer set")


def _split_atoms(text: str) -> Iterator[str]:
    """Yield each atom that has arguments, without its spaces: ``won do(u, 1).`` gives ``do(u,1)``."""
    tokens: list[str] = []
    depth = 0
    for token in re.findall(rf"{_ASP_STRING}|-?[\w']+|\S", text):
        if depth == 0:
            # Outside brackets, only the token in front of a "(" is needed. It is the atom's name.
            tokens = tokens[-1:] if token == "(" else []
        tokens.append(token)
        if token == "(":
            depth += 1
        elif token == ")":
            depth = max(depth - 1, 0)
            if depth == 0:
                yield "".join(tokens)
    if depth:
        yield "".join(tokens)


class _PlannerLine(NamedTuple):
    """A line of a PDDL planner's output, which may be a step of the plan."""

    line: Line
    time: float | None
    words: list[str]
    """The name and the arguments of the step, in lower case. The list is empty if the line is not a step."""


def read_pddl_plan(task: Task, text: str) -> list[str] | None:
    """Return the actions of a plan for the level's PDDL problem, as Fast Downward, FF or LPG writes it."""
    if task.game.pddl is None:
        return None
    if not re.search(_PLANNER_SYNTAX, text):  # this spares a long text the work of reading each line
        return None if re.search(_LINE_THAT_IS_NO_COMMENT, text) else []  # comments alone are the empty plan
    lines = (line._replace(text=_remove_comment(line.text)) for line in split_lines(text))
    steps = _remove_log([_parse_planner_line(line) for line in lines if line.text])
    if not steps or _FF_EMPTY_PLAN in text:
        return []
    operators = set(re.findall(r"\(:action (\S+)", read_encoding(f"pddl/{task.game.name}.pddl")))
    if not _is_pddl_step(steps[0], operators):
        return None
    if all(step.time is not None for step in steps):
        steps.sort(key=lambda step: step.time or 0)
    actions = []
    for line, _, words in steps:
        # None is a step that continues an action, and is skipped. "" is an unknown step, and is an error.
        action = task.game.pddl.read_action(task.rules, words) if words and words[0] in operators else ""
        if action is None or words == ["reach-goal"]:  # FF adds this step of its own for some goals.
            continue
        if action not in task.rules.actions:
            cause = f"{quote(line.text)} is not a step of this level's PDDL problem"
            raise PlanError(f"line {line.number}: {cause}")
        actions.append(action)
    return actions


def _remove_comment(text: str) -> str:
    """Remove what follows a semicolon, except inside LPG's ``[D:1.00; C:1.00]``."""
    return re.sub(r"(\[D:[^][]*\])|;.*", r"\1", text).strip()


def _parse_planner_line(line: Line) -> _PlannerLine:
    if not (found := re.fullmatch(_PDDL_STEP, line.text) or re.fullmatch(_FF_STEP, line.text)):
        return _PlannerLine(line, None, [])
    time, step = found.groups("")
    is_timed = re.fullmatch(r"[0-9]+\.?[0-9]*", time)
    return _PlannerLine(line, float(time) if is_timed else None, step.lower().split())


def _remove_log(lines: list[_PlannerLine]) -> list[_PlannerLine]:
    """Remove the messages that FF and LPG print before and after the plan."""
    for first, parsed in enumerate(lines):
        if parsed.words and re.match(_FIRST_STEP_IN_A_LOG, parsed.line.text):
            last = max(index for index, each in enumerate(lines) if each.words and each.time is not None)
            return lines[first : last + 1]
    return lines


def _is_pddl_step(step: _PlannerLine, operators: set[str]) -> bool:
    """Return whether a line comes from a planner, and not from a person who wrote ``(up)`` or ``1: up``.

    A planner's line names an object like ``cell_1_1``, or it names an operator in brackets or in capitals.
    """
    if not step.words:
        return False
    text = step.line.text
    is_formal = "(" in text or text.removeprefix("step").isupper()
    return bool(re.search("_-?[0-9]", text)) or (is_formal and step.words[0] in operators)


def read_json_plan(text: str, level: str) -> ChosenPlan | None:
    """Return the actions in a JSON list, or in the output of ``--json``, as they are written there.

    If the output covers several levels, the one named `level` is taken. Of several plans, the first is taken.
    """
    values = _decode_json_values(text.strip())
    if len(values) == 1 and _is_plan(values[0]):
        return ChosenPlan(tuple(values[0]))
    if not values or not all(isinstance(value, dict) for value in values):
        return None
    names = {str(record.get("level")) for record in values}
    if len(names) > 1 and level not in names:
        raise PlanError(f"the JSON is about {format_count(len(names), 'level')}, and none is {quote(level)}")
    record, *others = (record for record in values if len(names) == 1 or str(record.get("level")) == level)
    if _is_plan(plan := record.get("plan")):
        return ChosenPlan(tuple(plan), 1 + len(others))
    if plan is None and isinstance(status := record.get("status"), str):
        raise PlanError(f"the JSON has no plan: its status is {quote(status)}")
    raise PlanError("the JSON has no 'plan' that is a list of actions")


def _is_plan(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(action, str) for action in value)


def _decode_json_values(text: str) -> list[Any]:
    """Return the JSON values that follow each other in the text. If the text is not JSON, there are none."""
    values, position = [], 0
    decoder, non_space = json.JSONDecoder(), re.compile(r"\S")
    while start := non_space.search(text, position):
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
