"""Keep rules that read the past from meaning different things as the horizon grows.

The grounder takes ``holds(F, t-1)`` and ``holds(F, t)`` for a possible loop. For an aggregate or a condition
it may then put the earlier atom in the head of a helper rule, which is an error or changes the answers once
that step has been solved. So those read a copy, ``_was_holds(F, t-1)``, that is grounded between the steps.
"""

import re
from collections.abc import Set
from functools import lru_cache

from clingo.ast import AST, ASTType, Transformer

from tileplan.lp.layout import edited, nodes_in
from tileplan.lp.parsing import statements_of
from tileplan.lp.statements import defined_by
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
def with_copies(files: tuple[File, ...]) -> tuple[tuple[File, ...], str]:
    """The files, and the program part that makes the copies. It is empty if none is needed."""
    copies: set[Copy] = set()
    files = tuple(file._replace(guarded=_renamed(file, copies)) if file.guarded else file for file in files)
    return files, _rules(copies)


@lru_cache(maxsize=4)
def reads_any_time(files: tuple[File, ...]) -> bool:
    """Whether a rule such as ``:- 3 { do(u, T) }.`` would see later steps that are grounded with its own."""
    in_steps = [each for each in statements_of(files) if each.parameter]
    timed = defined_by(in_steps)
    return any(atom.place is None and atom.predicate in timed for each in in_steps for atom in each.reads)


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
    rules = ["#program _copy(t)."] * bool(copies)
    for name, arity, place in sorted(copies):
        arguments = ",".join("t" if index == place else f"X{index}" for index in range(arity))
        rules.append(f"_was_{name}({arguments}) :- {name}({arguments}).")
    return " ".join(rules)
