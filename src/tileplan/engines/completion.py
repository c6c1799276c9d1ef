"""Translate a ground ASP program into clauses, by Clark's completion.

The completion says that an atom is true exactly if the body of one of its rules is true:

    a :- b, not c.   a :- d.      % before
    a <-> (b and not c) or d      % after

The choice rule ``{ a } :- b.`` gives only ``a -> b``, and a constraint becomes a single clause.
The models of the completion are the answer sets if the program is tight, that is, if it has no positive loop.
Other programs are refused.

Both clingo and the SAT solver write a literal as a number, which is negative for a negation. They number
their atoms differently, so this module speaks of program literals and SAT literals.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter

from clingo import Observer, TruthValue

from tileplan.errors import UsageError

try:
    from pysat.card import CardEnc, EncType
except ImportError:
    raise UsageError('SAT needs python-sat: run pip install ".[sat]" in tileplan\'s folder, '
                     "or pip install python-sat, to get the extra tileplan[sat]") from None  # fmt: skip

Clause = list[int]
TRUE = 1
"""The SAT variable that is always true. Every fact is translated to it."""
_MAX_EXTRA_COPIES = 1000
"""A sum becomes a count by repeating a literal of weight N another N-1 times. This limits a sum's repeats."""


class Completion(Observer):
    """Collects the rules that clingo's grounder produces. `flush` passes their clauses to `add_clause`."""

    def __init__(self, add_clause: Callable[[Clause], object]) -> None:
        self.variable_count = TRUE
        self._add_clause = add_clause
        self._variable_by_atom: dict[int, int] = {}
        self._facts: set[int] = set()
        self._new_atoms: list[int] = []
        """The atoms that have a variable, but no clauses yet that define it."""
        self._externals: set[int] = set()
        self._new_rules: list[tuple[bool, Sequence[int], Sequence[int], int]] = []
        """For each rule: whether it is a choice, its head, its body, and how many body literals must hold."""
        add_clause([TRUE])

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        """Store a rule whose body is a conjunction. The grounder calls this."""
        if not choice and not body and len(head) == 1 and head[0] not in self._variable_by_atom:
            self._facts.add(head[0])
        else:
            self._new_rules.append((choice, head, body, len(body)))

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        """Store a rule whose body is a sum, after turning the sum into a count. The grounder calls this."""
        if sum(abs(weight) for _, weight in body) > len(body) + _MAX_EXTRA_COPIES:
            raise _make_translation_error("a sum has large weights")
        # A literal of weight -N is replaced by its negation with weight N, and the bound rises by N.
        copies = [literal if weight > 0 else -literal for literal, weight in body for _ in range(abs(weight))]
        bound = lower_bound - sum(weight for _, weight in body if weight < 0)
        self._new_rules.append((choice, head, copies, bound))

    def external(self, atom: int, value: TruthValue) -> None:
        """Note an external atom, whose variable stays free for assumptions. The grounder calls this."""
        self._externals.add(atom)

    def translate(self, program_literal: int) -> int:
        """Return the SAT literal for a literal of the ground program."""
        atom = abs(program_literal)
        variable = self._variable_by_atom.get(atom)
        if variable is None:
            if atom in self._facts:
                variable = TRUE
            else:
                variable = self._variable_by_atom[atom] = self._add_variable()
                self._new_atoms.append(atom)
        return variable if program_literal > 0 else -variable

    def flush(self) -> None:
        """Add the clauses for all rules that have been grounded since the last call."""
        rules, self._new_rules = self._new_rules, []
        add_clause, translate = self._add_clause, self.translate
        bodies_by_atom: dict[int, list[tuple[bool, list[int]]]] = defaultdict(list)
        positive_dependencies: dict[int, list[int]] = defaultdict(list)
        for is_choice, head, body, bound in rules:
            if len(head) > 1 and not is_choice:
                raise _make_translation_error("the ground program has a disjunction")
            conjuncts = [translate(literal) for literal in body]
            if bound != len(body):
                conjuncts = [self._encode_at_least(bound, conjuncts)]
            if not head and not is_choice:
                add_clause([-conjunct for conjunct in conjuncts] or [-TRUE])
            for atom in head:
                if translate(atom) != TRUE:
                    bodies_by_atom[atom].append((is_choice, conjuncts))
                    positive_dependencies[atom] += [literal for literal in body if literal > 0]
        _require_tight(positive_dependencies)
        for atom in self._new_atoms:
            if atom not in self._externals:
                self._define(self._variable_by_atom[atom], bodies_by_atom.pop(atom, []))
        self._new_atoms = []
        if bodies_by_atom:
            raise _make_translation_error("a step defines an atom of an earlier one")

    def _define(self, variable: int, bodies: Sequence[tuple[bool, list[int]]]) -> None:
        """Add the clauses ``body -> atom`` for each normal rule, and ``atom -> some body`` over all rules."""
        for is_choice, conjuncts in bodies:
            if not is_choice:
                self._add_clause([variable, *(-conjunct for conjunct in conjuncts)])
        if len(bodies) == 1:
            [(_, conjuncts)] = bodies
            for conjunct in conjuncts:
                self._add_clause([-variable, conjunct])
        else:
            self._add_clause([-variable, *(self._encode_and(conjuncts) for _, conjuncts in bodies)])

    def _encode_and(self, conjuncts: list[int]) -> int:
        """Return a SAT literal that is true exactly if all the conjuncts are (the Tseitin encoding)."""
        if len(conjuncts) == 1:
            return conjuncts[0]
        result = self._add_variable()
        self._add_clause([result, *(-conjunct for conjunct in conjuncts)])
        for conjunct in conjuncts:
            self._add_clause([-result, conjunct])
        return result

    def _encode_at_least(self, bound: int, literals: list[int]) -> int:
        """Return a SAT literal that is true exactly if at least `bound` of the literals are."""
        if not 0 < bound <= len(literals):
            return TRUE if bound <= 0 else -TRUE
        if bound == 1:
            return -self._encode_and([-literal for literal in literals])
        result = self._add_variable()
        # A true result implies at least `bound` true literals, and a false one implies fewer.
        cases = (result, CardEnc.atleast, bound), (-result, CardEnc.atmost, bound - 1)
        for condition, encode, limit in cases:
            encoded = encode(literals, limit, top_id=self.variable_count, encoding=EncType.seqcounter)
            self.variable_count = max(self.variable_count, encoded.nv)
            for clause in encoded.clauses:
                self._add_clause([-condition, *clause])
        return result

    def _add_variable(self) -> int:
        self.variable_count += 1
        return self.variable_count


def _require_tight(positive_dependencies: dict[int, list[int]]) -> None:
    """Refuse a program with a positive loop, whose completion may have models that are not answer sets."""
    try:
        TopologicalSorter(positive_dependencies).prepare()
    except CycleError:
        raise _make_translation_error("the ground program is not tight: it has a positive loop") from None


def _make_translation_error(cause: str) -> UsageError:
    return UsageError(f"these rules have no translation to SAT, since {cause}; use --engine asp")
