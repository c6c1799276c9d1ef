"""Export only the facts that describe a level, without the game's encoding."""

from collections import defaultdict
from collections.abc import Iterable

from tileplan.model.game import Task

_LINE_WIDTH = 100


def export_task(task: Task, title: str) -> dict[str, str]:
    """Return the file ``facts.lp``."""
    return {"facts.lp": format_facts(task.make_facts()) + "\n"}


def format_facts(facts: Iterable[str]) -> str:
    """Return the facts side by side in wrapped lines. Each predicate begins a new line."""
    lines_by_predicate: dict[str, list[str]] = defaultdict(list)
    for fact in facts:
        predicate, _, _ = fact.partition("(")
        lines = lines_by_predicate[predicate]
        if lines and len(lines[-1]) + len(fact) < _LINE_WIDTH - 1:
            lines[-1] += f" {fact}."
        else:
            lines.append(f"{fact}.")
    return "\n".join(line for lines in lines_by_predicate.values() for line in lines)
