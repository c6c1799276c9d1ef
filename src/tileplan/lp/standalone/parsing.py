"""Sort the statements of a standalone program into rules, facts, constants and what is shown."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache

from clingo.ast import ASTType

from tileplan.lp.parser import Statement, find_names, is_variable, parse_statements
from tileplan.lp.statements import Predicate, Rule, make_predicate, make_rules
from tileplan.lp.validate import find_extension_error
from tileplan.lp.values import make_evaluator
from tileplan.model.source import AspFile, Constants, find_private_prefix

_FACT = re.compile(r"(-?)\s*(_*[a-z][\w']*)\s*(?:\(([^:;{}|]*)\))?\s*\.")
_GROUNDED_PARTS = {("base", 0), ("step", 1), ("check", 1)}

LocatedStatement = tuple[AspFile, Statement]


class ParsedProgram:
    """The statements that clingo grounds, in the parts ``base``, ``step`` and ``check``.

    An instance may have thousands of facts, and most play no part in the analysis. So a fact is made into a
    `Rule` only on request.
    """

    def __init__(self, files: Sequence[AspFile], overrides: Constants, is_incremental: bool) -> None:
        """Parse the files. `overrides` are the constants that the option ``-c`` sets."""
        self.prefix = find_private_prefix([file.text for file in files], overrides)
        """The prefix for new names. No name in the program begins with it."""
        self.facts: dict[Predicate, list[LocatedStatement]] = defaultdict(list)
        """The plain facts in ``base``, by their predicate. A fact with a pool or an interval is a rule."""
        self.rules: list[Rule] = []
        self.directives: list[LocatedStatement] = []
        for file in files:
            rules = []
            for statement in parse_statements(file.name, file.text):
                if statement.code.startswith(("#const", "#show")) and _is_global(statement):
                    self.directives.append((file, statement))
                elif not _is_grounded(statement, is_incremental):
                    continue
                elif statement.part == "base" and (predicate := _find_fact_predicate(statement.code)):
                    self.facts[predicate].append((file, statement))
                elif statement.ast.ast_type == ASTType.Rule and not _has_theory_atom(statement):
                    rules.append(statement)
                else:
                    self.directives.append((file, statement))
            self.rules += make_rules(file, rules)
        definitions = [statement.ast for _, statement in self.list_directives(ASTType.Definition)]
        definitions.sort(key=lambda definition: not definition.is_default)
        self.constants = {each.name: str(each.value) for each in definitions} | dict(overrides)
        """The value of each constant, as text."""
        self.evaluate = make_evaluator(tuple(self.constants.items()))

    def list_directives(self, *kinds: ASTType) -> list[LocatedStatement]:
        """Return the directives of the given kinds."""
        return [(file, statement) for file, statement in self.directives if statement.ast.ast_type in kinds]

    def make_fact_rules(self, predicates: Iterable[Predicate]) -> list[Rule]:
        """Return the facts of some predicates as rules."""
        facts = (fact for predicate in predicates for fact in self.facts.get(predicate, ()))
        return [rule for file, statement in facts for rule in make_rules(file, [statement])]

    def list_definitions(self, predicate: Predicate) -> list[Rule]:
        """Return the rules and the facts that define a predicate."""
        rules = [rule for rule in self.rules if predicate in rule.head_predicates]
        return rules + self.make_fact_rules([predicate])

    def format_facts(self, left_out: Iterable[Predicate]) -> str:
        """Return the text of all facts, except those of some predicates."""
        kept = self.facts.keys() - left_out
        facts = (fact for predicate, each in self.facts.items() if predicate in kept for fact in each)
        return "\n".join(file.text[statement.begin : statement.end] for file, statement in facts)

    @cached_property
    def shown_predicates(self) -> set[Predicate] | None:
        """The predicates that ``#show`` names, or None if clingo shows all atoms."""
        signatures = [statement.ast for _, statement in self.list_directives(ASTType.ShowSignature)]
        if not signatures:
            return None
        return {make_predicate(each.name, each.arity, each.positive) for each in signatures if each.name}

    @cached_property
    def shown_term_rules(self) -> list[Rule]:
        """A rule for each ``#show`` of a function or a tuple, so that the term can be analysed as an atom.

        #show carry(D, T) : lift(D, T).         % before
        _shown_carry(D, T) :- lift(D, T).       % after
        """
        return derive_rules(self._rewrite_shown_terms())

    @property
    def has_rules_for_all_shown_terms(self) -> bool:
        """Whether `shown_term_rules` is complete. It has no rule for a term such as ``X`` or ``3``."""
        return len(self.shown_term_rules) == len(self.list_directives(ASTType.ShowTerm))

    @property
    def shown_term_prefix(self) -> str:
        """The text that `shown_term_rules` puts before the name of a shown term."""
        return f"{self.prefix}shown_"

    def _rewrite_shown_terms(self) -> Iterator[tuple[Rule, str]]:
        for file, statement in self.list_directives(ASTType.ShowTerm):
            if (term := statement.ast.term).ast_type == ASTType.Function and term.arguments:
                head = f"{self.shown_term_prefix}{term.name}({','.join(map(str, term.arguments))})"
                yield Rule(file, statement), format_rule(head, map(str, statement.ast.body))


parse_program = lru_cache(maxsize=2)(ParsedProgram)
"""Return the ParsedProgram of these arguments. Loading and solving share one through the cache."""


def format_rule(head: str, body: Iterable[str]) -> str:
    """Return the text of a rule, given the texts of its head and of its body literals."""
    return f"{head} :- {'; '.join(body)}."


def derive_rules(
    rewritings: Iterable[tuple[Rule | None, str]], part: str | None = None, parameter: str = ""
) -> list[Rule]:
    """Parse new rules. Each pair is the rule that messages should quote for it, if any, and the new text.

    The new rules are in the given program `part`, or else each is in the part of the rule that it comes from.
    """
    pairs = list(rewritings)
    file = AspFile("tileplan's own rules", "\n".join(text for _, text in pairs))
    statements = []
    for (origin, _), statement in zip(pairs, parse_statements(file.name, file.text), strict=True):
        if part is not None:
            statement = statement._replace(part=part, parameter=parameter)
        elif origin is not None:
            statement = statement._replace(part=origin.part, parameter=origin.parameter)
        statements.append(statement)
    rules = make_rules(file, statements)
    for (origin, _), rule in zip(pairs, rules, strict=True):
        rule.origin = origin.origin if origin else rule
    return rules


def _has_theory_atom(statement: Statement) -> bool:
    """Return whether a rule has a theory atom. No Rule can stand for one, and `reading` refuses it."""
    return "&" in statement.code and find_extension_error(statement) is not None


def _is_global(statement: Statement) -> bool:
    """Return whether a directive applies whichever program part it stands in."""
    return statement.ast.ast_type in (ASTType.Definition, ASTType.ShowSignature)


def _is_grounded(statement: Statement, is_incremental: bool) -> bool:
    """Return whether clingo grounds the program part that a statement is in."""
    parameter_count = len(statement.parameter.split(",")) if statement.parameter else 0
    is_known = (statement.part, parameter_count) in _GROUNDED_PARTS
    return is_known and (is_incremental or statement.part == "base")


def _find_fact_predicate(code: str) -> Predicate | None:
    """Return the predicate of a statement if it is a plain fact, and otherwise None. This needs no parser."""
    if not (fact := _FACT.fullmatch(code)) or ".." in code or any(map(is_variable, find_names(code))):
        return None
    minus, name, arguments = fact.groups("")
    arity, depth = (1 if arguments.strip() else 0), 0
    for sign in re.findall(r"[(),]", arguments):
        depth += {"(": 1, ")": -1, ",": 0}[sign]
        if depth < 0:
            return None  # the statement is a disjunction, such as a(1), b(2).
        arity += sign == "," and depth == 0
    return None if name == "not" else (minus + name, arity)
