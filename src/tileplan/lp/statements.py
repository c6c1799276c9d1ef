"""Read the rules of an encoding from clingo's syntax tree: what each defines, reads and compares."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from clingo.ast import AST, AggregateFunction, ASTType, ComparisonOperator, Sign

from tileplan.lp.expressions import Comparison, Term, number_term, read_term
from tileplan.lp.parser import Statement, parse_statements
from tileplan.model.source import AspFile

Predicate = tuple[str, int]
"""A name, with a minus sign in front for classical negation, and an arity."""

_RELATIONS = {
    ComparisonOperator.Equal: "=",
    ComparisonOperator.NotEqual: "!=",
    ComparisonOperator.LessThan: "<",
    ComparisonOperator.LessEqual: "<=",
    ComparisonOperator.GreaterThan: ">",
    ComparisonOperator.GreaterEqual: ">=",
}
_NEGATED = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_NOT_RULES = {
    ASTType.Defined,
    ASTType.Definition,
    ASTType.Heuristic,
    ASTType.Program,
    ASTType.ProjectAtom,
    ASTType.ProjectSignature,
    ASTType.ShowSignature,
    ASTType.ShowTerm,
}


class Scope:
    """A rule as a whole, or one element of an aggregate or a condition, which has variables of its own."""

    def __init__(self, outer: "Scope | None" = None) -> None:
        self.outer = outer
        self.comparisons: list[Comparison] = []
        """These comparisons hold wherever the rule or the element applies."""
        self.conditions: list[Atom] = []
        """So do these atoms."""
        self.names: set[str] = set()
        """The variables and constants that occur in the scope itself."""
        self.is_implication = False
        """Whether the scope is a conditional literal in a body."""


class Atom:
    """One occurrence of an atom in a rule. Each member of a pool, as in ``p(a; b)``, is one."""

    def __init__(
        self, predicate: Predicate, arguments: tuple[Term, ...], scope: Scope, is_monotone: bool, ast: AST
    ) -> None:
        self.predicate, self.arguments, self.scope = predicate, arguments, scope
        self.is_monotone = is_monotone
        """Whether the atom is not negated, and making it true can never make the body false."""
        self.ast = ast
        """The members of a pool share this part of the syntax tree."""

    @property
    def signature(self) -> str:
        """The atom's predicate as clingo writes it, such as ``holds/2``."""
        return "{}/{}".format(*self.predicate)

    @property
    def is_nested(self) -> bool:
        """Whether the atom stands in an aggregate or a conditional literal."""
        return self.scope.outer is not None

    @property
    def is_antecedent(self) -> bool:
        """Whether the atom is like ``b`` in the rule ``h :- a : b.``"""
        return self.scope.is_implication and not self.is_monotone


class ComparedTerms(NamedTuple):
    """Terms whose order or equality matters to a rule, such as the two sides of a comparison."""

    terms: tuple[tuple[Term, Scope], ...]
    comparison: Comparison | None = None
    """The comparison that they make up, if it stands in the body by itself."""
    place_in_body: int = -1


class Rule:
    """One statement that bears on the answer sets."""

    def __init__(self, file: AspFile, node: Statement) -> None:
        self.file, self.node, self.part, self.parameter = file, node, node.part, node.parameter
        self.scope = Scope()
        self.heads: list[Atom] = []
        """The atoms that it defines. A constraint has none."""
        self.reads: list[Atom] = []
        self.compared: list[ComparedTerms] = []
        self.counted: list[list[Atom]] = []
        """For each aggregate such as ``2 { a; b }``, the atoms that it counts."""
        self.is_directive = node.ast.ast_type != ASTType.Rule
        """Whether it is a statement such as ``#external``, of which nothing more is read."""
        self.is_choice = False
        """Whether its head is a choice, an aggregate or a disjunction."""
        self._place_in_body = -1
        if not self.is_directive:
            self._read_head(node.ast.head)
            for literal in node.ast.body:
                self._place_in_body += 1
                self._read_body_literal(literal)

    @cached_property
    def pieces(self) -> tuple[str, ...]:
        """The rule's head and each literal of its body, as clingo prints them."""
        return tuple(map(str, (self.node.ast.head, *self.node.ast.body)))

    @cached_property
    def defines(self) -> frozenset[Predicate]:
        return frozenset(head.predicate for head in self.heads)

    @property
    def restricts(self) -> bool:
        """Whether the rule can change the answer sets even if no other rule reads its head."""
        return self.is_choice or not self.heads

    def requires(self) -> set[Predicate]:
        """Return the predicates without which the rule's body cannot hold."""
        return {atom.predicate for atom in self.scope.conditions}

    def mentions(self, name: str) -> bool:
        """Return whether a variable or a constant occurs in the rule."""
        return any(name in term.names for term in self.terms())

    def terms(self) -> Iterator[Term]:
        """Yield the arguments of the rule's atoms, and the terms that it compares."""
        for atom in (*self.heads, *self.reads):
            yield from atom.arguments
        for group in self.compared:
            yield from (term for term, _ in group.terms)

    def _read_head(self, head: AST) -> None:
        kind = head.ast_type
        if kind == ASTType.Literal:
            self._read_head_literal(head, self.scope)
            return
        self.is_choice = True
        tuples, counted = [], []
        for element in head.elements:
            conditional = element.condition if kind == ASTType.HeadAggregate else element
            scope = self._read_condition(conditional.condition, is_monotone=False)
            counted += self._read_head_literal(conditional.literal, scope)
            if kind == ASTType.HeadAggregate:
                tuples.append((element.terms, scope))
        if kind != ASTType.Disjunction:
            self._read_aggregate_terms(head, tuples, counted)

    def _read_head_literal(self, literal: AST, scope: Scope) -> list[Atom]:
        if literal.sign != Sign.NoSign or literal.atom.ast_type != ASTType.SymbolicAtom:
            return self._read_literal(literal, scope, is_monotone=False, is_condition=False)
        atoms = _read_atoms(literal.atom.symbol, scope, is_monotone=False)
        self.heads += atoms
        return atoms

    def _read_body_literal(self, literal: AST) -> None:
        if literal.ast_type == ASTType.ConditionalLiteral:
            scope = self._read_condition(literal.condition, is_monotone=False)
            scope.is_implication = True
            self._read_literal(literal.literal, scope, is_monotone=True, is_condition=False)
        elif literal.atom.ast_type in (ASTType.Aggregate, ASTType.BodyAggregate):
            self._read_body_aggregate(literal.atom, has_no_sign=literal.sign == Sign.NoSign)
        else:
            self._read_literal(literal, self.scope, is_monotone=True, is_condition=True)

    def _read_body_aggregate(self, aggregate: AST, has_no_sign: bool) -> None:
        is_monotone = has_no_sign and _is_monotone(aggregate)
        counts_literals = aggregate.ast_type == ASTType.Aggregate
        tuples, counted = [], []
        for element in aggregate.elements:
            scope = self._read_condition(element.condition, is_monotone)
            if counts_literals:
                counted += self._read_literal(element.literal, scope, is_monotone, is_condition=True)
            else:
                tuples.append((element.terms, scope))
        self._read_aggregate_terms(aggregate, tuples, counted)

    def _read_aggregate_terms(
        self, aggregate: AST, tuples: Sequence[tuple[Sequence[AST], Scope]], counted: list[Atom]
    ) -> None:
        """An aggregate compares its bounds and weights with plain numbers, and its tuples with each other."""
        plain_number = number_term(0), self.scope
        for guard in (aggregate.left_guard, aggregate.right_guard):
            if guard is not None:
                self._compare([(read_term(guard.term), self.scope), plain_number])
        columns: dict[tuple[int, int], list[tuple[Term, Scope]]] = defaultdict(list)
        for terms, scope in tuples:
            for position, term in enumerate(terms):
                columns[len(terms), position].append((read_term(term), scope))
        for (_, position), column in columns.items():
            is_weight = position == 0 and aggregate.function != AggregateFunction.Count
            self._compare([*column, plain_number] if is_weight else column)
        self.counted.append(counted)

    def _read_condition(self, literals: Iterable[AST], is_monotone: bool) -> Scope:
        scope = Scope(self.scope)
        for literal in literals:
            self._read_literal(literal, scope, is_monotone, is_condition=True)
        return scope

    def _read_literal(self, literal: AST, scope: Scope, is_monotone: bool, is_condition: bool) -> list[Atom]:
        """Record a literal and return its atoms. A condition is a literal that holds throughout its scope."""
        atom, sign = literal.atom, literal.sign
        kind = atom.ast_type
        if kind == ASTType.Comparison:
            self._read_comparison(literal, scope, is_condition)
        if kind != ASTType.SymbolicAtom:
            return []
        atoms = _read_atoms(atom.symbol, scope, is_monotone and sign == Sign.NoSign)
        self.reads += atoms
        if is_condition and sign == Sign.NoSign and len(atoms) == 1:
            scope.conditions += atoms
        return atoms

    def _read_comparison(self, literal: AST, scope: Scope, is_condition: bool) -> None:
        guards = list(literal.atom.guards)
        terms = [read_term(each.term) for each in (literal.atom, *guards)]
        relations = [_RELATIONS[ComparisonOperator(guard.comparison)] for guard in guards]
        if literal.sign == Sign.Negation:
            # The negation of a chain such as 1 < X < 3 says nothing certain of either link.
            relations = [_NEGATED[relations[0]]] if len(guards) == 1 else ["!="] * len(guards)
        for (left, right), relation in zip(pairwise(terms), relations, strict=True):
            comparison, stands_alone = Comparison(left, relation, right), is_condition and scope is self.scope
            self._compare([(left, scope), (right, scope)], comparison if stands_alone else None)
            if is_condition:
                scope.comparisons.append(comparison)

    def _compare(self, terms: Sequence[tuple[Term, Scope]], comparison: Comparison | None = None) -> None:
        self.compared.append(ComparedTerms(tuple(terms), comparison, self._place_in_body))
        for term, scope in terms:
            scope.names |= term.names


def _read_atoms(symbol: AST, scope: Scope, is_monotone: bool) -> list[Atom]:
    text = str(symbol)
    if text not in _ATOMS_BY_TEXT:
        _ATOMS_BY_TEXT[text] = list(_unpool(symbol, is_negative=False))
    members = _ATOMS_BY_TEXT[text]
    scope.names.update(*(argument.names for _, arguments in members for argument in arguments))
    return [Atom(predicate, arguments, scope, is_monotone, symbol) for predicate, arguments in members]


# Each look into clingo's syntax tree is a slow call, and an encoding repeats most of its atoms.
_ATOMS_BY_TEXT: dict[str, list[tuple[Predicate, tuple[Term, ...]]]] = {}


def _unpool(symbol: AST, is_negative: bool) -> Iterator[tuple[Predicate, tuple[Term, ...]]]:
    kind = symbol.ast_type
    if kind == ASTType.Pool:
        for member in symbol.arguments:
            yield from _unpool(member, is_negative)
    elif kind == ASTType.UnaryOperation:
        yield from _unpool(symbol.argument, not is_negative)
    else:
        arguments = tuple(map(read_term, symbol.arguments))
        yield ("-" * is_negative + symbol.name, len(arguments)), arguments


def _is_monotone(aggregate: AST) -> bool:
    """Return whether a body aggregate that holds goes on holding with more elements."""
    if aggregate.ast_type == ASTType.BodyAggregate:
        if aggregate.function == AggregateFunction.Sum:
            if not all(element.terms and str(element.terms[0]).isdigit() for element in aggregate.elements):
                return False
        elif aggregate.function == AggregateFunction.Min:
            return False
    sides = ((aggregate.left_guard, ("<", "<=")), (aggregate.right_guard, (">", ">=")))
    return all(
        guard is None or _RELATIONS[ComparisonOperator(guard.comparison)] in allowed
        for guard, allowed in sides
    )


def parse_rules(files: Iterable[AspFile]) -> tuple[Rule, ...]:
    """Return the rules of the files, in order. The same file gives the same objects while it is cached."""
    return tuple(rule for file in files for rule in _rules_in(AspFile(file.name, file.text)))


@lru_cache(maxsize=16)
def _rules_in(file: AspFile) -> tuple[Rule, ...]:
    nodes = parse_statements(file.name, file.text)
    try:
        return tuple(Rule(file, node) for node in nodes if node.ast.ast_type not in _NOT_RULES)
    finally:
        _ATOMS_BY_TEXT.clear()


def find_constants(files: Iterable[AspFile]) -> dict[str, str]:
    """Return the value of each ``#const`` in the files, as text."""
    nodes = (node for file in files for node in parse_statements(file.name, file.text))
    return {node.ast.name: str(node.ast.value) for node in nodes if node.code.startswith("#const")}


def find_defined(rules: Iterable[Rule]) -> set[Predicate]:
    """Return the predicates in the heads of the rules."""
    return {head.predicate for rule in rules for head in rule.heads}


def find_read(rules: Iterable[Rule]) -> set[Predicate]:
    """Return the predicates in the bodies and the conditions of the rules."""
    return {atom.predicate for rule in rules for atom in rule.reads}


def write_atom(predicate: Predicate, position: int, time: str, prefix: str = "") -> str:
    """Return an atom with `time` at `position`, and the variables ``X0``, ``X1`` and so on elsewhere.

    The `prefix` goes in front of the name, and after the minus sign of classical negation.
    """
    name, arity = predicate
    arguments = [f"X{index}" for index in range(arity - 1)]
    arguments.insert(position, time)
    return f"{'-' * name.startswith('-')}{prefix}{name.lstrip('-')}({','.join(arguments)})"


def complement(predicate: Predicate) -> Predicate:
    """Return ``-p`` for ``p``, and ``p`` for ``-p``."""
    name, arity = predicate
    return name[1:] if name.startswith("-") else f"-{name}", arity
