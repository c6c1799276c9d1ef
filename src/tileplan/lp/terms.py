"""Look up clingo's ground atoms, and convert its ground terms to Python values."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from clingo import Control, Symbol, SymbolicAtom, SymbolType, parse_term

from tileplan.model.scene import Point

parse_ground_term = lru_cache(maxsize=4096)(parse_term)
"""clingo's ``parse_term`` with a cache, since the same actions and fluents are parsed again and again."""


def get_ground_atoms(control: Control, predicate: tuple[str, int]) -> Iterator[SymbolicAtom]:
    """Yield the ground atoms of a predicate. A name that begins with a minus sign is classically negated."""
    name, arity = predicate
    return control.symbolic_atoms.by_signature(name.removeprefix("-"), arity, not name.startswith("-"))


def get_predicate(atom: Symbol) -> tuple[str, int]:
    """Return the name and the arity of a ground atom. A classically negated name begins with a minus sign."""
    return f"-{atom.name}" if atom.negative else atom.name, len(atom.arguments)


def get_name(term: Symbol) -> str:
    """Return the name of a function or a constant, or "" for a number, a string or a tuple."""
    return term.name if term.type == SymbolType.Function else ""


def to_python(term: Symbol) -> Any:
    """Convert a number, a string or a tuple to its Python equivalent, and any other term to its text."""
    if term.type == SymbolType.Number:
        return term.number
    if term.type == SymbolType.String:
        return term.string
    if term.type == SymbolType.Function and not term.name:
        return tuple(map(to_python, term.arguments))
    return str(term)


def to_point(term: Symbol) -> Point | None:
    """Convert a pair of numbers such as ``(2,3)`` to a point. Return None for any other term."""
    if term.type != SymbolType.Function or term.name or len(term.arguments) != 2:
        return None
    x, y = term.arguments
    return (x.number, y.number) if x.type == y.type == SymbolType.Number else None
