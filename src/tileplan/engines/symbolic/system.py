"""Translate the gates of a step into a transition system of BDDs.

Each gate becomes the BDD of its wire, as a function of the choice and the state x. A transition has an *effect*
x' = (the gate for that bit) for each bit of the state, and it satisfies the *constraints*, into which the wire
for "the move is legal" is taken apart.

Many constraints are about the state after the move, such as ``:- holds(box(C), t), holds(wall(C), t).``
Written in terms of x, such a constraint would be repeated for every move. So the constraints read the variables
x' in place of the gates that compute them.
"""

import operator
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from tileplan.engines.circuit.gates import FALSE, INPUT, Wire
from tileplan.engines.circuit.packing import MutexCandidate
from tileplan.engines.circuit.step import StepCircuit, StepGates, UnstorableState
from tileplan.engines.symbolic.diagrams import Bdd, Diagrams, intersect_and_forget, make_too_large_error
from tileplan.engines.symbolic.gate_values import Algebra, evaluate_wires, list_conjuncts
from tileplan.engines.symbolic.invariants import Invariant, find_invariants, make_invariant, restrict
from tileplan.engines.symbolic.order import choose_order
from tileplan.engines.symbolic.relation import TransitionRelation, list_preservation_conditions
from tileplan.engines.symbolic.variables import Variables

_MAX_STATE_BITS = 5000
"""Choosing an order takes memory for each pair of variables, and OxiDD recurses once for each variable."""
_MAX_BUILDING_WORK = 12_000_000
"""Building the system may create this many nodes, which takes a few seconds."""
_MAX_GROWTH = 3
"""An invariant is built into the transition relation if that makes it at most this many times as large."""


class Failure(NamedTuple):
    """States in which the circuit cannot compute some move, and what to raise if the search reaches one."""

    states: Bdd
    make_error: Callable[[], Exception]


class SymbolicSystem:
    """A transition system whose sets of states and of moves are BDDs.

    The BDDs are exact for the states that can be reached without passing a `Failure`, provided that
    `unproven_groups` is empty. They may say anything about other states.
    """

    def __init__(self, step: StepCircuit, report_if_due: Callable[[], None]) -> None:
        """Translate the step and prove its invariants, or raise a LimitError if its BDDs grow too large."""
        gates = step.get_gates()
        if sum(len(group.bits) for group in gates.groups) > _MAX_STATE_BITS:
            raise make_too_large_error()
        self.choices = step.choices
        self.start_is_won = step.start_is_legal and step.start_is_won
        self.diagrams = diagrams = Diagrams(report_if_due)
        diagrams.max_created_nodes = _MAX_BUILDING_WORK
        translation = _StepTranslation(diagrams, gates)
        self.variables = variables = translation.variables
        self.start = translation.start if step.start_is_legal and not step.start_is_won else diagrams.nothing
        """The set that has just the start, or is empty if no move can be made there."""
        self.winning_moves, self.transitions = translation.winning_moves, translation.transitions
        self.relation = TransitionRelation(variables, self.transitions)

        self.invariants = find_invariants(
            variables, self.relation, translation.start, translation.constraints
        )
        self.goal = restrict(diagrams, self.winning_moves.exists(variables.choice), self.invariants)
        """The states that have a winning move."""
        self.unproven_groups: set[MutexCandidate] = set()
        """The guessed groups of which two members might hold at once. Their bits could not say so."""
        self.failures = list(self._list_failures(step, gates, translation))
        self._build_in_invariants()
        diagrams.max_created_nodes = float("inf")

    def list_moves(self, state: Bdd, successors: Bdd) -> list[tuple[int, Bdd]]:
        """Return the choices that lead from one state into a set of states, each with its successor."""
        variables = self.variables
        outcomes = variables.rename_to_before(intersect_and_forget(self.transitions, state, variables.before))
        return list(variables.split_by_choice(outcomes & successors))

    def _list_failures(
        self, step: StepCircuit, gates: StepGates, translation: "_StepTranslation"
    ) -> Iterator[Failure]:
        """Yield the failures that the invariants do not rule out, and note the groups that they do not prove."""
        for loop in step.loops:
            if (states := translation.find_states(loop.is_undecided, self.invariants)).satisfiable():
                yield Failure(states, partial(step.make_loop_error, loop.atoms))
        for mutex, is_unstorable in gates.is_unstorable.items():
            if (
                states := translation.find_states_with_legal_move(is_unstorable, self.invariants)
            ).satisfiable():
                if mutex is None:
                    yield Failure(states, partial(UnstorableState, None))
                else:
                    self.unproven_groups.add(mutex)

    def _build_in_invariants(self) -> None:
        """Remove the transitions that lead from an impossible state into a possible one."""
        transitions = self.transitions
        for invariant in self.invariants[:-1]:
            for condition in list_preservation_conditions(self.variables, invariant.parts):
                self.diagrams.check_in()
                restricted = transitions & condition
                if (
                    restricted != transitions
                    and restricted.node_count() <= _MAX_GROWTH * self.transitions.node_count()
                ):
                    transitions = restricted
        if transitions != self.transitions:
            self.transitions, self.relation = transitions, TransitionRelation(self.variables, transitions)


class _StepTranslation:
    """The BDDs of a step's gates, before any invariant is known."""

    def __init__(self, diagrams: Diagrams, gates: StepGates) -> None:
        self._diagrams, self._gates = diagrams, gates
        circuit, step = gates.circuit, gates.step
        successor_wires = _find_successor_wires(gates)
        kept_gates = {wire >> 1 for wire in successor_wires}
        to_win = set(list_conjuncts(circuit, [step.wins], kept_gates))
        to_continue = set(list_conjuncts(circuit, [step.continues], kept_gates))
        self._conjunct_lists = sorted(to_win), sorted(to_continue)
        common = sorted(to_win & to_continue)
        order = choose_order(
            gates, common if os.environ.get("X_CON", "1") == "1" else [], successor_wires, diagrams.check_in
        )
        self.variables = variables = Variables(diagrams, gates, order)
        self.start = diagrams.intersect_all(
            variables.match_code(index, group.start_code) for index, group in enumerate(gates.groups)
        )
        self._inputs = {
            wire: variables.match_number(variables.choice_bits, number)
            for number, wire in enumerate(step.choices.values())
        }
        for index, group in enumerate(gates.groups):
            self._inputs.update(
                zip(group.bits, map(diagrams.manager.var, variables.bits_by_group[index]), strict=True)
            )

        successors = {
            wire: variables.rename_to_after(variables.match_code(group, code))
            for wire, (group, code) in successor_wires.items()
        }
        wires = sorted(to_win | to_continue)
        conditions = dict(zip(wires, self._evaluate(wires, successors), strict=True))
        is_precondition = {
            wire: conditions[wire].exists(variables.after) == conditions[wire] for wire in common
        }
        self._preconditions = diagrams.intersect_all(
            conditions[wire] for wire in common if is_precondition[wire]
        )
        legal = self._add_effects(self._preconditions)
        legal, constraints = self._add_conditions(
            legal, [conditions[wire] for wire in common if not is_precondition[wire]]
        )
        self.constraints = make_invariant(diagrams, constraints)
        """The constraints on the state after a move that the start satisfies too."""
        wins = diagrams.intersect_all(conditions[wire] for wire in sorted(to_win - to_continue))
        self.winning_moves = intersect_and_forget(legal, wins, variables.after)
        self.transitions, _ = self._add_conditions(
            legal, [conditions[wire] for wire in sorted(to_continue - to_win)]
        )

    def find_states(self, wire: Wire, invariants: Sequence[Invariant]) -> Bdd:
        """Return the states in which some choice makes a wire true, less some that break an invariant."""
        conjuncts = self._evaluate(list_conjuncts(self._gates.circuit, [wire]), {})
        moves = self._intersect_in_turn(
            self._diagrams.everything, sorted(conjuncts, key=Bdd.node_count, reverse=True)
        )
        return restrict(self._diagrams, moves.exists(self.variables.choice), invariants)

    def find_states_with_legal_move(self, wire: Wire, invariants: Sequence[Invariant]) -> Bdd:
        """Return what `find_states` does, but count only the choices that are legal."""
        if wire == FALSE:
            return self._diagrams.nothing
        [moves] = self._evaluate([wire], {})
        moves = restrict(self._diagrams, moves & self._preconditions, invariants)
        if moves.satisfiable():
            moves = self._diagrams.unite_all(
                self._intersect_in_turn(moves, each) for each in self._exact_conjuncts
            )
        return restrict(self._diagrams, moves.exists(self.variables.choice), invariants)

    @cached_property
    def _exact_conjuncts(self) -> list[list[Bdd]]:
        """The conditions for winning and for continuing, without x', which is wrong if it cannot be stored."""
        return [self._evaluate(wires, {}) for wires in self._conjunct_lists]

    def _evaluate(self, wires: Sequence[Wire], overrides: Mapping[Wire, Bdd]) -> list[Bdd]:
        algebra = Algebra[Bdd](
            self._diagrams.nothing, operator.invert, [operator.and_, operator.or_, operator.xor]
        )
        given = {**self._inputs, **overrides}
        return evaluate_wires(self._gates.circuit, algebra, given, wires, self._diagrams.check_in)

    def _add_effects(self, moves: Bdd) -> Bdd:
        """Return the transitions of the moves, in which each x' has the value of its gate."""
        wire_by_bit = {
            bit: wire
            for index, bits in self.variables.bits_by_group.items()
            for bit, wire in zip(bits, self._gates.groups[index].successor_bits, strict=True)
        }
        bits = self.variables.state_bits[::-1]  # going up, an effect leaves most of the relation as it is
        values = self._evaluate([wire_by_bit[bit] for bit in bits], {})
        variable = self._diagrams.manager.var
        return self._intersect_in_turn(
            moves, [variable(bit + 1).equiv(value) for bit, value in zip(bits, values, strict=True)]
        )

    def _add_conditions(self, transitions: Bdd, conditions: Sequence[Bdd]) -> tuple[Bdd, list[Bdd]]:
        """Return the transitions that meet the conditions, and those conditions that are invariants, over x."""
        variables, invariants, others = self.variables, [], []
        move = variables.choice & variables.before
        for condition in conditions:
            if condition.exists(move) == condition:  # it reads only x'
                before = variables.rename_to_before(condition)
                if (self.start & before).satisfiable():
                    invariants.append(before)
                    continue
            others.append(condition)
        clusters = self._diagrams.merge_while_small(others, operator.and_, 1000)
        clusters += list_preservation_conditions(variables, invariants)
        return self._intersect_in_turn(transitions, clusters), invariants

    def _intersect_in_turn(self, members: Bdd, conditions: Sequence[Bdd]) -> Bdd:
        """Return the members that meet all conditions, whose conjunction by itself might be far too large."""
        for condition in conditions:
            self._diagrams.check_in()
            members &= condition
        return members


def _find_successor_wires(gates: StepGates) -> dict[Wire, tuple[int, int]]:
    """Return the wires that x' can stand in for, each with its group and the code that makes it true."""
    circuit = gates.circuit
    on_loops = {gate for loop in circuit.loops for gate in loop.gates}
    by_gate = {
        wire >> 1: (wire, (index, code))
        for index, group in enumerate(gates.groups)
        for code, wire in enumerate(group.successor_members, 1)
        if circuit.gates[wire >> 1][0] != INPUT and wire >> 1 not in on_loops
    }
    return dict(by_gate.values())
