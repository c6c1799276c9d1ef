"""Rewrite the rules of a single-shot program, so that every time is a variable plus a number.

People write times in many ways. After these rewritings, a rule says what its times are only in comparisons.
Each rewriting keeps the answer sets, apart from the new names, which begin with an underscore.

Rules are unpooled, a constant that is derived from the horizon is replaced by its value, and a choice
without bounds gets its conditions in the body:

    { go(A, T) : action(A), time(T) }.          % before
    { go(A, T) } :- action(A), time(T).         % after

A *range predicate* only lists times, or names the horizon. It is replaced by its definition:

    time(1..n).  :- stuck(T), time(T).          % before
    :- stuck(T), T = 1..n.                      % after

A time that is a number, the horizon or an interval moves into a comparison:

    :- not at(goal, n).                         % before
    :- _T1 = n, not at(goal, _T1).              % after

A *summary predicate* has no time, but depends on atoms that have one. So it is known only at the end of a
plan. It gets the parameter ``_t`` as an argument, and `translation` carries it from step to step:

    solved :- home(T).            :- not solved.                % before
    _ever_solved(_t) :- home(T).  :- not _ever_solved(_t).      % after

An anonymous time, as in ``not home(_)``, is read through a new summary predicate.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import count
from typing import NamedTuple

from clingo.ast import ASTType

from tileplan.lp.dependencies import find_reachable
from tileplan.lp.parser import Edit, apply_edits, find_names, is_variable, rename
from tileplan.lp.standalone.parsing import ParsedProgram, derive_rules, format_rule
from tileplan.lp.standalone.times import read_sum
from tileplan.lp.statements import Predicate, Rule, RuleAtom, negate
from tileplan.lp.values import Evaluator, make_evaluator


class NormalForm(NamedTuple):
    """A single-shot program after the rewriting."""

    rules: Sequence[Rule]
    time_positions: Mapping[Predicate, Sequence[int]]
    summaries: Set[Predicate]
    """The summary predicates, under their new names and with the parameter as their last argument."""
    horizon: str
    """The new name of the constant for the horizon."""
    parameter: str
    """The name that stands for the step."""
    constants: Mapping[str, str]
    """The constants that do not depend on the horizon."""
    evaluate: Evaluator
    rewritten_facts: Set[Predicate]
    """The predicates whose facts are among the `rules`. All other facts stay as they are."""


class Normalizer:
    """Brings the rules of one single-shot program into normal form."""

    def __init__(
        self, program: ParsedProgram, horizon: str, time_positions: Mapping[Predicate, Sequence[int]]
    ) -> None:
        self._program, self._positions, self._prefix = program, time_positions, program.prefix
        self._horizon, self._parameter = f"{program.prefix}n", f"{program.prefix}t"
        self._variables = (f"{program.prefix}T{number}" for number in count(1))
        self._horizon_values = _expand_constants(program.constants, horizon, self._horizon)
        """The value of each constant that depends on the horizon, as a term with the horizon's new name."""
        self._constants = {
            name: value for name, value in program.constants.items() if name not in self._horizon_values
        }
        self._evaluate = make_evaluator(tuple(self._constants.items()))
        self._ranges: dict[Predicate, Rule] = {}
        self._summaries: set[Predicate] = set()
        self._anonymous_reads: dict[Predicate, Rule] = {}
        """The predicates that are read with an anonymous time, each with a rule that reads it so."""

    def normalize(self, rules: Sequence[Rule]) -> NormalForm:
        """Return the normal form of the given rules and of the program's facts."""
        facts = self._program.facts
        rewritten_facts = {
            predicate
            for predicate, statements in facts.items()
            if predicate in self._positions
            or any(find_names(statement.code) & self._horizon_values.keys() for _, statement in statements)
        }
        fact_rules = [rule for predicate in sorted(rewritten_facts) for rule in self._merge_facts(predicate)]
        rules = [simple for rule in (*rules, *fact_rules) for simple in self._simplify(rule)]
        self._find_ranges(rules, with_facts=facts.keys() - rewritten_facts)
        self._find_summaries(rules)
        rules += self._program.make_fact_rules(sorted(self._summaries - rewritten_facts))
        static_rules = [rule for rule in rules if self._defines_static_atoms(rule)]
        other_rules = (
            each for rule in rules if not self._defines_static_atoms(rule) for each in _unpool(rule)
        )
        rules = [*static_rules, *map(self._rewrite_atoms, other_rules)]
        summaries = {self._rename_summary(predicate) for predicate in self._summaries}
        anonymous_rules = derive_rules(map(self._define_anonymous_read, self._anonymous_reads))
        summaries.update(rule.heads[0].predicate for rule in anonymous_rules)
        return NormalForm(
            [*rules, *anonymous_rules],
            self._positions,
            summaries,
            self._horizon,
            self._parameter,
            self._constants,
            self._evaluate,
            rewritten_facts | self._summaries,
        )

    def _merge_facts(self, predicate: Predicate) -> list[Rule]:
        """Return a predicate's facts as rules. ``time(0). time(1). time(2).`` becomes ``time(0..2).``"""
        rules = self._program.make_fact_rules([predicate])
        name, arity = predicate
        if (
            arity == 1
            and len(rules) > 1
            and all(rule.heads[0].arguments[0].kind == "number" for rule in rules)
        ):
            numbers = {int(rule.heads[0].arguments[0].text) for rule in rules}
            if max(numbers) - min(numbers) + 1 == len(numbers):
                return derive_rules([(rules[0], f"{name}({min(numbers)}..{max(numbers)}).")])
        return rules

    def _simplify(self, rule: Rule) -> Iterator[Rule]:
        """Yield equivalent rules, with constants and pools expanded and a choice's conditions in the body."""
        statement = rule.statement
        used = find_names(statement.code) & self._horizon_values.keys()
        edits = [
            edit for name in used for edit in statement.replace_constant(name, self._horizon_values[name])
        ]
        expanded = _edit_rule(rule, edits)
        for each in _unpool(expanded) if self._involves_time(expanded) else [expanded]:
            yield from self._move_conditions_to_body(each)

    def _involves_time(self, rule: Rule) -> bool:
        atoms = (*rule.heads, *rule.reads)
        return rule.mentions(self._horizon) or any(atom.predicate in self._positions for atom in atoms)

    def _move_conditions_to_body(self, rule: Rule) -> list[Rule]:
        """Return a rule for each element of a choice without bounds, or else just the rule itself."""
        if not (_is_unbounded_choice(rule) and self._involves_time(rule)):
            return [rule]
        _, *body = rule.head_and_body
        if any(sign in literal for literal in body for sign in "{:"):
            return [rule]  # a local variable of the head might be confused with one of the body
        return derive_rules(
            (rule, format_rule(f"{{ {element.literal} }}", [*body, *map(str, element.condition)]))
            for element in rule.statement.ast.head.elements
        )

    def _find_ranges(self, rules: Sequence[Rule], with_facts: Set[Predicate]) -> None:
        """Find the range predicates. Each has one rule, with only comparisons and other range predicates."""
        definitions = defaultdict(list)
        for rule in rules:
            for head in rule.heads:
                definitions[head.predicate].append(rule)
        candidates = {
            predicate: rule
            for predicate, (rule, *other_rules) in definitions.items()
            if not other_rules and predicate not in with_facts and _is_positive_normal_rule(rule)
            if negate(predicate) not in definitions and negate(predicate) not in with_facts
        }
        while found := {
            predicate: rule
            for predicate, rule in candidates.items()
            if predicate not in self._ranges and rule.read_predicates <= self._ranges.keys()
            if rule.reads or rule.mentions(self._horizon) or self._has_only_times(predicate)
        }:
            self._ranges |= found

    def _has_only_times(self, predicate: Predicate) -> bool:
        _, arity = predicate
        return 0 < arity == len(self._positions.get(predicate, ()))

    def _find_summaries(self, rules: Sequence[Rule]) -> None:
        """Find the summary predicates. A predicate that reads only fixed times, such as 0, stays static."""
        sources, edges = set[Predicate](), list[tuple[Predicate, Predicate]]()
        for rule in rules:
            heads = rule.head_predicates - self._positions.keys()
            if rule.mentions(self._horizon) or any(map(self._has_open_time, rule.reads)):
                sources |= heads
            edges += ((atom.predicate, head) for head in heads for atom in rule.reads)
            edges += ((negate(head), head) for head in heads)
            edges += ((head, negate(head)) for head in heads)
        self._summaries = find_reachable(sources, edges)

    def _has_open_time(self, atom: RuleAtom) -> bool:
        """Return whether an atom has a time that is not one fixed number, or may depend on the horizon."""
        times = (atom.arguments[position] for position in self._positions.get(atom.predicate, ()))
        values = (read_sum(time, self._evaluate) for time in times)
        return atom.predicate in self._ranges or any(value is None or value.name for value in values)

    def _defines_static_atoms(self, rule: Rule) -> bool:
        heads = rule.head_predicates
        return bool(heads) and heads.isdisjoint(self._positions) and heads.isdisjoint(self._summaries)

    def _rewrite_atoms(self, rule: Rule) -> Rule:
        """Return the rule with its range predicates, summary predicates and unusual times replaced."""
        edits, comparisons = [], list[str]()
        for atom in (*rule.heads, *rule.reads):
            if (text := self._rewrite_atom(rule, atom, comparisons)) is not None:
                begin, end = map(rule.statement.locate, atom.ast.location)
                edits.append((begin, end, text))
        if comparisons:
            edits.append(rule.statement.add_condition(", ".join(comparisons)))
        return _edit_rule(rule, edits)

    def _rewrite_atom(self, rule: Rule, atom: RuleAtom, comparisons: list[str]) -> str | None:
        """Return the new text for an atom, or None if it stays. Add to the rule's new `comparisons`."""
        arguments = [term.text for term in atom.arguments]
        is_in_body = atom not in rule.heads and not atom.is_nested
        if atom.predicate in self._ranges and is_in_body:
            if atom in rule.scope.conditions:
                return ", ".join(self._expand_range(atom)) or "#true"
            definition = self._ranges[atom.predicate]
            values = [term for term in definition.heads[0].arguments if read_sum(term, self._evaluate)]
            if (
                len(arguments) == len(values) == 1
                and arguments != ["_"]
                and not definition.statement.ast.body
            ):
                return f"{arguments[0]} = {values[0].text}"  # not moves(T) becomes not T = n
        if atom.predicate in self._summaries:
            name, _ = self._rename_summary(atom.predicate)
            return f"{name}({','.join([*arguments, self._parameter])})"
        if len(positions := self._positions.get(atom.predicate, ())) != 1:
            return None
        [position] = positions
        time = atom.arguments[position]
        if time.text == "_" and is_in_body:
            self._anonymous_reads.setdefault(atom.predicate, rule)
            return self._format_anonymous_read(atom.predicate, arguments)
        if value := read_sum(time, self._evaluate):
            must_move = not (value.name and is_variable(value.name))
        else:
            is_only_element = (
                _is_unbounded_choice(rule) and rule.heads == [atom] and not atom.scope.conditions
            )
            must_move = time.kind == "interval" and (not atom.is_nested or is_only_element)
        if not must_move:
            return None
        arguments[position] = next(self._variables)
        comparisons.append(f"{arguments[position]} = {time.text}")
        return f"{atom.name}({','.join(arguments)})"

    def _expand_range(self, atom: RuleAtom) -> list[str]:
        """Return the comparisons that hold exactly if an atom of a range predicate does."""
        definition = self._ranges[atom.predicate]
        _, *body = definition.head_and_body
        compared = sorted({each.body_position for each in definition.compared_terms})
        literals = [body[position] for position in compared]
        literals += (literal for inner in definition.reads for literal in self._expand_range(inner))
        values = [term.text for term in definition.heads[0].arguments]
        names = sorted(find_names(" ".join([*literals, *values])))
        new_names = {name: next(self._variables) for name in names if is_variable(name)}
        equations = (
            f"{next(self._variables) if term.text == '_' else term.text} = {rename(value, new_names)}"
            for term, value in zip(atom.arguments, values, strict=True)
        )
        return [*equations, *(rename(literal, new_names) for literal in literals)]

    def _rename_summary(self, predicate: Predicate) -> Predicate:
        name, arity = predicate
        sign = "-" if name.startswith("-") else ""
        return f"{sign}{self._prefix}ever_{name.removeprefix(sign)}", arity + 1

    def _format_anonymous_read(self, predicate: Predicate, arguments: Sequence[str]) -> str:
        """Return the atom which says that the predicate has held with these arguments at some time."""
        (name, _), [position] = predicate, self._positions[predicate]
        kept = [*arguments[:position], *arguments[position + 1 :], self._parameter]
        kind = "any_negated" if name.startswith("-") else "any_plain"
        return f"{self._prefix}{kind}_{name.lstrip('-')}({','.join(kept)})"

    def _define_anonymous_read(self, predicate: Predicate) -> tuple[Rule, str]:
        name, arity = predicate
        arguments = [f"X{index}" for index in range(arity)]
        head = self._format_anonymous_read(predicate, arguments)
        return self._anonymous_reads[predicate], format_rule(head, [f"{name}({','.join(arguments)})"])


def _expand_constants(constants: Mapping[str, str], horizon: str, new_name: str) -> dict[str, str]:
    """Return the value of the horizon and of each constant that depends on it, in terms of `new_name`."""
    uses = [(used, name) for name, value in constants.items() for used in find_names(value)]
    values = {name: f"({constants[name]})" for name in find_reachable({horizon}, uses) - {horizon}}
    values[horizon] = new_name
    for _ in range(len(values)):  # clingo has refused cyclic definitions, so this many rounds are enough
        replacements = {name: value for name, value in values.items() if name != new_name}
        values = {name: rename(value, replacements) for name, value in values.items()}
    return values


def _unpool(rule: Rule) -> list[Rule]:
    """Return rules without pools that together mean the same: ``p(a; b).`` gives ``p(a).`` and ``p(b).``"""
    atoms = (*rule.heads, *rule.reads)
    has_pooled_atom = len({id(atom.ast) for atom in atoms}) < len(atoms)
    if not has_pooled_atom and not any(";" in term.text for term in rule.iterate_terms()):
        return [rule]
    return derive_rules((rule, str(ast)) for ast in rule.statement.ast.unpool())


def _is_unbounded_choice(rule: Rule) -> bool:
    """Return whether a rule's head is a choice such as ``{ a; b }``, which has no bounds."""
    if not rule.is_choice or (head := rule.statement.ast.head).ast_type != ASTType.Aggregate:
        return False
    return head.left_guard is None and head.right_guard is None


def _is_positive_normal_rule(rule: Rule) -> bool:
    """Return whether a rule has one atom as its head, and only positive atoms and comparisons in its body."""
    if rule.is_choice or len(rule.heads) != 1 or rule.reads != rule.scope.conditions:
        return False
    if any(compared.comparison is None for compared in rule.compared_terms):
        return False
    comparison_count = len({compared.body_position for compared in rule.compared_terms})
    return len(rule.statement.ast.body) == len(rule.reads) + comparison_count


def _edit_rule(rule: Rule, edits: Sequence[Edit]) -> Rule:
    """Return the rule that results from edits of its text."""
    if not edits:
        return rule
    begin, end = rule.statement.begin, rule.statement.end
    shifted = [(first - begin, last - begin, text) for first, last, text in edits]
    [edited] = derive_rules([(rule, apply_edits(rule.file.text[begin:end], shifted))])
    return edited
