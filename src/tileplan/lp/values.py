"""Ask the grounder for values that the timing analysis needs: those of constants, and those in facts."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from clingo import Control, Number, SymbolType

from tileplan.lp.expressions import Range, Term
from tileplan.lp.statements import Predicate
from tileplan.lp.terms import get_ground_atoms
from tileplan.model.source import Constants

Evaluator = Callable[[Term], int | None]
"""A function that returns the number that a term stands for, or None if the term is not one number."""


def make_evaluator(constants: Constants) -> Evaluator:
    """Return a function that evaluates a term of these constants, and gives None if it is not one number."""
    names = {name for name, _ in constants}
    definitions = "".join(f"#const {name} = {value}." for name, value in constants)

    @cache
    def evaluate(term: Term) -> int | None:
        if not term.names <= names:
            return None
        # clingo.parse_term would be simpler than the grounder, but it crashes on some divisions by zero.
        control = Control(["--warn=none"], logger=lambda *_: None)
        try:
            control.add("base", [], f"{definitions} value({term.text}).")
            control.ground([("base", [])])
        except RuntimeError:
            # The definitions are cyclic. clingo reports that when the files themselves are grounded.
            return None
        values = [atom.symbol.arguments[0] for atom in control.symbolic_atoms]
        return values[0].number if len(values) == 1 and values[0].type == SymbolType.Number else None

    return evaluate


def make_range_finder(texts: Iterable[str], arguments: Sequence[str]) -> Callable[[Predicate, int], Range]:
    """Return a function that gives the range of the numbers in one argument of a predicate, in step 0."""
    control = Control(["--warn=none", *arguments])
    for text in texts:
        control.add("base", [], text)
    control.ground([("base", []), ("check", [Number(0)])])

    @cache
    def find_argument_range(predicate: Predicate, position: int) -> Range:
        values = [atom.symbol.arguments[position] for atom in get_ground_atoms(control, predicate)]
        if not values or any(value.type != SymbolType.Number for value in values):
            return Range()
        return Range(min(values).number, max(values).number)

    return find_argument_range
