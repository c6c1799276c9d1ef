"""Read an encoding into statements, with clingo's parser."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from clingo.ast import AST, ASTType, Sign

from tileplan.lp.layout import Node, nodes_in
from tileplan.lp.statements import CHOICE, CLOCK, Atom, Statement, words
from tileplan.model.source import File

_NO_RULE = "is not a plain rule"
_WITHOUT_EFFECT = {
    ASTType.Defined,
    ASTType.Heuristic,
    ASTType.Program,
    ASTType.ProjectAtom,
    ASTType.ProjectSignature,
    ASTType.ShowSignature,
    ASTType.ShowTerm,
}


def statements_of(files: Iterable[File]) -> tuple[Statement, ...]:
    """Those that bear on the answer sets, with one for each atom of a head."""
    return tuple(each for file in files for each in _statements_in(File(file.name, file.text)))


@lru_cache(maxsize=16)
def _statements_in(file: File) -> tuple[Statement, ...]:
    found: list[Statement] = []
    for node in nodes_in(file.name, file.text):
        if (kind := node.ast.ast_type) == ASTType.Definition:
            definition = f"#const {node.ast.name} = {node.ast.value}"
            found.append(
                Statement(*node.origin(file), node.begin, "const", "", definition, (), None, (), None)
            )
        elif kind not in _WITHOUT_EFFECT:
            found += _split(node, node.origin(file))
    return tuple(found)


def _split(laid_out: Node, origin: tuple[str, str]) -> Iterator[Statement]:
    node, parameter = laid_out.ast, laid_out.parameter
    blank = Statement(*origin, laid_out.begin, laid_out.part, parameter, str(node), (), None, (), _NO_RULE)
    if node.ast_type != ASTType.Rule:
        yield blank
        return
    body = list(node.body)
    reads = tuple(atom for literal in body for atom in _atoms(literal, parameter))
    texts = list(map(str, body))
    limits = tuple(text for text in texts if parameter and _is_time_limit(text, parameter))
    rest = tuple(text for text in texts if text not in limits)
    blank = blank._replace(body=rest, reads=reads, time_limits=limits)
    if node.head.ast_type != ASTType.Literal:
        is_weighted = node.head.ast_type == ASTType.HeadAggregate
        elements = [each.condition if is_weighted else each for each in node.head.elements]
        chosen: list[Atom | None] = [atom for each in elements for atom in _atoms(each.literal, parameter)]
        conditions = (
            atom for each in elements for c in each.condition for atom in _atoms(c, parameter, False)
        )
        blank = blank._replace(reads=(*reads, *conditions), fault=CHOICE)
        yield from (blank._replace(defines=atom) for atom in chosen or [None])
        return
    for head in node.head.unpool():
        atoms = list(_atoms(head, parameter))
        defines = atoms.pop() if atoms and atoms[0].is_required else None
        rule = blank._replace(head=str(head), defines=defines, reads=(*atoms, *reads))
        is_timeless = rule.mentions(parameter) == sum(atom.place is not None for atom in rule.atoms)
        yield rule._replace(fault=None if is_timeless else CLOCK)


def _is_time_limit(literal: str, parameter: str) -> bool:
    other = r"[\w()+*-]+"
    pattern = rf"{parameter} [<>]=? {other}|{other} [<>]=? {parameter}"
    return bool(re.fullmatch(pattern, literal)) and words(literal).count(parameter) == 1


def _atoms(node: AST, parameter: str, is_required: bool = True) -> Iterator[Atom]:
    kind = node.ast_type
    if kind == ASTType.Literal:
        yield from _atoms(node.atom, parameter, is_required and node.sign == Sign.NoSign)
    elif kind == ASTType.SymbolicAtom:
        yield from _named(node.symbol, parameter, is_required)
    elif kind != ASTType.Comparison:
        for key in node.child_keys:
            child = getattr(node, key)
            for each in [child] if isinstance(child, AST) else child or ():
                yield from _atoms(each, parameter, False)


def _named(term: AST, parameter: str, is_required: bool) -> Iterator[Atom]:
    kind = term.ast_type
    if kind == ASTType.Pool:
        for member in term.arguments:
            yield from _named(member, parameter, False)
    elif kind == ASTType.UnaryOperation:  # classical negation
        for atom in _named(term.argument, parameter, is_required):
            yield atom._replace(predicate=(f"-{atom.predicate[0]}".removeprefix("--"), atom.predicate[1]))
    else:
        arguments = tuple(map(str, term.arguments))
        times = (re.fullmatch(rf"{parameter}|\({parameter}-(\d+)\)", each) for each in arguments)
        lags = {place: int(time[1] or 0) for place, time in enumerate(times) if parameter and time}
        place = min(lags, default=None)
        yield Atom(
            (term.name, len(arguments)), arguments, is_required, place, 0 if place is None else lags[place]
        )
