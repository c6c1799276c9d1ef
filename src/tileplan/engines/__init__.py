"""The engines. Each knows the game protocol and no game, and is imported only when it is used."""

from collections.abc import Callable
from importlib import import_module
from typing import get_args

from tileplan.engines.engine import Engine
from tileplan.fork_safety import setting_up
from tileplan.model.game import EngineName, Task
from tileplan.model.progress import Report

ENGINES: tuple[EngineName, ...] = get_args(EngineName)

Planner = Callable[[Task, Report], Engine]

_DEFAULTS = {"search": ("relay", "RelayEngine"), "circuit": ("fallback", "circuit_or_asp")}


def planner_named(name: EngineName, is_default: bool = False) -> Planner:
    """An engine that was not asked for by name may hand over: search to the circuit, and that to ASP."""
    module, planner = _DEFAULTS[name] if is_default and name in _DEFAULTS else (name, f"{name.title()}Engine")
    with setting_up(f"the {name} engine"):
        found: Planner = getattr(import_module(f"{__name__}.{module}"), planner)
    return found
