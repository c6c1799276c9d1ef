"""Let aggregates and conditions read the past through copies, such as ``_was_holds(F, t-1)``.

The grounder takes ``holds(F, t-1)`` and ``holds(F, t)`` for a possible loop, and may then put the earlier
atom in the head of a helper rule. Once that step has been solved, this is an error or changes the answers.
A copy is grounded by itself, between the steps, so it is on no loop.
"""

import re
from collections.abc import Set
from functools import lru_cache

from clingo.ast import AST, ASTType, Transformer

from tileplan.lp.layout import edited, nodes_in
from tileplan.model.source import File

Copy = tuple[str, int, int]
"""A predicate's name and arity, and the place of its time."""


class _Renamer(Transformer):
    def __init__(self, parameter: str, copies: set[Copy]) -> None:
        self._parameter, self._copies = parameter, copies

    def visit_SymbolicAtom(self, atom: AST) -> AST:
        if (term := atom.symbol).ast_type == ASTType.Function:
            for place, argument in enumerate(term.arguments):
                if re.fullmatch(rf"\({self._parameter}-[1-9]\d*\)", str(argument)):
                    self._copies.add((term.name, len(term.arguments), place))
                    return atom.update(symbol=term.update(name=f"_was_{term.name}"))
        return atom


@lru_cache(maxsize=4)
def with_recall(files: tuple[File, ...]) -> tuple[tuple[File, ...], str]:
    """The files, and the program part that makes the copies. It is empty if none is needed."""
    copies: set[Copy] = set()
    files = tuple(file._replace(guarded=_renamed(file, copies)) if file.guarded else file for file in files)
    return files, _rules(copies)


def _renamed(file: File, copies: set[Copy]) -> str:
    edits = []
    for node in nodes_in(file.name, file.guarded):
        may_have_one = re.search(r"\{|:(?!-)", node.code) and re.search(r"-\s*\d", node.code)
        if node.parameter and may_have_one and node.ast.ast_type == ASTType.Rule and node.ast.body:
            rename = _Renamer(node.parameter, copies)
            body = [each if _is_plain(each) else rename(each) for each in node.ast.body]
            edits.append(
                (node.begin, node.end, str(node.ast.update(body=body)) + "\n" * node.code.count("\n"))
            )
    return edited(file.guarded, edits)


def _is_plain(literal: AST) -> bool:
    return bool(literal.ast_type == ASTType.Literal and literal.atom.ast_type == ASTType.SymbolicAtom)


def _rules(copies: Set[Copy]) -> str:
    rules = ["#program _recall(t)."] * bool(copies)
    for name, arity, place in sorted(copies):
        arguments = ",".join("t" if index == place else f"X{index}" for index in range(arity))
        rules.append(f"_was_{name}({arguments}) :- {name}({arguments}).")
    return " ".join(rules)
