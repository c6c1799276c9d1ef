"""Ground the part ``base`` of a level, to see what the game derives from its facts before the first step."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from clingo import Control, Number, Symbol

from tileplan.errors import LevelError
from tileplan.lp.program import Program, make_unchanged_encoding
from tileplan.lp.statements import Predicate, find_defined, make_predicate, parse_rules
from tileplan.lp.terms import to_python
from tileplan.model.source import AspFile, AspSource
from tileplan.printable import make_printable

_MAX_CONFLICTS = 1000
"""The search for a second answer set gives up after this many conflicts."""
_MAX_REPORTED_ERRORS = 3
_ARITHMETIC = re.compile(r"[+*/\\&?^~|]|\.\.|[\w')]-")


class GroundBase:
    """The ground atoms of a level before the first step."""

    def __init__(self, source: AspSource, with_check: bool = False) -> None:
        """Ground ``base``, and also ``check(0)`` if `with_check` is true.

        The files are not rewritten, so that clingo's messages are about the rules that the user wrote.
        """
        encoding = make_unchanged_encoding(source)
        self._program = Program(source, ["--warn=operation-undefined"], encoding=encoding)
        parts: list[tuple[str, list[Symbol]]] = [("base", [])]
        if with_check:
            parts.append(("check", [Number(0)]))
        with self._program.log.locate_errors():
            self._program.control.ground(parts)

    def list_atoms(self, name: str, arity: int) -> list[Symbol]:
        """Return the ground atoms of a predicate, sorted."""
        return sorted(atom.symbol for atom in self._program.control.symbolic_atoms.by_signature(name, arity))

    def require_no_error(self) -> None:
        """Raise a LevelError if the game rejects the level, which it does by deriving ``error("text")``."""
        control = self._program.control
        holds = {atom.symbol: atom.is_fact for atom in control.symbolic_atoms.by_signature("error", 1)}
        if not all(holds.values()):  # The grounder has left some errors undecided, so the solver decides.
            with control.solve(yield_=True) as models:
                if model := models.model():
                    holds = {error: model.contains(error) for error in holds}
        if texts := [str(to_python(error.arguments[0])) for error in sorted(holds) if holds[error]]:
            raise LevelError(make_printable("; ".join(texts[:_MAX_REPORTED_ERRORS])))

    def has_several_answer_sets(self) -> bool:
        """Return whether a short search finds two answer sets, which means that the start is not unique."""
        control = self._program.control
        if all(atom.is_fact for atom in control.symbolic_atoms):
            return False
        settings: Any = control.configuration.solve
        settings.models, settings.solve_limit = 2, _MAX_CONFLICTS
        with control.solve(yield_=True) as models:
            return sum(1 for _ in models) > 1

    def list_warnings(self, files: Sequence[AspFile]) -> list[str]:
        """Return clingo's warnings about undefined operations, such as ``1/0``, in the given files."""
        return self._program.log.list_warnings(files)


@lru_cache(maxsize=1)
def find_fact_predicates(facts: tuple[str, ...]) -> frozenset[Predicate]:
    """Return the predicates that the facts define."""
    control = Control(["--warn=none"])
    control.add("base", [], "".join(f"{fact}." for fact in facts))
    control.ground([("base", [])])
    predicates = {make_predicate(*signature) for signature in control.symbolic_atoms.signatures}
    # Grounding is faster than parsing, but drops a fact such as goal(n+1), since this Control does not know
    # the constant n. So the facts with arithmetic are parsed as well.
    if with_arithmetic := "".join(f"{fact}." for fact in facts if _ARITHMETIC.search(fact)):
        predicates |= find_defined(parse_rules([AspFile("", with_arithmetic)]))
    return frozenset(predicates)
