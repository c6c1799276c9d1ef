"""A set of states that numbers them as they come, many at a time.

It is a hash table with open addressing. The hash only says where to look: states are compared whole.
"""

import numpy as np
from numpy.typing import NDArray

from tileplan.engines.circuit.machine import Indices, Words
from tileplan.errors import LimitError

Numbers = NDArray[np.int32]

_MOST_STATES = 1 << 30
_MIXER = 0x9E3779B97F4A7C15
_HALF = np.uint64(32)
_SPARSE_SLOTS = 1 << 21
_REHASHED_AT_A_TIME = 1 << 16


class States:
    """The numbers begin at 1, since 0 marks a free slot."""

    def __init__(self, words: int) -> None:
        self.end = 1
        """The number of the next new state."""
        self._states = np.empty((words, 1 << 12), np.uint64)
        self._slots: Numbers = np.zeros(_slots_for(1 << 12), np.int32)
        self._mixers = np.array([[pow(_MIXER, word + 1, 2**64)] for word in range(words)], np.uint64)

    def between(self, first: int, end: int) -> Words:
        return self._states[:, first:end]

    def add(self, states: Words) -> tuple[Numbers, NDArray[np.bool_]]:
        """Each state's number, and one true flag for each state that is new."""
        count = states.shape[1]
        self._make_room(self.end + count)
        is_new, slots = np.zeros(count, np.bool_), self._home(states)
        numbers, winners, todo = self._probe(states, slots)
        is_new[winners] = True
        others, leap = todo, 0
        while len(todo):
            states, leap = states.take(others, axis=1), leap + 1
            slots = (slots.take(others) + leap) & (len(self._slots) - 1)
            numbers[todo], winners, others = self._probe(states, slots)
            is_new[todo.take(winners)] = True
            todo = todo.take(others)
        return numbers, is_new

    def _probe(self, states: Words, slots: Indices) -> tuple[Numbers, Indices, Indices]:
        """The number in each slot once the free ones are filled, who filled them, and who must look on."""
        found = self._slots.take(slots)
        winners = free = (found == 0).nonzero()[0]
        if len(free):
            wanted = slots.take(free)
            winners = free.take(self._claim(wanted))
            first, self.end = self.end, self.end + len(winners)
            self._states[:, first : self.end] = states.take(winners, axis=1)
            self._slots[slots.take(winners)] = np.arange(first, self.end, dtype=np.int32)
            found[free] = self._slots.take(wanted)
        places = found.astype(np.intp)
        differs = self._states[0].take(places) != states[0]
        for word in range(1, len(states)):
            differs |= self._states[word].take(places) != states[word]
        return found, winners, differs.nonzero()[0]

    def _claim(self, slots: Indices) -> Indices:
        """Of several who want one free slot, the last to write has it."""
        claims = np.arange(len(slots), dtype=np.int32)
        self._slots[slots] = claims
        return np.flatnonzero(self._slots.take(slots) == claims)

    def _home(self, states: Words) -> Indices:
        words = states >> _HALF
        words ^= states
        words *= self._mixers
        mixed: Words = words[0]
        for word in words[1:]:
            mixed += word
        mixed ^= mixed >> _HALF
        mixed *= np.uint64(_MIXER)
        mixed >>= np.uint64(65 - len(self._slots).bit_length())
        slots: Indices = mixed.view(np.int64)
        return slots

    def _make_room(self, end: int) -> None:
        """At most half of the slots are ever taken."""
        if end <= self._states.shape[1]:
            return
        if end > _MOST_STATES:
            raise LimitError(f"the circuit engine holds at most {_MOST_STATES:,} states")
        room = 1 << (end - 1).bit_length()
        self._slots = np.zeros(_slots_for(room), np.int32)
        old, self._states = self._states, np.empty((len(self._states), room), np.uint64)
        self._states[:, : self.end] = old[:, : self.end]
        del old
        for first in range(1, self.end, _REHASHED_AT_A_TIME):
            numbers = np.arange(first, min(first + _REHASHED_AT_A_TIME, self.end), dtype=np.int32)
            slots, leap = self._home(self.between(first, first + len(numbers))), 0
            while len(numbers):
                free = np.flatnonzero(self._slots.take(slots) == 0)
                self._slots[slots.take(free)] = numbers.take(free)
                others = np.flatnonzero(self._slots.take(slots) != numbers)
                numbers, leap = numbers.take(others), leap + 1
                slots = (slots.take(others) + leap) & (len(self._slots) - 1)


def _slots_for(room: int) -> int:
    """While memory is no concern, a sparse table saves rounds of probing."""
    return max(2 * room, min(16 * room, _SPARSE_SLOTS))
