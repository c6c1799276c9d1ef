"""Ground the step of a standalone program, and take the choices out of its rules.

A *guessed atom* is one whose truth the search decides. It has an input, its *guess*, written ``a'`` here. The
rules then only check that the guess is right, so a state and a set of guesses have at most one outcome:

    { a } :- b.             % a choice rule
    a :- b, a'.   :- a', not a.

    a :- b, not c.   c :- b, not a.         % a loop through negation
    a :- b, not c'.  c :- b, not a'.   :- a', not a.   :- a, not a'.   :- c', not c.   :- c, not c'.

Each answer set of the step has exactly one set of guesses that passes. A disjunction ``a; c :- b.`` means the
same as that loop, provided that ``a`` and ``c`` do not depend on each other positively.

Many loops through negation choose nothing, such as the usual rules for inertia with classical negation. So
the atoms of a loop are guessed only once the search has met a state in which the loop stays undecided.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import NamedTuple, Self

from clingo import Function, TruthValue

from tileplan.engines.circuit.grounding import (
    FIRST_FLUENT_LIMIT,
    FLUENT_LIMIT_GROWTH,
    VIOLATED,
    GroundBody,
    GroundSystem,
    StepSource,
    WeightBody,
)
from tileplan.engines.circuit.wiring import GroundRules, list_literals
from tileplan.errors import NoCircuit
from tileplan.lp.dependencies import find_strong_components
from tileplan.lp.selection import make_no_circuit_error
from tileplan.lp.standalone.system import StandaloneSystem
from tileplan.lp.terms import get_predicate
from tileplan.model.source import format_constant_options

GUESS = 1 << 30
"""The number of an atom's guess is the atom's number plus this."""
_RULES_PER_FLUENT = 32
"""Programs for clingo tend to have an action for each cell, and so far more ground rules than fluents."""


class _Disjunction(NamedTuple):
    """A ground rule with several atoms in its head."""

    head: Sequence[int]
    body: Sequence[int]
    is_in_step: bool
    """Whether the rule belongs to the step, and not to the start."""


class GroundProgram(GroundSystem):
    """The ground start and step of a standalone program. Its choice rules already read their guesses."""

    def __init__(
        self,
        standalone: StandaloneSystem,
        constants: Mapping[str, str],
        last_step: int,
        fluent_limit: int = FIRST_FLUENT_LIMIT,
    ) -> None:
        """Ground the system, or raise NoCircuit. `constants` are those that the option ``-c`` sets."""
        self.standalone, self._constants, self._last_step = standalone, constants, last_step
        self.chosen_atoms: set[int] = set()
        """The atoms in the heads of choice rules and disjunctions, in the start and in the step."""
        self._disjunctions: list[_Disjunction] = []
        self._inputs: set[int] = set()
        inputs, arguments = f"#external {standalone.last_step_atom}.", format_constant_options(constants)
        source = StepSource(
            standalone.transition_system,
            standalone.fact_text,
            arguments,
            inputs,
            last_step,
            _RULES_PER_FLUENT,
        )
        super().__init__(source, fluent_limit)
        is_last = self._control.symbolic_atoms[Function(standalone.last_step_atom)]
        assert is_last is not None
        self.is_last = is_last.literal
        """The input that says whether the step is the last one."""
        self._shift_disjunctions()

    def ground_more_fluents(self) -> Self:
        limit = FLUENT_LIMIT_GROWTH * self._fluent_limit
        return type(self)(self.standalone, self._constants, self._last_step, limit)

    def external(self, atom: int, value: TruthValue) -> None:
        """Note an input of the step. The grounder calls this."""
        self._inputs.add(atom)

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        """Store a rule. A choice rule is stored as a normal rule for each atom of its head."""
        if choice:
            self.chosen_atoms.update(head)
            for atom in head:
                self._bodies[atom].append([*body, atom + GUESS])
        elif len(head) > 1:
            self._disjunctions.append(_Disjunction(head, body, self._is_grounding_step))
        else:
            super().rule(choice, head, body)

    def _shift_disjunctions(self) -> None:
        """Replace each disjunction by a rule for each of its atoms, or raise NoCircuit if that is not sound.

        To translate an aggregate that may be on a loop, the grounder puts the aggregate's atoms into
        disjunctions. Those of an earlier step get no rule here, since their values are given.
        """
        earlier_atoms = self._inputs | self.start_rules.keys()
        shifted = []
        for head, body, is_in_step in self._disjunctions:
            if is_in_step:
                rules, atoms = self.step_rules, set(head) - earlier_atoms
            else:
                rules, atoms = self.start_rules, set(head)
                earlier_atoms |= atoms
            for atom in sorted(atoms):
                rules.setdefault(atom, []).append([*body, *(-other for other in head if other != atom)])
            if len(atoms) > 1:
                shifted.append(atoms)
                self.chosen_atoms |= atoms
        self._component_of = _number_positive_components({**self.start_rules, **self.step_rules})
        for atoms in shifted:
            if len({self._component_of[atom] for atom in atoms}) < len(atoms):
                raise self.make_error(atoms, "has a disjunction or an aggregate on a positive loop")

    def make_error(self, atoms: Iterable[int], reason: str) -> NoCircuit:
        """Return the error that quotes a rule for the predicate to which most of these atoms belong."""
        counts = Counter(map(get_predicate, self.find_symbols(set(atoms)).values()))
        rule = max(
            self.system.rules,
            key=lambda rule: (
                sum(counts[predicate] for predicate in rule.head_predicates),
                rule.is_choice,
                any(not atom.is_monotone for atom in rule.reads),
            ),
        )
        return make_no_circuit_error(rule, reason)

    def apply_guesses(self, rules: GroundRules, guessed: Set[int]) -> dict[int, list[GroundBody]]:
        """Return the rules with the guesses in place of the guessed atoms, and constraints that check them.

        An atom stays where it is read on a positive loop with the head, since it must not support itself.
        """

        def replace(literal: int, head: int) -> int:
            if -literal in guessed:
                return literal - GUESS
            is_on_loop = literal in guessed and self._component_of[literal] == self._component_of[head]
            return literal + GUESS if literal in guessed and not is_on_loop else literal

        result = defaultdict(list)
        for head, bodies in rules.items():
            result[head] = [_map_literals(body, replace, head) for body in bodies]
        for atom in sorted(guessed):
            result[VIOLATED].append([atom + GUESS, -atom])
            if not all(not isinstance(body, WeightBody) and atom + GUESS in body for body in rules[atom]):
                result[VIOLATED].append([atom, -atom - GUESS])
        return dict(result)


class RuleSimplifier:
    """Finds the rules that can still apply once the guesses are known, by forward chaining."""

    def __init__(self, rules: GroundRules) -> None:
        self._rules = [(head, body) for head, bodies in rules.items() for body in bodies]
        self._rules_by_condition: dict[int, list[int]] = defaultdict(list)
        self._condition_counts: list[int] = []
        """For each rule, the number of guesses and of derived atoms that its body needs to be true."""
        for number, (_, body) in enumerate(self._rules):
            literals = () if isinstance(body, WeightBody) else body
            conditions = {literal for literal in literals if literal > GUESS or literal in rules}
            self._condition_counts.append(len(conditions))
            for condition in conditions:
                self._rules_by_condition[condition].append(number)
        self._unconditional = [number for number, count in enumerate(self._condition_counts) if not count]

    def remove_impossible_rules(self, true_guesses: Set[int]) -> GroundRules:
        """Return the rules without those that need an atom which cannot hold under these guesses."""
        missing, applicable = list(self._condition_counts), list(self._unconditional)
        remaining: dict[int, list[GroundBody]] = {}

        def record_possible(atom: int) -> None:
            for number in self._rules_by_condition.get(atom, ()):
                missing[number] -= 1
                if not missing[number]:
                    applicable.append(number)

        for guess in true_guesses:
            record_possible(guess)
        while applicable:
            head, body = self._rules[applicable.pop()]
            if head not in remaining:
                record_possible(head)
            remaining.setdefault(head, []).append(body)
        return remaining


def _map_literals(body: GroundBody, replace: Callable[[int, int], int], head: int) -> GroundBody:
    if isinstance(body, WeightBody):
        return WeightBody(body.bound, [(replace(literal, head), weight) for literal, weight in body.terms])
    return [replace(literal, head) for literal in body]


def _number_positive_components(rules: GroundRules) -> dict[int, int]:
    """Return a number for each atom. Two atoms have the same one if they depend on each other positively."""
    positive = {
        atom: [each for each in list_literals(bodies) if each in rules] for atom, bodies in rules.items()
    }
    return {atom: number for number, atoms in enumerate(find_strong_components(positive)) for atom in atoms}
