"""One step of a game as a circuit: from a batch of states to all the moves out of them."""

from bisect import bisect_right
from collections.abc import Set
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tileplan.engines.circuit.gates import FALSE, TRUE, Gates
from tileplan.engines.circuit.grounding import BROKEN, Fluent, GroundStep, Sum
from tileplan.engines.circuit.machine import WORD, Indices, Machine, Words, first_states, flags, transpose
from tileplan.engines.circuit.packing import Guess, Packing
from tileplan.engines.circuit.wiring import State, literals_in, start_of, true_at_start, wire_step
from tileplan.lp.dependencies import find_reachable
from tileplan.model.game import INFINITE_COST

# A plane of this many words is worth a call to numpy, and some hundred of them fit the cache.
_BEST_WIDTH = 4096
_MOST_WORDS = 1 << 21


class UnpackableState(Exception):
    """A state cannot be stored: it disproves a guess, or without one, it has a fluent that was left out."""

    def __init__(self, guess: Guess | None) -> None:
        self.guess = guess


class Moves(NamedTuple):
    lanes: Indices
    """Each is a state's place in the batch times the number of choices, plus the choice. They ascend."""
    wins: NDArray[np.bool_] | None
    """Which of them win, if any does."""
    states: Words
    """Where the others lead, one to a column."""
    nearest_dropped: int
    """The least distance to a win of a move that was dropped as too far, or NEVER."""


class StepCircuit:
    def __init__(self, ground: GroundStep, wrong: Set[Guess], start: State | None = None) -> None:
        """Without a `start`, it is the level's own."""
        true = true_at_start(ground)
        holding, self.start_is_legal, self.start_is_won = start or start_of(ground, true)
        if not holding <= {each.key for each in ground.fluents if each.before}:
            raise UnpackableState(None)
        fluents = _needed_fluents(ground, holding)
        stored = [each for each in fluents if each.before]
        self._packing = packing = Packing(stored, holding, wrong)
        self.start = packing.start

        gates = Gates()
        bits = [gates.input() for _ in range(packing.bits)]
        wires, choices, is_legal, is_won, loops = wire_step(ground, gates, true, packing.unpack(gates, bits))
        self._ground, self.loops = ground, loops
        self.choices = list(choices)
        """The terms of the actions, and SKIP for a step without one."""
        verdicts = [gates.both(is_legal, is_won), gates.both(is_legal, is_won ^ 1)]

        after, clashes = packing.pack(gates, wires)
        self._guesses = [None, *clashes]
        misfits = [gates.any_of(wires[each.after] for each in fluents if not each.before), *clashes.values()]

        # For each distance, whether a win is at least so far. From a state that is not won, it is 1 or more.
        self._distances = [1, *sorted(distance for distance in ground.needs if distance > 1)]
        needs = [wires[ground.needs[distance]] for distance in self._distances[:0:-1]]
        at_least = [*accumulate(needs, gates.either, initial=FALSE), TRUE][::-1]

        outputs = [*(loop.is_undecided for loop in loops), *after, *verdicts, *misfits, *at_least]
        self._machine = Machine(gates, [*bits, *choices.values()], outputs)
        self.gates = self._machine.size
        width = min(_BEST_WIDTH, _MOST_WORDS // self._machine.registers)
        self.batch = WORD * max(1, width // len(self.choices))
        """The most states to give to `moves`."""

    def moves(self, states: Words, left: int) -> Moves:
        """Return the moves out of `states`, leaving out any whose lower bound exceeds `left` steps."""
        outputs = self._machine.run(self._inputs(states))
        for loop, is_undecided in zip(self.loops, outputs, strict=False):
            if is_undecided.any():
                raise self._ground.blame_loop(loop.atoms)
        outputs = outputs[len(self.loops) :]
        rows = self._packing.words * WORD
        after, (wins, goes_on), rest = outputs[:rows], outputs[rows : rows + 2], outputs[rows + 2 :]
        misfits, at_least = rest[: len(self._guesses)], rest[len(self._guesses) :]
        first_too_far = bisect_right(self._distances, left)
        dropped = goes_on & at_least[first_too_far]
        goes_on ^= dropped
        for guess, misfit in zip(self._guesses, misfits, strict=True):
            if (misfit & goes_on).any():
                raise UnpackableState(guess)
        nearest = INFINITE_COST
        if dropped.any():
            is_within = (dropped & ~at_least[first_too_far + 1 :]).any(axis=1)
            nearest = self._distances[first_too_far + int(is_within.argmax())]
        transpose(after)
        lanes = np.flatnonzero(flags(goes_on))
        reached = after.reshape(len(states), -1).take(lanes, axis=1)
        if not wins.any():
            return Moves(lanes, None, reached, nearest)
        lanes = np.flatnonzero(flags(goes_on | wins))
        return Moves(lanes, flags(wins)[lanes], reached, nearest)

    def lanes_within(self, states: Words, left: int) -> Indices:
        """Return the lanes of the moves that win, or whose lower bound is at most `left` steps."""
        outputs = self._machine.run(self._inputs(states))
        wins, too_far = (
            outputs[len(self.loops) + self._packing.words * WORD],
            outputs[-len(self._distances) - 1 :],
        )
        return np.flatnonzero(flags(wins | ~too_far[bisect_right(self._distances, left)]))

    def _inputs(self, states: Words) -> Words:
        """Each state stands once for each choice, side by side."""
        (words, count), bits, choices = states.shape, self._packing.bits, len(self.choices)
        width = -(-count // WORD)
        planes = np.zeros((words * WORD, width), np.uint64)
        planes.reshape(words, -1)[:, :count] = states
        transpose(planes)
        inputs = np.zeros((bits + choices, width, choices), np.uint64)
        present = first_states(count, width)
        for choice in range(choices):
            inputs[:bits, :, choice] = planes[:bits]
            inputs[bits + choice, :, choice] = present
        return inputs.reshape(len(inputs), -1)


def _needed_fluents(ground: GroundStep, at_start: Set[str]) -> list[Fluent]:
    """Return the fluents to store: not those that a constraint forbids outright, or that no rule reads."""
    constraints = ground.step.get(BROKEN, ())
    forbidden = {body[0] for body in constraints if not isinstance(body, Sum) and len(body) == 1}
    fluents = [each for each in ground.fluents if each.key in at_start or each.after not in forbidden]
    if sum(state.depth for state in ground.system.state) == 1:
        return fluents
    read = {abs(literal) for bodies in ground.step.values() for literal in literals_in(bodies)}
    passed_on = [(each.before, each.after) for each in fluents if each.before]
    needed = find_reachable(read, passed_on)
    return [each for each in fluents if not each.before or each.before in needed]
