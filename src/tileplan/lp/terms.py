"""Read clingo's ground terms."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from clingo import Control, Symbol, SymbolicAtom, SymbolType, parse_term

from tileplan.model.scene import Point

term_for = lru_cache(maxsize=4096)(parse_term)


def ground_atoms(control: Control, predicate: tuple[str, int]) -> Iterator[SymbolicAtom]:
    """Yield the ground atoms of a predicate. A name that begins with a minus sign is classically negated."""
    name, arity = predicate
    return control.symbolic_atoms.by_signature(name.removeprefix("-"), arity, not name.startswith("-"))


def name_of(term: Symbol) -> str:
    return term.name if term.type == SymbolType.Function else ""


def plain(term: Symbol) -> Any:
    """A number, a string or a tuple as Python has them, and any other term as its text."""
    if term.type == SymbolType.Number:
        return term.number
    if term.type == SymbolType.String:
        return term.string
    return (
        tuple(map(plain, term.arguments)) if term.type == SymbolType.Function and not term.name else str(term)
    )


def point_of(term: Symbol) -> Point | None:
    if term.type != SymbolType.Function or term.name or len(term.arguments) != 2:
        return None
    x, y = term.arguments
    return (x.number, y.number) if x.type == y.type == SymbolType.Number else None


def cell_of(fluent: Symbol) -> Point | None:
    """Where a fluent such as ``box((2,3))`` is."""
    return point_of(fluent.arguments[0]) if name_of(fluent) and len(fluent.arguments) == 1 else None
