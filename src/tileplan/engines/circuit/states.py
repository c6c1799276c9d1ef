"""A set of states that numbers them as they come, many at a time.

It is a hash table with open addressing. The hash only says where to look: states are compared whole.
"""

import numpy as np
from numpy.typing import NDArray

from tileplan.engines.circuit.bits import Indices, Words
from tileplan.errors import LimitError

Numbers = NDArray[np.int32]

_MOST_STATES = 1 << 30
_MIXER = 0x9E3779B97F4A7C15
_HALF = np.uint64(32)
_REHASHED_AT_A_TIME = 1 << 16


class States:
    """The numbers begin at 1, since 0 marks a free slot."""

    def __init__(self, words: int) -> None:
        self.end = 1
        """The number of the next new state."""
        self._states = np.empty((words, 1 << 12), np.uint64)
        self._slots: Numbers = np.zeros(1 << 13, np.int32)
        self._mixers = np.array([[pow(_MIXER, word + 1, 2**64)] for word in range(words)], np.uint64)

    def between(self, first: int, end: int) -> Words:
        return self._states[:, first:end]

    def add(self, states: Words) -> tuple[Numbers, NDArray[np.bool_]]:
        """Each state's number, and one true flag for each state that is new."""
        count = states.shape[1]
        self._make_room(self.end + count)
        numbers, is_new = np.empty(count, np.int32), np.zeros(count, np.bool_)
        todo, slots, leap = np.arange(count), self._home(states), 0
        while len(todo):
            found = self._slots.take(slots)
            if len(free := np.flatnonzero(found == 0)):
                wanted = slots.take(free)
                winners = free.take(self._claim(wanted))
                first, self.end = self.end, self.end + len(winners)
                self._states[:, first : self.end] = states.take(winners, axis=1)
                self._slots[slots.take(winners)] = np.arange(first, self.end, dtype=np.int32)
                found[free] = self._slots.take(wanted)
                is_new[todo.take(winners)] = True
            numbers[todo] = found
            others = np.flatnonzero((self._states.take(found, axis=1) != states).any(axis=0))
            todo, states, leap = todo.take(others), states.take(others, axis=1), leap + 1
            slots = (slots.take(others) + leap) & (len(self._slots) - 1)
        return numbers, is_new

    def _claim(self, slots: Indices) -> Indices:
        """Of several who want one free slot, the last to write has it."""
        claims = np.arange(len(slots), dtype=np.int32)
        self._slots[slots] = claims
        return np.flatnonzero(self._slots.take(slots) == claims)

    def _home(self, states: Words) -> Indices:
        mixed = ((states ^ (states >> _HALF)) * self._mixers).sum(axis=0, dtype=np.uint64)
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
        self._slots = np.zeros(2 * room, np.int32)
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
                slots = (slots.take(others) + leap) & (2 * room - 1)
