"""Read a plan from clingo's output, or from bare ``do(Action, Time)`` atoms."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress

from tileplan.errors import PlanError
from tileplan.model.game import Task
from tileplan.printable import quote

_STRING = r'"(?:\\.|[^"\\\n])*+"'
_RESULT = r"(?m)^(?:% )?((?:UN)?SATISFIABLE|UNKNOWN|OPTIMUM FOUND|INCONSISTENT)\r?$"
_ANSWER = r"(?m)^(?:Answer: [0-9]+.*|ANSWER\r?)\n"


def read(task: Task, text: str) -> list[str] | None:
    if (answer := _answer_in(text)) is None:
        return None
    actions = {task.game.action_term(action): action for action in task.rules.actions}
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
