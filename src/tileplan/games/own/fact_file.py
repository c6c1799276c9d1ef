"""Read a level that is written as facts."""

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


def read_facts(text: str) -> tuple[tuple[str, ...], Constants]:
    """Return a level's facts, and the constants that it defines."""
    try:
        nodes = parse_statements("", text)
    except UsageError as error:
        raise LevelError(f"line {error.line}: {error.reason}" if error.line else str(error)) from None
    facts, constants = [], dict[str, str]()
    for node in nodes:
        kind, is_ground = node.ast.ast_type, not re.search(_VARIABLE_OR_CALL, node.code)
        if kind == ASTType.Definition and is_ground:
            name, value = node.ast.name, str(node.ast.value)
            cause = (
                f"the constant {name} is defined twice"
                if name in constants
                else find_constant_error(name, value)
            )
            if cause:
                raise LevelError(f"line {node.line}: {cause}")
            constants[name] = value
        elif _is_fact(node.ast) and is_ground:
            fact = str(node.ast.head)
            if fact.startswith(("do(", "query(")) and {DO, QUERY} & find_fact_predicates((fact,)):
                raise LevelError(f"line {node.line}: do/2 and query/1 are the skeleton's own")
            if re.fullmatch(r"won\((?!\d+\))[^,]*\)", fact):  # a win before the start would end every plan
                raise LevelError(
                    f"line {node.line}: say in the game, below #program check(t). when won(t) holds"
                )
            facts.append(fact)
        elif (kind, node.part, node.parameter) != (ASTType.Program, "base", ""):
            written = quote(" ".join(text[node.begin : node.end].split()))
            raise LevelError(f"line {node.line}: a level holds nothing but facts, and {written} is none")
    if not facts and not constants:
        raise LevelError("the file has no facts")
    return tuple(facts), tuple(constants.items())


def _is_fact(ast: AST) -> bool:
    if ast.ast_type != ASTType.Rule or ast.body or (head := ast.head).ast_type != ASTType.Literal:
        return False
    return bool(head.sign == Sign.NoSign and head.atom.ast_type == ASTType.SymbolicAtom)
