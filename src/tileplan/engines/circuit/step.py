"""One step of a game as a circuit: from a batch of states to all the moves out of them."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Set
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tileplan.engines.circuit.bits import WORD, Indices, Words, first_states, flags, transpose
from tileplan.engines.circuit.gates import FALSE, TRUE, Gates, Wire
from tileplan.engines.circuit.grounding import AFTER, BROKEN, START, GroundStep, Sum
from tileplan.engines.circuit.machine import Machine
from tileplan.engines.circuit.packing import Guess, decode, encode, groups_of, words_for
from tileplan.engines.circuit.wiring import wire_up
from tileplan.model.game import NEVER

# A plane of this many words is worth a call to numpy, and some hundred of them fit the cache.
_BEST_WIDTH = 4096
_MOST_WORDS = 1 << 21


class Misfit(Exception):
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


class Step:
    def __init__(self, ground: GroundStep, wrong: Set[Guess]) -> None:
        true = _true_at_start(ground)
        self.start_is_legal, self.start_is_won = BROKEN not in true, ground.timed("won", START) in true
        # What a constraint forbids outright takes no room in a state.
        forbidden = {
            body[0] for body in ground.step.get(BROKEN, ()) if not isinstance(body, Sum) and len(body) == 1
        }
        possible = [each for each in ground.fluents if each.at_start in true or each.after not in forbidden]
        fluents = [each for each in possible if each.before]
        at_start = {number for number, fluent in enumerate(fluents) if fluent.at_start in true}
        groups = groups_of([fluent.symbol for fluent in fluents], at_start, wrong)
        self._words = words_for(groups)

        gates, given = Gates(), dict.fromkeys(true - {BROKEN}, TRUE)
        inputs: list[Wire] = []
        start = 0
        for group in groups:
            code = sum(code for code, member in enumerate(group.members, 1) if member in at_start)
            start |= code << len(inputs)
            inputs += (bits := [gates.input() for _ in range(group.bits)])
            given |= zip(
                (fluents[member].before for member in group.members), decode(gates, bits)[1:], strict=False
            )
        self.start = np.array(
            [[start >> WORD * word & 2**WORD - 1] for word in range(self._words)], np.uint64
        )
        self._bits = len(inputs)
        choices = [gates.input() for _ in ground.actions]
        given |= zip((action.chosen for action in ground.actions), choices, strict=True)

        wires = defaultdict(int, wire_up(ground, ground.step, gates, given))
        self.choices: list[str | None] = [action.term for action in ground.actions]
        """The terms of the actions, and None for a step without one."""
        is_move = gates.any_of(wires[action.done] for action in ground.actions)
        if (turn := wires[ground.timed("turn", AFTER)]) != TRUE or not choices:
            self.choices.append(None)
            choices.append(gates.input())
            is_move = gates.either(is_move, gates.both(choices[-1], turn ^ 1))

        after: list[Wire] = []
        misfits: dict[Guess | None, Wire] = defaultdict(int)
        misfits[None] = gates.any_of(wires[each.after] for each in possible if not each.before)
        for group in groups:
            members = [wires[fluents[member].after] for member in group.members]
            after += encode(gates, members)
            misfits[group.guess] = gates.either(misfits[group.guess], gates.several_of(members))
        after += [FALSE] * (self._words * WORD - len(after))
        self._guesses = list(misfits)

        # A state that is not won is at least one step away.
        self._distances = [1, *sorted(distance for distance in ground.needs if distance > 1)]
        at_least = [FALSE]
        for distance in reversed(self._distances[1:]):
            at_least.append(gates.either(at_least[-1], wires[ground.needs[distance]]))
        is_legal, wins = gates.both(is_move, wires[BROKEN] ^ 1), wires[ground.timed("won", AFTER)]
        verdicts = [gates.both(is_legal, wins), gates.both(is_legal, wins ^ 1), *misfits.values()]
        self._machine = Machine(gates, inputs + choices, [*after, *verdicts, TRUE, *reversed(at_least)])
        width = min(_BEST_WIDTH, _MOST_WORDS // self._machine.registers)
        self.batch = WORD * max(1, width // len(self.choices))
        """The most states to give to `moves`."""

    def moves(self, states: Words, left: int) -> Moves:
        """Those after which a win may still be within `left` steps."""
        outputs = self._machine.run(self._inputs(states))
        after, (wins, goes_on), misfits, at_least = np.split(
            outputs, np.cumsum([self._words * WORD, 2, len(self._guesses)])
        )
        first_too_far = bisect_right(self._distances, left)
        dropped = goes_on & at_least[first_too_far]
        goes_on ^= dropped
        for guess, misfit in zip(self._guesses, misfits, strict=True):
            if (misfit & goes_on).any():
                raise Misfit(guess)
        nearest = NEVER
        if dropped.any():
            is_within = (dropped & ~at_least[first_too_far + 1 :]).any(axis=1)
            nearest = self._distances[first_too_far + int(is_within.argmax())]
        transpose(after)
        lanes = np.flatnonzero(flags(goes_on))
        reached = after.reshape(self._words, -1).take(lanes, axis=1)
        if not wins.any():
            return Moves(lanes, None, reached, nearest)
        lanes = np.flatnonzero(flags(goes_on | wins))
        return Moves(lanes, flags(wins)[lanes], reached, nearest)

    def _inputs(self, states: Words) -> Words:
        """Each state stands once for each choice, side by side."""
        count, choices = states.shape[1], len(self.choices)
        width = -(-count // WORD)
        planes = np.zeros((self._words * WORD, width), np.uint64)
        planes.reshape(self._words, -1)[:, :count] = states
        transpose(planes)
        inputs = np.zeros((self._bits + choices, width, choices), np.uint64)
        present = first_states(count, width)
        for choice in range(choices):
            inputs[: self._bits, :, choice] = planes[: self._bits]
            inputs[self._bits + choice, :, choice] = present
        return inputs.reshape(len(inputs), -1)


def _true_at_start(ground: GroundStep) -> set[int]:
    gates = Gates()
    wires = wire_up(ground, ground.start, gates, {})
    values = Machine(gates, [], list(wires.values())).run(np.empty((0, 1), np.uint64))
    return {atom for atom, value in zip(wires, values[:, 0].tolist(), strict=True) if value}
