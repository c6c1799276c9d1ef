"""Read an encoding into statements, with clingo's parser."""

import re
from collections.abc import Iterator
from functools import lru_cache

from clingo.ast import AST, ASTType, Sign, parse_string

from tileplan.engines.circuit.statements import CHOICE, CLOCK, Atom, Statement, words

_NO_RULE = "is not a plain rule"
_WITHOUT_EFFECT = {
    ASTType.Comment,
    ASTType.Defined,
    ASTType.Heuristic,
    ASTType.ProjectAtom,
    ASTType.ProjectSignature,
    ASTType.ShowSignature,
    ASTType.ShowTerm,
}


@lru_cache(maxsize=8)
def statements_in(file: str, source: str) -> tuple[Statement, ...]:
    """Those that bear on the answer sets, with one for each atom of a head."""
    parsed: list[AST] = []
    parse_string(source, parsed.append)
    lines = source.encode().split(b"\n")
    found: list[Statement] = []
    part, parameter = "base", ""
    for node in parsed:
        if node.ast_type == ASTType.Program:
            is_grounded = (node.name, len(node.parameters)) in (("base", 0), ("step", 1), ("check", 1))
            part, parameter = node.name * is_grounded, "".join(each.name for each in node.parameters)
        elif node.ast_type == ASTType.Definition:
            definition = f"#const {node.name} = {node.value}"
            found.append(Statement(_origin(file, lines, node), "const", "", definition, (), None, (), None))
        elif part and node.ast_type not in _WITHOUT_EFFECT:
            found += _split(node, _origin(file, lines, node), part, parameter)
    return tuple(found)


def _origin(file: str, lines: list[bytes], node: AST) -> str:
    begin, end = node.location
    rows = lines[begin.line - 1 : end.line]
    text = b" ".join([*rows[:-1], rows[-1][: end.column - 1]])[begin.column - 1 :]
    return f"{file}, line {begin.line}: {' '.join(text.decode().split())}"


def _split(node: AST, origin: str, part: str, parameter: str) -> Iterator[Statement]:
    blank = Statement(origin, part, parameter, str(node), (), None, (), _NO_RULE)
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
        chosen: list[Atom | None] = [*_atoms(node.head, parameter)]
        yield from (blank._replace(defines=atom, fault=CHOICE) for atom in chosen or [None])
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
