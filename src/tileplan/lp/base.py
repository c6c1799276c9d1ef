"""Ground a level's base: what the game makes of it before the first step."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from clingo import Control, Number, Symbol

from tileplan.errors import LevelError
from tileplan.lp.program import Program, unchanged_encoding
from tileplan.lp.statements import Predicate, find_defined, parse_rules
from tileplan.lp.terms import to_python
from tileplan.model.source import AspFile, AspSource
from tileplan.printable import make_printable

_MOST_CONFLICTS = 1000
_ARITHMETIC = re.compile(r"[+*/\\&?^~|]|\.\.|[\w')]-")


class GroundBase:
    """The ground atoms of a level before the first step."""

    def __init__(self, source: AspSource, with_check: bool = False) -> None:
        """The files are grounded as they were written, so that clingo's complaints are about those.

        `with_check` adds the part ``check(0)``.
        """
        self._program = Program(source, ["--warn=operation-undefined"], encoding=unchanged_encoding(source))
        with self._program.log.blaming():
            self._program.control.ground([("base", []), *([("check", [Number(0)])] if with_check else [])])

    def atoms(self, name: str, arity: int) -> list[Symbol]:
        return sorted(atom.symbol for atom in self._program.control.symbolic_atoms.by_signature(name, arity))

    def require_no_error(self) -> None:
        control = self._program.control
        errors = {atom.symbol: atom.is_fact for atom in control.symbolic_atoms.by_signature("error", 1)}
        if not all(errors.values()):
            with control.solve(yield_=True) as models:
                if model := models.model():
                    errors = {error: model.contains(error) for error in errors}
        if texts := [str(to_python(error.arguments[0])) for error in sorted(errors) if errors[error]]:
            raise LevelError(make_printable("; ".join(texts[:3])))

    def has_several_answer_sets(self) -> bool:
        """Return whether a short search finds that the start is left open."""
        control = self._program.control
        if all(atom.is_fact for atom in control.symbolic_atoms):
            return False
        settings: Any = control.configuration.solve
        settings.models, settings.solve_limit = 2, _MOST_CONFLICTS
        with control.solve(yield_=True) as models:
            return sum(1 for _ in models) > 1

    def list_warnings(self, files: Sequence[AspFile]) -> list[str]:
        return self._program.log.list_warnings(files)


@lru_cache(maxsize=1)
def find_fact_predicates(facts: tuple[str, ...]) -> frozenset[Predicate]:
    """Return the predicates that some facts define."""
    control = Control(["--warn=none"])
    control.add("base", [], "".join(f"{fact}." for fact in facts))
    control.ground([("base", [])])
    found = {("-" * (not sign) + name, arity) for name, arity, sign in control.symbolic_atoms.signatures}
    # The grounder is quick, but it drops a fact such as goal(n+1), since it is not told the constants.
    calculated = "".join(f"{fact}." for fact in facts if _ARITHMETIC.search(fact))
    return frozenset(found | find_defined(parse_rules([AspFile("", calculated)])) if calculated else found)
