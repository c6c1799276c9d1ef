"""Read an encoding's rules: what each defines, what it reads, and how it mentions the time."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from clingo.ast import AST, ASTType, Sign, parse_string

Predicate = tuple[str, int]

ACTION, DO, HOLDS, NEEDS = ("action", 1), ("do", 2), ("holds", 2), ("needs", 2)
QUERY, SKIPS, TUNED, TURN, WON = ("query", 1), ("skips", 1), ("tuned", 0), ("turn", 1), ("won", 1)

CHOICE = "makes a choice other than the action"
CLOCK = "looks at the clock"
_NO_RULE = "is not a plain rule"

_WORD = re.compile(r'"(?:\\.|[^"\\])*"|[\w\'#@]+\(?')  # in a statement as clingo prints it
_WITHOUT_EFFECT = {
    ASTType.Comment,
    ASTType.Defined,
    ASTType.Heuristic,
    ASTType.ProjectAtom,
    ASTType.ProjectSignature,
    ASTType.ShowSignature,
    ASTType.ShowTerm,
}


class Atom(NamedTuple):
    predicate: Predicate
    arguments: tuple[str, ...]
    is_required: bool
    """Whether it stands in the body by itself, under no negation, aggregate or condition."""
    place: int | None
    """Which argument is the time: t, or t minus `lag`."""
    lag: int


class Statement(NamedTuple):
    origin: str
    """Its file, its line and its text."""
    part: str
    parameter: str
    head: str
    body: tuple[str, ...]
    defines: Atom | None
    """None in a constraint."""
    reads: tuple[Atom, ...]
    fault: str | None
    """Why no circuit can hold it, as far as the statement alone shows."""
    time_limits: tuple[str, ...] = ()
    """Comparisons such as ``t <= Last``, apart from the body. They do no harm if the time never tips them."""

    @property
    def atoms(self) -> tuple[Atom, ...]:
        return (self.defines, *self.reads) if self.defines else self.reads

    @property
    def text(self) -> str:
        return _rule(self.head, self.body)

    def at(self, time: int, clock: int) -> str:
        """With `time` in its atoms, and `clock` in its time limits."""
        body = [
            *(self._with(time, each) for each in self.body),
            *(self._with(clock, each) for each in self.time_limits),
        ]
        return _rule(self._with(time, self.head), body)

    def tipping(self, head: str, time: int, first: int, last: int) -> Iterator[str]:
        """Rules for `head`, which is grounded if a time limit is met at one end of the clock only."""
        body = [self._with(time, each) for each in self.body]
        for limit in self.time_limits:
            early, late = self._with(first, limit), self._with(last, limit)
            yield _rule(head, [*body, early, f"not {late}"])
            yield _rule(head, [*body, late, f"not {early}"])

    def _with(self, time: int, text: str) -> str:
        return _WORD.sub(lambda word: str(time) if word[0] == self.parameter else word[0], text)

    def mentions(self, word: str) -> int:
        return _WORD.findall(self.text).count(word)


def _rule(head: str, body: Sequence[str]) -> str:
    return f"{head} :- {'; '.join(body)}." if body else f"{head}."


def defined_by(statements: Iterable[Statement]) -> set[Predicate]:
    return {each.defines.predicate for each in statements if each.defines}


def read_by(statements: Iterable[Statement]) -> set[Predicate]:
    return {atom.predicate for each in statements for atom in each.reads}


def downstream(
    seeds: Set[Predicate], statements: Sequence[Statement], stop: Set[Predicate]
) -> set[Predicate]:
    """The seeds, and all that depends on them by a way that avoids `stop`."""
    return _closure(seeds, [(read, head) for head, read in _dependencies(statements) if head not in stop])


def upstream(seeds: Set[Predicate], statements: Sequence[Statement]) -> set[Predicate]:
    """The seeds, and all that they depend on."""
    return _closure(seeds, _dependencies(statements))


def _dependencies(statements: Sequence[Statement]) -> list[tuple[Predicate, Predicate]]:
    return [
        (each.defines.predicate, atom.predicate) for each in statements if each.defines for atom in each.reads
    ]


def _closure(seeds: Set[Predicate], arrows: Sequence[tuple[Predicate, Predicate]]) -> set[Predicate]:
    known = set(seeds)
    while new := {target for source, target in arrows if source in known} - known:
        known |= new
    return known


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
    return bool(re.fullmatch(pattern, literal)) and _WORD.findall(literal).count(parameter) == 1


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
