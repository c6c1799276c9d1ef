"""Translate the gates of a step into BDDs.

Each gate becomes the BDD of its wire, as a function of the choice and the state x. A transition has an
*effect* x' = (the gate for that bit) for each bit of the state. It also satisfies the *constraints*, into
which the wire for "the move is legal" is taken apart.

Many constraints are about the state after the move, such as ``:- holds(box(C), t), holds(wall(C), t).``
Written in terms of x, such a constraint would be repeated for every move. So the constraints read the
variables x' in place of the gates that compute them.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

from tileplan.engines.circuit.gates import INPUT, Wire
from tileplan.engines.circuit.step import StepGates
from tileplan.engines.symbolic.diagrams import Bdd, Diagrams, TooLarge, intersect_and_forget
from tileplan.engines.symbolic.gate_values import (
    Algebra,
    evaluate_wires,
    find_dependent_wires,
    find_gates_on_loops,
    find_implied_wires,
    list_conjuncts,
)
from tileplan.engines.symbolic.invariants import Invariant, make_invariant, restrict
from tileplan.engines.symbolic.order import VariableOrder, choose_order
from tileplan.engines.symbolic.relation import list_preservation_conditions
from tileplan.engines.symbolic.variables import Variables

MAX_TRANSLATION_WORK = 4_000_000
"""Translating a step may create this many nodes, which takes a few seconds."""
_MAX_STATE_BITS = 5000
"""Choosing an order takes memory for each pair of variables, and OxiDD recurses once for each variable."""
_MAX_GATE_NODES = 100_000
"""No gate may have a larger BDD, since one operation on it could run for minutes without interruption."""


class _Constraints(NamedTuple):
    """The wires whose conjunctions say that a move wins, and that it lets play go on."""

    common: Sequence[Wire]
    """The conditions on every move."""
    goal: Sequence[Wire]
    """The further conditions on a move that wins."""
    at_win: Sequence[Wire]
    """The constraints that only a winning move can violate, such as the skeleton's one on ``needs/2``."""
    not_goal: Sequence[Wire]
    """The further conditions on a move after which play goes on."""


def translate_step(gates: StepGates, report_if_due: Callable[[], None]) -> "StepTranslation":
    """Return the BDDs of a step, in a good order of the variables. Raise TooLarge if they grow too large."""
    if sum(len(group.bits) for group in gates.groups) > _MAX_STATE_BITS:
        raise TooLarge
    successor_wires = _find_successor_wires(gates)
    constraints = _split_constraints(gates, successor_wires)
    order = choose_order(gates, constraints.common, successor_wires, report_if_due)

    def translate(order: VariableOrder, max_work: int) -> StepTranslation:
        diagrams = Diagrams(report_if_due)
        with diagrams.limit_work(max_work):
            return StepTranslation(Variables(diagrams, gates, order), gates, constraints, successor_wires)

    translations = [translate(order, MAX_TRANSLATION_WORK)]
    if not order.hubs:
        # The links say which variables should be neighbours, but not which end should be on top. Without
        # hubs that can matter a great deal, and the direction with the smaller relation is usually better.
        with suppress(TooLarge):
            work = translations[0].variables.diagrams.created_nodes
            translations.append(translate(VariableOrder([], order.others[::-1]), 2 * work))
    return min(translations, key=lambda translation: translation.transitions.node_count())


class StepTranslation:
    """The BDDs of a step's gates, before any invariant is guessed."""

    def __init__(
        self,
        variables: Variables,
        gates: StepGates,
        constraints: _Constraints,
        successor_wires: Mapping[Wire, tuple[int, int]],
    ) -> None:
        self.variables, self._gates, self._constraints = variables, gates, constraints
        self._diagrams = diagrams = variables.diagrams
        self.start = diagrams.intersect_all(
            variables.match_code(index, group.start_code) for index, group in enumerate(gates.groups)
        )
        self._inputs = {
            wire: variables.match_number(variables.choice_bits, number)
            for number, wire in enumerate(gates.step.choices.values())
        }
        for index, group in enumerate(gates.groups):
            bits = map(diagrams.manager.var, variables.bits_by_group[index])
            self._inputs.update(zip(group.bits, bits, strict=True))
        with_successors = self._inputs | {
            wire: variables.rename_to_after(variables.match_code(group, code))
            for wire, (group, code) in successor_wires.items()
        }

        after_move = find_dependent_wires(gates.circuit, successor_wires, constraints.common)
        before_move = sorted({*constraints.common} - {*after_move})
        self._preconditions = diagrams.intersect_all(self._evaluate(before_move, self._inputs))
        postconditions = self._evaluate(after_move, with_successors)
        # If two members of a group hold, x' has a code that means something else, and the postconditions
        # cannot judge the move. Such moves are left out here, and `SymbolicSystem` must prove them
        # illegal, or else the circuit is built again without the group.
        fits_groups = [wire ^ 1 for mutex, wire in gates.is_unstorable.items() if mutex is not None]
        moves = diagrams.intersect_in_turn(self._preconditions, self._evaluate(fits_groups, self._inputs))
        legal, invariants = self._add_conditions(self._add_effects(moves), postconditions)
        self.known_invariant = make_invariant(diagrams, invariants)
        """The constraints on the state after a move that the start satisfies too."""

        wins = diagrams.intersect_all(self._evaluate(constraints.goal, with_successors))
        if constraints.at_win:
            wins = self.select_moves(wins, constraints.at_win, with_successors)
        self.winning_moves = intersect_and_forget(legal, wins, variables.after)
        self.transitions, _ = self._add_conditions(
            legal, self._evaluate(constraints.not_goal, with_successors)
        )
        """The moves after which play goes on, with their successors."""

    def select_moves(self, moves: Bdd, wires: Sequence[Wire], given: Mapping[Wire, Bdd] | None = None) -> Bdd:
        """Return those of the moves in which all the wires are true. For `given`, see `_evaluate`.

        The gates are evaluated only for these moves, since a sum over the whole state may have a huge BDD.
        """
        inputs = {wire: value & moves for wire, value in (given or self._inputs).items()}
        return self._diagrams.intersect_in_turn(moves, self._evaluate(wires, inputs))

    def find_states(self, wire: Wire, invariants: Sequence[Invariant]) -> Bdd:
        """Return the states in which some choice makes a wire true, less some that break an invariant."""
        diagrams = self._diagrams
        conjuncts = self._evaluate(list_conjuncts(self._gates.circuit, [wire]), self._inputs)
        conjuncts.sort(key=Bdd.node_count, reverse=True)
        moves = diagrams.intersect_in_turn(diagrams.everything, conjuncts)
        return restrict(diagrams, self.variables.find_states_of_moves(moves), invariants)

    def find_states_with_legal_move(self, wire: Wire, invariants: Sequence[Invariant]) -> Bdd:
        """Return what `find_states` does, but leave out the choices that are known to be illegal."""
        diagrams = self._diagrams
        [moves] = self._evaluate([wire], self._inputs)
        moves = restrict(diagrams, moves & self._preconditions, invariants)
        if moves.satisfiable():
            moves = diagrams.unite_all(
                diagrams.intersect_in_turn(moves, each) for each in self._ways_to_be_legal
            )
        return restrict(diagrams, self.variables.find_states_of_moves(moves), invariants)

    @cached_property
    def _ways_to_be_legal(self) -> list[list[Bdd]]:
        """The conditions for a winning move, and those for a move after which play goes on.

        They are written in terms of x alone, since x' cannot describe a successor that breaks a group.
        """
        common, goal, _, not_goal = self._constraints
        return [self._evaluate([*common, *wires], self._inputs) for wires in (goal, not_goal)]

    def _evaluate(self, wires: Sequence[Wire], given: Mapping[Wire, Bdd]) -> list[Bdd]:
        """Return the BDDs of some wires. `given` has those of the inputs, and may override other wires."""
        operations = [partial(_apply_gate, each) for each in (operator.and_, operator.or_, operator.xor)]
        algebra = Algebra[Bdd](self._diagrams.nothing, operator.invert, operations)
        return evaluate_wires(self._gates.circuit, algebra, given, wires, self._diagrams.poll_limits)

    def _add_effects(self, moves: Bdd) -> Bdd:
        """Return the transitions of the moves, in which each x' has the value of its gate."""
        wire_by_bit = {
            bit: wire
            for index, bits in self.variables.bits_by_group.items()
            for bit, wire in zip(bits, self._gates.groups[index].successor_bits, strict=True)
        }
        bits = self.variables.state_bits[::-1]  # going up, an effect leaves most of the relation as it is
        values = self._evaluate([wire_by_bit[bit] for bit in bits], self._inputs)
        variable = self._diagrams.manager.var
        effects = (variable(bit + 1).equiv(value) for bit, value in zip(bits, values, strict=True))
        return self._diagrams.intersect_in_turn(moves, effects)

    def _add_conditions(self, transitions: Bdd, conditions: Sequence[Bdd]) -> tuple[Bdd, list[Bdd]]:
        """Return the transitions that meet the conditions, and the conditions that are invariants, over x."""
        variables, invariants, others = self.variables, [], []
        move = variables.choice & variables.before
        for condition in conditions:
            reads_only_successor = condition.exists(move) == condition
            if reads_only_successor and (self.start & variables.rename_to_before(condition)).satisfiable():
                invariants.append(variables.rename_to_before(condition))
            else:
                others.append(condition)
        clusters = [
            *self._diagrams.make_clusters(others),
            *list_preservation_conditions(variables, invariants),
        ]
        return self._diagrams.intersect_in_turn(transitions, clusters), invariants


def _apply_gate(operation: Callable[[Bdd, Bdd], Bdd], first: Bdd, second: Bdd) -> Bdd:
    if (result := operation(first, second)).node_count() > _MAX_GATE_NODES:
        raise TooLarge
    return result


def _split_constraints(gates: StepGates, successor_wires: Mapping[Wire, object]) -> _Constraints:
    """Take the wires for "the move wins" and "play goes on" apart, but leave the `successor_wires` whole."""
    circuit, kept_gates = gates.circuit, {wire >> 1 for wire in successor_wires}
    to_win = set(list_conjuncts(circuit, [gates.step.wins], kept_gates))
    to_continue = set(list_conjuncts(circuit, [gates.step.continues], kept_gates))
    shared, not_goal = sorted(to_win & to_continue), sorted(to_continue - to_win)
    # The conditions that follow from "the goal is not reached" need to be checked only for a winning move.
    at_win = find_implied_wires(circuit, not_goal, shared)
    return _Constraints(sorted({*shared} - {*at_win}), sorted(to_win - to_continue), at_win, not_goal)


def _find_successor_wires(gates: StepGates) -> dict[Wire, tuple[int, int]]:
    """Return the wires that x' can stand in for, each with its group and the code that makes it true."""
    circuit = gates.circuit
    on_loops = find_gates_on_loops(circuit)
    by_gate = {
        wire >> 1: (wire, (index, code))
        for index, group in enumerate(gates.groups)
        for code, wire in enumerate(group.successor_members, 1)
        if circuit.gates[wire >> 1][0] != INPUT and wire >> 1 not in on_loops
    }
    return dict(by_gate.values())
