"""The engines. Each knows the game protocol and no game, and is imported only when it is used."""

from importlib import import_module
from typing import get_args

from tileplan.engines.engine import Engine
from tileplan.fork_safety import setting_up
from tileplan.model.game import EngineName

ENGINES: tuple[EngineName, ...] = get_args(EngineName)


def engine_class(name: EngineName, is_default: bool = False) -> type[Engine]:
    """Search that was not asked for by name may hand over to the circuit."""
    module = "relay" if is_default and name == "search" else name
    with setting_up(f"the {name} engine"):
        found: type[Engine] = getattr(import_module(f"{__name__}.{module}"), f"{module.title()}Engine")
    return found
