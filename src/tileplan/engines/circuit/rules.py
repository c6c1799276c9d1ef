"""Run the circuit on one state at a time, so that it can stand in for a game's Python rules.

`Rules` is the Python interface for playing a game move by move. Here it serves a game that is written only in
ASP: to replay plans, and for the search of all states that `tileplan.engines.informed` runs beside a solver.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tileplan.engines.circuit.evaluation import WORD_BITS, CompiledCircuit, count_words
from tileplan.engines.circuit.gates import Circuit
from tileplan.engines.circuit.grounding import GroundStep, split_fluent_key
from tileplan.engines.circuit.wiring import (
    CircuitState,
    NegationLoop,
    find_start_atoms,
    make_start_state,
    wire_step,
)
from tileplan.errors import NoCircuit
from tileplan.lp.program import map_terms_to_actions
from tileplan.lp.simulator import StepState
from tileplan.lp.skeleton import HOLDS, NEEDS, WON
from tileplan.lp.terms import parse_ground_term
from tileplan.model.game import Rules, Task
from tileplan.model.source import SKIP, AspSource, History

_DEAD_END = CircuitState(frozenset(), is_legal=False, is_won=False)


class _SingleStateCircuit(NamedTuple):
    """The circuit of one step, without packing. Each bit of its vectors tries one choice in the same state.

    Its inputs are the fluents, and then the choices. Its outputs are "the move is legal", "the move wins",
    the fluents after the step, and for each loop through negation "the loop is undecided".
    """

    compiled: CompiledCircuit
    choices: Sequence[str]
    input_by_key: Mapping[str, int]
    """The number of each fluent's input, by the fluent's key."""
    output_keys: Sequence[str]
    """The keys of the fluents, in the order of their outputs."""
    loops: Sequence[NegationLoop]


class CircuitRules(Rules[CircuitState]):
    """A level's rules, as its circuit computes them. An action's cost includes the SKIP steps after it."""

    def __init__(self, ground: GroundStep, action_by_term: Mapping[str, str]) -> None:
        self._ground, self._action_by_term = ground, action_by_term
        self._circuit = _build_single_state_circuit(ground)
        self._get_outcomes = lru_cache(maxsize=1 << 14)(self._compute_outcomes)

    @property
    def actions(self) -> Sequence[str]:
        return tuple(self._action_by_term.values())

    @property
    def is_deterministic(self) -> bool:
        """Whether every move is known to have at most one outcome, so that none can raise NoCircuit."""
        return self._ground.has_all_fluents and not self._circuit.loops

    def play_history(self, history: History) -> CircuitState:
        """Return the state to which these steps lead from the start, or a dead end if one is illegal."""
        state = make_start_state(self._ground, find_start_atoms(self._ground))
        for term in history:
            state = self._get_outcomes(state).get(term, _DEAD_END)
        return state

    def is_won(self, state: CircuitState) -> bool:
        return state.is_won

    def advance_to_choice(self, state: CircuitState) -> tuple[CircuitState, int]:
        """Play SKIP until an action is due, and return that state and the number of steps skipped."""
        seen = set()
        while SKIP in self._circuit.choices and (successor := self._get_outcomes(state).get(SKIP)):
            if state in seen:
                return _DEAD_END, 0  # the game skips for ever
            seen.add(state)
            state = successor
        return state, len(seen)

    def successors(self, state: CircuitState) -> Iterator[tuple[str, CircuitState, int]]:
        for term, outcome in self._get_outcomes(state).items():
            if term != SKIP:
                successor, skips = self.advance_to_choice(outcome)
                yield self._action_by_term.get(term, term), successor, 1 + skips

    def _compute_outcomes(self, state: CircuitState) -> dict[str, CircuitState]:
        """Return the state after one step for each legal choice, by the choice's term."""
        if state.is_won or not state.is_legal:
            return {}
        while not state.fluents <= self._circuit.input_by_key.keys():
            self._ground = self._ground.ground_more_fluents()
            self._circuit = _build_single_state_circuit(self._ground)
        compiled, choices, input_by_key, output_keys, loops = self._circuit
        # Both the inputs and the outputs have a row for each wire and a column for each choice.
        inputs = np.zeros((len(input_by_key) + len(choices), count_words(len(choices)) * WORD_BITS), np.bool_)
        inputs[[input_by_key[key] for key in state.fluents]] = True
        np.fill_diagonal(inputs[len(input_by_key) :], True)
        vectors = compiled.run(np.packbits(inputs, axis=1, bitorder="little").view(np.uint64))
        outputs = np.unpackbits(vectors.view(np.uint8), axis=1, count=len(choices), bitorder="little")
        first_loop = 2 + len(output_keys)
        (legal, won), fluents, undecided = outputs[:2].tolist(), outputs[2:first_loop], outputs[first_loop:]
        for loop, is_undecided in zip(loops, undecided, strict=True):
            if is_undecided.any():
                raise self._ground.make_loop_error(loop.atoms)
        outcomes = {}
        for term, is_legal, is_won, holds in zip(choices, legal, won, fluents.T, strict=True):
            if is_legal:
                keys = frozenset(output_keys[row] for row in np.flatnonzero(holds).tolist())
                outcomes[term] = CircuitState(keys, True, bool(is_won))
        return outcomes


def make_circuit_task(task: Task, source: AspSource, ground: GroundStep | None = None) -> Task | None:
    """Return the task with the circuit of `source` as its rules, or None if the source has no circuit.

    `ground` is the source's ground step, if the caller has it already. A move of the returned task may still
    raise NoCircuit, in a state where a loop through negation leaves an atom undecided.
    """
    try:
        rules = CircuitRules(ground or GroundStep(source), map_terms_to_actions(task))
        return task._replace(rules=rules, start=rules.play_history(source.history))
    except NoCircuit:
        return None


def make_step_state(state: CircuitState) -> StepState:
    """Return the state in the form in which clingo's replay reports one, with its fluents as terms."""
    fluents, other_state = [], []
    for key in state.fluents:
        predicate, lag, arguments = split_fluent_key(key)
        name, _ = predicate
        if lag == 1 and predicate == HOLDS:
            fluents.append(parse_ground_term(arguments))
        elif lag == 1 and predicate not in (NEEDS, WON):
            other_state.append(parse_ground_term(f"{name}({arguments})"))
    return StepState(fluents, other_state)


def _build_single_state_circuit(ground: GroundStep) -> _SingleStateCircuit:
    circuit = Circuit()
    stored = [fluent for fluent in ground.fluents if fluent.before]
    state_wires = {fluent.before: circuit.add_input() for fluent in stored}
    step = wire_step(ground, circuit, find_start_atoms(ground), state_wires)
    outputs = [step.is_legal, step.wins, *(step.wires[fluent.after] for fluent in ground.fluents)]
    outputs += (loop.is_undecided for loop in step.loops)
    return _SingleStateCircuit(
        CompiledCircuit(circuit, [*state_wires.values(), *step.choices.values()], outputs),
        choices=list(step.choices),
        input_by_key={fluent.key: number for number, fluent in enumerate(stored)},
        output_keys=[fluent.key for fluent in ground.fluents],
        loops=step.loops,
    )
