"""Turn ground rules into gates: an atom is the OR of its bodies, and a body is the AND of its literals.

    a :- b, not c.   a :- d.        % the rules
    a = (b AND NOT c) OR d          % their gates

An atom is wired after all the atoms that it reads. Atoms that read each other form a loop, whose gates run
repeatedly until nothing changes. A positive loop starts from false, and so reaches its least fixpoint.

A loop through negation is evaluated in three-valued logic (Fitting's operator). Its atoms start undecided.
An atom becomes true once a body is true, and false once all its bodies are false. If that decides every atom,
the result is the only answer set. If not, an output says so, and the caller raises NoCircuit.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

import numpy as np

from tileplan.engines.circuit.evaluation import CompiledCircuit
from tileplan.engines.circuit.gates import FALSE, TRUE, Circuit, Wire
from tileplan.engines.circuit.grounding import START_TIME, VIOLATED, GroundBody, GroundStep, WeightBody
from tileplan.lp.dependencies import find_strong_components
from tileplan.model.source import SKIP

GroundRules = Mapping[int, Sequence[GroundBody]]
"""For each atom, the bodies of its rules."""

WireByAtom = dict[int, Wire]
"""A wire for each atom that can hold."""


class CircuitState(NamedTuple):
    """A single state, in a form that is independent of how the circuit numbers and packs its fluents."""

    fluents: frozenset[str]
    """The keys of the fluents that hold."""
    is_legal: bool
    is_won: bool


class NegationLoop(NamedTuple):
    """A loop through negation."""

    atoms: Sequence[int]
    is_undecided: Wire
    """This wire says that the loop leaves an atom undecided, and the move is not known to be illegal."""


class WiredStep(NamedTuple):
    """The wires of one step in a circuit."""

    wires: Mapping[int, Wire]
    """The wire of every atom. It is FALSE for an atom that cannot hold."""
    choices: Mapping[str, Wire]
    """The input for each action's term, and for SKIP if a step may have no action."""
    is_legal: Wire
    wins: Wire
    """This wire says that the move is legal and that it wins."""
    continues: Wire
    """This wire says that the move is legal and that play can go on after it."""
    is_violated: Wire
    """This wire says that a constraint forbids the move. It need not cover every illegal move."""
    loops: Sequence[NegationLoop]
    """The loops through negation. The other wires mean nothing while one of these loops is undecided."""


def find_start_atoms(ground: GroundStep) -> set[int]:
    """Return the atoms that hold at the start, by running the start's rules as a circuit without inputs."""
    circuit = Circuit()
    wires, loops = RuleTranslator(ground.start_rules, circuit, {}).translate()
    outputs = [*(loop.is_undecided for loop in loops), *wires.values()]
    no_inputs = np.empty((0, 1), np.uint64)
    values = CompiledCircuit(circuit, [], outputs).run(no_inputs)[:, 0].tolist()
    for loop, is_undecided in zip(loops, values, strict=False):
        if is_undecided:
            raise ground.make_loop_error(loop.atoms)
    return {atom for atom, value in zip(wires, values[len(loops) :], strict=True) if value}


def make_start_state(ground: GroundStep, start_atoms: Set[int]) -> CircuitState:
    """Return the level's start, given the atoms that hold there."""
    fluents = frozenset(fluent.key for fluent in ground.fluents if fluent.at_start in start_atoms)
    is_legal = VIOLATED not in start_atoms
    is_won = is_legal and ground.get_atom(ground.roles.goal, START_TIME) in start_atoms
    return CircuitState(fluents, is_legal, is_won)


def wire_step(
    ground: GroundStep, circuit: Circuit, start_atoms: Set[int], state_wires: Mapping[int, Wire]
) -> WiredStep:
    """Add the gates of one step. `state_wires` has a wire for the atom of each fluent before the step."""
    roles, now = ground.roles, ground.system.now
    choices = {action.term: circuit.add_input() for action in ground.actions}
    given = {**dict.fromkeys(start_atoms - {VIOLATED}, TRUE), **state_wires}
    given |= {action.chosen: choices[action.term] for action in ground.actions}
    derived, loops = RuleTranslator(ground.step_rules, circuit, given).translate()
    wires = defaultdict(lambda: FALSE, derived)

    # A choice fits if it is an action in a step that has one, or SKIP in a step that has none.
    choice_fits = circuit.add_any(wires[action.occurs] for action in ground.actions)
    has_action = wires[ground.get_atom(roles.acts, now)]
    if has_action != TRUE or not choices:
        choices[SKIP] = circuit.add_input()
        choice_fits = circuit.add_or(choice_fits, circuit.add_and(choices[SKIP], has_action ^ 1))
    if loops:
        # Bit vectors are padded to whole words. No choice is set in the padding, so ignore loops there.
        is_used = circuit.add_any(choices.values())
        loops = [NegationLoop(atoms, circuit.add_and(is_used, is_undecided)) for atoms, is_undecided in loops]
    is_legal = circuit.add_and(choice_fits, wires[VIOLATED] ^ 1)
    is_won = wires[ground.get_atom(roles.goal, now)]
    wins, continues = circuit.add_and(is_legal, is_won), circuit.add_and(is_legal, is_won ^ 1)
    return WiredStep(wires, choices, is_legal, wins, continues, wires[VIOLATED], loops)


def list_literals(bodies: Sequence[GroundBody]) -> list[int]:
    """Return the literals of all the bodies."""
    literals: list[int] = []
    for body in bodies:
        literals += [literal for literal, _ in body.terms] if isinstance(body, WeightBody) else body
    return literals


class DependencyOrder(NamedTuple):
    """Ground rules, with the order in which their atoms can be computed."""

    rules: GroundRules
    dependencies: Mapping[int, Sequence[int]]
    """For each atom, the atoms in its bodies that have rules too."""
    components: Sequence[Sequence[int]]
    """The strongly connected components, each after those that it reads. Each is one atom, or a loop."""

    def is_loop(self, component: Sequence[int]) -> bool:
        """Return whether the atoms of a component depend on themselves."""
        return len(component) > 1 or component[0] in self.dependencies[component[0]]

    def is_loop_through_negation(self, component: Sequence[int]) -> bool:
        """Return whether a rule of the component reads one of the component's atoms under ``not``."""
        if not self.is_loop(component):
            return False
        members = set(component)
        return any(-literal in members for atom in component for literal in list_literals(self.rules[atom]))

    def has_loop_through_negation(self) -> bool:
        """Return whether any component is a loop through negation."""
        return any(map(self.is_loop_through_negation, self.components))


def sort_by_dependency(rules: GroundRules) -> DependencyOrder:
    """Return the rules with their strongly connected components, each after the components that it reads."""
    dependencies = {
        atom: [other for other in map(abs, list_literals(bodies)) if other in rules]
        for atom, bodies in rules.items()
    }
    return DependencyOrder(rules, dependencies, list(find_strong_components(dependencies)))


def _remove_redundant_rules(order: DependencyOrder) -> DependencyOrder:
    """Return the order without those rules on loops that derive nothing new.

    The grounder adds such rules where a conditional literal (``p : q``) may be on a loop, and they can close
    a loop that the encoding does not have. There are two kinds:

        a :- b.  b :- a, c.         % before: the only rule for b needs a, so b cannot support a
        b :- a, c.                  % after

        a :- b.  a :- b, c.         % before: the first body is a subset of the second
        a :- b.                     % after
    """
    rules = order.rules
    # Atoms with the same rules are equivalent, so under ``not`` the first of them stands for all.
    first_with_bodies: dict[str, int] = {}
    representative = {
        atom: first_with_bodies.setdefault(repr(bodies), atom) for atom, bodies in rules.items()
    }

    def normalize(body: Sequence[int]) -> set[int]:
        return {literal if literal > 0 else -representative.get(-literal, -literal) for literal in body}

    def is_derived_only_from(literal: int, atom: int) -> bool:
        bodies = rules.get(literal, ())
        return bool(bodies) and all(not isinstance(body, WeightBody) and atom in body for body in bodies)

    def is_redundant(atom: int, body: GroundBody) -> bool:
        if isinstance(body, WeightBody):
            return False
        if any(is_derived_only_from(literal, atom) for literal in body):
            return True
        others = (other for other in rules[atom] if not isinstance(other, WeightBody))
        return any(normalize(other) < normalize(body) for other in others)

    on_loops = (atom for component in order.components if order.is_loop(component) for atom in component)
    pruned = {atom: [body for body in rules[atom] if not is_redundant(atom, body)] for atom in on_loops}
    return sort_by_dependency({**rules, **pruned})


class RuleTranslator:
    """Adds the gates for some ground rules to a circuit, given the wires of the atoms that are inputs.

    For three-valued logic, each atom has two wires: "certainly true" and "possibly true". Without a loop
    through negation the two are always the same, and `_certain` and `_possible` are one dictionary.
    """

    def __init__(self, rules: GroundRules, circuit: Circuit, given: Mapping[int, Wire]) -> None:
        self._circuit = circuit
        self._order = sort_by_dependency({atom: rules[atom] for atom in rules if atom not in given})
        self._certain = self._possible = dict(given)
        if self._order.has_loop_through_negation():
            self._order = _remove_redundant_rules(self._order)
            if self._order.has_loop_through_negation():
                self._possible = dict(given)

    def translate(self) -> tuple[WireByAtom, list[NegationLoop]]:
        """Add the gates, and return the wire of each atom and the loops through negation."""
        circuit, order, certain, possible = self._circuit, self._order, self._certain, self._possible
        is_three_valued = certain is not possible
        sides = [(certain, possible), (possible, certain)] if is_three_valued else [(certain, possible)]
        negation_components = []
        for component in order.components:
            if is_three_valued and order.is_loop_through_negation(component):
                self._wire_loop_through_negation(component)
                negation_components.append(component)
                continue
            for wires, opposite in sides:
                if order.is_loop(component):
                    self._wire_positive_loop(component, wires, opposite)
                else:
                    [atom] = component
                    wires[atom] = self._wire_atom(atom, wires, opposite)
        may_be_legal = certain.get(VIOLATED, FALSE) ^ 1
        loops = []
        for atoms in negation_components:
            undecided = circuit.add_any(circuit.add_and(possible[atom], certain[atom] ^ 1) for atom in atoms)
            loops.append(NegationLoop(atoms, circuit.add_and(may_be_legal, undecided)))
        return certain, loops

    def _wire_atom(self, atom: int, wires: WireByAtom, opposite: WireByAtom) -> Wire:
        """Return the OR of an atom's bodies. A negative literal reads the `opposite` wires.

        That is because ``not a`` is certain if ``a`` is not possible, and possible if ``a`` is not certain.
        """
        circuit = self._circuit

        def get_wire(literal: int) -> Wire:
            return wires.get(literal, FALSE) if literal > 0 else opposite.get(-literal, FALSE) ^ 1

        def wire_body(body: GroundBody) -> Wire:
            if isinstance(body, WeightBody):
                terms = [(get_wire(literal), weight) for literal, weight in body.terms]
                return circuit.add_at_least(body.bound, terms)
            return circuit.add_all(map(get_wire, body))

        return circuit.add_any(map(wire_body, self._order.rules[atom]))

    def _wire_positive_loop(self, component: Sequence[int], wires: WireByAtom, opposite: WireByAtom) -> None:
        """Add gates that start from all false and reach the loop's least fixpoint, its one answer set."""
        first_gate = len(self._circuit.gates)
        # An atom that is read before it is wired gets an input, for its value from the previous round.
        previous: WireByAtom = {}
        for atom in component:
            for other in self._order.dependencies[atom]:
                if other not in wires:
                    wires[other] = previous[other] = self._circuit.add_input()
            wires[atom] = self._wire_atom(atom, wires, opposite)
        self._circuit.close_loop(first_gate, [(wire, wires[atom]) for atom, wire in previous.items()])

    def _wire_loop_through_negation(self, component: Sequence[int]) -> None:
        """Add gates that start with every atom undecided, and decide more atoms in each round."""
        circuit, certain, possible = self._circuit, self._certain, self._possible
        first_gate = len(circuit.gates)
        # These inputs say that the previous round has found an atom to be certainly true, or certainly false.
        was_true: WireByAtom = {}
        was_false: WireByAtom = {}
        for atom in component:
            for other in self._order.dependencies[atom]:
                if other not in certain:
                    was_true[other], was_false[other] = circuit.add_input(), circuit.add_input()
                    certain[other], possible[other] = was_true[other], was_false[other] ^ 1
            certain[atom], possible[atom] = (
                self._wire_atom(atom, certain, possible),
                self._wire_atom(atom, possible, certain),
            )
        feedback = [(wire, certain[atom]) for atom, wire in was_true.items()]
        feedback += [(wire, possible[atom] ^ 1) for atom, wire in was_false.items()]
        circuit.close_loop(first_gate, feedback)
