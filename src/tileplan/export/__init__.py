"""The exporters, which write a task as a problem for another solver. The command ``emit`` uses them.

Each format is a module with a function ``export_task``, and is imported only when it is used. Read `lp.py`
first. docs/glossary.md defines budget, causal rule, guard, skeleton and tuning.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Literal, get_args

from tileplan.fork_safety import block_forks
from tileplan.model.game import Task

FormatName = Literal["lp", "facts", "dimacs", "pddl"]
Exporter = Callable[[Task, str], dict[str, str]]
"""A function that is given a task and the level's title, and returns a dict from file names to texts."""

FORMATS: tuple[FormatName, ...] = get_args(FormatName)
FORMATS_WITH_HORIZON: tuple[FormatName, ...] = ("lp", "dimacs")
"""The formats that have a fixed number of steps, and therefore need a task with a budget."""


def import_exporter(name: FormatName) -> Exporter:
    """Import the module of a format, and return its exporter."""
    with block_forks(f"the {name} format"):
        exporter: Exporter = import_module(f"{__name__}.{name}").export_task
    return exporter
