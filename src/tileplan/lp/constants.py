"""Evaluate the terms that consist of numbers and of the constants that ``#const`` or ``-c`` define."""

from collections.abc import Callable
from functools import cache

from clingo import Control, SymbolType

from tileplan.lp.expressions import Term
from tileplan.model.source import Constants

Evaluator = Callable[[Term], int | None]


def make_evaluator(constants: Constants) -> Evaluator:
    """Return a function that evaluates a term of these constants, and gives None if it is not one number."""
    names = {name for name, _ in constants}
    definitions = "".join(f"#const {name} = {value}." for name, value in constants)

    @cache
    def evaluate(term: Term) -> int | None:
        if not term.names <= names:
            return None
        # clingo.parse_term would be simpler than the grounder, but it crashes on some divisions by zero.
        control = Control(["--warn=none"])
        control.add("base", [], f"{definitions} value({term.text}).")
        control.ground([("base", [])])
        values = [atom.symbol.arguments[0] for atom in control.symbolic_atoms]
        return values[0].number if len(values) == 1 and values[0].type == SymbolType.Number else None

    return evaluate
