"""Read a plan from tileplan's own JSON, or from a JSON list."""

import json
import re
from typing import Any

from tileplan.errors import PlanError
from tileplan.printable import counted, quote


def read(text: str, level: str) -> list[str] | None:
    """Of several levels' results it takes that of `level`, and of several plans the first."""
    values = _values(text.strip())
    if len(values) == 1 and _is_plan(values[0]):
        return list(values[0])
    if not values or not all(isinstance(value, dict) for value in values):
        return None
    names = {str(record.get("level")) for record in values}
    if len(names) > 1 and level not in names:
        raise PlanError(f"the JSON is about {counted(len(names), 'level')}, and none is {quote(level)}")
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
