"""Read clingo's ground terms."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from clingo import Control, Symbol, SymbolicAtom, SymbolType, parse_term

from tileplan.model.scene import Point

parse_ground_term = lru_cache(maxsize=4096)(parse_term)


def get_ground_atoms(control: Control, predicate: tuple[str, int]) -> Iterator[SymbolicAtom]:
    """Yield the ground atoms of a predicate. A name that begins with a minus sign is classically negated."""
    name, arity = predicate
    return control.symbolic_atoms.by_signature(name.removeprefix("-"), arity, not name.startswith("-"))


def get_name(term: Symbol) -> str:
    return term.name if term.type == SymbolType.Function else ""


def to_python(term: Symbol) -> Any:
    """A number, a string or a tuple as Python has them, and any other term as its text."""
    if term.type == SymbolType.Number:
        return term.number
    if term.type == SymbolType.String:
        return term.string
    return (
        tuple(map(to_python, term.arguments))
        if term.type == SymbolType.Function and not term.name
        else str(term)
    )


def to_point(term: Symbol) -> Point | None:
    if term.type != SymbolType.Function or term.name or len(term.arguments) != 2:
        return None
    x, y = term.arguments
    return (x.number, y.number) if x.type == y.type == SymbolType.Number else None


def cell_of(fluent: Symbol) -> Point | None:
    """Where a fluent such as ``box((2,3))`` is."""
    return to_point(fluent.arguments[0]) if get_name(fluent) and len(fluent.arguments) == 1 else None
