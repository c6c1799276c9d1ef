"""A task as a problem for another solver. Each format is imported only when it is used."""

from collections.abc import Callable
from importlib import import_module
from typing import Literal, get_args

from tileplan.fork_safety import setting_up
from tileplan.model.game import Task

FormatName = Literal["lp", "facts", "dimacs", "pddl"]
Exporter = Callable[[Task, str], dict[str, str]]
"""From a task and its title to the text of each file, by name."""

FORMATS: tuple[FormatName, ...] = get_args(FormatName)
WITH_HORIZON: tuple[FormatName, ...] = ("lp", "dimacs")


def exporter_for(name: FormatName) -> Exporter:
    with setting_up(f"the {name} format"):
        found: Exporter = import_module(f"{__name__}.{name}").files
    return found
