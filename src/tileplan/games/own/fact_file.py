"""Read a level that is written as ASP facts."""

import re

from clingo.ast import AST, ASTType, Sign

from tileplan.errors import LevelError, UsageError
from tileplan.lp.base import find_fact_predicates
from tileplan.lp.parser import parse_statements
from tileplan.lp.skeleton import DO, QUERY
from tileplan.lp.validate import find_constant_error
from tileplan.model.source import Constants
from tileplan.printable import quote

_VARIABLE_OR_CALL = r"(?<![\w'])(?:_*[A-Z]|_+(?![\w']))|@"
"""This matches a variable, the anonymous variable ``_``, or the ``@`` of a call to a script."""


def read_facts(text: str) -> tuple[tuple[str, ...], Constants]:
    """Return a level's facts, and the constants that it defines.

    Raise a LevelError if the text has anything but ground facts, ``#const`` and ``#program base.``
    """
    try:
        statements = parse_statements("", text)
    except UsageError as error:
        raise LevelError(f"line {error.line}: {error.reason}" if error.line else str(error)) from None
    facts: list[str] = []
    constants: dict[str, str] = {}
    for statement in statements:
        ast, cause = statement.ast, None
        kind, is_ground = ast.ast_type, not re.search(_VARIABLE_OR_CALL, statement.code)
        if kind == ASTType.Definition and is_ground:
            name, value = ast.name, str(ast.value)
            if name in constants:
                cause = f"the constant {name} is defined twice"
            else:
                cause = find_constant_error(name, value)
            constants[name] = value
        elif _is_fact(ast) and is_ground:
            facts.append(fact := str(ast.head))
            cause = _find_fact_error(fact)
        elif (kind, statement.part, statement.parameter) != (ASTType.Program, "base", ""):
            written = quote(" ".join(text[statement.begin : statement.end].split()))
            cause = f"a level holds nothing but facts, and {written} is none"
        if cause:
            raise LevelError(f"line {statement.line}: {cause}")
    if not facts and not constants:
        raise LevelError("the file has no facts")
    return tuple(facts), tuple(constants.items())


def _is_fact(ast: AST) -> bool:
    """Return whether a statement is a rule without a body, whose head is one positive atom."""
    if ast.ast_type != ASTType.Rule or ast.body or (head := ast.head).ast_type != ASTType.Literal:
        return False
    return bool(head.sign == Sign.NoSign and head.atom.ast_type == ASTType.SymbolicAtom)


def _find_fact_error(fact: str) -> str | None:
    """Return why a level must not state this fact, or None if it may."""
    if fact.startswith(("do(", "query(")) and {DO, QUERY} & find_fact_predicates((fact,)):
        return "do/2 and query/1 are the skeleton's own"
    # won(3) is allowed, but a time such as -1 or n may lie before the start, which would allow no action.
    if re.fullmatch(r"won\((?!\d+\))[^,]*\)", fact):
        return "say in the game, below #program check(t). when won(t) holds"
    return None
