"""The transition system that the symbolic engine searches, with its start, its goal and its invariants."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from tileplan.engines.circuit.packing import MutexCandidate
from tileplan.engines.circuit.step import StepCircuit, UnstorableState
from tileplan.engines.symbolic.diagrams import Bdd, TooLarge, intersect_and_forget
from tileplan.engines.symbolic.invariants import Invariant, find_invariants, restrict
from tileplan.engines.symbolic.relation import TransitionRelation, list_preservation_conditions
from tileplan.engines.symbolic.translation import MAX_TRANSLATION_WORK, translate_step

_MAX_GROWTH = 3
"""Invariants are built into the transition relation while that makes it at most this many times as large."""


class UncomputableStates(NamedTuple):
    """States in which the circuit cannot compute some move, and what to raise if the search reaches one."""

    states: Bdd
    make_error: Callable[[], Exception]


class SymbolicSystem:
    """A transition system whose sets of states and of moves are BDDs.

    The BDDs are exact for the states that can be reached without passing an uncomputable one, provided that
    `unproven_groups` is empty. They may say anything about other states.
    """

    def __init__(self, step: StepCircuit, report_if_due: Callable[[], None]) -> None:
        """Translate the step and prove its invariants, or raise TooLarge."""
        self._gates = gates = step.get_gates()
        self._translation = translation = translate_step(gates, report_if_due)
        self.variables = variables = translation.variables
        self.diagrams = diagrams = variables.diagrams
        self.choices = step.choices
        self.start_is_won = step.start_is_legal and step.start_is_won
        self.start = translation.start if step.start_is_legal and not step.start_is_won else diagrams.nothing
        """The set that has just the start, or is empty if no move can be made there."""
        self.winning_moves, self.transitions = translation.winning_moves, translation.transitions
        with diagrams.limit_work(MAX_TRANSLATION_WORK):
            self.relation = TransitionRelation(variables, self.transitions)

        known = translation.known_invariant
        proven = find_invariants(variables, self.transitions, self.relation, translation.start, known)
        self.invariants = [*proven, known]
        with diagrams.limit_work(MAX_TRANSLATION_WORK):
            self.goal = restrict(
                diagrams, variables.find_states_of_moves(self.winning_moves), self.invariants
            )
            """The states that have a winning move."""
            self.uncomputable = self._list_uncomputable_states(step)
            self.unproven_groups = self._find_unproven_groups()
        with suppress(TooLarge), diagrams.limit_work(MAX_TRANSLATION_WORK):
            self._build_in_invariants(proven)

    def find_moves_between(self, sources: Bdd, targets: Bdd) -> Bdd:
        """Return the moves that lead from one set of states into another."""
        successors = self.variables.rename_to_after(targets)
        return intersect_and_forget(self.transitions & sources, successors, self.variables.after)

    def list_moves(self, state: Bdd, successors: Bdd) -> list[tuple[int, Bdd]]:
        """Return the choices that lead from one state into a set of states, each with its successor."""
        outcomes = self.variables.find_successors_by_choice(self.transitions, state)
        return list(self.variables.split_by_choice(outcomes & successors))

    def has_overestimate(self, sources: Bdd, targets: Bdd, steps_left: int) -> bool:
        """Return whether a move between two sets of states has a lower bound of more than `steps_left`."""
        wires = self._gates.bound_is_at_least
        if (too_large := min((bound for bound in wires if bound > steps_left), default=None)) is None:
            return False
        moves = self.find_moves_between(sources, targets)
        return self._translation.select_moves(moves, [wires[too_large]]).satisfiable()

    def _list_uncomputable_states(self, step: StepCircuit) -> list[UncomputableStates]:
        """Return the states in which a move may leave a loop undecided, or pass the limit on fluents."""
        candidates = [
            UncomputableStates(
                self._translation.find_states(loop.is_undecided, self.invariants),
                partial(step.make_loop_error, loop.atoms),
            )
            for loop in step.loops
        ]
        candidates.append(UncomputableStates(self._find_unstorable(None), partial(UnstorableState, None)))
        return [candidate for candidate in candidates if candidate.states.satisfiable()]

    def _find_unproven_groups(self) -> set[MutexCandidate]:
        """Return the guessed groups of which two members might hold at once, which a code cannot express."""
        guesses = (cause for cause in self._gates.is_unstorable if cause is not None)
        return {guess for guess in guesses if self._find_unstorable(guess).satisfiable()}

    def _find_unstorable(self, cause: MutexCandidate | None) -> Bdd:
        """Return the states with a legal move whose successor may be unstorable for this cause."""
        return self._translation.find_states_with_legal_move(
            self._gates.is_unstorable[cause], self.invariants
        )

    def _build_in_invariants(self, invariants: Sequence[Invariant]) -> None:
        """Remove the transitions that lead from an impossible state into a possible one."""
        transitions, max_nodes = self.transitions, _MAX_GROWTH * self.transitions.node_count()
        for invariant in invariants:
            for condition in list_preservation_conditions(self.variables, invariant.parts):
                self.diagrams.poll_limits()
                restricted = transitions & condition
                if restricted != transitions and restricted.node_count() <= max_nodes:
                    transitions = restricted
        if transitions != self.transitions:
            self.transitions, self.relation = transitions, TransitionRelation(self.variables, transitions)
