"""A level's facts alone, as its encoding gets them."""

from collections import defaultdict
from collections.abc import Iterable

from tileplan.model.game import Task

_WIDTH = 100


def files(task: Task, title: str) -> dict[str, str]:
    return {"facts.lp": wrapped(task.make_facts()) + "\n"}


def wrapped(facts: Iterable[str]) -> str:
    """Facts side by side, with a new line for each predicate."""
    lines_of: dict[str, list[str]] = defaultdict(list)
    for fact in facts:
        lines = lines_of[fact.partition("(")[0]]
        if lines and len(lines[-1]) + len(fact) < _WIDTH - 1:
            lines[-1] += f" {fact}."
        else:
            lines.append(f"{fact}.")
    return "\n".join(line for lines in lines_of.values() for line in lines)
