"""Summarize each rule of an encoding: which atoms it defines, which it reads, and which terms it compares.

The analyses in this package work on these summaries, and not on clingo's syntax tree. The functions at
the end of the file parse whole files, and write atoms back as text.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from clingo.ast import AST, AggregateFunction, ASTType, ComparisonOperator, Sign

from tileplan.lp.expressions import Comparison, Term, make_number_term, read_term
from tileplan.lp.parser import Statement, parse_files, parse_statements
from tileplan.model.source import AspFile

Predicate = tuple[str, int]
"""A predicate's name and arity. The name begins with a minus sign for classical negation."""

_RELATIONS = {
    ComparisonOperator.Equal: "=",
    ComparisonOperator.NotEqual: "!=",
    ComparisonOperator.LessThan: "<",
    ComparisonOperator.LessEqual: "<=",
    ComparisonOperator.GreaterThan: ">",
    ComparisonOperator.GreaterEqual: ">=",
}
_NEGATED = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
"""For each relation, the one that holds exactly when it does not."""
_IGNORED_STATEMENTS = {
    ASTType.Defined,
    ASTType.Definition,
    ASTType.Heuristic,
    ASTType.Program,
    ASTType.ProjectAtom,
    ASTType.ProjectSignature,
    ASTType.ShowSignature,
    ASTType.ShowTerm,
}
"""The kinds of statement that get no Rule, since they neither derive atoms nor rule out answer sets."""

_ATOMS_BY_TEXT: dict[str, list[tuple[Predicate, tuple[Term, ...]]]] = {}
"""A cache for the file that is being read. Each look into clingo's syntax tree is slow, and atoms repeat."""


class Scope:
    """The part of a rule in which a variable has one meaning.

    The rule as a whole is a scope. So is each element of an aggregate and each conditional literal, since
    they can have local variables.
    """

    def __init__(self, outer: "Scope | None" = None) -> None:
        self.outer = outer
        """The scope of the whole rule, if this is the scope of an element."""
        self.comparisons: list[Comparison] = []
        """The comparisons that must hold for the rule or the element to apply."""
        self.conditions: list[RuleAtom] = []
        """The positive atoms that must hold for the rule or the element to apply."""
        self.names: set[str] = set()
        """The variables and constants that occur in the scope itself."""
        self.is_implication = False
        """Whether the scope is a conditional literal in a body."""


class RuleAtom:
    """One occurrence of an atom in a rule. Each member of a pool, as in ``p(a; b)``, is one."""

    def __init__(
        self, predicate: Predicate, arguments: tuple[Term, ...], scope: Scope, is_monotone: bool, ast: AST
    ) -> None:
        self.predicate, self.arguments, self.scope = predicate, arguments, scope
        self.is_monotone = is_monotone
        """Whether the atom is read positively: it is not negated, and cannot falsify the body by holding."""
        self.ast = ast
        """The atom's term in the syntax tree. The members of a pool share one."""

    @property
    def name(self) -> str:
        """The name of the atom's predicate, with a minus sign in front for classical negation."""
        name, _ = self.predicate
        return name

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
        """Whether the atom is after the colon of a conditional literal, as ``b`` is in ``h :- a : b.``

        A negated atom before the colon counts too, since making it true can also make the body false.
        """
        return self.scope.is_implication and not self.is_monotone


class ComparedTerms(NamedTuple):
    """Terms whose order or equality matters to a rule, such as the two sides of a comparison."""

    terms: tuple[tuple[Term, Scope], ...]
    comparison: Comparison | None = None
    """The comparison, if the terms are the sides of one that stands directly in the body. Otherwise None."""
    body_position: int = -1
    """The index of the body literal that has the terms, or -1 if they are in the head."""


class Rule:
    """The summary of one rule, or of a directive such as ``#external``."""

    def __init__(self, file: AspFile, statement: Statement) -> None:
        self.file, self.statement = file, statement
        self.part, self.parameter = statement.part, statement.parameter
        self.scope = Scope()
        self.heads: list[RuleAtom] = []
        """The atoms that the rule defines. A constraint has none."""
        self.reads: list[RuleAtom] = []
        """The atoms that the rule reads: those in its body, in conditions, and negated in its head."""
        self.compared_terms: list[ComparedTerms] = []
        """Each group of terms that the rule compares, in a comparison or in an aggregate."""
        self.counted_atoms: list[list[RuleAtom]] = []
        """For each aggregate such as ``2 { a; b }``, the atoms that it counts."""
        self.is_directive = statement.ast.ast_type != ASTType.Rule
        """Whether this is a directive such as ``#external``. The atoms of a directive are not recorded."""
        self.is_choice = False
        """Whether the rule's head is a choice, an aggregate or a disjunction."""
        self.origin = self
        """The rule as the user wrote it, which messages quote. It differs if this rule is a rewriting."""
        self._body_position = -1
        if not self.is_directive:
            self._read_head(statement.ast.head)
            for position, literal in enumerate(statement.ast.body):
                self._body_position = position
                self._read_body_literal(literal)

    @cached_property
    def head_and_body(self) -> tuple[str, ...]:
        """The text of the rule's head and of each literal of its body, as clingo prints them."""
        return tuple(map(str, (self.statement.ast.head, *self.statement.ast.body)))

    @cached_property
    def head_predicates(self) -> frozenset[Predicate]:
        """The predicates that the rule defines."""
        return frozenset(head.predicate for head in self.heads)

    @property
    def read_predicates(self) -> set[Predicate]:
        """The predicates in the rule's body and conditions."""
        return {atom.predicate for atom in self.reads}

    @property
    def required_predicates(self) -> set[Predicate]:
        """The predicates without which the rule's body cannot hold."""
        return {atom.predicate for atom in self.scope.conditions}

    @property
    def is_constraint_or_choice(self) -> bool:
        """Whether the rule can change the answer sets even if nothing reads its head, as a directive can."""
        return self.is_choice or not self.heads

    def mentions(self, name: str) -> bool:
        """Return whether a variable or a constant occurs in the rule."""
        return any(name in term.names for term in self.iterate_terms())

    def iterate_terms(self) -> Iterator[Term]:
        """Yield the arguments of the rule's atoms, and the terms that it compares."""
        for atom in (*self.heads, *self.reads):
            yield from atom.arguments
        for group in self.compared_terms:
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

    def _read_head_literal(self, literal: AST, scope: Scope) -> list[RuleAtom]:
        """Record a literal of the head and return its atoms. A negated atom is read and not defined."""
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
        self, aggregate: AST, tuples: Sequence[tuple[Sequence[AST], Scope]], counted: list[RuleAtom]
    ) -> None:
        """Record the terms that an aggregate compares, and the atoms that it counts.

        Bounds and weights are recorded as compared with a number (0 stands for any), so that `RuleInvariance`
        notices one that grows with the step. Tuples are compared with each other, position by position, since
        equal tuples count only once.
        """
        plain_number = make_number_term(0), self.scope
        for guard in (aggregate.left_guard, aggregate.right_guard):
            if guard is not None:
                self._record_compared_terms([(read_term(guard.term), self.scope), plain_number])
        columns: dict[tuple[int, int], list[tuple[Term, Scope]]] = defaultdict(list)
        for terms, scope in tuples:
            for position, term in enumerate(terms):
                columns[len(terms), position].append((read_term(term), scope))
        for (_, position), column in columns.items():
            is_weight = position == 0 and aggregate.function != AggregateFunction.Count
            self._record_compared_terms([*column, plain_number] if is_weight else column)
        self.counted_atoms.append(counted)

    def _read_condition(self, literals: Iterable[AST], is_monotone: bool) -> Scope:
        """Record the literals after a colon, and return the new scope that they open."""
        scope = Scope(self.scope)
        for literal in literals:
            self._read_literal(literal, scope, is_monotone, is_condition=True)
        return scope

    def _read_literal(
        self, literal: AST, scope: Scope, is_monotone: bool, is_condition: bool
    ) -> list[RuleAtom]:
        """Record a literal and return its atoms. With `is_condition`, it must hold for its scope to apply."""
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
            # The chain in not 1 < X < 3 bounds neither link, so each gets "!=", which sets no bound.
            relations = [_NEGATED[relations[0]]] if len(guards) == 1 else ["!="] * len(guards)
        for (left, right), relation in zip(pairwise(terms), relations, strict=True):
            comparison = Comparison(left, relation, right)
            stands_alone = is_condition and scope is self.scope
            self._record_compared_terms([(left, scope), (right, scope)], comparison if stands_alone else None)
            if is_condition:
                scope.comparisons.append(comparison)

    def _record_compared_terms(
        self, terms: Sequence[tuple[Term, Scope]], comparison: Comparison | None = None
    ) -> None:
        self.compared_terms.append(ComparedTerms(tuple(terms), comparison, self._body_position))
        for term, scope in terms:
            scope.names |= term.names


def _read_atoms(symbol: AST, scope: Scope, is_monotone: bool) -> list[RuleAtom]:
    """Return the atoms that one term of the syntax tree stands for, and add their names to the scope."""
    text = str(symbol)
    if text not in _ATOMS_BY_TEXT:
        _ATOMS_BY_TEXT[text] = list(_unpool(symbol, is_negative=False))
    members = _ATOMS_BY_TEXT[text]
    scope.names.update(*(argument.names for _, arguments in members for argument in arguments))
    return [RuleAtom(predicate, arguments, scope, is_monotone, symbol) for predicate, arguments in members]


def _unpool(symbol: AST, is_negative: bool) -> Iterator[tuple[Predicate, tuple[Term, ...]]]:
    """Yield the predicate and the arguments of an atom, or of each member if it is a pool."""
    kind = symbol.ast_type
    if kind == ASTType.Pool:
        for member in symbol.arguments:
            yield from _unpool(member, is_negative)
    elif kind == ASTType.UnaryOperation:
        yield from _unpool(symbol.argument, not is_negative)
    else:
        arguments = tuple(map(read_term, symbol.arguments))
        yield make_predicate(symbol.name, len(arguments), not is_negative), arguments


def _is_monotone(aggregate: AST) -> bool:
    """Return whether adding elements is sure never to turn a body aggregate from true to false."""
    if aggregate.ast_type == ASTType.BodyAggregate:
        if aggregate.function == AggregateFunction.Sum:  # Any weight but a plain number may be negative.
            if not all(element.terms and str(element.terms[0]).isdigit() for element in aggregate.elements):
                return False
        elif aggregate.function == AggregateFunction.Min:
            return False
    # Each guard must be a lower bound, as in 2 <= { ... } or { ... } >= 2.
    sides = ((aggregate.left_guard, ("<", "<=")), (aggregate.right_guard, (">", ">=")))
    return all(
        guard is None or _RELATIONS[ComparisonOperator(guard.comparison)] in allowed
        for guard, allowed in sides
    )


def parse_rules(files: Iterable[AspFile]) -> tuple[Rule, ...]:
    """Return the rules of the files, in order. Rules compare by identity, and are reused while cached."""
    return tuple(rule for file in files for rule in _parse_file(AspFile(file.name, file.text)))


@lru_cache(maxsize=16)
def _parse_file(file: AspFile) -> tuple[Rule, ...]:
    return tuple(make_rules(file, parse_statements(file.name, file.text)))


def make_rules(file: AspFile, statements: Iterable[Statement]) -> list[Rule]:
    """Return a new Rule for each of these statements of a file that can affect the answer sets."""
    try:
        return [Rule(file, each) for each in statements if each.ast.ast_type not in _IGNORED_STATEMENTS]
    finally:
        _ATOMS_BY_TEXT.clear()


def find_constants(files: Iterable[AspFile]) -> dict[str, str]:
    """Return the value of each ``#const`` in the files, as text."""
    statements = parse_files(files)
    definitions = (statement.ast for statement in statements if statement.code.startswith("#const"))
    return {definition.name: str(definition.value) for definition in definitions}


def find_defined(rules: Iterable[Rule]) -> set[Predicate]:
    """Return the predicates in the heads of the rules."""
    return {head.predicate for rule in rules for head in rule.heads}


def find_read(rules: Iterable[Rule]) -> set[Predicate]:
    """Return the predicates in the bodies and the conditions of the rules."""
    return {atom.predicate for rule in rules for atom in rule.reads}


def format_atom(predicate: Predicate, position: int, time: str, prefix: str = "") -> str:
    """Return an atom with `time` at `position`, and the variables ``X0``, ``X1`` and so on elsewhere.

    The `prefix` goes in front of the name, and after the minus sign of classical negation.
    """
    name, arity = predicate
    arguments = [f"X{index}" for index in range(arity - 1)]
    arguments.insert(position, time)
    sign = "-" if name.startswith("-") else ""
    return f"{sign}{prefix}{name.removeprefix(sign)}({','.join(arguments)})"


def make_predicate(name: str, arity: int, is_positive: bool) -> Predicate:
    """Return the predicate for a signature as clingo gives it."""
    return name if is_positive else f"-{name}", arity


def negate(predicate: Predicate) -> Predicate:
    """Return ``-p`` for ``p``, and ``p`` for ``-p``."""
    name, arity = predicate
    return name[1:] if name.startswith("-") else f"-{name}", arity
