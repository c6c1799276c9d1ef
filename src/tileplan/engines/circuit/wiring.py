"""Turn ground rules into gates: an atom is the OR of its bodies, and a body is the AND of its literals.

A loop through negation is evaluated in three-valued logic, as Fitting's operator does it. Where that decides
every atom, the result is the only answer set. Where it does not, the circuit says so, and the search stops.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

import numpy as np

from tileplan.engines.circuit.gates import FALSE, TRUE, Gates, Wire
from tileplan.engines.circuit.grounding import BROKEN, START, Body, GroundStep, Sum
from tileplan.engines.circuit.machine import Machine
from tileplan.lp.dependencies import find_strong_components
from tileplan.model.source import SKIP

GroundRules = Mapping[int, Sequence[Body]]
"""The bodies of each atom."""

Wires = dict[int, Wire]
"""A wire for each atom that can hold."""


class DependencyOrder(NamedTuple):
    rules: GroundRules
    reads: Mapping[int, Sequence[int]]
    components: Sequence[Sequence[int]]
    """Each is one atom, or the atoms of a loop."""

    def is_loop(self, component: Sequence[int]) -> bool:
        return len(component) > 1 or component[0] in self.reads[component[0]]

    def is_loop_through_negation(self, component: Sequence[int]) -> bool:
        if not self.is_loop(component):
            return False
        members = set(component)
        return any(-literal in members for atom in component for literal in literals_in(self.rules[atom]))

    def has_loop_through_negation(self) -> bool:
        return any(map(self.is_loop_through_negation, self.components))


def order_of(rules: GroundRules) -> DependencyOrder:
    reads = {
        atom: [read for read in map(abs, literals_in(bodies)) if read in rules]
        for atom, bodies in rules.items()
    }
    return DependencyOrder(rules, reads, list(find_strong_components(reads)))


def without_idle_rules(order: DependencyOrder) -> DependencyOrder:
    """Where the grounder expects a loop through a condition, it adds rules that derive nothing new.

    They can close a loop that the encoding does not have.
    """
    rules = order.rules
    twins: dict[str, int] = {}
    first_twin = {atom: twins.setdefault(repr(bodies), atom) for atom, bodies in rules.items()}

    def as_set(body: Sequence[int]) -> set[int]:
        return {literal if literal > 0 else -first_twin.get(-literal, -literal) for literal in body}

    def stems_from(atom: int, literal: int) -> bool:
        bodies = rules.get(literal, ())
        return bool(bodies) and all(not isinstance(body, Sum) and atom in body for body in bodies)

    def is_idle(atom: int, body: Sequence[int]) -> bool:
        others = (as_set(other) for other in rules[atom] if not isinstance(other, Sum))
        return any(stems_from(atom, literal) for literal in body) or any(
            other < as_set(body) for other in others
        )

    on_loops = (atom for component in order.components if order.is_loop(component) for atom in component)
    pruned = {
        atom: [body for body in rules[atom] if isinstance(body, Sum) or not is_idle(atom, body)]
        for atom in on_loops
    }
    return order_of({**rules, **pruned})


def literals_in(bodies: Sequence[Body]) -> list[int]:
    """Return the literals of all the bodies."""
    found: list[int] = []
    for body in bodies:
        found += [literal for literal, _ in body.terms] if isinstance(body, Sum) else body
    return found


class State(NamedTuple):
    fluents: frozenset[str]
    """The keys of those that hold."""
    is_legal: bool
    is_won: bool


class Loop(NamedTuple):
    """A loop through negation."""

    atoms: Sequence[int]
    is_undecided: Wire
    """Whether it leaves an atom undecided, while no constraint is certainly broken."""


class WiredStep(NamedTuple):
    wires: Mapping[int, Wire]
    """For every atom."""
    choices: Mapping[str, Wire]
    """The input for each action's term, and for SKIP if a step may have no action."""
    is_legal: Wire
    is_won: Wire
    loops: Sequence[Loop]
    """The other wires mean nothing while one of these is undecided."""


def true_at_start(ground: GroundStep) -> set[int]:
    """Return the atoms that hold at the start."""
    gates = Gates()
    wires, loops = _Wiring(ground.start, gates, {}).result()
    outputs = [*(loop.is_undecided for loop in loops), *wires.values()]
    values = Machine(gates, [], outputs).run(np.empty((0, 1), np.uint64))[:, 0].tolist()
    for loop, is_undecided in zip(loops, values, strict=False):
        if is_undecided:
            raise ground.blame_loop(loop.atoms)
    return {atom for atom, value in zip(wires, values[len(loops) :], strict=True) if value}


def start_of(ground: GroundStep, true: Set[int]) -> State:
    """Return the state in which the atoms `true` hold."""
    fluents = frozenset(fluent.key for fluent in ground.fluents if fluent.at_start in true)
    is_legal = BROKEN not in true
    return State(fluents, is_legal, is_legal and ground.timed(ground.system.roles.goal, START) in true)


def wire_step(ground: GroundStep, gates: Gates, true: Set[int], before: Mapping[int, Wire]) -> WiredStep:
    """Build one step. `true` has the atoms that hold at the start, and `before` the wires of the fluents."""
    roles, now = ground.system.roles, ground.system.now
    choices = {action.term: gates.input() for action in ground.actions}
    given = {**dict.fromkeys(true - {BROKEN}, TRUE), **before}
    given |= {action.chosen: choices[action.term] for action in ground.actions}
    found, loops = _Wiring(ground.step, gates, given).result()
    wires = defaultdict(lambda: FALSE, found)
    is_move = gates.any_of(wires[action.done] for action in ground.actions)
    if (acts := wires[ground.timed(roles.acts, now)]) != TRUE or not choices:
        choices[SKIP] = gates.input()
        is_move = gates.either(is_move, gates.both(choices[SKIP], acts ^ 1))
    if loops:
        is_tried = gates.any_of(choices.values())
        loops = [loop._replace(is_undecided=gates.both(is_tried, loop.is_undecided)) for loop in loops]
    is_legal = gates.both(is_move, wires[BROKEN] ^ 1)
    return WiredStep(wires, choices, is_legal, wires[ground.timed(roles.goal, now)], loops)


class _Wiring:
    """Each atom gets two wires: it is certainly true, and it is possibly true. Mostly they are the same."""

    def __init__(self, rules: GroundRules, gates: Gates, given: Mapping[int, Wire]) -> None:
        self._gates = gates
        self._order = order_of({atom: bodies for atom, bodies in rules.items() if atom not in given})
        self._certain = self._possible = dict(given)
        if self._order.has_loop_through_negation():
            self._order = without_idle_rules(self._order)
            if self._order.has_loop_through_negation():
                self._possible = dict(given)

    def result(self) -> tuple[Wires, list[Loop]]:
        """Return the wire of each atom, and the loops through negation."""
        gates, order, certain, possible = self._gates, self._order, self._certain, self._possible
        sides = [(certain, possible)] if certain is possible else [(certain, possible), (possible, certain)]
        loops = []
        for component in order.components:
            if certain is not possible and order.is_loop_through_negation(component):
                self._wire_loop_through_negation(component)
                loops.append(component)
                continue
            for wires, opposite in sides:
                if order.is_loop(component):
                    self._wire_positive_loop(component, wires, opposite)
                else:
                    wires[component[0]] = self._derive(component[0], wires, opposite)
        may_be_legal = certain.get(BROKEN, FALSE) ^ 1
        undecided = (
            gates.any_of(gates.both(possible[atom], certain[atom] ^ 1) for atom in loop) for loop in loops
        )
        return certain, [
            Loop(loop, gates.both(may_be_legal, wire)) for loop, wire in zip(loops, undecided, strict=True)
        ]

    def _derive(self, atom: int, wires: Wires, opposite: Wires) -> Wire:
        """Return the OR of an atom's bodies. ``not a`` is certain if `a` is not possible, and the reverse."""
        gates = self._gates

        def wire(literal: int) -> Wire:
            return wires.get(literal, FALSE) if literal > 0 else opposite.get(-literal, FALSE) ^ 1

        def holds(body: Body) -> Wire:
            if isinstance(body, Sum):
                return gates.at_least(body.bound, [(wire(literal), weight) for literal, weight in body.terms])
            return gates.all_of(map(wire, body))

        return gates.any_of(map(holds, self._order.rules[atom]))

    def _wire_positive_loop(self, component: Sequence[int], wires: Wires, opposite: Wires) -> None:
        """From all false, a positive loop climbs to its least fixpoint, which is its one answer set."""
        first = len(self._gates.gates)
        so_far: Wires = {}
        for atom in component:
            for read in self._order.reads[atom]:
                if read not in wires:
                    wires[read] = so_far[read] = self._gates.input()
            wires[atom] = self._derive(atom, wires, opposite)
        self._gates.close_loop(first, [(earlier, wires[atom]) for atom, earlier in so_far.items()])

    def _wire_loop_through_negation(self, component: Sequence[int]) -> None:
        """From nothing certain and all possible, each round decides more atoms, until none changes."""
        gates, certain, possible = self._gates, self._certain, self._possible
        first = len(gates.gates)
        so_far: dict[int, tuple[Wire, Wire]] = {}
        for atom in component:
            for read in self._order.reads[atom]:
                if read not in certain:
                    is_true, is_false = so_far[read] = gates.input(), gates.input()
                    certain[read], possible[read] = is_true, is_false ^ 1
            certain[atom], possible[atom] = (
                self._derive(atom, certain, possible),
                self._derive(atom, possible, certain),
            )
        feedback = [(is_true, certain[atom]) for atom, (is_true, _) in so_far.items()]
        gates.close_loop(
            first, feedback + [(is_false, possible[atom] ^ 1) for atom, (_, is_false) in so_far.items()]
        )
