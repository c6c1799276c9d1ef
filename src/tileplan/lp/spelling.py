"""Warn of the names that a user's rules read and nothing defines."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from difflib import get_close_matches

from clingo.ast import ASTType

from tileplan.lp.layout import nodes_in
from tileplan.lp.parsing import statements_of
from tileplan.lp.statements import (
    ACTION,
    ENDS,
    HOLDS,
    INERTIAL,
    INIT,
    WON,
    Atom,
    Predicate,
    Statement,
    defined_by,
    words,
)
from tileplan.model.source import File
from tileplan.printable import printable

_ANY = "*"


def doubts(
    files: Sequence[File], built_in: Sequence[File], given: Set[Predicate], at_start: Set[str]
) -> Iterator[str]:
    """`built_in` begins with the skeleton. `given` is what the level states, and `at_start` its fluents."""
    own, game = statements_of(files), statements_of([*built_in[1:], *files])
    defined = defined_by([*statements_of(built_in[:1]), *game]) | given | _declared([*built_in, *files])
    signatures = [f"{name}/{arity}" for name, arity in defined]
    fluents = _fluents(game) | at_start
    told: set[str] = set()
    for statement in own:
        for atom in statement.reads:
            name, fluent = "{}/{}".format(*atom.predicate), _fluent_in(atom)
            if atom.predicate not in defined and name not in told:
                told.add(name)
                yield _doubt(statement, name, name, signatures)
            elif fluent and not {fluent, _ANY} & (fluents | told):
                told.add(fluent)
                yield _doubt(statement, f"the fluent {fluent}", fluent, fluents)
    for name, arity in sorted({ACTION, WON} - defined_by(game) - given):
        yield printable(f"{files[0].name}: {name}/{arity} is never defined")


def _fluent_in(atom: Atom) -> str | None:
    found = re.match(r"[a-z][\w']*", atom.arguments[0]) if atom.predicate == HOLDS else None
    return found[0] if found else None


def _doubt(statement: Statement, what: str, name: str, known: Iterable[str]) -> str:
    advice = "".join(f"; did you mean {near}?" for near in get_close_matches(name, sorted(known), 1, 0.7))
    return printable(f"{statement.where}: {what} is used and never defined{advice}")


def _declared(files: Sequence[File]) -> set[Predicate]:
    nodes = (node.ast for file in files for node in nodes_in(file.name, file.text))
    return {
        ("-" * (not ast.positive) + ast.name, ast.arity) for ast in nodes if ast.ast_type == ASTType.Defined
    }


def _fluents(statements: Sequence[Statement]) -> set[str]:
    """The words in the fluents that rules define, and _ANY if one is a variable."""
    found = set()
    for head in (each.defines for each in statements):
        if head and head.predicate in (ENDS, HOLDS, INERTIAL, INIT):
            found |= {word.rstrip("(") for word in words(head.arguments[0]) if word[0].islower()}
            if head.predicate == HOLDS and head.arguments[0][0].isupper():
                found.add(_ANY)
    return found
