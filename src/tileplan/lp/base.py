"""Ground a level's base: what the game makes of it before the first step."""

from functools import lru_cache

from clingo import Control, Symbol

from tileplan.errors import LevelError
from tileplan.lp.program import Program
from tileplan.lp.statements import Predicate
from tileplan.lp.terms import plain
from tileplan.model.source import File, Source
from tileplan.printable import printable


class Base:
    def __init__(self, source: Source) -> None:
        """clingo's complaints are about the files as they were written, without the guards."""
        files = tuple(File(file.name, file.text) for file in source.files)
        self._program = Program(source._replace(files=files), ["--warn=operation-undefined"])
        with self._program.log.blaming():
            self._program.control.ground([("base", [])])

    def atoms(self, name: str, arity: int) -> list[Symbol]:
        return sorted(atom.symbol for atom in self._program.control.symbolic_atoms.by_signature(name, arity))

    def require_no_error(self) -> None:
        control = self._program.control
        errors = {atom.symbol: atom.is_fact for atom in control.symbolic_atoms.by_signature("error", 1)}
        if not all(errors.values()):
            with control.solve(yield_=True) as models:
                if model := models.model():
                    errors = {error: model.contains(error) for error in errors}
        if texts := [str(plain(error.arguments[0])) for error in sorted(errors) if errors[error]]:
            raise LevelError(printable("; ".join(texts[:3])))

    def remarks(self) -> list[str]:
        return self._program.log.remarks()


@lru_cache(maxsize=1)
def predicates_in(facts: str) -> frozenset[Predicate]:
    control = Control(["--warn=none"])
    control.add("base", [], facts)
    control.ground([("base", [])])
    signatures = control.symbolic_atoms.signatures
    return frozenset(("-" * (not sign) + name, arity) for name, arity, sign in signatures)
