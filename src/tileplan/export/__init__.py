"""A task as a problem for another solver. Each format is imported only when it is used."""

from collections.abc import Callable
from importlib import import_module
from typing import Literal, get_args

from tileplan.fork_safety import block_forks
from tileplan.model.game import Task

FormatName = Literal["lp", "facts", "dimacs", "pddl"]
Exporter = Callable[[Task, str], dict[str, str]]
"""From a task and its title to the text of each file, by name."""

FORMATS: tuple[FormatName, ...] = get_args(FormatName)
FORMATS_WITH_HORIZON: tuple[FormatName, ...] = ("lp", "dimacs")


def import_exporter(name: FormatName) -> Exporter:
    with block_forks(f"the {name} format"):
        found: Exporter = import_module(f"{__name__}.{name}").files
    return found
