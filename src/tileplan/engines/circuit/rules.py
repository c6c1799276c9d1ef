"""The circuit run on one state at a time, as rules: to replay a plan, or to walk beside a solver."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tileplan.engines.circuit.gates import Gates
from tileplan.engines.circuit.grounding import GroundStep
from tileplan.engines.circuit.machine import WORD, Machine
from tileplan.engines.circuit.wiring import Loop, State, start_of, true_at_start, wire_step
from tileplan.errors import NoCircuit
from tileplan.lp.program import map_terms_to_actions
from tileplan.model.game import Rules, Task
from tileplan.model.source import SKIP, AspSource, History

_ILLEGAL = State(frozenset(), is_legal=False, is_won=False)


class _Wired(NamedTuple):
    machine: Machine
    choices: Sequence[str]
    rows: Mapping[str, int]
    """The input of each fluent. Those of the choices follow."""
    keys: Sequence[str]
    """The fluent of each output after the first two. The outputs of the loops follow."""
    loops: Sequence[Loop]


class CircuitRules(Rules[State]):
    def __init__(self, ground: GroundStep, names: Mapping[str, str]) -> None:
        """`names` gives the action for each term."""
        self._ground, self._names = ground, names
        self._wired = _wire(ground)
        self._successors = lru_cache(maxsize=1 << 14)(self._run)

    @property
    def actions(self) -> Sequence[str]:
        return tuple(self._names.values())

    @property
    def is_deterministic(self) -> bool:
        """Whether every move is known to have at most one outcome, so that none can be refused later."""
        return self._ground.is_whole and not self._wired.loops

    def after(self, history: History) -> State:
        state = start_of(self._ground, true_at_start(self._ground))
        for term in history:
            state = self._successors(state).get(term, _ILLEGAL)
        return state

    def is_won(self, state: State) -> bool:
        return state.is_won

    def advance_to_choice(self, state: State) -> tuple[State, int]:
        seen = set()
        while SKIP in self._wired.choices and (after := self._successors(state).get(SKIP)):
            if state in seen:
                return _ILLEGAL, 0
            seen.add(state)
            state = after
        return state, len(seen)

    def successors(self, state: State) -> Iterator[tuple[str, State, int]]:
        for term, reached in self._successors(state).items():
            if term != SKIP:
                after, skips = self.advance_to_choice(reached)
                yield self._names.get(term, term), after, 1 + skips

    def _run(self, state: State) -> dict[str, State]:
        """A bit for each choice."""
        if state.is_won or not state.is_legal:
            return {}
        while not state.fluents <= self._wired.rows.keys():
            self._ground = self._ground.wider()
            self._wired = _wire(self._ground)
        machine, choices, rows, keys, loops = self._wired
        inputs = np.zeros((len(rows) + len(choices), -(-len(choices) // WORD) * WORD), np.bool_)
        inputs[[rows[key] for key in state.fluents]] = True
        np.fill_diagonal(inputs[len(rows) :], True)
        planes = machine.run(np.packbits(inputs, axis=1, bitorder="little").view(np.uint64))
        outputs = np.unpackbits(planes.view(np.uint8), axis=1, count=len(choices), bitorder="little").T
        for loop, is_undecided in zip(loops, outputs.T[2 + len(keys) :], strict=True):
            if is_undecided.any():
                raise self._ground.blame_loop(loop.atoms)
        return {
            term: State(
                frozenset(keys[row] for row in np.flatnonzero(bits[2:]).tolist()), True, bool(bits[1])
            )
            for term, bits in zip(choices, outputs, strict=True)
            if bits[0]
        }


def make_circuit_task(task: Task, source: AspSource, ground: GroundStep | None = None) -> Task | None:
    """Return the task with the circuit of `source` as its rules, or None if the source has no circuit.

    `ground` is the source's ground step, if the caller has it already. A move of the returned task may still
    raise NoCircuit, in a state where a loop through negation leaves an atom undecided.
    """
    try:
        rules = CircuitRules(ground or GroundStep(source), map_terms_to_actions(task))
        return task._replace(rules=rules, start=rules.after(source.history))
    except NoCircuit:
        return None


def _wire(ground: GroundStep) -> _Wired:
    gates = Gates()
    stored = [fluent for fluent in ground.fluents if fluent.before]
    before = {fluent.before: gates.input() for fluent in stored}
    step = wire_step(ground, gates, true_at_start(ground), before)
    outputs = [step.is_legal, step.is_won, *(step.wires[fluent.after] for fluent in ground.fluents)]
    outputs += (loop.is_undecided for loop in step.loops)
    machine = Machine(gates, [*before.values(), *step.choices.values()], outputs)
    rows = {fluent.key: row for row, fluent in enumerate(stored)}
    return _Wired(machine, list(step.choices), rows, [fluent.key for fluent in ground.fluents], step.loops)
