"""Go between a word for each state and a bit for each state.

With the states laid out as 64 rows of equal length, the one in row j and column w is bit j of word w.
"""

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]
Indices = NDArray[np.intp]

WORD = 64
_SWAPS = [(np.uint64(span), np.uint64((2**WORD - 1) // (2**span + 1))) for span in (32, 16, 8, 4, 2, 1)]
_BITS_OF_A_BYTE = np.array([1 << bit for bit in range(8)], np.uint8)[:, None]


def transpose(words: Words) -> None:
    """In each 64 rows, swap bit j of row i with bit i of row j. The array must be contiguous."""
    scratch = np.empty(words.size // 2, np.uint64)
    for span, mask in _SWAPS:
        pairs = words.reshape(-1, 2, int(span) * words.shape[-1])
        low, high = pairs[:, 0], pairs[:, 1]
        swapped = np.right_shift(low, span, scratch.reshape(low.shape))
        swapped ^= high
        swapped &= mask
        high ^= swapped
        swapped <<= span
        low ^= swapped


def flags(plane: Words) -> NDArray[np.bool_]:
    """A truth value for each state."""
    octets = np.ascontiguousarray(plane.astype("<u8").view(np.uint8).reshape(-1, 8).T)
    return (octets[:, None, :] & _BITS_OF_A_BYTE).astype(np.bool_).reshape(-1)


def first_states(count: int, width: int) -> Words:
    """The plane that is true in the first `count` states."""
    rows, rest = divmod(count, width)
    plane = np.full(width, (1 << rows) - 1, np.uint64)
    if rest:
        plane[:rest] = (2 << rows) - 1
    return plane
