"""Read a level that is written as facts."""

import re

from clingo.ast import AST, ASTType, Sign

from tileplan.errors import LevelError, UsageError
from tileplan.lp.base import predicates_in
from tileplan.lp.layout import nodes_in
from tileplan.lp.statements import DO, QUERY
from tileplan.printable import quote

_VARIABLE_OR_CALL = r"(?<![\w'])(?:_*[A-Z]|_+(?![\w']))|@"


def read_facts(text: str) -> tuple[str, ...]:
    try:
        nodes = nodes_in("", text)
    except UsageError as error:
        raise LevelError(str(error).removeprefix(", ")) from None
    if not nodes:
        raise LevelError("the file has no facts")
    for node in nodes:
        if not _is_fact(node.ast) or re.search(_VARIABLE_OR_CALL, node.code):
            written = quote(" ".join(text[node.begin : node.end].split()))
            raise LevelError(f"line {node.line}: a level holds nothing but facts, and {written} is none")
        if re.match(r"(?:do|query)\s*\(", node.code) and {DO, QUERY} & predicates_in(f"{node.ast.head}."):
            raise LevelError(f"line {node.line}: do/2 and query/1 are the skeleton's own")
    return tuple(str(node.ast.head) for node in nodes)


def _is_fact(ast: AST) -> bool:
    if ast.ast_type != ASTType.Rule or ast.body or (head := ast.head).ast_type != ASTType.Literal:
        return False
    return bool(head.sign == Sign.NoSign and head.atom.ast_type == ASTType.SymbolicAtom)
