"""The engines. Each knows the game protocol and no game, and is imported only when it is used."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from tileplan.errors import UsageError
from tileplan.printable import quote

if TYPE_CHECKING:
    from tileplan.engines.engine import Engine

ENGINES = {"asp": "AspEngine", "search": "SearchEngine", "sat": "SatEngine"}


def engine_class(name: str) -> type[Engine]:
    if name not in ENGINES:
        raise UsageError(f"unknown engine {quote(name)}; choose from {', '.join(ENGINES)}")
    found: type[Engine] = getattr(import_module(f"{__name__}.{name}"), ENGINES[name])
    return found
