"""Turn a tight ground ASP program into clauses: Clark's completion."""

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
_MOST_WEIGHT = 1000  # a weight becomes so many copies of its literal


class Completion(Observer):
    """Watches the grounder. `flush` hands on the clauses for the rules that are new since the last."""

    def __init__(self, add_clause: Callable[[Clause], object]) -> None:
        self.variables = TRUE
        self._add = add_clause
        self._variable_of: dict[int, int] = {}
        self._facts: set[int] = set()
        self._new_atoms: list[int] = []
        self._externals: set[int] = set()
        self._rules: list[tuple[bool, Sequence[int], Sequence[int], int]] = []
        add_clause([TRUE])

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        if not choice and not body and len(head) == 1 and head[0] not in self._variable_of:
            self._facts.add(head[0])
        else:
            self._rules.append((choice, head, body, len(body)))

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        if sum(abs(weight) for _, weight in body) > len(body) + _MOST_WEIGHT:
            raise _no_sat("a sum has large weights")
        literals = [lit if weight > 0 else -lit for lit, weight in body for _ in range(abs(weight))]
        self._rules.append((choice, head, literals, lower_bound - sum(min(weight, 0) for _, weight in body)))

    def external(self, atom: int, value: TruthValue) -> None:
        self._externals.add(atom)

    def literal(self, program_literal: int) -> int:
        """The SAT literal for a literal of the ground program."""
        atom = abs(program_literal)
        variable = self._variable_of.get(atom)
        if variable is None:
            if atom in self._facts:
                variable = TRUE
            else:
                variable = self._variable_of[atom] = self._new_variable()
                self._new_atoms.append(atom)
        return variable if program_literal > 0 else -variable

    def flush(self) -> None:
        rules, self._rules = self._rules, []
        add, literal = self._add, self.literal
        bodies_of: dict[int, list[tuple[bool, Clause]]] = defaultdict(list)
        depends_on: dict[int, list[int]] = defaultdict(list)
        for choice, head, body, enough in rules:
            if len(head) > 1 and not choice:
                raise _no_sat("the ground program has a disjunction")
            conjuncts = [literal(lit) for lit in body]
            if enough != len(body):
                conjuncts = [self._at_least(enough, conjuncts)]
            if not head and not choice:
                add([-conjunct for conjunct in conjuncts] or [-TRUE])
            for atom in head:
                if literal(atom) != TRUE:
                    bodies_of[atom].append((choice, conjuncts))
                    depends_on[atom] += [lit for lit in body if lit > 0]
        _require_tight(depends_on)
        for atom in self._new_atoms:
            if atom not in self._externals:
                self._define(self._variable_of[atom], bodies_of.pop(atom, []))
        self._new_atoms = []
        if bodies_of:
            raise _no_sat("a step defines an atom of an earlier one")

    def _define(self, atom: int, bodies: Sequence[tuple[bool, Clause]]) -> None:
        """Each body implies the atom, unless it is a choice, and the atom implies one of them."""
        for choice, conjuncts in bodies:
            if not choice:
                self._add([atom, *(-conjunct for conjunct in conjuncts)])
        if len(bodies) == 1:
            for conjunct in bodies[0][1]:
                self._add([-atom, conjunct])
        else:
            self._add([-atom, *(self._all_of(conjuncts) for _, conjuncts in bodies)])

    def _all_of(self, conjuncts: Clause) -> int:
        if len(conjuncts) == 1:
            return conjuncts[0]
        body = self._new_variable()
        self._add([body, *(-conjunct for conjunct in conjuncts)])
        for conjunct in conjuncts:
            self._add([-body, conjunct])
        return body

    def _at_least(self, enough: int, literals: Clause) -> int:
        if not 0 < enough <= len(literals):
            return TRUE if enough <= 0 else -TRUE
        if enough == 1:
            return -self._all_of([-literal for literal in literals])
        body = self._new_variable()
        for guard, encode, bound in ((-body, CardEnc.atleast, enough), (body, CardEnc.atmost, enough - 1)):
            encoded = encode(literals, bound, top_id=self.variables, encoding=EncType.seqcounter)
            self.variables = max(self.variables, encoded.nv)
            for clause in encoded.clauses:
                self._add([guard, *clause])
        return body

    def _new_variable(self) -> int:
        self.variables += 1
        return self.variables


def _require_tight(depends_on: dict[int, list[int]]) -> None:
    """With a positive loop, the completion would have models that are not answer sets."""
    try:
        TopologicalSorter(depends_on).prepare()
    except CycleError:
        raise _no_sat("the ground program is not tight: it has a positive loop") from None


def _no_sat(cause: str) -> UsageError:
    return UsageError(f"these rules have no translation to SAT, since {cause}; use --engine asp")
