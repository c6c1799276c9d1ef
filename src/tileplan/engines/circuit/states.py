"""The set of states that a search has seen, which takes in a whole batch at a time.

The set is a hash table with open addressing and quadratic probing. A slot holds the number of a state, and
the states themselves are stored in the order of their numbers. The hash only says where to look. States are
compared in full, so two different states are never confused.
"""

import numpy as np
from numpy.typing import NDArray

from tileplan.engines.circuit.evaluation import Indices, Words
from tileplan.errors import make_limit_error

StateNumbers = NDArray[np.int32]

_FIRST_CAPACITY = 1 << 12
_MAX_STATES = 1 << 30
_HASH_MULTIPLIER = 0x9E3779B97F4A7C15
"""This is 2**64 divided by the golden ratio, as in Fibonacci hashing."""
_HALF_WORD = np.uint64(32)
_MAX_SPARSE_SLOTS = 1 << 21  # see _choose_slot_count
_REHASH_BATCH_SIZE = 1 << 16


class StateTable:
    """Gives each distinct packed state a number. The numbers begin at 1, since 0 marks a free slot."""

    def __init__(self, word_count: int) -> None:
        self.end = 1
        """The number that the next new state will get."""
        self._states = np.empty((word_count, _FIRST_CAPACITY), np.uint64)
        self._slots: StateNumbers = np.zeros(_choose_slot_count(_FIRST_CAPACITY), np.int32)
        powers = [pow(_HASH_MULTIPLIER, word + 1, 2**64) for word in range(word_count)]
        self._multipliers = np.array(powers, np.uint64).reshape(-1, 1)

    def get_range(self, first: int, end: int) -> Words:
        """Return the states with the numbers from `first` to ``end - 1``, one in each column."""
        return self._states[:, first:end]

    def add(self, states: Words) -> tuple[StateNumbers, NDArray[np.bool_]]:
        """Add a batch of states, and return the number of each and whether it is new.

        If a new state occurs several times in the batch, just one of its copies counts as new.
        """
        _, count = states.shape
        self._reserve(self.end + count)
        is_new, slots = np.zeros(count, np.bool_), self._hash(states)
        numbers, inserted, collided = self._probe(states, slots)
        is_new[inserted] = True
        # The indices in `pending` refer to the whole batch, and those in `collided` to the latest round.
        pending, stride = collided, 0
        while len(pending):
            states, stride = states.take(collided, axis=1), stride + 1
            slots = (slots.take(collided) + stride) & (len(self._slots) - 1)
            numbers[pending], inserted, collided = self._probe(states, slots)
            is_new[pending.take(inserted)] = True
            pending = pending.take(collided)
        return numbers, is_new

    def _probe(self, states: Words, slots: Indices) -> tuple[StateNumbers, Indices, Indices]:
        """Look each state up in one slot, and insert it there if the slot is free.

        Return the number that is then in each slot, the indices of the states that were inserted, and the
        indices of the states whose slot holds a different state.
        """
        numbers = self._slots.take(slots)
        (at_free_slot,) = (numbers == 0).nonzero()
        inserted = at_free_slot
        if len(at_free_slot):
            free_slots = slots.take(at_free_slot)
            inserted = at_free_slot.take(self._claim(free_slots))
            first, self.end = self.end, self.end + len(inserted)
            self._states[:, first : self.end] = states.take(inserted, axis=1)
            self._slots[slots.take(inserted)] = np.arange(first, self.end, dtype=np.int32)
            numbers[at_free_slot] = self._slots.take(free_slots)
        columns = numbers.astype(np.intp)
        differs = self._states[0].take(columns) != states[0]
        for word in range(1, len(states)):
            differs |= self._states[word].take(columns) != states[word]
        (collided,) = differs.nonzero()
        return numbers, inserted, collided

    def _claim(self, slots: Indices) -> Indices:
        """Return one index into `slots` for each distinct slot.

        Each index is written into its slot, and the last write wins. The caller must overwrite these slots.
        """
        claims = np.arange(len(slots), dtype=np.int32)
        self._slots[slots] = claims
        return np.flatnonzero(self._slots.take(slots) == claims)

    def _hash(self, states: Words) -> Indices:
        """Return the first slot to try for each state."""
        words = states >> _HALF_WORD
        words ^= states
        words *= self._multipliers
        hashes: Words = words[0]
        for word in words[1:]:
            hashes += word
        hashes ^= hashes >> _HALF_WORD
        hashes *= np.uint64(_HASH_MULTIPLIER)
        slot_bits = len(self._slots).bit_length() - 1
        hashes >>= np.uint64(64 - slot_bits)  # the highest bits are the best mixed
        slots: Indices = hashes.view(np.int64)
        return slots

    def _reserve(self, end: int) -> None:
        """Grow the table, if it has no room for the states with numbers below `end`."""
        word_count, capacity = self._states.shape
        if end <= capacity:
            return
        if end > _MAX_STATES:
            raise make_limit_error(
                f"the circuit engine holds at most {_MAX_STATES:,} states", "", "try another --engine"
            )
        capacity = 1 << (end - 1).bit_length()
        self._slots = np.zeros(_choose_slot_count(capacity), np.int32)
        old, self._states = self._states, np.empty((word_count, capacity), np.uint64)
        self._states[:, : self.end] = old[:, : self.end]
        del old
        for first in range(1, self.end, _REHASH_BATCH_SIZE):
            self._rehash(first, min(first + _REHASH_BATCH_SIZE, self.end))

    def _rehash(self, first: int, end: int) -> None:
        """Find slots for a range of the stored states. They all differ, so none needs to be compared."""
        numbers = np.arange(first, end, dtype=np.int32)
        slots, stride = self._hash(self.get_range(first, end)), 0
        while len(numbers):
            at_free_slot = np.flatnonzero(self._slots.take(slots) == 0)
            self._slots[slots.take(at_free_slot)] = numbers.take(at_free_slot)
            collided = np.flatnonzero(self._slots.take(slots) != numbers)
            numbers, stride = numbers.take(collided), stride + 1
            slots = (slots.take(collided) + stride) & (len(self._slots) - 1)


def _choose_slot_count(capacity: int) -> int:
    """Return the number of slots for so many states. At most half of the slots are ever taken.

    While the table is small and memory is no concern, it is much sparser, which saves rounds of probing.
    """
    return max(2 * capacity, min(16 * capacity, _MAX_SPARSE_SLOTS))
